"""A table with one column of raw cells per field, whatever its layout in the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from assess.ingest.common.cells import Cell
from assess.ingest.tables.header_cell import Meaning


@dataclass(frozen=True)
class Source:
    """A field's cells. In a wide table they come from many columns, and `labels` names each one's.

    `name` is what --column calls the column. `origin` says where cells with no column came from.
    """

    label: str | None
    cells: Sequence[Cell]
    meaning: Meaning = field(default_factory=Meaning)
    labels: Sequence[str] = ()
    name: str = ""
    origin: str = ""

    @cached_property
    def distinct(self) -> dict[Cell, None]:
        """File order keeps many amounts close in memory, and names the first unknown stocks first."""
        return dict.fromkeys(self.cells)

    def label_at(self, at: int) -> str | None:
        return self.labels[at] if self.labels else self.label


@dataclass(frozen=True)
class Table:
    """`row` is the number of the header. `notes` are the lines of text among and below the rows.

    `unread` are the columns left out. `se_of` is the one that the SE belongs to, if not the amount.
    `hints` are out of sight, so they only raise doubts: the file's name and the cells' comments.
    """

    kinds: tuple[str, ...]
    sources: Mapping[str, Source]
    rows: Sequence[int]
    row: int | None = None
    title: str = ""
    notes: Sequence[str] = ()
    unread: Sequence[Source] = ()
    se_of: Source | None = None
    hints: Sequence[str] = ()
