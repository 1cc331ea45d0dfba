"""A table with one column of raw cells per field, whatever its layout in the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.common.cells import Cell


@dataclass(frozen=True)
class Source:
    """A field's cells. In a wide table they come from many columns, and `labels` names each one's."""

    label: str | None
    cells: Sequence[Cell]
    unit: str | None = None
    labels: Sequence[str] = ()

    def label_at(self, at: int) -> str | None:
        return self.labels[at] if self.labels else self.label


@dataclass(frozen=True)
class Table:
    """`row` is the number of the header. `notes` are the lines of text among and below the rows."""

    kinds: tuple[str, ...]
    sources: Mapping[str, Source]
    rows: Sequence[int]
    row: int | None = None
    title: str = ""
    notes: Sequence[str] = ()
