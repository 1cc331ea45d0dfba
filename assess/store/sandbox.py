"""A user's query on a DuckDB file, in a process of its own: `python -m assess.store.sandbox`.

A read-only connection is not enough, since `COPY ... TO` can overwrite the store itself. The separate process
lets the file system be switched off and the time limit be absolute, which an interrupt is not.
"""

import json
import os
import pickle
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb

from assess.errors import AssessError
from assess.store.duckdb_file import open_file

TIMED_OUT = 124
ONLY_SELECT = "`assess sql` takes exactly one SELECT statement, and never changes the store."

# Other table functions read files, run further statements or change settings.
_TABLE_FUNCTIONS = frozenset(
    "range generate_series unnest json_each json_tree repeat pragma_table_info "
    "duckdb_columns duckdb_tables duckdb_views duckdb_functions duckdb_types duckdb_keywords".split()
)


def run_query(path: Path, query: str, seconds: float, most_rows: int) -> tuple[list[str], list[Any]]:
    connection = open_file(path, True, enable_external_access=False, temp_directory="", memory_limit="2GB")
    connection.execute("SET disabled_filesystems = 'LocalFileSystem'")
    connection.execute("SET enable_progress_bar = false")
    connection.execute("SET lock_configuration = true")
    timer = threading.Timer(seconds, os._exit, [TIMED_OUT])
    timer.daemon = True
    timer.start()
    _require_plain_select(connection, query)
    result = connection.execute(query)
    rows = result.fetchmany(most_rows + 1)
    timer.cancel()
    return [column[0] for column in result.description], rows


def _require_plain_select(connection: duckdb.DuckDBPyConnection, query: str) -> None:
    statements = connection.extract_statements(query)
    if [statement.type for statement in statements] != [duckdb.StatementType.SELECT]:
        raise AssessError(ONLY_SELECT)
    [(written,)] = connection.execute("SELECT json_serialize_sql(CAST(? AS VARCHAR))", [query]).fetchall()
    tree = json.loads(written)
    if tree["error"]:
        raise AssessError(ONLY_SELECT)
    if refused := sorted(set(_table_functions(tree)) - _TABLE_FUNCTIONS):
        raise AssessError(f"`assess sql` reads only the store, so it does not allow {', '.join(refused)}().")


def _table_functions(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and node.get("type") == "TABLE_FUNCTION":
        yield node["function"].get("function_name", "").lower()
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _table_functions(child)


def main() -> None:
    answer: Any
    try:
        answer = run_query(*pickle.load(sys.stdin.buffer))
    except AssessError as error:
        answer = error
    except (duckdb.Error, RecursionError, MemoryError, OverflowError) as error:
        answer = AssessError(f"The query failed. {error}")
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main()
