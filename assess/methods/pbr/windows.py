"""Which years of each source's kills and cases are averaged (section 3.3)."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from assess.language.messages import with_remedy
from assess.language.text import join, phrase, span, year_list
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.parameters import source_years
from assess.methods.pbr.source import Source, charge, source_of
from assess.records.categories import COMMERCIAL, category_named, is_sporadic
from assess.records.inputs import Kill
from assess.records.kill_means import unwatched, yearly
from assess.records.names import fold

_UNMONITORED = phrase("The kills of {years} are not on record and drop out of the mean.")
_SOURCE_UNMONITORED = phrase(
    "The source '{source}' has no record for {years}; its mean is that of the other years."
)
_SOURCE_ENDED = phrase("The source '{source}' has no record in {years} and adds nothing to the mean.")
_SOURCE_LAGS = phrase("The record of '{source}' ends in {last}, so its mean is that of {years}.")
_AS_CASES = phrase("The source '{source}' is read as a list of cases, with none in {years}.")
_POOLED = phrase(
    "The kills of {years} name no source and are taken as totals, so the mean is that of each year's total."
)
_UNKNOWN_SOURCE = with_remedy(
    phrase("No kill on record has {names} as its source, though a setting names it."),
    phrase("Check the spelling in `{parameter}`."),
)


@dataclass(frozen=True)
class _Record:
    """All that is on record of one source. `span` is the length of its latest row, which may be a mean."""

    name: str
    rows: list[Kill]
    category: str
    data_type: str | None
    sporadic: bool
    span: int
    has_means: bool

    @property
    def last(self) -> int:
        return self.rows[-1].year


def kill_sources(context: Context, findings: Findings) -> tuple[list[Source], float]:
    """The current sources, and the sum of the last means of those that have ended."""
    records = list(_records(context, findings))
    if not records:
        return [], 0.0
    monitored = [record for record in records if not record.sporadic]
    latest = max(record.last for record in monitored or records)
    start = latest - context["years"] + 1
    lengths = _lengths(context, findings, records)
    if pooled := _pooled(context, findings, records, range(start, latest + 1)):
        return [pooled], 0.0
    end = max(record.last for record in records)
    first = min(record.rows[0].year for record in records) if monitored else 0
    sources, ended = [], 0.0
    for record in records:
        length = lengths.get(record.name, max(context["years"], record.span))
        rows = [row for row in record.rows if row.year > record.last - length]
        own = source_of(context, rows, record.category, record.data_type, record.sporadic)
        sparse = len(rows) < length and not record.has_means and all(_bare(row) for row in record.rows)
        reading = context["missing_years"]
        events = record.sporadic or (record.category == "other" and record.last >= start)
        if reading == "zero" or (reading is None and sparse and events):
            last = end if record.sporadic else latest
            years = range(max(last - length + 1, first if reading is None else 0), last + 1)
            listed = _as_cases(context, findings, record, years)
            current = reading is None and record.last in years
            sources.append(replace(listed, otherwise=own.mean if current else None))
        elif record.last < start:
            ended += own.mean
            if record.name:
                findings.assume("source_ended", _SOURCE_ENDED, source=record.name, years=span(start, latest))
        else:
            findings.use(rows)
            _describe_gaps(findings, record, rows, latest, alone=len(records) == 1)
            spread = own.mean * len(rows) / length if sparse and reading is None else None
            sources.append(replace(own, otherwise=spread))
    return sources, ended


def _bare(row: Kill) -> bool:
    """A source that lists a zero, or gives errors or coverage, is monitored."""
    return row.kill > 0 and not row.standard_error and row.coverage is None


def _records(context: Context, findings: Findings) -> Iterator[_Record]:
    kills = context.data.kills
    names = sorted({kill.source for kill in kills})
    other = _listed_sources(context["non_fishery_sources"], names, findings)
    every = [row for row in yearly(kills) if not unwatched(row)]
    for name in names:
        given = [kill for kill in kills if kill.source == name]
        rows = [row for row in every if row.source == name]
        if not rows:
            continue
        stated = next((kill.category for kill in reversed(given) if kill.category), None)
        category = (category_named(stated) or "other") if stated else category_named(name) or COMMERCIAL
        if fold(name) in other and category == COMMERCIAL:
            category = "other"
        data_type = next((kill.data_type for kill in reversed(given) if kill.data_type), None)
        by_name = data_type is None and (is_sporadic(name) or category == "vessel-strike")
        sporadic = (by_name or data_type == "stranding") and not any(k.standard_error for k in given)
        has_means = any(len(kill.span) > 1 for kill in given)
        yield _Record(name, rows, category, data_type, sporadic, len(given[-1].span), has_means)


def _listed_sources(listed: str | None, on_record: Sequence[str], findings: Findings) -> set[str]:
    """A name may itself hold a comma, so the longest run of pieces that is on record is taken as one."""
    known = set(map(fold, on_record))
    pieces = [piece.strip() for piece in re.split("[,;]", listed or "") if fold(piece)]
    named, unknown = set(), []
    while pieces:
        runs = (size for size in range(len(pieces), 0, -1) if fold(" ".join(pieces[:size])) in known)
        if size := next(runs, 0):
            named.add(fold(" ".join(pieces[:size])))
        else:
            unknown.append(pieces[0])
        del pieces[: size or 1]
    note_unknown(findings, "non_fishery_sources", unknown)
    return named


def note_unknown(findings: Findings, parameter: str, names: Iterable[str]) -> None:
    if quoted := [f"'{name}'" for name in names]:
        findings.note("unknown_source", _UNKNOWN_SOURCE, names=join(quoted), parameter=parameter)


def _lengths(context: Context, findings: Findings, records: Sequence[_Record]) -> dict[str, int]:
    names = {fold(record.name): record.name for record in records}
    asked = source_years(context["source_years"])
    note_unknown(findings, "source_years", (name for name in asked if fold(name) not in names))
    return {names[fold(name)]: years for name, years in asked.items() if fold(name) in names}


def _as_cases(context: Context, findings: Findings, record: _Record, years: range) -> Source:
    given = {row.year: row for row in record.rows if row.year in years}
    findings.use(given.values())
    if empty := set(years) - given.keys():
        findings.assume("source_as_cases", _AS_CASES, source=record.name, years=year_list(empty))
    stock = context.data.stock.stock
    rows = [given.get(year) or Kill(stock=stock, year=year, kill=0.0, source=record.name) for year in years]
    return source_of(context, rows, record.category, record.data_type, record.sporadic)


def _describe_gaps(findings: Findings, record: _Record, rows: list[Kill], latest: int, alone: bool) -> None:
    gaps = set(range(rows[0].year, record.last)) - {row.year for row in rows}
    if gaps and (alone or not record.name):
        findings.assume("unmonitored_years", _UNMONITORED, years=year_list(gaps))
    elif gaps:
        findings.note("unmonitored_years", _SOURCE_UNMONITORED, source=record.name, years=year_list(gaps))
    if record.last < latest and record.name:
        years = span(rows[0].year, record.last)
        findings.assume("source_lags", _SOURCE_LAGS, source=record.name, last=record.last, years=years)


def _pooled(context: Context, findings: Findings, records: Sequence[_Record], years: range) -> Source | None:
    """A year whose only kill has no source is a total. Adding the named sources' means would count twice."""
    rows = [(record, row) for record in records for row in record.rows if row.year in years]
    named = {row.year for record, row in rows if record.name and not record.sporadic}
    totals = {row.year for record, row in rows if not record.name} - named
    if not (named and totals):
        return None
    findings.assume("sources_pooled", _POOLED, years=year_list(totals))
    rows = [(record, row) for record, row in rows if row.year in named | totals]
    findings.use(row for _, row in rows)

    def summed(kills: Sequence[Kill]) -> Source:
        by_year = ([row for row in kills if row.year == year] for year in sorted(named | totals))
        sums = [_sum(own, year) for year, own in zip(sorted(named | totals), by_year, strict=True)]
        return source_of(context, sums, COMMERCIAL, None)

    fishery = summed([row for record, row in rows if record.category == COMMERCIAL])
    return replace(summed([row for _, row in rows]), fishery=fishery.mortality)


def _sum(kills: Sequence[Kill], year: int) -> Kill:
    charged = [charge(kill) for kill in kills]
    errors = [kill.se for kill in charged if kill.se is not None]
    floor = any(kill.lower is not None and kill.upper is None for kill in kills)
    return Kill(
        stock="",
        year=year,
        kill=math.fsum(kill.kill for kill in charged),
        se=math.hypot(*errors) if errors else None,
        lower=math.fsum(kill.lower or 0 for kill in charged),
        upper=None if floor else math.fsum(kill.upper or 0 for kill in charged),
    )
