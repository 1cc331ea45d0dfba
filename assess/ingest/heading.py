"""Finding a table's header among titles, translations and rows of units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from assess.ingest.flags import IGNORE, Flags
from assess.ingest.grid import Cell, Grid, letter, text_of
from assess.ingest.headers import Meaning, meaning_of
from assess.ingest.log import shown
from assess.ingest.numbers import is_number
from assess.ingest.stocks import Stocks
from assess.ingest.years import is_years

_ROWS_SEARCHED = 60
_COLUMNS_SCORED = 60
_BLANK_ROWS_SEARCHED = 5000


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
    while start > max(0, anchor - 2) and _spans(grid.row(start - 1)):
        start -= 1
    while end < min(grid.height, anchor + 4) and _continues(grid, range(anchor, end), flags, stocks):
        end += 1
    title = " ".join(text_of(cell) for at in scores if at < anchor for cell in filled(grid.row(at)))
    return Heading(start, end, _heads(grid, start, anchor, end, flags), title)


def _score(row: list[Cell], flags: Flags, stocks: Stocks) -> tuple[int, int]:
    cells = filled(row)[:_COLUMNS_SCORED]
    named = {fields for cell in cells if (fields := meaning_of(cell, flags).fields)}
    years = sum(map(is_years, cells))
    if count_numbers(cells) > years:
        return 0, 0
    across = years > 1 or (not years and any(stocks.find(text_of(cell)) for cell in cells[row[0] != "" :]))
    return len(named) + across, min(len(cells), 2)


def _spans(row: list[Cell]) -> bool:
    """Whether a row above the column names groups them, which a title in the first column does not."""
    return row[0] == "" and bool(filled(row)) and not count_numbers(row)


def _continues(grid: Grid, above: range, flags: Flags, stocks: Stocks) -> bool:
    """Whether the next row is more of the header: a translation, units, or years or stocks under a group."""
    row = grid.row(above.stop)
    cells = filled(row)
    meanings = [meaning_of(cell, flags) for cell in row]
    named = [{f for at in above for f in meaning_of(column[at], flags).fields} for column in grid.columns]
    if numbers := count_numbers(cells):
        labelled = any(
            "stock" in fields and cell != "" and "stock" not in meaning.fields
            for cell, meaning, fields in zip(row, meanings, named, strict=True)
        )
        years_known = any("year" in fields for fields in named) or any(map(is_years, grid.row(above.start)))
        return numbers == sum(map(is_years, cells)) > 1 and not labelled and not years_known
    if any(fields.intersection(meaning.fields) for meaning, fields in zip(meanings, named, strict=True)):
        return sum(bool(meaning.fields) for meaning in meanings) > 1 or not any(
            stocks.find(text_of(cell)) for cell in cells
        )
    if cells and all(meaning_of(cell, flags).unit and not meaning_of(cell, flags).words for cell in cells):
        return True
    year_beside = any("year" in fields and cell == "" for cell, fields in zip(row, named, strict=True))
    return len(cells) > 1 and year_beside and not any("stock" in fields for fields in named)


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
