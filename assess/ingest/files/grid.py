"""A sheet's cells, before any meaning is given to them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import IO

from assess import ceilings
from assess.ingest.common.cells import Cell
from assess.ingest.common.problems import UnreadableError

MOST_COLUMNS = 16_384
MOST_CELLS = 20 * ceilings.FILE_ROWS
_MOST_BLANKS_PER_CELL = 50
_MOST_COPIES = 2_000_000


@dataclass(frozen=True)
class Grid:
    """Columns of equal length, from row 1, and each one's different cells.

    `widths` holds the number of cells on each line of a text file.
    """

    columns: Sequence[Sequence[Cell]]
    distinct: Sequence[Collection[Cell]]
    sheet: str | None = None
    widths: Sequence[int] = ()
    comments: Sequence[str] = ()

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


class Budget:
    """What a workbook would take to open, in which each use of a shared or repeated text is a copy."""

    def __init__(self) -> None:
        self.cells = self.characters = self.copies = 0

    def add_sheet(self, height: int, width: int, filled: int) -> None:
        _check_density(height, width, filled)
        self.cells += max(height * width, filled)
        self._check(self.cells, MOST_CELLS, "cells")

    def add_text(self, characters: int) -> None:
        self.characters += characters
        self._check(self.characters, ceilings.WORKBOOK_CHARACTERS, "characters of text")

    def add_copies(self, cells: int) -> None:
        self.copies += cells
        self._check(self.copies, _MOST_COPIES, "repeated cells")

    @staticmethod
    def _check(amount: int, most: int, what: str) -> None:
        if amount > most:
            raise UnreadableError(
                f"The workbook holds more than {most:,} {what}. Delete any cells filled far beyond the "
                "table, or save the sheets that you need as CSV."
            )


def pieces(member: IO[bytes], ending: bytes) -> Iterator[bytes]:
    """XML a piece at a time, cut after `ending` where possible, and otherwise between tags."""
    rest = b""
    while piece := member.read(ceilings.LINE_BYTES):
        if len(piece) == ceilings.LINE_BYTES and b">" not in piece:
            raise UnreadableError(f"A cell is longer than {ceilings.LINE_BYTES:,} characters.")
        text = rest + piece
        whole, end, rest = text.rpartition(ending if ending in text else b">")
        yield whole + end
    yield rest


def _check_density(height: int, width: int, filled: int) -> None:
    """A workbook's blank cells take no room in the file, but as much time and memory as any others."""
    if height * width > max(ceilings.FILE_ROWS, _MOST_BLANKS_PER_CELL * filled):
        raise UnreadableError(
            f"A sheet's {filled:,} cells are scattered as far as row {height:,} and column {width:,}. "
            "Delete any stray cells far from the table."
        )
