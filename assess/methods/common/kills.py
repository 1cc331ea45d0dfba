"""The rules that every method shares for assembling a kill history."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from assess import ceilings
from assess.language.messages import with_remedy
from assess.language.text import phrase, year_list
from assess.methods.engine.method import Findings, SkipError
from assess.methods.engine.parameters import choice
from assess.records.inputs import Kill
from assess.records.kill_means import of_the_stock
from assess.records.stock_data import StockData

_FEW_CASES = 0.25  # of the kills

MISSING_KILLS = choice(
    "missing_kills",
    "skip",
    "What to do about years with no kill on record: skip the method, interpolate linearly, or take zero.",
    "skip",
    "interpolate",
    "zero",
)

_MISSING = with_remedy(
    phrase("Needs the kills of {years}."), phrase("Load them, or set `missing_kills` to interpolate or zero.")
)
_UNBRACKETED = phrase(
    "Needs the kills of {years}, which cannot be interpolated because no record lies beyond them."
)
_FILLED = {
    "interpolate": phrase("The kills of {years} are not on record and are interpolated linearly."),
    "zero": phrase("The kills of {years} are not on record and are taken as zero."),
}
_SOURCE_GAP = phrase(
    "The source '{source}' has no record for {years}; those years count the other sources only."
)
_MULTIPLIED = phrase(
    "The kills of {years} are multiplied, by {factor:.2f} on average, for animals lost or unseen."
)
_SHARED = phrase("Kills of {years} fall on several stocks, and only this one's share is counted.")
_CASES = with_remedy(
    phrase("The cases on record, which come to {deaths:,.1f} deaths, are not among the kills used here."),
    phrase("Load their yearly totals as kills, unless those include them."),
)
_FLOORS = phrase(
    "Kills of {years} are known only as a minimum, and are taken at it. If more animals died, the stock is "
    "more depleted than it appears here."
)
_CEILINGS = phrase("Kills of {years} are known only as a maximum, and are taken at it.")
_NEEDS = phrase("Needs {what}.")
_NO_START = with_remedy(
    phrase("the year in which exploitation began and every kill since then"),
    phrase("(the stock's `exploitation_start` gives the year)"),
)
_NO_KILLS = phrase("the kills since exploitation began in {start}; none are on record")
_LATE_START = phrase("the kills of {years}: exploitation began in {start}, but the record begins in {first}")
_TOO_LONG = with_remedy(
    phrase("The data span {years:,} years and a model takes at most {most:,}."), phrase("Start later.")
)


def annual_kills(kills: Iterable[Kill]) -> dict[int, float]:
    """The total over sources for each year on record, in order."""
    return _totals((kill.year, kill.kill) for kill in of_the_stock(kills))


def annual_removals(kills: Iterable[Kill]) -> dict[int, float]:
    """The same with each kill times its multiplier: what the stock lost, and not what was counted."""
    return _totals((kill.year, kill.kill * (kill.multiplier or 1)) for kill in of_the_stock(kills))


def _totals(amounts: Iterable[tuple[int, float]]) -> dict[int, float]:
    totals: dict[int, float] = {}
    for year, amount in amounts:
        totals[year] = totals.get(year, 0.0) + amount
    return dict(sorted(totals.items()))


def mean_multiplier(given: Iterable[Kill]) -> float:
    """Animals lost for each one on record. Where none is on record, the multipliers count alike."""
    kills = of_the_stock(given)
    weights = [kill.kill for kill in kills] if any(kill.kill for kill in kills) else None
    return float(np.average([kill.multiplier or 1.0 for kill in kills], weights=weights)) if kills else 1.0


def history_is_complete(data: StockData) -> bool:
    """Whether the kills begin by the start of exploitation, so that the stock began at capacity."""
    start = data.stock.exploitation_start
    return start is not None and any(kill.year <= start for kill in data.kills)


def require_complete_history(data: StockData) -> None:
    start = data.stock.exploitation_start
    if history_is_complete(data):
        return
    first = min((kill.year for kill in data.kills), default=None)
    if start is None:
        what = _NO_START
    elif first is None:
        what = _NO_KILLS.format(start=start)
    else:
        what = _LATE_START.format(years=year_list(range(start, first)), start=start, first=first)
    raise SkipError("incomplete_history", _NEEDS, what=what)


@dataclass(frozen=True)
class KillHistory:
    """`totals[i]` is the multiplied kill in `first_year + i`. `rows` are the records for those years."""

    first_year: int
    totals: NDArray[np.float64]
    rows: tuple[Kill, ...]


def kill_history(data: StockData, first: int, end: int, missing: str, findings: Findings) -> KillHistory:
    """The kills of `first` to `end - 1`, which carry a stock to the start of `end`.

    The years before exploitation began had no kill. Any other year with no record is treated as
    `missing` says.
    """
    if end - first > ceilings.MODEL_YEARS:
        raise SkipError("too_many_years", _TOO_LONG, years=end - first, most=ceilings.MODEL_YEARS)
    recorded = annual_removals(data.kills)
    start = data.stock.exploitation_start
    untouched = range(first, min([start, end, *recorded])) if start is not None else ()
    known = dict.fromkeys(untouched, 0.0) | recorded
    if gaps := [year for year in range(first, end) if year not in known]:
        known |= _fill(gaps, recorded, missing)
        findings.assume(f"kills_{missing}", _FILLED[missing], years=year_list(gaps))
    rows = kills_during(data, range(first, end), findings)
    _note_readings(rows, findings)
    return KillHistory(first, np.array([known[year] for year in range(first, end)], dtype=float), rows)


def kills_during(data: StockData, years: range, findings: Findings) -> tuple[Kill, ...]:
    """The stock's own kills in those years, with a word on any deaths that they leave out."""
    given = [kill for kill in data.kills if kill.year in years]
    rows = tuple(of_the_stock(given))
    findings.use(rows)
    _note_source_gaps(rows, findings)
    if shared := {kill.year for kill in given if kill.share not in (None, 1)}:
        findings.assume("kills_shared", _SHARED, years=year_list(shared))
    if cases := sum(case.counted for case in data.cases if case.year in years):
        many = cases > _FEW_CASES * sum(kill.kill for kill in rows)
        (findings.flag if many else findings.assume)("cases_left_out", _CASES, deaths=cases)
    return rows


def _fill(gaps: list[int], recorded: dict[int, float], missing: str) -> dict[int, float]:
    if missing == "skip":
        raise SkipError("missing_kills", _MISSING, years=year_list(gaps))
    if missing == "zero":
        return dict.fromkeys(gaps, 0.0)
    years = list(recorded)
    if outside := [year for year in gaps if not years or not years[0] < year < years[-1]]:
        raise SkipError("missing_kills", _UNBRACKETED, years=year_list(outside))
    return dict(zip(gaps, np.interp(gaps, years, list(recorded.values())).tolist(), strict=True))


def _note_readings(rows: Sequence[Kill], findings: Findings) -> None:
    if multiplied := [kill for kill in rows if kill.kill and kill.multiplier not in (None, 1)]:
        years = year_list({kill.year for kill in multiplied})
        findings.assume("kills_multiplied", _MULTIPLIED, years=years, factor=mean_multiplier(multiplied))
    if floors := {kill.year for kill in rows if kill.lower is not None and kill.upper is None}:
        findings.note("kills_at_floor", _FLOORS, years=year_list(floors))
    if tops := {kill.year for kill in rows if kill.lower is None and kill.upper is not None}:
        findings.assume("kills_at_ceiling", _CEILINGS, years=year_list(tops))


def _note_source_gaps(rows: Sequence[Kill], findings: Findings) -> None:
    """A source has ended if its last kill was zero. Otherwise its record may only lag."""
    covered = {kill.year for kill in rows}
    for source, own in groupby(sorted(rows, key=lambda kill: kill.source), lambda kill: kill.source):
        years = {kill.year: kill.kill for kill in own}
        last = max(covered) if years[max(years)] else max(years)
        if source and (gaps := covered.intersection(range(min(years), last + 1)) - years.keys()):
            findings.assume("source_gap", _SOURCE_GAP, source=source, years=year_list(gaps))
