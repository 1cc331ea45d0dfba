"""A table's values while they are checked."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from assess.ingest.common.columnwise import positions, remaining, take, varies
from assess.ingest.common.problems import Log, also_in, quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.raw_table import Table
from assess.records.kinds import KINDS
from assess.records.loading import Batch, ColumnReading


@dataclass
class Frame:
    """Rows keep their places until the end: those refused or left out are only marked as `dropped`.

    A cell that could not be read is None.
    """

    kind: str
    table: Table
    log: Log
    flags: Flags
    units: Mapping[str, str]
    unknown_stocks: Collection[str] = ()
    columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    dropped: set[int] = field(default_factory=set)
    coded: dict[str, tuple[Sequence[Any], NDArray[np.int64]]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.table.rows)

    def column(self, name: str) -> Sequence[Any]:
        if name in self.columns:
            return self.columns[name]
        return [KINDS[self.kind].defaults[name]] * len(self)

    def where(self, name: str, wanted: Collection[Any]) -> list[int]:
        """The places of the rows still standing that hold one of the values."""
        return [at for at in positions(self.column(name), wanted) if at not in self.dropped]

    def places(self) -> Sequence[int]:
        return remaining(len(self), self.dropped)

    def standing(self, *names: str) -> Iterable[tuple[Any, ...]]:
        """Each standing row's place, then its values."""
        places = self.places()
        return zip(places, *(take(self.column(name), places) for name in names), strict=True)

    def groups(self, names: Iterable[str], places: Iterable[int]) -> list[list[int]]:
        """Each set of two or more of these rows that agree in the named columns."""
        columns, groups = list(map(self.column, names)), defaultdict(list)
        for at in places:
            groups[tuple(column[at] for column in columns)].append(at)
        return [group for group in groups.values() if len(group) > 1]

    def update(self, at: int, **values: Any) -> None:
        """The columns must be lists of the frame's own."""
        for name, value in values.items():
            cast(list[Any], self.columns[name])[at] = value

    def ids(self, names: Iterable[str], places: Sequence[int]) -> NDArray[np.int64]:
        """Small numbers that are equal just where the named columns are."""
        ids = np.zeros(len(places), np.int64)
        for name in filter(lambda name: varies(self.column(name)), names):
            codes = self._codes(name)
            ids = ids * (codes.max() + 1) + (codes if len(places) == len(codes) else codes[list(places)])
            if ids.max(initial=0) > 4 * len(ids):
                ids = np.unique(ids, return_inverse=True)[1]
        return ids

    def _codes(self, name: str) -> NDArray[np.int64]:
        column = self.column(name)
        if name not in self.coded or self.coded[name][0] is not column:
            numbers = {value: number for number, value in enumerate(set(column))}
            self.coded[name] = column, np.fromiter(map(numbers.__getitem__, column), np.int64, len(column))
        return self.coded[name][1]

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
        return Batch(self.kind, columns, take(self.table.rows, places), self.log.sheet, self._reading())

    def _reading(self) -> tuple[ColumnReading, ...]:
        shown = [
            ColumnReading(
                quoted(source.label) if source.label else source.origin, name, self.units.get(name, "")
            )
            for name, source in self.table.sources.items()
            if (source.label or source.origin)
            and (name in self.columns or (name == "year" and "year_start" in self.columns))
        ]
        if self.flags.cv and self.kind == "surveys":
            shown.append(ColumnReading("--cv", "cv", "fraction"))
        return tuple(shown)

    def _label(self, at: int, name: str | None) -> str | None:
        source = self.table.sources.get(name or "")
        return source.label_at(at) if source else None
