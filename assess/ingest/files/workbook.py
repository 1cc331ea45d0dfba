"""The sheets of an xlsx, xls or ods workbook as grids."""

import io
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from assess import ceilings
from assess.ingest.common.cells import Cell, text_of, tidy
from assess.ingest.common.problems import Log, UnreadableError, listed, quoted
from assess.ingest.files.grid import Grid, check_density, check_extent
from assess.ingest.files.workbook_xml import Place, inspect
from assess.ingest.values.numbers import is_number
from assess.ingest.values.years import is_years
from assess.records.names import fold

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, wanted: str | None, log: Log) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _damage_reported():
        failed = inspect(zipfile.ZipFile(io.BytesIO(data))) if data.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        names = [sheet.name for sheet in sheets]
        if wanted is not None:
            names = [_choose(wanted, names)]
        for sheet in sheets:
            if wanted is None and sheet.visible != SheetVisibleEnum.Visible:
                log.for_sheet(sheet.name).warn("This hidden sheet was not read. --sheet reads it.")
                names.remove(sheet.name)
        return [_grid(book.get_sheet_by_name(name), failed.get(name, {})) for name in names]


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


def _grid(sheet: Any, failed: Mapping[Place, str]) -> Grid:
    if sheet.end is None:
        return Grid([], [], sheet.name)
    height, width = sheet.end[0] + 1, sheet.end[1] + 1
    check_extent(height, width)
    if height * width > ceilings.FILE_ROWS:
        check_density(height, width, sum(len(row) - row.count("") for row in sheet.iter_rows()))
    rows = sheet.to_python(skip_empty_area=False)
    columns = [list(map(_cell, column)) for column in zip(*rows, strict=True)]
    for (row, column), error in failed.items():
        columns += ([""] * len(rows) for _ in range(column - len(columns)))
        if row <= len(rows):
            columns[column - 1][row - 1] = error
    merged = [
        (left, top, bottom)
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
        if left == right < len(columns)
    ]
    _fill_merged(columns, merged)
    return Grid(columns, list(map(set, columns)), sheet.name)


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
