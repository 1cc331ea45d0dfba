"""A sheet's cells, before any meaning is given to them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from assess import ceilings
from assess.ingest.common.cells import Cell
from assess.ingest.common.problems import UnreadableError

MOST_COLUMNS = 16_384
MOST_CELLS = 20 * ceilings.FILE_ROWS
_MOST_BLANKS_PER_CELL = 50


@dataclass(frozen=True)
class Grid:
    """Columns of equal length, from row 1, and each one's different cells.

    `widths` holds the number of cells on each line of a text file.
    """

    columns: Sequence[Sequence[Cell]]
    distinct: Sequence[Collection[Cell]]
    sheet: str | None = None
    widths: Sequence[int] = ()

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]


def check_extent(height: int, width: int) -> None:
    if height > ceilings.FILE_ROWS:
        raise UnreadableError(
            f"A table may have at most {ceilings.FILE_ROWS:,} rows. Split it into several files."
        )
    if width > MOST_COLUMNS or height * width > MOST_CELLS:
        raise UnreadableError(
            f"The cells reach to row {height:,} and column {width:,}; a table may span at most "
            f"{MOST_CELLS:,} cells and {MOST_COLUMNS:,} columns. Delete any stray cells far from the table."
        )


def check_density(height: int, width: int, filled: int) -> None:
    """A workbook's blank cells take no room in the file, but as much time and memory as any others."""
    if height * width > max(ceilings.FILE_ROWS, _MOST_BLANKS_PER_CELL * filled):
        raise UnreadableError(
            f"A sheet's {filled:,} cells are scattered as far as row {height:,} and column {width:,}. "
            "Delete any stray cells far from the table."
        )
