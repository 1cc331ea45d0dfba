"""Finding a table's header among titles, translations and rows of units."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from assess.ingest.common.cells import Cell, text_of
from assess.ingest.files.grid import Grid
from assess.ingest.flags import IGNORE, Flags
from assess.ingest.tables.column_heads import GROUPS, heads_of, placed_fields
from assess.ingest.tables.header_cell import Meaning, meaning_of
from assess.ingest.tables.heads import Heading, is_date, years_named
from assess.ingest.values.numbers import is_number
from assess.ingest.values.stock_names import Stocks
from assess.ingest.values.years import is_years, year_of_date

_ROWS_SEARCHED = 60
_COLUMNS_SCORED = 60
_BLANK_ROWS_SEARCHED = 5000


def count_numbers(cells: Iterable[Cell]) -> int:
    return sum(isinstance(cell, float) or is_number(cell) or is_years(cell) for cell in cells if cell != "")


def filled(cells: Iterable[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def find_heading(grid: Grid, flags: Flags, stocks: Stocks) -> Heading | None:
    """The header is built around the first row that names the most columns."""
    used = (at for at in range(min(grid.height, _BLANK_ROWS_SEARCHED)) if filled(grid.row(at)))
    scores = {at: _score(grid.row(at), flags, stocks) for at in islice(used, _ROWS_SEARCHED)}
    scores |= {at: (0, 0) for at, (named, _) in scores.items() if named == 1 and _is_under_names(grid, at)}
    if not any(named for named, _ in scores.values()):
        scores |= {at: (1, 2) for at in scores if _is_over_years(grid, at)}
    anchor = max(scores, key=scores.__getitem__, default=None)
    if anchor is None:
        return None
    by_place = set(placed_fields(grid, flags).values()) - {"stock", "source", IGNORE}
    if by_place and (not scores[anchor][0] or (scores[anchor][0] < 2 and count_numbers(grid.row(anchor)))):
        return _heading_by_place(grid, list(scores), flags)
    if not scores[anchor][0]:
        return None
    start, end = anchor, anchor + 1
    while start > max(0, anchor - 2) and _spans(grid.row(start - 1), grid.row(anchor), flags):
        start -= 1
    while end < min(grid.height, anchor + 4) and _continues(grid, range(anchor, end), flags, stocks):
        end += 1
    title = " ".join(text_of(cell) for at in scores if at < anchor for cell in filled(grid.row(at)))
    return Heading(start, end, heads_of(grid, start, anchor, end, flags), title)


def _is_under_names(grid: Grid, at: int) -> bool:
    """What look like years are data where each has its own name above it, or a date beside it."""
    row = grid.row(at)[:_COLUMNS_SCORED]
    above = [grid.columns[index][at - 1] if at else "" for index, cell in enumerate(row) if is_years(cell)]
    named = len(set(filled(above))) == len(above) and not count_numbers(above)
    return len(above) > 1 and (named or any(map(year_of_date, row)))


def _is_over_years(grid: Grid, at: int) -> bool:
    """Names of any kind are a header if a blank corner has a year under it, as R writes row names."""
    corner, *names = grid.row(at)
    below = grid.columns[0][at + 1 : at + 2]
    return corner == "" and bool(filled(names)) and not count_numbers(names) and any(map(is_years, below))


def _heading_by_place(grid: Grid, used: list[int], flags: Flags) -> Heading:
    """The data begin at the first row with a number. A row of several words just above it is a header."""
    full = [at for at in used if len(filled(grid.row(at))) >= min(2, len(grid.columns))] or used
    end = next((at for at in full if count_numbers(grid.row(at))), full[0])
    start = end - 1 if end - 1 in full else end
    title = " ".join(text_of(cell) for at in used if at < start for cell in filled(grid.row(at)))
    return Heading(start, end, heads_of(grid, start, start, end, flags), title)


def _score(row: list[Cell], flags: Flags, stocks: Stocks) -> tuple[int, int]:
    """Years or stocks across the row count as one name. A lone cell loses a tie, as it may be a title."""
    cells = filled(row)[:_COLUMNS_SCORED]
    named = len({fields for cell in cells if (fields := meaning_of(cell, flags).fields)})
    if named > 1:
        return named, 2
    if cells and "year" in meaning_of(cells[0], flags).fields and _are_ages(cells[1:]):
        return 2, 2
    named = named or (len(cells) > 1 and is_date(text_of(cells[0])))
    years = sum(1 for cell in cells if years_named(cell))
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
    return row[left] in ("", names[left])  # a merged cell repeats the one above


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
    if len(above) == 1 and _subdivides(grid, above.stop, named):
        return True
    if count_numbers(below.cell for below in row):
        dated = "year" in labels or any(map(is_years, grid.row(above.start)))
        return not dated and _are_years(row) and not any(year_of_date(below.cell) for below in row)
    if _translates(row) or all(map(_is_unit, row)):
        return True
    title = " ".join(map(text_of, grid.row(above.start)))
    return (
        labels == {"year"}
        and all(below.fields <= GROUPS for below in row)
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
    return len(years) > 1 and only_years and not labelled and all(below.fields <= GROUPS for below in years)


def _translates(row: list[_Below]) -> bool:
    same = sum(not below.fields.isdisjoint(below.meaning.fields) for below in row)
    return same > 1 or 2 * same >= len(row)


def _is_unit(below: _Below) -> bool:
    """`M` under `sex` is not metres."""
    unit = (
        (below.meaning.unit or below.meaning.scale) and not below.meaning.words and "sex" not in below.fields
    )
    return bool(unit) or not text_of(below.cell).strip("-–—=()[] ")


def _subdivides(grid: Grid, at: int, named: list[set[str]]) -> bool:
    """Whether a row of words or ages, with nothing under `Year`, names the columns beneath wider headings."""
    row, above = grid.row(at), grid.row(at - 1)
    labels = [index for index, fields in enumerate(named) if fields & {"stock", "year"}]
    own = [index for index, cell in enumerate(row) if cell not in ("", above[index])]
    if not any("year" in named[index] for index in labels) or set(labels) & set(own) or len(own) < 2:
        return False
    cells = [row[index] for index in own]
    return any(above[index] == "" for index in own) and (not count_numbers(cells) or _are_ages(cells))


def _are_ages(cells: list[Cell]) -> bool:
    ages = [int(text) for cell in cells if (text := text_of(cell).rstrip("+")).isdecimal() and len(text) < 4]
    return (
        len(ages) > 2
        and ages[0] < 2
        and ages == list(range(ages[0], ages[0] + count_numbers(text_of(cell).rstrip("+") for cell in cells)))
    )
