"""The sheets of an xlsx, xls or ods workbook as grids."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

from assess import ceilings
from assess.ingest.common.cells import Cell, letter, text_of, tidy
from assess.ingest.common.problems import Log, UnreadableError, also_in, listed, quoted
from assess.ingest.files.appearance import Appearance, as_shown
from assess.ingest.files.grid import Grid, check_extent
from assess.ingest.files.ods import inspect_ods
from assess.ingest.files.xls import inspect_xls
from assess.ingest.files.xlsx import inspect_xlsx
from assess.ingest.flags import Flags
from assess.ingest.values.numbers import is_number
from assess.ingest.values.years import is_years
from assess.records.names import fold

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, flags: Flags, log: Log) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    wanted = flags.sheet
    with _damage_reported():
        shown = _inspect(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        if wanted is not None:
            names = [_choose(wanted, names)]
        for sheet in sheets:
            if wanted is None and sheet.visible != SheetVisibleEnum.Visible:
                log.for_sheet(sheet.name).warn("This hidden sheet was not read. --sheet reads it.")
                names.remove(sheet.name)
        return [
            _grid(book.get_sheet_by_name(name), shown.get(name, Appearance()), flags, log.for_sheet(name))
            for name in names
        ]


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


def _inspect(data: bytes) -> dict[str, Appearance]:
    """Also refuses a workbook too large to open."""
    if not data.startswith(_ZIP):
        return inspect_xls(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > ceilings.UNPACKED_WORKBOOK_BYTES:
        raise UnreadableError(
            f"The workbook unpacks to more than {ceilings.UNPACKED_WORKBOOK_BYTES // 10**6:,} MB. "
            "Save the sheets that you need as CSV."
        )
    if "xl/workbook.bin" in archive.namelist():
        raise UnreadableError("Binary (xlsb) workbooks are not read. Save it as xlsx.")
    return inspect_ods(archive) if "content.xml" in archive.namelist() else inspect_xlsx(archive)


def _grid(sheet: Any, appearance: Appearance, flags: Flags, log: Log) -> Grid:
    if sheet.end is None:
        return Grid([], [], sheet.name)
    check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False)
    columns = [list(map(_cell, column)) for column in zip(*rows, strict=True)]
    for (row, column), text in appearance.texts.items():
        columns += ([""] * len(rows) for _ in range(column + 1 - len(columns)))
        if row < len(rows):
            columns[column][row] = _cell(text)
    for (row, column), effect in appearance.formats.items():
        if row < len(rows) and column < len(columns):
            columns[column][row] = as_shown(columns[column][row], effect)
    merged = [
        (left, top, bottom)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if left == right < len(columns)
    ]
    _fill_merged(columns, merged)
    _heed_hidden(columns, appearance, flags, log)
    return Grid(columns, list(map(set, columns)), sheet.name, comments=appearance.comments)


def _heed_hidden(columns: list[list[Cell]], appearance: Appearance, flags: Flags, log: Log) -> None:
    """A row hidden by hand was set aside. A filter, an outline or a hidden column only narrows the view."""

    def in_use(spans: list[range]) -> list[int]:
        rows = (at for span in spans for at in range(len(columns[0]))[span.start : span.stop])
        return sorted(at + 1 for at in rows if any(column[at] != "" for column in columns))

    if not flags.hidden_rows and (rows := in_use(appearance.hidden_rows)):
        log.warn(
            f"Row {rows[0]} is hidden, and was not read.{also_in(rows)} --hidden-rows reads it.", rows[0]
        )
        for column, row in product(columns, rows):
            column[row - 1] = ""
    if not flags.hidden_rows and (rows := in_use(appearance.folded_rows)):
        log.warn(f"Row {rows[0]} is hidden by a filter or an outline, and was read.{also_in(rows)}", rows[0])
    hidden = (at for span in appearance.hidden_columns for at in range(len(columns))[span.start : span.stop])
    if letters := [letter(at) for at in hidden if any(columns[at])]:
        log.warn(f"Hidden columns are read like any others: {listed(letters)}.")


def _fill_merged(columns: list[list[Cell]], merged: list[tuple[int, int, int]]) -> None:
    """A name or year merged down several rows belongs to each. An amount would be counted twice."""
    dated = {at for at in {at for at, _, _ in merged} if _holds_years(columns[at])}
    for at, top, bottom in merged:
        column = columns[at]
        if top < len(column) and (at in dated or not is_number(text_of(column[top]))):
            column[top : bottom + 1] = [column[top]] * len(column[top : bottom + 1])


def _holds_years(column: list[Cell]) -> bool:
    return all(is_years(cell) for cell in set(column) if is_number(text_of(cell)))


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return float(value)
    return tidy(str(value)).replace("\r\n", "\n").strip()
