"""A table's values while they are checked."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from assess.ingest.body import positions, without
from assess.ingest.log import Log, also_in
from assess.ingest.table import Table
from assess.kinds import KINDS
from assess.records import Batch


@dataclass
class Frame:
    """Rows keep their places until the end: those refused or left out are only marked as `dropped`.

    A cell that could not be read is None.
    """

    kind: str
    table: Table
    log: Log
    columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    dropped: set[int] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.table.rows)

    def column(self, name: str) -> Sequence[Any]:
        if name in self.columns:
            return self.columns[name]
        return [KINDS[self.kind].defaults[name]] * len(self)

    def where(self, name: str, wanted: Collection[Any]) -> list[int]:
        """The places of the rows still standing that hold one of the values."""
        return [at for at in positions(self.column(name), wanted) if at not in self.dropped]

    def standing(self, *names: str) -> Iterable[tuple[Any, ...]]:
        """Each standing row's place, then its values."""
        columns = (range(len(self)), *map(self.column, names))
        return zip(*(without(column, self.dropped) for column in columns), strict=True)

    def refuse(self, at: int, name: str | None, message: str) -> None:
        self.log.problem(message, self.table.rows[at], self._label(at, name))
        self.dropped.add(at)

    def warn(self, at: int, name: str | None, message: str) -> None:
        self.log.warn(message, self.table.rows[at], self._label(at, name))

    def warn_once(self, places: Sequence[int], name: str | None, message: str) -> None:
        """One warning for any number of rows."""
        if places:
            self.warn(places[0], name, message + also_in(self.table.rows[at] for at in places))

    def batch(self) -> Batch:
        names = (name for name in KINDS[self.kind].columns if name in self.columns)
        columns = {name: without(self.columns[name], self.dropped) for name in names}
        return Batch(self.kind, columns, without(self.table.rows, self.dropped), self.log.sheet)

    def _label(self, at: int, name: str | None) -> str | None:
        source = self.table.sources.get(name or "")
        return source.label_at(at) if source else None
