"""Finding a table's header among titles, translations and rows of units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from assess.ingest.common.cells import Cell, letter, text_of
from assess.ingest.common.problems import shown
from assess.ingest.files.grid import Grid
from assess.ingest.flags import IGNORE, Flags
from assess.ingest.tables.header_cell import Meaning, meaning_of
from assess.ingest.values.numbers import is_number
from assess.ingest.values.stock_names import Stocks
from assess.ingest.values.years import is_years

_ROWS_SEARCHED = 60
_COLUMNS_SCORED = 60
_BLANK_ROWS_SEARCHED = 5000
# What may be written over a group of years or stocks.
_GROUPS = {"kill", "sml", "estimate"}


@dataclass(frozen=True)
class Head:
    """One column's header, a cell from each header row. `group` is the text that spans it from above."""

    index: int
    cells: tuple[str, ...]
    meaning: Meaning
    group: str = ""

    @property
    def label(self) -> str:
        return shown(self.cells[0]) if self.cells else letter(self.index)

    @property
    def years(self) -> str | None:
        # R puts an X before a name that starts with a digit.
        return next(filter(is_years, (re.sub("^X", "", cell) for cell in self.cells)), None)

    @property
    def ignored(self) -> bool:
        return self.meaning.fields == (IGNORE,)


@dataclass(frozen=True)
class Heading:
    """The header fills the grid's rows from `start` up to `end`, counted from 0."""

    start: int
    end: int
    heads: Sequence[Head]
    title: str

    @property
    def row(self) -> int:
        return self.start + 1


def count_numbers(cells: Iterable[Cell]) -> int:
    return sum(isinstance(cell, float) or is_number(cell) or is_years(cell) for cell in cells if cell != "")


def filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def find_heading(grid: Grid, flags: Flags, stocks: Stocks) -> Heading | None:
    """The header is built around the first row that names the most columns."""
    used = (at for at in range(min(grid.height, _BLANK_ROWS_SEARCHED)) if filled(grid.row(at)))
    scores = {at: _score(grid.row(at), flags, stocks) for at in islice(used, _ROWS_SEARCHED)}
    anchor = max(scores, key=scores.__getitem__, default=None)
    if anchor is None or not scores[anchor][0]:
        return None
    start, end = anchor, anchor + 1
    while start > max(0, anchor - 2) and _spans(grid.row(start - 1), grid.row(anchor), flags):
        start -= 1
    while end < min(grid.height, anchor + 4) and _continues(grid, range(anchor, end), flags, stocks):
        end += 1
    title = " ".join(text_of(cell) for at in scores if at < anchor for cell in filled(grid.row(at)))
    return Heading(start, end, _heads(grid, start, anchor, end, flags), title)


def _score(row: list[Cell], flags: Flags, stocks: Stocks) -> tuple[int, int]:
    """Years or stocks across the row count as one name. A lone cell loses a tie, as it may be a title."""
    cells = filled(row)[:_COLUMNS_SCORED]
    named = len({fields for cell in cells if (fields := meaning_of(cell, flags).fields)})
    if named > 1:
        return named, 2
    years = sum(map(is_years, cells))
    if count_numbers(cells) > years:
        return 0, 0
    across = years > 1 or (not years and any(stocks.find(text_of(cell)) for cell in cells[row[0] != "" :]))
    return named + across, min(len(cells), 2)


def _spans(row: list[Cell], names: list[Cell], flags: Flags) -> bool:
    """Whether a row above the column names is part of the header, unlike a title over the first of them."""
    left = names.index(filled(names)[0])
    if not filled(row) or count_numbers(row):
        return False
    if beside := filled(row[:left]):
        return all(meaning_of(cell, flags).fields for cell in beside)
    return row[left] == ""


def _continues(grid: Grid, above: range, flags: Flags, stocks: Stocks) -> bool:
    """Whether the next row is more of the header: a translation, units, or years or stocks under a group."""
    named = [{f for at in above for f in meaning_of(column[at], flags).fields} for column in grid.columns]
    row = [
        _Below(column[above.stop], meaning_of(column[above.stop], flags), fields)
        for column, fields in zip(grid.columns, named, strict=True)
        if column[above.stop] not in ("", column[above.stop - 1])  # a merged cell repeats the one above
    ]
    labels = {"stock", "year"} & set().union(*named)
    if not row:
        return False
    if count_numbers(below.cell for below in row):
        dated = "year" in labels or any(map(is_years, grid.row(above.start)))
        return not dated and _are_years(row)
    if _translates(row) or all(map(_is_unit, row)):
        return True
    title = " ".join(map(text_of, grid.row(above.start)))
    return (
        labels == {"year"}
        and all(below.fields <= _GROUPS for below in row)
        and any(stocks.find_under(text_of(below.cell), title) for below in row)
    )


class _Below(NamedTuple):
    """A cell, with the fields that the header above it names."""

    cell: Cell
    meaning: Meaning
    fields: set[str]


def _are_years(row: list[_Below]) -> bool:
    years = [below for below in row if is_years(below.cell)]
    labelled = any("stock" in below.fields and "stock" not in below.meaning.fields for below in row)
    only_years = len(years) == count_numbers(below.cell for below in row)
    return len(years) > 1 and only_years and not labelled and all(below.fields <= _GROUPS for below in years)


def _translates(row: list[_Below]) -> bool:
    same = sum(not below.fields.isdisjoint(below.meaning.fields) for below in row)
    return same > 1 or 2 * same >= len(row)


def _is_unit(below: _Below) -> bool:
    """`M` under `sex` is not metres."""
    unit = below.meaning.unit and not below.meaning.words and "sex" not in below.fields
    return bool(unit) or not text_of(below.cell).strip("-–—=()[] ")


def _heads(grid: Grid, start: int, anchor: int, end: int, flags: Flags) -> list[Head]:
    heads = []
    group = ""
    for index, column in enumerate(grid.columns):
        cells = tuple(dict.fromkeys(map(text_of, filled([*column[anchor:end], *column[start:anchor]]))))
        if end - start > 1 and column[start] != "":
            group = text_of(column[start])
        heads.append(Head(index, cells, _combined([meaning_of(cell, flags) for cell in cells]), group))
    return heads


def _combined(meanings: list[Meaning]) -> Meaning:
    named = next((m for m in meanings if m.fields), meanings[0] if meanings else Meaning())
    return replace(named, unit=next((meaning.unit for meaning in meanings if meaning.unit), None))
