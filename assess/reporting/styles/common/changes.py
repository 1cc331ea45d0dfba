"""Changes since the last assessment: what moved, and which data or settings moved it."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from assess.language.text import Text, join, joined
from assess.records.comparisons import Comparison, LimitChange
from assess.records.inputs import Row as InputRow
from assess.records.kinds import KINDS, PROVENANCE
from assess.records.loading import RowChange
from assess.records.runs import Run
from assess.reporting.document.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    section,
)
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.inline import code, reference
from assess.reporting.document.numbers import Format, decimals, exact, whole
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, Report, in_sentence
from assess.reporting.sections.common.wording import bracketed, counted, lower, run_in, some_of, stock_count
from assess.reporting.styles.common.record_appendix import setting

TITLE = Text("Changes since the last assessment", "Cambios desde la última evaluación")
_TABLE = "changes"
_LIMITS = {"sml": Text("SML option", "opción de LMS"), "pbr": Text("PBR", "PBR")}
_FORMS: dict[str, Format] = {"sml": whole, "pbr": decimals(2)}
_CAUSES = {
    "new data": Text("New data", "Datos nuevos"),
    "revised data": Text("Revised data", "Datos revisados"),
    "assessment year": Text("Year", "Año"),
    "settings": Text("Settings", "Ajustes"),
    "seed": Text("Random seed", "Semilla aleatoria"),
    "software": Text("Software", "Programa"),
}
_DUE_TO = Text("Change due to", "Cambio debido a")
_CAPTION = Text(
    "Each {limit} that changed, and the part of the change that each cause accounts for.",
    "Cambios en cada {limit}, y la parte del cambio que explica cada causa.",
)
_REMARK = Text(
    "Causes are applied one after another, and their effects add up to the whole change.",
    "Las causas se aplican una tras otra, y sus efectos suman el cambio total.",
)
_NO_LIMIT = Note(
    Text(
        "The method gave no value in this run; it counts as zero in the effects.",
        "El método no dio un valor en esta ejecución; cuenta como cero en los efectos.",
    )
)
_SOME_MOVED = {
    "sml": Text(
        "At least one SML option changed for {stocks} ({table}).",
        "Cambió al menos una opción de LMS para {stocks} ({table}).",
    ),
    "pbr": Text("PBR changed for {stocks} ({table}).", "Cambió el PBR para {stocks} ({table})."),
}
_NONE_MOVED = {
    "sml": Text("No SML option has changed.", "No cambió ninguna opción de LMS."),
    "pbr": Text("No PBR has changed.", "No cambió ningún PBR."),
}
_COMPARED = Text(
    "Compared with run {run} (for {year}, version {version}).",
    "En comparación con la ejecución {run} (para {year}, versión {version}).",
)
_RECOMMENDATION = Text(
    "The recommended SML went from {before} to {after}.", "El LMS recomendado pasó de {before} a {after}."
)
_RECOMMENDED_FOR = Text(
    "The recommended SML changed for {stocks}.", "El LMS recomendado cambió para {stocks}."
)
_RECOMMENDED_WENT = Text("The recommended SML went {changes}.", "El LMS recomendado pasó {changes}.")
_WENT = Text("from {before} to {after} for {stock}", "de {before} a {after} para {stock}")
_NONE = Text("none", "ninguno")
_DETERMINATION = Text(
    "The determination went from “{before}” to “{after}”.", "La determinación pasó de «{before}» a «{after}»."
)
_SAME = Text("The data and settings are the same.", "Los datos y los ajustes son los mismos.")
_OTHER_METHODS = Text("The two runs used different methods.", "Las dos ejecuciones usaron métodos distintos.")
_ACTIONS = {
    "added": Text("{kind}, added: {rows}.", "{kind}, altas: {rows}."),
    "revised": Text("{kind}, revised: {rows}.", "{kind}, revisiones: {rows}."),
    "removed": Text("{kind}, no longer used: {rows}.", "{kind}, bajas: {rows}."),
}
_FROM_TO = Text("{name} from {before} to {after}", "{name} de {before} a {after}")
_SETTINGS = Text("Settings changed: {changes}.", "Ajustes modificados: {changes}.")
_ROWS = (Text("one row", "una fila"), Text("{count:,} rows", "{count:,} filas"))
_FIELDS = {
    "estimate": Text("estimate", "estimación"),
    "kill": Text("kill", "mortalidad"),
    "cv": Text("CV", "CV"),
    "se": Text("SE", "EE"),
    "sml": wording.SML,
}
_PROVENANCE_ONLY = Text("source, note or quality", "fuente, nota o calidad")
_MOST_ROWS_NAMED = 8


def _compared(report: Report) -> list[tuple[Assessment, Comparison]]:
    comparisons = report.content.comparisons
    return [(own, comparisons[own.run.stock]) for own in report.stocks if own.run.stock in comparisons]


def _moved(comparison: Comparison, quantity: str) -> list[LimitChange]:
    return [
        limit for limit in comparison.limits if limit.quantity == quantity and limit.before != limit.after
    ]


def finding(report: Report, quantity: str) -> Text | None:
    """`quantity` is `sml` or `pbr`, whichever the style reports."""
    if not (compared := _compared(report)):
        return None
    moved = [in_sentence(own.name) for own, comparison in compared if _moved(comparison, quantity)]
    recommended = _recommendations(compared) if quantity == "sml" else None
    if not moved:
        return joined([recommended, _NONE_MOVED[quantity]])
    stocks = some_of(moved, 2) if len(moved) <= 3 else stock_count(len(moved))
    return joined([recommended, _SOME_MOVED[quantity].format(stocks=stocks, table=reference(_TABLE))])


def _recommendations(compared: list[tuple[Assessment, Comparison]]) -> Text | None:
    def written(sml: float | None) -> Text:
        return _NONE if sml is None else whole(sml)

    limits = ((own, Assessment(comparison.before, own.slug).recommended_sml) for own, comparison in compared)
    moved = [
        _WENT.format(stock=in_sentence(own.name), before=written(before), after=written(own.recommended_sml))
        for own, before in limits
        if before != own.recommended_sml
    ]
    if len(moved) > 3:
        return _RECOMMENDED_FOR.format(stocks=stock_count(len(moved)))
    return _RECOMMENDED_WENT.format(changes=join(moved)) if moved else None


def changes(report: Report, quantity: str) -> list[Section]:
    if (lead := finding(report, quantity)) is None:
        return []
    compared = _compared(report)
    blocks: list[Block] = [Paragraph(lead), *_table(compared, quantity)]
    blocks.append(Bullets([_account(own, comparison, quantity) for own, comparison in compared]))
    return section("changes-since-last", TITLE, blocks)


def _table(compared: list[tuple[Assessment, Comparison]], quantity: str) -> Iterator[Table]:
    moved = [(own, c, limit) for own, c in compared for limit in _moved(c, quantity)]
    if not moved:
        return
    present = {step.cause for _, _, limit in moved for step in limit.steps if step.change}
    causes = [cause for cause in _CAUSES if cause in present]
    columns = [
        Column(wording.STOCK, numeric=False),
        Column(wording.METHOD, numeric=False),
        Column(Text("Before", "Antes")),
        Column(Text("Now", "Ahora")),
        *(Column(_CAUSES[cause], _DUE_TO) for cause in causes),
    ]
    form = _FORMS[quantity]
    rows = [
        Row(
            [
                words(own.name),
                words({**comparison.before.methods, **comparison.after.methods}[limit.method].title),
                *(
                    empty(_NO_LIMIT) if value is None else number(value, form)
                    for value in (limit.before, limit.after)
                ),
                *(_effect(limit, cause, form) for cause in causes),
            ]
        )
        for own, comparison, limit in moved
    ]
    yield Table(_TABLE, _CAPTION.format(limit=_LIMITS[quantity]), columns, rows, _REMARK)


def _effect(limit: LimitChange, cause: str, form: Format) -> Cell:
    change = sum(step.change for step in limit.steps if step.cause == cause)
    return Cell(joined(["+" if change > 0 else None, form(change)], ""), change)


def _account(own: Assessment, comparison: Comparison, quantity: str) -> Text:
    before, after = comparison.before, comparison.after
    sentences = [_COMPARED.format(run=before.run_id, year=before.year, version=before.version)]
    if quantity == "sml" and _recommended(before) != _recommended(after):
        sentences.append(_RECOMMENDATION.format(before=_recommended(before), after=_recommended(after)))
    if before.advice.determination != after.advice.determination:
        was, now = (lower(wording.DETERMINATIONS[run.advice.determination]) for run in (before, after))
        sentences.append(_DETERMINATION.format(before=was, after=now))
    causes = list(_row_changes(comparison.rows))
    if comparison.parameters:
        changed = [
            _FROM_TO.format(
                name=code(change.parameter), before=setting(change.before), after=setting(change.after)
            )
            for change in comparison.parameters
        ]
        causes.append(_SETTINGS.format(changes=some_of(changed, _MOST_ROWS_NAMED)))
    if before.methods.keys() != after.methods.keys():
        causes.append(_OTHER_METHODS)
    return run_in(own.name, *sentences, *(causes or [_SAME]))


def _recommended(run: Run) -> Text:
    own = Assessment(run, "")
    if own.recommended is None or own.recommended_sml is None:
        return _NONE
    return bracketed(whole(own.recommended_sml), lower(own.recommended.title))


def _row_changes(changed: tuple[RowChange, ...]) -> Iterator[Text]:
    grouped: dict[tuple[str, str], list[RowChange]] = {}
    for change in changed:
        action = "added" if change.before is None else "removed" if change.after is None else "revised"
        grouped.setdefault((change.kind, action), []).append(change)
    for (kind, action), own in grouped.items():
        few = len(own) <= _MOST_ROWS_NAMED
        rows = joined(map(_described, own), "; ") if few else counted(len(own), *_ROWS)
        yield _ACTIONS[action].format(kind=wording.KINDS[kind], rows=rows)


def _described(change: RowChange) -> Text:
    row = change.after or change.before
    assert row is not None
    label = KINDS[change.kind].label(row) or row.stock
    if change.before and change.after:
        return bracketed(label, joined(_differences(change.before, change.after), ", "))
    amount = next((getattr(row, name) for name in ("estimate", "kill", "sml") if hasattr(row, name)), None)
    return joined([label]) if amount is None else bracketed(label, exact(amount))


def _differences(before: InputRow, after: InputRow) -> list[Text]:
    names = (field.name for field in fields(after) if field.name not in (*PROVENANCE, "row_id", "file_id"))
    return [
        _FROM_TO.format(name=_FIELDS.get(name) or code(name), before=_value(was), after=_value(now))
        for name in names
        if (was := getattr(before, name)) != (now := getattr(after, name))
    ] or [_PROVENANCE_ONLY]


def _value(value: Any) -> Text:
    return exact(value) if isinstance(value, float) else setting(value)
