"""A table's values while they are checked."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from assess.ingest.common.columnwise import positions, remaining, take
from assess.ingest.common.problems import Log, also_in
from assess.ingest.tables.raw_table import Table
from assess.records.kinds import KINDS
from assess.records.loading import Batch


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
        column = self.column(name)
        if len(wanted) == 1 and next(iter(wanted)) not in column:  # far quicker than hashing each value
            return []
        return [at for at in positions(column, wanted) if at not in self.dropped]

    def places(self) -> Sequence[int]:
        return remaining(len(self), self.dropped)

    def standing(self, *names: str) -> Iterable[tuple[Any, ...]]:
        """Each standing row's place, then its values."""
        places = self.places()
        return zip(places, *(take(self.column(name), places) for name in names), strict=True)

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
        places = self.places()
        names = (name for name in KINDS[self.kind].columns if name in self.columns)
        columns = {name: take(self.columns[name], places) for name in names}
        return Batch(self.kind, columns, take(self.table.rows, places), self.log.sheet)

    def _label(self, at: int, name: str | None) -> str | None:
        source = self.table.sources.get(name or "")
        return source.label_at(at) if source else None
