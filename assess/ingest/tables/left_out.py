"""Columns that are not read, and yet change what the numbers beside them mean."""

from collections.abc import Collection, Sequence

from assess.ingest.common.cells import text_of
from assess.ingest.common.choices import column_flag, either
from assess.ingest.common.clues import topics
from assess.ingest.common.problems import UnreadableError, quoted
from assess.ingest.flags import IGNORE
from assess.ingest.tables.heads import ERRORS, Head, Heading
from assess.ingest.values.scales import scale_in
from assess.ingest.values.stock_names import Stocks

_MOST_LABELS = 30
_STOCKS = "it gives each row's stock (and drop --stock)"


def check_left_out(
    unread: Sequence[Head], heading: Heading, stocks: Stocks, kind: str, read: Collection[str]
) -> None:
    """`read` are the fields that the table gives."""
    for head in unread:
        if head.ignored or head.is_numeric or set(head.meaning.fields) & set(ERRORS):
            continue
        labels = [text for text in dict.fromkeys(map(text_of, head.given)) if len(text.split()) <= 3]
        labels = labels[:_MOST_LABELS]
        leave = ("it makes no difference", column_flag(head.name, IGNORE))
        if units := [label for label in labels if _is_unit(label, head)]:
            doubt = (
                f"The column {quoted(head.label)} gives a unit, {quoted(units[0])}, that is not read. "
                "Put the unit in the header of the numbers, or give --scale."
            )
            raise UnreadableError(either(doubt, [leave]), heading.row)
        if "stock" not in read and len(set(map(stocks.find, labels)) - {None}) > 1:
            named = (_STOCKS, column_flag(head.name, "stock"))
            raise UnreadableError(
                either(f"The column {quoted(head.label)} names several stocks.", [named, leave]), heading.row
            )
        if doubt_and_readings := _unlike_rows(head, kind, read):
            doubt, readings = doubt_and_readings
            raise UnreadableError(
                either(f"The column {quoted(head.label)} {doubt}.", [*readings, leave]), heading.row
            )


def _unlike_rows(head: Head, kind: str, read: Collection[str]) -> tuple[str, list[tuple[str, str]]] | None:
    """The doubt and its readings, if the labels are of several areas or species, or not all of deaths."""
    labels = set(map(text_of, head.given))
    if len(labels) < 2 or any(len(label.split()) > 3 for label in labels):
        return None
    about = list(map(topics, labels))
    if kind == "surveys" and "series" not in read and all("place" in own for own in about):
        each = ("each area is a series", column_flag(head.name, "series"))
        return "names several areas, so the rows may not each be of the whole stock", [each]
    if (
        kind in ("surveys", "kills")
        and "stock" not in read
        and all(own - {"place"} == {"animals"} for own in about)
    ):
        return "names several kinds of animal", [(_STOCKS, column_flag(head.name, "stock"))]
    if kind == "kills" and {"not deaths", "kills"} <= topics(*labels):
        return "says that some rows are not deaths. Take those out", []
    return None


def _is_unit(label: str, head: Head) -> bool:
    if head.meaning.words in ("unit", "units", "unidad", "unidades", "scale", "escala", "factor"):
        return bool(scale_in(label) or topics(label) & {"weight", "measure"} or label.lower() == "miles")
    scale = scale_in(label)
    if scale and label[0].isalpha() and (not head.cells or not (scale.before or scale.after)):
        return True
    return label.lower() in ("tonnes", "tons", "kg")
