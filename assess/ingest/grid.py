"""A sheet's cells, before any meaning is given to them."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from assess import ceilings
from assess.ingest.log import UnreadableError

# Text has no space around it, and a blank is "". Only a workbook has numbers.
Cell = str | float

MOST_COLUMNS = 16_384
MOST_CELLS = 20 * ceilings.FILE_ROWS
_MOST_BLANKS_PER_CELL = 50

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ODD_SPACE = re.compile("[\u00a0\u2007\u2009\u202f]")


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


def tidy(text: str) -> str:
    """Text that looks the same is made the same: one kind of space and of accent, and nothing invisible."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def letter(index: int) -> str:
    """A column's name in a spreadsheet: A, B, ..., AA."""
    higher, last = divmod(index, 26)
    return (letter(higher - 1) if higher else "") + chr(ord("A") + last)
