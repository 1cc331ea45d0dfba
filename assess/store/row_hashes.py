"""Hashing stored rows column by column, which is many times as fast as row by row.

Stores keep these hashes for ever, and both databases must give the same, so what is hashed must not change.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Table

from assess.store.revisions import driver_of

# Its values, and marks on its NULLs.
Column = tuple[NDArray[Any], NDArray[np.bool_]]


@dataclass(frozen=True)
class Rows:
    """Rows in the order of their first two columns."""

    columns: Sequence[Column]

    def between(self, first_key: int, last_key: int) -> slice:
        keys = self.columns[0][0]
        return slice(int(keys.searchsorted(first_key)), int(keys.searchsorted(last_key, "right")))

    def values(self, column: int, part: slice) -> list[Any]:
        return self.columns[column][0][part].tolist()

    def sha256(self, part: slice) -> str:
        digest = hashlib.sha256(b"%d rows" % (part.stop - part.start))
        for values, nulls in self.columns:
            missing = nulls[part].tobytes()
            digest.update(missing)
            if 0 in missing:
                digest.update(_as_bytes(values[part][~nulls[part]] if 1 in missing else values[part]))
        return digest.hexdigest()


def _as_bytes(values: NDArray[Any]) -> bytes:
    if values.dtype.kind in "biu":
        return b"i" + values.astype("<i8").tobytes()
    if values.dtype.kind == "f":
        # A database may or may not keep the sign of a zero or a NaN.
        return b"f" + np.where(values == values, values + 0.0, np.nan).astype("<f8").tobytes()
    listed = values.tolist()
    text = "\0".join(listed if isinstance(listed[0], str) else map(str, listed)).encode()
    return b"t%d:%b" % (len(text), text)


def read_rows(connection: Connection, table: Table, names: Sequence[str], condition: str) -> Rows:
    source, quoted = f'FROM "{table.name}" WHERE {condition}', [f'"{name}"' for name in names]
    # Reading the empty columns would take most of the time, and sorting a third of the rest.
    counting = f"SELECT {', '.join(f'count({name})' for name in quoted)} {source}"
    counts = driver_of(connection).execute(counting).fetchone()
    used = [name for at, name in enumerate(quoted) if at < 2 or counts[at]]
    query = f"SELECT {', '.join(used)} {source}"
    columns = _fetch(connection, query) if names[0] == "row_id" else None
    if columns is None or (np.diff(columns[0][0]) <= 0).any():
        columns = _fetch(connection, f"{query} ORDER BY 1, 2")
    read, keys = dict(zip(used, columns, strict=True)), columns[0][0]
    return Rows([read.get(name) or (keys, np.ones(keys.size, bool)) for name in quoted])


def _fetch(connection: Connection, query: str) -> list[Column]:
    found = driver_of(connection).execute(query)
    if connection.dialect.name == "duckdb":
        return [(np.ma.getdata(own), np.ma.getmaskarray(own)) for own in found.fetchnumpy().values()]
    return list(map(_column, list(zip(*found.fetchall(), strict=True)) or [()] * len(found.description)))


def _column(values: Sequence[Any]) -> Column:
    some = next((value for value in values if value is not None), 0)
    filled = [some if value is None else value for value in values]
    nulls = np.array([value is None for value in values], bool)
    return np.array(filled, None if isinstance(some, int | float) else object), nulls
