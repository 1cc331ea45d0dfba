"""Cells that hold more than one number, split into a column for each."""

import re
from dataclasses import replace

from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.choices import either, flag
from assess.ingest.common.columnwise import look_up
from assess.ingest.common.problems import Log, UnreadableError, quoted
from assess.ingest.flags import IGNORE, Flags
from assess.ingest.tables.header_cell import Meaning
from assess.ingest.tables.raw_table import Table
from assess.ingest.values.compounds import Beside, bounds_of, error_of, limits_of
from assess.ingest.values.confidence import level_in

Parts = dict[Cell, dict[str, Cell]]

_NOT_IN_A_PLAIN_NUMBER = re.compile(r"[^0-9.,\n]")
_LIKE_A_CV = re.compile(r"0?[.,]\d+|1[.,]\d\d?")
_HUNDREDS = re.compile(r"[1-9]\d\d|\d+[ ,.]\d{3}")
_SEVERAL_ERRORS = re.compile(
    r"(?<![\d.,])(?:[23]|1[.,]96|(?i:two|twice|dos)) ?[x×*]? ?(?:the )?(?:SE|SD|EE|(?i:standard \w+|errores))"
)
_ERROR_NAMES = {
    "cv": "a CV",
    "se": "a standard error",
    "ci": "half of a confidence interval",
    IGNORE: "none of these",
}


def split_compounds(table: Table, flags: Flags, log: Log) -> Table:
    if limits := table.sources.get("ci"):
        pairs = {cell: limits_of(text_of(cell)) or (cell, cell) for cell in limits.distinct}
        table = _spread(table, "ci", {c: {"lcl": low, "ucl": high} for c, (low, high) in pairs.items()}, log)
    amount = {"kills": "kill", "surveys": "estimate"}.get(table.kinds[0], "")
    if amount not in table.sources:
        return table
    source = table.sources[amount]
    texts = [cell for cell in source.distinct if type(cell) is str]
    if not _NOT_IN_A_PLAIN_NUMBER.search("\n".join(texts)):
        return table
    parts: Parts = {text: dict(found) for text in texts if amount == "kill" and (found := bounds_of(text))}
    errors = {text: beside for text in texts if (beside := error_of(text))}
    if errors:
        parts |= _with_errors(errors, amount, table, flags, log)
        levels = {beside.level for beside in errors.values()} - {None}
        if len(levels) > 1:
            raise UnreadableError("The cells give confidence limits at more than one level.", table.row)
        source = replace(
            source, meaning=replace(source.meaning, level=next(iter(levels), source.meaning.level))
        )
        table = replace(table, sources={**table.sources, amount: source})
    return _spread(table, amount, parts, log) if parts else table


def _with_errors(errors: dict[str, Beside], amount: str, table: Table, flags: Flags, log: Log) -> Parts:
    source = table.sources[amount]
    stated = flags.error or source.meaning.inner or _error_in_text(table)
    bracketed = [beside for beside in errors.values() if len(beside.error) == 1 and not beside.spread]
    like_cvs = all(
        _LIKE_A_CV.fullmatch(b.error[0]) and _HUNDREDS.match(b.value) for b in bracketed if not b.field
    )
    parts: Parts = {}
    for text, beside in errors.items():
        own = parts[text] = {amount: beside.value}
        field = IGNORE if stated == IGNORE else beside.field or stated
        if field is None and beside.spread and "%" not in beside.error[0]:
            field, own["cv_basis"] = "se", "the figure after ±, taken for an SE"
            message = (
                "The figure after ± is taken for a standard error. If it is half of a confidence interval"
            )
            log.warn(f"{message}, give --error ci.", table.row, source.label)
        elif field is None and not beside.spread and (like_cvs or "%" in beside.error[0]):
            field, own["cv_basis"] = "cv", "the figure in brackets, taken for a CV"
        elif field is None:
            readings = [(name, flag("error", word)) for word, name in _ERROR_NAMES.items()]
            raise UnreadableError(
                either(f"Nothing says what the second figure of {quoted(text)} is.", readings), table.row
            )
        if field == "ci":
            own |= dict(
                zip(("lcl", "ucl") if len(beside.error) > 1 else ("margin",), beside.error, strict=True)
            )
        elif field != IGNORE:
            own[field] = beside.error[0]
    return parts


def _error_in_text(table: Table) -> str | None:
    """What a title or a note says, as in `CVs are in brackets`."""
    text = " ".join([table.title, *table.notes])
    found = {
        "cv": re.search(r"\bCVs?\b|(?i:coef\w+ (?:of|de) varia)", text),
        "se": re.search(r"\b(?:SE|SD|EE)s?\b|(?i:standard (?:error|dev)|error(?:es)? est[aá]ndar)", text),
        "ci": level_in(text) or re.search(r"\bCIs?\b|(?i:confidence|confianza)", text),
    }
    if several := _SEVERAL_ERRORS.search(text):
        doubt = f"The text beside the table speaks of {quoted(several[0])}."
        readings = [(_ERROR_NAMES[word], flag("error", word)) for word in ("ci", "se")]
        raise UnreadableError(either(doubt, readings), table.row)
    named = [name for name, said in found.items() if said and name not in table.sources]
    return named[0] if len(named) == 1 else None


def _spread(table: Table, whole: str, parts: Parts, log: Log) -> Table:
    source, sources = table.sources[whole], dict(table.sources)
    for name in sorted({name for found in parts.values() for name in found}):
        own = {cell: parts.get(cell, {whole: cell}).get(name, "") for cell in source.distinct}
        cells = look_up(own, source.cells)
        if name == whole or name not in sources:
            meaning = Meaning(unit=source.meaning.inner_unit) if name == "cv" else source.meaning
            sources[name] = replace(source, cells=cells, meaning=meaning)
            continue
        stated = sources[name]
        for row, cell, other, text in zip(table.rows, cells, stated.cells, source.cells, strict=True):
            if cell != "" and other not in ("", cell) and name != "cv_basis":
                message = f"{quoted(text)} gives the {name}, and so does the column {quoted(stated.label)}."
                log.problem(f"{message} Keep one.", row, source.label)
        merged = [other if other != "" else cell for cell, other in zip(cells, stated.cells, strict=True)]
        sources[name] = replace(stated, cells=merged)
    sources.pop("ci", None)
    return replace(table, sources=sources)
