"""Changes since the last assessment: what moved, and which data or settings moved it."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from assess.language.grammar import bracketed, in_sentence, lower, some_of
from assess.language.text import Text, as_text, join, joined, phrase, plural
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
from assess.reporting.document.inline import if_shown, reference
from assess.reporting.document.numbers import Format, decimals, exact, whole
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.wording import run_in, stock_count
from assess.reporting.styles.common.record_appendix import CHANGED_SETTINGS

TITLE = phrase("Changes since the last assessment")
_TABLE = "changes"
_LIMITS = {"sml": phrase("SML option"), "pbr": phrase("PBR")}
_FORMS: dict[str, Format] = {"sml": whole, "pbr": decimals(2)}
_CAUSES = {
    "new data": phrase("New data"),
    "revised data": phrase("Revised data"),
    "assessment year": phrase("Year"),
    "settings": phrase("Settings"),
    "seed": phrase("Random seed"),
    "software": phrase("Software"),
    "combined": phrase("Causes combined"),
}
_DUE_TO = phrase("Change due to")
_CAPTION = phrase("Each {limit} that changed, and the part of the change that each cause accounts for.")
_REMARK = phrase("Causes are applied one after another, and their effects add up to the whole change.")
_NO_LIMIT = Note(phrase("The method gave no value in this run; it counts as zero in the effects."))
_SOME_MOVED = {
    "sml": phrase("At least one SML option changed for {stocks} ({table})."),
    "pbr": phrase("PBR changed for {stocks} ({table})."),
}
_NONE_MOVED = {
    "sml": phrase("No SML option has changed."),
    "pbr": phrase("No PBR has changed."),
}
_COMPARED = phrase("Compared with run {run} (for {year}, version {version}).")
_RECOMMENDATION = phrase("The recommended SML went from {before} to {after}.")
_RECOMMENDED_FOR = phrase("The recommended SML changed for {stocks}.")
_RECOMMENDED_WENT = phrase("The recommended SML went {changes}.")
_WENT = phrase("from {before} to {after} for {stock}")
_NONE = phrase("none")
_DETERMINATION = phrase("The determination went from “{before}” to “{after}”.")
_SAME = phrase("The data and settings are the same.")
_OTHER_METHODS = phrase("The two runs used different methods.")
_ACTIONS = {
    "added": phrase("{kind}, added: {rows}."),
    "revised": phrase("{kind}, revised: {rows}."),
    "removed": phrase("{kind}, no longer used: {rows}."),
}
_FROM_TO = phrase("{name} from {before} to {after}")
_SETTINGS = phrase("Settings changed: {methods}{see}.")
_SEE_SETTINGS = if_shown(CHANGED_SETTINGS, phrase("; see {table}").format(table=reference(CHANGED_SETTINGS)))
_YEAR = phrase("The assessment year went from {before} to {after}.")
_SEED = phrase("The random seed went from {before} to {after}.")
_SOFTWARE = phrase("The software, or the kind of computer, changed.")
_ROWS = plural("one row", "{count:,} rows")
_FIELDS = {
    "estimate": phrase("estimate"),
    "kill": phrase("kill"),
    "cv": phrase("CV"),
    "se": phrase("SE"),
    "sml": wording.SML,
}
_PROVENANCE_ONLY = phrase("source, note or quality")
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
        Column(phrase("Before")),
        Column(phrase("Now")),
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
    if changed := dict.fromkeys(change.parameter.partition(".")[0] for change in comparison.parameters):
        methods = join(lower(after.methods[name].title) for name in changed)
        causes.append(_SETTINGS.format(methods=methods, see=_SEE_SETTINGS))
    if before.methods.keys() != after.methods.keys():
        causes.append(_OTHER_METHODS)
    others = [
        _YEAR.format(before=before.year, after=after.year) if before.year != after.year else None,
        _SEED.format(before=before.seed, after=after.seed) if before.seed != after.seed else None,
        _SOFTWARE if before.software != after.software else None,
    ]
    return run_in(own.name, *sentences, *(causes or [_SAME]), *others)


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
        few = len(own) <= _MOST_ROWS_NAMED and kind != "settings"
        rows = joined(map(_described, own), "; ") if few else _ROWS.format(count=len(own))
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
        _FROM_TO.format(
            name=_FIELDS.get(name) or name.replace("_", " "), before=_value(was), after=_value(now)
        )
        for name in names
        if (was := getattr(before, name)) != (now := getattr(after, name))
    ] or [_PROVENANCE_ONLY]


def _value(value: Any) -> Text:
    return exact(value) if isinstance(value, float) else _NONE if value is None else as_text(str(value))
