"""The sheets of an xlsx, xls or ods workbook as grids."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from assess import ceilings
from assess.ingest.grid import Cell, Grid, check_extent, tidy
from assess.ingest.log import Log, UnreadableError, listed, quoted
from assess.names import fold

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, wanted: str | None, log: Log) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage_reported():
        if data.startswith(_ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if wanted is not None:
            return [_grid(book.get_sheet_by_name(_choose(wanted, [sheet.name for sheet in sheets])))]
        grids = []
        for sheet in sheets:
            if sheet.visible == SheetVisibleEnum.Visible:
                grids.append(_grid(book.get_sheet_by_name(sheet.name)))
            else:
                log.for_sheet(sheet.name).warn("This hidden sheet was not read. --sheet reads it.")
        return grids


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except (UnreadableError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise UnreadableError(
            "The file cannot be opened as a workbook: it is damaged, has a password or is of another "
            f"type ({quoted(error)}). Save it again as xlsx or CSV."
        ) from None


def _choose(wanted: str, names: list[str]) -> str:
    matches = [name for name in names if name == wanted] or [n for n in names if fold(n) == fold(wanted)]
    if matches:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise UnreadableError(f"--sheet {quoted(wanted)} is not here. The sheets: {listed(map(quoted, names))}.")


def _check_size(archive: zipfile.ZipFile) -> None:
    """calamine fills the whole rectangle around a sheet's cells, so its extent is measured first."""
    if sum(member.file_size for member in archive.infolist()) > ceilings.UNPACKED_WORKBOOK_BYTES:
        raise UnreadableError(
            f"The workbook unpacks to more than {ceilings.UNPACKED_WORKBOOK_BYTES // 10**6:,} MB. "
            "Save the sheets that you need as CSV."
        )
    for name in archive.namelist():
        if name == "xl/workbook.bin":
            raise UnreadableError("Binary (xlsb) workbooks are not read. Save it as xlsx.")
        if name.endswith(".xml"):
            with archive.open(name) as member:
                (_check_ods_extent if name == "content.xml" else _check_xlsx_extent)(member)


def _whole_tags(member: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while piece := member.read(1 << 20):
        whole, bracket, rest = (rest[-(1 << 20) :] + piece).rpartition(b">")
        yield whole + bracket


def _check_xlsx_extent(member: IO[bytes]) -> None:
    height = width = 0
    for piece in _whole_tags(member):
        if cells := _FILLED_CELL.findall(piece):
            columns, rows = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, rows))
            width = max(width, *map(_column_number, columns))
            check_extent(height, width)


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters.upper()[::-1]))


def _check_ods_extent(member: IO[bytes]) -> None:
    row = column = width = 0
    for piece in _whole_tags(member):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeats = _ODS_REPEATS.search(attributes)
            count = int(repeats[1]) if repeats else 1
            if tag == b"table":
                row = width = 0
            elif tag == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in attributes:
                    width = max(width, column)
                    check_extent(row, width)


def _grid(sheet: Any) -> Grid:
    if sheet.end is None:
        return Grid([], sheet.name)
    check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False)
    columns = [list(map(_cell, column)) for column in zip(*rows, strict=True)]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right < len(columns) and top < len(rows):
            _fill_merged(columns[left], top, bottom)
    return Grid(columns, sheet.name)


def _fill_merged(column: list[Cell], top: int, bottom: int) -> None:
    """A name or year merged down several rows belongs to each. An amount would be counted twice."""
    cell = column[top]
    if isinstance(cell, str) or (cell.is_integer() and 1900 <= cell <= ceilings.LAST_YEAR):
        for index in range(top + 1, min(bottom + 1, len(column))):
            column[index] = cell


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return tidy(str(value)).replace("\x00", "").replace("\r\n", "\n").strip()
