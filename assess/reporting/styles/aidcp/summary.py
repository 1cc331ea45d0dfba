"""The one-page summary of findings."""

from collections import Counter
from dataclasses import replace

from assess.language.grammar import bracketed, lower
from assess.language.text import Text, join, joined, phrase
from assess.reporting.document.blocks import Block, Bullets, Cell, Column, Note, Row, Section, Table, section
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.numbers import whole
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import run_in, stock_count
from assess.reporting.styles.aidcp import depletion, kills
from assess.reporting.styles.common import changes, findings, parts
from assess.reporting.styles.common.cautions import cautions, names

# More rows than this would push the summary past one page. Later tables hold the same figures.
_MOST_ROWS = 9

_LIMITS = phrase("Limits")
_KILLS = phrase("Kills")
_DEPLETION = phrase("Depletion")
_CHANGES = phrase("Changes")
_RECOMMENDED = phrase("A stock mortality limit (SML) is recommended for {count}, from {methods}.")
_BY_METHOD = phrase("the {method} for {count}")
_ONE_METHOD = phrase("the {method}")
_AGAINST_LIMIT = phrase("Against the limit in force, it is {counts}.")
_DIRECTIONS = {
    -1: phrase("lower for {count}"),
    1: phrase("higher for {count}"),
    0: phrase("the same for {count}"),
}
_NOT_RECOMMENDED = phrase("No stock mortality limit can be recommended for {stocks}.")
_KILL_ABOVE = phrase("The latest kill is above the recommended SML for {stocks}.")
_CAPTION = phrase("The stocks at a glance. Limits and kills are in animals a year.")
_KILL_OF = phrase("The kill of {year}.")


def summary(report: Report) -> list[Section]:
    changed = changes.finding(report, "sml")
    items = [
        run_in(_LIMITS, _limits(report)),
        run_in(_KILLS, kills.finding(report)),
        run_in(_DEPLETION, depletion.finding(report)),
        *([run_in(_CHANGES, changed)] if changed else []),
        *cautions(report),
    ]
    blocks: list[Block] = [Bullets(items)]
    if 1 < len(report.principal) <= _MOST_ROWS:
        blocks.append(_table(report))
    return section("summary", parts.SUMMARY, [*blocks, *report.narratives.on(WHOLE_REPORT, "summary")])


def _limits(report: Report) -> Text:
    if report.only:
        return findings.recommendation(report.only)
    stocks = report.principal
    methods = Counter(lower(own.recommended.title) for own in stocks if own.recommended)
    each = _BY_METHOD if len(methods) > 1 else _ONE_METHOD
    by_method = join(
        each.format(method=title, count=stock_count(count)) for title, count in methods.most_common()
    )
    directions = Counter(map(findings.direction, stocks))
    compared = [
        text.format(count=stock_count(directions[way]))
        for way, text in _DIRECTIONS.items()
        if directions[way]
    ]
    without = [own for own in stocks if own.recommended is None]
    above = list(filter(findings.kill_above_recommended, stocks))
    return joined(
        [
            _RECOMMENDED.format(count=stock_count(methods.total()), methods=by_method) if methods else None,
            _AGAINST_LIMIT.format(counts=join(compared)) if compared else None,
            _NOT_RECOMMENDED.format(stocks=names(without)) if without else None,
            _KILL_ABOVE.format(stocks=names(above)) if above else None,
        ]
    )


def _table(report: Report) -> Table:
    years = Counter(own.last_kill_year for own in report.principal if own.kills)
    year = years.most_common(1)[0][0] if years else None
    columns = [
        Column(wording.STOCK, numeric=False),
        Column(wording.LIMIT_IN_FORCE),
        Column(phrase("Recommended SML")),
        Column(phrase("Kill in\u00a0{year}").format(year=year) if year else wording.KILL),
        Column(wording.DETERMINATION, numeric=False),
        Column(wording.DESIGNATION, numeric=False),
    ]
    rows = [
        Row(
            [
                notes.name_cell(own, report.year),
                notes.limit_cell(own),
                _recommended_cell(own),
                _latest_kill_cell(own, year),
                _determination_cell(own),
                words(wording.DESIGNATIONS[own.stock.designation]),
            ]
        )
        for own in report.principal
    ]
    return Table("stocks-at-a-glance", _CAPTION, columns, rows, long_names=True)


def _recommended_cell(own: Assessment) -> Cell:
    if own.recommended is None:
        return empty(Note(own.run.advice.recommendation_reason))
    return number(own.recommended_sml, whole, *notes.data_notes(own.recommended), strong=True)


def _latest_kill_cell(own: Assessment, year: int | None) -> Cell:
    cell = notes.kill_cell(own, own.last_kill_year)
    if own.last_kill_year in (year, None):
        return cell
    return replace(cell, notes=(*cell.notes, Note(_KILL_OF.format(year=own.last_kill_year))))


def _determination_cell(own: Assessment) -> Cell:
    found, year = wording.DETERMINATIONS[own.run.advice.determination], own.determination_year
    return words(bracketed(found, str(year)) if year else found)
