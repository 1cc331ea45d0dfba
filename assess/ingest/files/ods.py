"""What must be learnt from the XML of an ods file, where one cell may stand for millions."""

import zipfile
from collections.abc import Iterator, Mapping
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from assess.ingest.files.appearance import Appearance, Run, as_printed
from assess.ingest.files.grid import Budget, check_extent, pieces

_TABLE, _TEXT, _OFFICE, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "text", "office", "style")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def inspect_ods(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    with archive.open("content.xml") as member:
        for _ in pieces(member, b">"):  # refuses a text too long to parse
            pass
    budget, sheets = Budget(), {}
    fonts: dict[str | None, tuple[bool, bool]] = {}
    sheet = _Sheet(budget, fonts)
    with archive.open("content.xml") as member:
        for _, element in iterparse(member):
            tag = element.tag
            if tag == f"{_STYLE}style" and any(font := _font(element)):
                fonts[element.get(f"{_STYLE}name", "")] = font
            elif tag == f"{_OFFICE}annotation":
                sheet.appearance.comments += ("".join(line.itertext()) for line in element.iter(f"{_TEXT}p"))
            elif tag == f"{_TABLE}table-column":
                sheet.add_columns(element)
            elif tag == f"{_TABLE}table-row":
                sheet.add_rows(element)
                element.clear()
            elif tag == f"{_TABLE}table-row-group":
                sheet.appearance.folded_rows += sheet.appearance.hidden_rows
                sheet.appearance.hidden_rows.clear()
            elif tag == f"{_TABLE}table":
                budget.add_sheet(sheet.height, sheet.width, sheet.filled)
                sheets[element.get(f"{_TABLE}name", "")] = sheet.appearance
                sheet = _Sheet(budget, fonts)
                element.clear()
    return sheets


def _font(style: Element) -> tuple[bool, bool]:
    """Whether it is raised, and whether it is struck out."""
    text = next(style.iter(f"{_STYLE}text-properties"), style)
    raised = text.get(f"{_STYLE}text-position", "").startswith(("super", *"123456789"))
    return raised, text.get(f"{_STYLE}text-line-through-style", "none") != "none"


def _repeats(attributes: Mapping[str, str], what: str) -> int:
    return int(attributes.get(f"{_TABLE}number-{what}-repeated", 1))


class _Sheet:
    def __init__(self, budget: Budget, fonts: Mapping[str | None, tuple[bool, bool]]) -> None:
        self.budget = budget
        self.fonts = fonts
        self.appearance = Appearance()
        self.rows = self.columns = self.height = self.width = self.filled = 0

    def add_columns(self, element: Element) -> None:
        columns = range(self.columns, self.columns + _repeats(element.attrib, "columns"))
        self.columns = columns.stop
        if element.get(f"{_TABLE}visibility", "visible") != "visible":
            self.appearance.hidden_columns.append(columns)

    def add_rows(self, element: Element) -> None:
        rows = range(self.rows, self.rows + _repeats(element.attrib, "rows"))
        self.rows, columns = rows.stop, range(0)
        if (state := element.get(f"{_TABLE}visibility", "visible")) != "visible":
            (self.appearance.folded_rows if state == "filter" else self.appearance.hidden_rows).append(rows)
        for cell in (child for child in element if child.tag in _CELLS):
            columns = range(columns.stop, columns.stop + _repeats(cell.attrib, "columns"))
            if any("value" in name for name in cell.attrib):
                self._add_cells(cell, rows, columns)

    def _add_cells(self, cell: Element, rows: range, columns: range) -> None:
        self.height, self.width = rows.stop, max(self.width, columns.stop)
        check_extent(self.height, self.width)
        count = len(rows) * len(columns)
        self.filled += count
        spaces = sum(int(space.get(f"{_TEXT}c", 1)) for space in cell.iter(f"{_TEXT}s"))
        length = sum(map(len, cell.itertext())) + spaces + len(cell.get(f"{_OFFICE}string-value", ""))
        self.budget.add_text(count * length)
        self.budget.add_copies(count - 1)
        if cell.get(f"{_OFFICE}value-type") == "percentage":
            self.appearance.formats |= dict.fromkeys(product(rows, columns), "percent")
        elif self.fonts and (text := as_printed(self._lines(cell))):
            self.appearance.texts |= dict.fromkeys(product(rows, columns), text)

    def _lines(self, cell: Element) -> Iterator[Run]:
        for line in cell.iterfind(f"{_TEXT}p"):
            yield Run(line.text or "")
            for part in line:
                yield Run(
                    "".join(part.itertext()) or " ", *self.fonts.get(part.get(f"{_TEXT}style-name"), ())
                )
                yield Run(part.tail or "")
            yield Run("\n")
