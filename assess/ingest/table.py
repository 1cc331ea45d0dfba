"""A table with one column of raw cells per field, whatever its layout in the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.grid import Cell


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
    """`caption` is the text around the table, and `row` the number of its header."""

    kinds: tuple[str, ...]
    sources: Mapping[str, Source]
    rows: Sequence[int]
    row: int | None = None
    caption: str = ""
