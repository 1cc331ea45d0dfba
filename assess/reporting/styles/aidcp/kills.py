"""Kills against each stock's limit, and all together against the cap."""

import math
from collections.abc import Iterator
from functools import partial

from assess.language.grammar import bracketed, in_sentence, some_of
from assess.language.text import Text, joined, phrase, phrase_for, year_list
from assess.reporting.document.blocks import (
    Block,
    Cell,
    Column,
    Figure,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    section,
)
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.charts import INK, PALE, Chart
from assess.reporting.document.inline import reference
from assess.reporting.document.numbers import exact, percent, whole
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import stock_count
from assess.reporting.styles.common.findings import NO_KILLS, mortality

CAP = 5000
CAP_FIRST_YEAR = 1999  # The Agreement came into force.
_CAP_YEARS_SHOWN = 10

_TITLE = phrase("Kills against the limits")
_NONE_OVER = phrase("No recorded kill exceeded its stock's limit in {years}.")
_CLOSEST = phrase("The closest was {share} of the limit, for {stock} in {year}.")
_OVER = phrase("The kill exceeded the limit in force for {count}: {stocks}.")
_NOT_COMPARED = phrase("No year has both a kill and a limit on record for {count}.")
_TOTAL = phrase(
    "The recorded kill of these stocks together was {total} in {year}{gap}, {share} of the cap of {cap} a "
    "year."
)
_GAP = phrase(" (with no record for {count})")
_OVER_CAP = phrase("It exceeded the cap in {years}.")
_CAP_SCOPE = phrase(
    "The cap covers every dolphin killed in the fishery, including those of stocks that are not in this "
    "report."
)
_SUM_OVER_CAP = phrase(
    "The recommended SMLs add up to {total}, so the cap could be reached before any one of them."
)
_SEE = phrase("{table} compares each stock's kill with its limit.")
_CAPTION = phrase("Each stock's kill against the limit in force in the same year.")
_LATEST = phrase("Latest year")
_HIGHEST = phrase("Highest share of limit")
_SHARE = phrase("Share")
_NO_LIMIT_THEN = Note(phrase("Needs a limit above zero that was in force in a year with a recorded kill."))
_NEVER = phrase_for("no year", "None")
_CAP_CAPTION = phrase("Recorded kill of all the stocks together, against the cap.")
_INCOMPLETE = phrase("An open bar, marked ≥, lacks the record of at least one stock.")
_NO_SIMULATED = phrase("Simulated stocks are not counted.")
_CAP_LABEL = phrase("Cap {cap}").format(cap=whole(CAP))


def _shares(own: Assessment) -> dict[int, float]:
    return {year: own.kills[year] / limit for year, limit in own.limits.items() if limit}


def finding(report: Report) -> Text:
    if report.only:
        return mortality(report.only)
    if not any(own.kills for own in report.principal):
        return NO_KILLS
    unknown = sum(not own.limits for own in report.principal)
    uncompared = _NOT_COMPARED.format(count=stock_count(unknown)) if unknown else None
    return joined([_against_limits(report.principal), uncompared, _against_cap(report)])


def _against_limits(stocks: list[Assessment]) -> Text | None:
    if over := [
        bracketed(in_sentence(own.name), year_list(own.years_over_limit))
        for own in stocks
        if own.years_over_limit
    ]:
        return _OVER.format(count=stock_count(len(over)), stocks=some_of(over, 3))
    if not (years := {year for own in stocks for year in own.limits}):
        return None
    shares = [
        (share, year, in_sentence(own.name))
        for own in stocks
        for year, share in _shares(own).items()
        if share
    ]
    closest = max(shares, key=lambda entry: entry[0], default=None)
    nearest = closest and _CLOSEST.format(share=percent(closest[0]), year=closest[1], stock=closest[2])
    return joined([_NONE_OVER.format(years=year_list(years)), nearest])


def _totals(report: Report) -> dict[int, tuple[float, int]]:
    """For each year under the cap, the real stocks' total and the number of them with no record."""
    if not report.content.all_stocks or report.only:
        return {}
    years = sorted({year for own in report.real for year in own.kills if year >= CAP_FIRST_YEAR})
    by_year = {year: [own.kills[year] for own in report.real if year in own.kills] for year in years}
    return {year: (math.fsum(kills), len(report.real) - len(kills)) for year, kills in by_year.items()}


def _against_cap(report: Report) -> Text | None:
    if not (totals := _totals(report)):
        return None
    year, (total, lacking) = max(totals.items())
    gap = _GAP.format(count=stock_count(lacking)) if lacking else ""
    latest = _TOTAL.format(total=whole(total), year=year, gap=gap, share=percent(total / CAP), cap=whole(CAP))
    over = [year for year, (total, _) in totals.items() if total > CAP]
    return joined([latest, _OVER_CAP.format(years=year_list(over)) if over else None])


def overview(report: Report) -> list[Section]:
    blocks: list[Block] = []
    if not report.only and any(own.kills for own in report.stocks):
        table = _table(report)
        excluded = _NO_SIMULATED if report.real and report.simulated else None
        blocks += [
            Paragraph(joined([finding(report), excluded, _SEE.format(table=reference(table.key))])),
            table,
        ]
        blocks += _cap(report)
    return section("kills", _TITLE, [*blocks, *report.narratives.on(WHOLE_REPORT, "mortality")])


def _table(report: Report) -> Table:
    columns = [
        Column(wording.STOCK, numeric=False),
        *(Column(label, _LATEST) for label in (wording.YEAR, wording.KILL, phrase("Limit"), _SHARE)),
        *(Column(label, _HIGHEST) for label in (wording.YEAR, _SHARE)),
        Column(phrase("Years over the limit"), numeric=False),
    ]
    rows = [Row([notes.name_cell(own, report.year), *_cells(own)]) for own in report.stocks]
    return Table("kills-against-limits", _CAPTION, columns, rows)


def _cells(own: Assessment) -> list[Cell]:
    if (year := own.last_kill_year) is None:
        return [empty(notes.NO_KILL)] * 7
    shares, unknown = _shares(own), empty(_NO_LIMIT_THEN)
    worst = max(shares, key=lambda year: shares[year], default=None)
    over = year_list(own.years_over_limit) if own.years_over_limit else _NEVER
    return [
        words(str(year)),
        notes.kill_cell(own, year),
        number(own.limits[year], exact) if year in own.limits else unknown,
        number(shares[year], percent) if year in shares else unknown,
        *([unknown] * 2 if worst is None else [words(str(worst)), number(shares[worst], percent)]),
        words(over, strong=bool(own.years_over_limit)) if own.limits else unknown,
    ]


def _cap(report: Report) -> Iterator[Block]:
    totals = dict(list(_totals(report).items())[-_CAP_YEARS_SHOWN:])
    if (latest := _against_cap(report)) is None:
        return
    limits = [own.recommended_sml for own in report.real if own.recommended_sml is not None]
    binds = _SUM_OVER_CAP.format(total=whole(sum(limits))) if sum(limits) > CAP else None
    yield Paragraph(joined([_CAP_SCOPE, binds]))
    incomplete = any(lacking for _, lacking in totals.values())
    caption = joined(
        [_CAP_CAPTION, _INCOMPLETE if incomplete else None, _NO_SIMULATED if report.simulated else None]
    )
    yield Figure("kills-against-cap", caption, latest, partial(_draw_cap, totals), height=1.6)


def _draw_cap(totals: dict[int, tuple[float, int]], chart: Chart) -> None:
    (axes,) = chart.panels(right=0.85)
    for year, (total, lacking) in totals.items():
        axes.bar(year, total, 0.6, color="white" if lacking else PALE, edgecolor=INK, linewidth=0.4)
        label = ("≥" if lacking else "") + chart.words(whole(total))
        axes.annotate(label, (year, total), (0, 3), textcoords="offset points", ha="center")
    chart.level(axes, CAP, _CAP_LABEL, color=INK)
    chart.years(axes, min(totals), max(totals), _CAP_YEARS_SHOWN + 1)
    chart.animals(axes, wording.KILL, max(CAP, *(1.12 * total for total, _ in totals.values())))
