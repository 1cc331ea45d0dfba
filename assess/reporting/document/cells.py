"""A table's cells, from words, numbers and stored results."""

from assess.language.text import Text, as_text, phrase
from assess.records.runs import Result
from assess.reporting.document.blocks import Cell, Note
from assess.reporting.document.numbers import DASH, WITH_LIMITS, Format, in_pattern, whole

_UNBROKEN = phrase("{value}\u00a0({limits})")


def empty(*notes: Note) -> Cell:
    return Cell(DASH, notes=notes, empty=True)


def blank() -> Cell:
    return Cell(as_text(""), empty=True)


def words(text: Text | str, *notes: Note, strong: bool = False) -> Cell:
    return Cell(as_text(text), notes=notes, strong=strong)


def number(value: float | None, form: Format = whole, *notes: Note, strong: bool = False) -> Cell:
    return empty(*notes) if value is None else Cell(form(value), value, notes=notes, strong=strong)


def estimate(
    result: Result | None, form: Format, *notes: Note, limit_form: Format | None = None, stacked: bool = False
) -> Cell:
    """A stored result with its limits, where it has any. Stacked limits may go on a line of their own."""
    if result is None or result.value is None:
        return empty(*notes)
    text = in_pattern(WITH_LIMITS if stacked else _UNBROKEN, result, form, limit_form or form)
    return Cell(text, result.value, result.lower, result.upper, notes)
