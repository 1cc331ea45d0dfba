"""What must be learnt from the XML of an xlsx or ods file, since calamine does not tell it."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import IO

from assess import ceilings
from assess.ingest.common.problems import UnreadableError
from assess.ingest.files.grid import check_density, check_extent

Place = tuple[int, int]  # row and column, from 1

_PIECE_BYTES = 1 << 20
_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>""")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>([^<>]*)<')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^<>]*)?>")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated=["'](\d+)""")


def inspect(archive: zipfile.ZipFile) -> dict[str, dict[Place, str]]:
    """Refuse a workbook too large to open, and find each sheet's failed formulas.

    calamine fills the whole rectangle around a sheet's cells, and gives a failed formula as a blank.
    """
    if sum(member.file_size for member in archive.infolist()) > ceilings.UNPACKED_WORKBOOK_BYTES:
        raise UnreadableError(
            f"The workbook unpacks to more than {ceilings.UNPACKED_WORKBOOK_BYTES // 10**6:,} MB. "
            "Save the sheets that you need as CSV."
        )
    if "xl/workbook.bin" in archive.namelist():
        raise UnreadableError("Binary (xlsb) workbooks are not read. Save it as xlsx.")
    failed = {}
    for name in archive.namelist():
        with archive.open(name) as member:
            if name == "content.xml":
                _check_ods_extent(member)
            elif name.endswith(".xml") and (cells := _scan_xlsx_sheet(member)):
                failed[posixpath.basename(name)] = cells
    return {sheet: failed.get(part, {}) for sheet, part in _sheet_parts(archive).items()} if failed else {}


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    def elements(part: str, tag: str) -> list[dict[str, str]]:
        found = re.findall(rf"<(?:\w+:)?{tag}\s([^<>]*)>", archive.read(part).decode())
        return [dict(re.findall(r'(\w+)="([^"]*)"', attributes)) for attributes in found]

    targets = {link["Id"]: link["Target"] for link in elements("xl/_rels/workbook.xml.rels", "Relationship")}
    sheets = elements("xl/workbook.xml", "sheet")
    return {unescape(sheet["name"]): posixpath.basename(targets[sheet["id"]]) for sheet in sheets}


def _pieces(member: IO[bytes], ending: bytes) -> Iterator[bytes]:
    """The member a piece at a time, cut after `ending` where possible, and otherwise between tags."""
    rest = b""
    while piece := member.read(_PIECE_BYTES):
        text = rest[-_PIECE_BYTES:] + piece
        whole, end, rest = text.rpartition(ending if ending in text else b">")
        yield whole + end
    yield rest


def _scan_xlsx_sheet(member: IO[bytes]) -> dict[Place, str]:
    height = width = filled = 0
    failed = {}
    for piece in _pieces(member, b"</c>"):
        if cells := _FILLED_CELL.findall(piece):
            columns, rows = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, rows))
            width = max(width, *map(_column_number, columns))
            filled += len(cells)
            check_extent(height, width)
        for column, row, error in _ERROR_CELL.findall(piece) if b't="e"' in piece else ():
            failed[int(row), _column_number(column)] = error.decode()
        for column, row in _UNCALCULATED.findall(piece) if b"<f>" in piece else ():
            failed[int(row), _column_number(column)] = "(a formula with no saved result)"
    check_density(height, width, filled)
    return failed


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters.upper()[::-1]))


def _check_ods_extent(member: IO[bytes]) -> None:
    row = column = width = 0
    for piece in _pieces(member, b">"):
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
