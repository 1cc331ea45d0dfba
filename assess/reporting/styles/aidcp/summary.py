"""The one-page summary of findings."""

from collections import Counter
from dataclasses import replace

from assess.language.text import Text, join, joined
from assess.reporting.document.blocks import Block, Bullets, Cell, Column, Note, Row, Section, Table, section
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.numbers import whole
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.method_section import TOPICS
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import bracketed, lower, run_in, stock_count
from assess.reporting.styles.aidcp import depletion, kills
from assess.reporting.styles.common import changes, findings, parts
from assess.reporting.styles.common.cautions import cautions, names

# More rows than this would push the summary past one page. Later tables hold the same figures.
_MOST_ROWS = 9

_LIMITS = Text("Limits", "Límites")
_KILLS = Text("Kills", "Mortalidad")
_DEPLETION = Text("Depletion", "Reducción")
_CHANGES = Text("Changes", "Cambios")
_RECOMMENDED = Text(
    "A stock mortality limit (SML) is recommended for {count}, from {methods}.",
    "Se recomienda un límite de mortalidad por stock (LMS) para {count}, según {methods}.",
)
_BY_METHOD = Text("the {method} for {count}", "la opción de {method} para {count}")
_ONE_METHOD = Text("the {method}", "la opción de {method}")
_AGAINST_LIMIT = Text("Against the limit in force, it is {counts}.", "Frente al límite vigente, es {counts}.")
_DIRECTIONS = {
    -1: Text("lower for {count}", "inferior para {count}"),
    1: Text("higher for {count}", "superior para {count}"),
    0: Text("the same for {count}", "igual para {count}"),
}
_NOT_RECOMMENDED = Text(
    "No stock mortality limit can be recommended for {stocks}.",
    "No puede recomendarse un límite de mortalidad por stock para {stocks}.",
)
_KILL_ABOVE = Text(
    "The latest kill is above the recommended SML for {stocks}.",
    "La última mortalidad supera el LMS recomendado para {stocks}.",
)
_CAPTION = Text(
    "The stocks at a glance. Limits and kills are in animals a year.",
    "Los stocks de un vistazo. Límites y mortalidad en animales por año.",
)
_KILL_OF = Text("The kill of {year}.", "Mortalidad de {year}.")


def summary(report: Report) -> list[Section]:
    changed = changes.finding(report, "sml")
    items = [
        run_in(_LIMITS, _limits(report)),
        run_in(_KILLS, kills.finding(report)),
        run_in(_DEPLETION, depletion.finding(report)),
        *([run_in(_CHANGES, changed)] if changed else []),
        *cautions(report, TOPICS),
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
        Column(Text("Recommended SML", "LMS recomendado")),
        Column(
            Text("Kill in\u00a0{year}", "Mortalidad en\u00a0{year}").format(year=year)
            if year
            else wording.KILL
        ),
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
    found, size = wording.DETERMINATIONS[own.run.advice.determination], own.relative_size
    return words(bracketed(found, str(size.year)) if size else found)
