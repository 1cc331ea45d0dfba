"""A table's footnote marks, its headings and its exported form."""

from collections.abc import Callable, Iterator
from itertools import count, groupby, product
from string import ascii_lowercase

from assess.language.text import Text, as_text, phrase
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table

Plain = Callable[[Text], str]

_LOWER = phrase("{column}, lower limit")
_UPPER = phrase("{column}, upper limit")
_NOTES = phrase("Notes")
_GROUPED = phrase("{group}: {label}")


def footnotes(table: Table) -> dict[Note, str]:
    """Each note's mark: symbols first, then letters in reading order."""
    notes = dict.fromkeys(note for row in table.rows for cell in row.cells for note in cell.notes)
    symbols = {note: note.symbol for note in notes if note.symbol}
    lettered = dict(zip((note for note in notes if not note.symbol), _letters(), strict=False))
    return dict(sorted(symbols.items(), key=lambda entry: entry[1])) | lettered


def _letters() -> Iterator[str]:
    for length in count(1):
        yield from map("".join, product(ascii_lowercase, repeat=length))


def column_groups(table: Table) -> list[tuple[Text | None, int]]:
    """The upper row of headings, each with the number of columns under it; empty if there is none."""
    groups = [(group, len(list(own))) for group, own in groupby(table.columns, lambda column: column.group)]
    return groups if any(group for group, _ in groups) else []


def exported(table: Table, plain: Plain) -> list[list[str]]:
    """Rows for a CSV file: bare numbers, limits in their own columns, and footnotes written out."""
    names = [_full_name(column) for column in table.columns]
    limited = [any(row.cells[at].lower is not None for row in table.rows) for at in range(len(names))]
    header = [
        plain(heading)
        for name, has_limits in zip(names, limited, strict=True)
        for heading in (
            [name, _LOWER.format(column=name), _UPPER.format(column=name)] if has_limits else [name]
        )
    ]
    rows = [
        [field for cell, both in zip(row.cells, limited, strict=True) for field in _fields(cell, both, plain)]
        for row in table.rows
    ]
    if not footnotes(table):
        return [header, *rows]
    notes = (_notes(row, names, plain) for row in table.rows)
    return [[*header, plain(_NOTES)], *([*row, note] for row, note in zip(rows, notes, strict=True))]


def _full_name(column: Column) -> Text:
    return _GROUPED.format(group=column.group, label=column.label) if column.group else as_text(column.label)


def _fields(cell: Cell, with_limits: bool, plain: Plain) -> list[str]:
    content = cell.text if cell.value is None and not cell.empty else cell.value
    value = plain(content) if isinstance(content, Text) else _bare(content)
    return [value, _bare(cell.lower), _bare(cell.upper)] if with_limits else [value]


def _bare(value: float | None) -> str:
    return "" if value is None else repr(float(value)).removesuffix(".0")


def _notes(row: Row, names: list[Text], plain: Plain) -> str:
    cells = zip(names, row.cells, strict=True)
    return " ".join(f"[{plain(name)}] {plain(note.text)}" for name, cell in cells for note in cell.notes)
