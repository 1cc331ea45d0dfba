"""Appending rows by column, which is many times as fast as row by row."""

import json
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
from sqlalchemy import Column, Connection, DateTime, String, Table, exc, func, select

from assess.store.schema import chain


@dataclass(frozen=True)
class Same:
    """One value for every row."""

    value: Any


Columns = Mapping[str, Sequence[Any] | Same]


def next_id(connection: Connection, column: Column[int]) -> int:
    """The chain remembers the ids of rows that were deleted, which are not given out again."""
    linked = select(func.max(chain.c.last_key)).where(chain.c.subject == column.table.name)
    highest = connection.execute(select(func.max(column), linked.scalar_subquery())).one()
    return max(found or 0 for found in highest) + 1


def storable(file_name: str) -> str:
    """A file's name need not be UTF-8. Its other bytes are kept as escapes."""
    return file_name.encode(errors="surrogateescape").decode(errors="backslashreplace")


def append_rows(connection: Connection, table: Table, rows: Sequence[Sequence[Any]]) -> None:
    """Each row has every column of the table, in order."""
    if rows:
        append(connection, table, dict(zip(table.c.keys(), zip(*rows, strict=True), strict=True)))


def append(connection: Connection, table: Table, columns: Columns) -> None:
    """At least one column must be a sequence."""
    quote = connection.dialect.identifier_preparer.quote_identifier
    target = f"{quote(table.name)} ({', '.join(map(quote, columns))})"
    if connection.dialect.name == "postgresql":
        _copy(connection, target, columns)
    else:
        _scan_arrays(connection, target, table, columns)


def _copy(connection: Connection, target: str, columns: Columns) -> None:
    import psycopg

    driver: Any = connection.connection.driver_connection
    values = (repeat(column.value) if isinstance(column, Same) else column for column in columns.values())
    try:
        with driver.cursor() as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in zip(*values, strict=False):
                copy.write_row(row)
    except psycopg.Error as error:
        raise exc.DBAPIError(None, None, error) from None


def _scan_arrays(connection: Connection, target: str, table: Table, columns: Columns) -> None:
    """Numbers go as doubles, whose NaN DuckDB reads as NULL; text as indexes into its distinct values."""
    arrays: dict[str, Any] = {}
    selected, parameters = [], []
    for name, column in columns.items():
        if isinstance(column, Same):
            selected.append("?")
            parameters.append(column.value)
        elif isinstance(table.c[name].type, String | DateTime):
            codes = {value: code for code, value in enumerate(dict.fromkeys(column), 1)}
            arrays[name] = np.fromiter(map(codes.__getitem__, column), np.int64, len(column))
            selected.append(f"""from_json(?, '["VARCHAR"]')["{name}"]""")
            parameters.append(json.dumps(list(codes), default=str))
        else:
            arrays[name] = (
                np.arange(column.start, column.stop) if isinstance(column, range) else _doubles(column)
            )
            selected.append(f'"{name}"')
    driver: Any = connection.connection.driver_connection
    driver.register("incoming", arrays)
    connection.exec_driver_sql(
        f"INSERT INTO {target} SELECT {', '.join(selected)} FROM incoming", tuple(parameters)
    )
    driver.unregister("incoming")


def _doubles(column: Sequence[Any]) -> Any:
    try:
        return np.frombuffer(struct.pack(f"{len(column)}d", *column))
    except struct.error:  # NumPy is slower, but takes None.
        return np.array(column, dtype=np.float64)
