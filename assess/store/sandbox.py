"""A user's query on a DuckDB file, in a process of its own: `python -m assess.store.sandbox`.

A read-only connection is not enough, since `COPY ... TO` can overwrite the store itself. The separate process
lets the file system be switched off and the time limit be absolute, which an interrupt is not.
"""

from __future__ import annotations

import json
import logging
import os
import pickle
import re
import shutil
import sys
import threading
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from assess.errors import AssessError
from assess.store import answers, revisions
from assess.store.answers import ONLY_SELECT, Answer, Limits
from assess.store.duckdb_file import copy_file, open_file

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

TIMED_OUT = 124
# DuckDB's own limit leaves out the text that a query builds.
_MOST_MEMORY = 2_500_000_000
_REPLYING = threading.Lock()

# Other table functions read files, run further statements or change settings.
_TABLE_FUNCTIONS = frozenset(
    "range generate_series unnest json_each json_tree repeat pragma_table_info "
    "duckdb_columns duckdb_tables duckdb_views duckdb_functions duckdb_types duckdb_keywords".split()
)
_WORD = re.compile(rb'"(?:[^"]|"")*"|[\w$\x80-\xff]+|.', re.DOTALL)
_QUERY_WORDS = frozenset("select with from values table pivot pivot_wider unpivot pivot_longer (".split())


class Request(NamedTuple):
    """With a `scratch` folder, the query reads a copy made there."""

    path: Path
    label: str
    query: str
    limits: Limits
    formats: list[str]
    scratch: Path | None


def run_query(request: Request) -> Answer:
    path = request.path if request.scratch is None else copy_file(request.path, request.scratch)
    connection = open_file(path, True, enable_external_access=False, temp_directory="", memory_limit="2GB")
    if request.scratch:  # An open file outlives its name, and nothing is then left if the process is killed.
        shutil.rmtree(request.scratch, ignore_errors=True)
    connection.execute("SET disabled_filesystems = 'LocalFileSystem'")
    connection.execute("SET enable_progress_bar = false")
    connection.execute("SET lock_configuration = true")
    revisions.require_current(connection, request.label, request.formats)
    timer = threading.Timer(request.limits.seconds, os._exit, [TIMED_OUT])
    timer.daemon = True
    timer.start()
    _require_plain_select(connection, request.query)
    result = connection.execute(request.query)
    rows = answers.within(request.limits, iter(result.fetchone, None))
    timer.cancel()
    return [column[0] for column in result.description], rows


def _require_plain_select(connection: DuckDBPyConnection, query: str) -> None:
    *leading, last = [statement.type.name for statement in connection.extract_statements(query)] or [""]
    if last != "SELECT" or set(leading) - {"CREATE"}:
        raise AssessError(ONLY_SELECT)
    if leading:
        called = _called_by_pivot(connection, query)
    else:
        # A bound parameter would make DuckDB import NumPy.
        serialised = f"SELECT json_serialize_sql(decode(unhex('{query.encode().hex()}')))"
        tree = json.loads(connection.execute(serialised).fetchall()[0][0])
        if tree["error"]:
            raise AssessError(ONLY_SELECT)
        called = set(_table_functions(tree))
    answers.refuse_functions(called - _TABLE_FUNCTIONS)


def _called_by_pivot(connection: DuckDBPyConnection, query: str) -> set[str]:
    """A PIVOT that finds its own columns becomes several statements with no tree, so its tokens are read."""
    import duckdb

    written = query.encode()
    found = (_WORD.match(written, at) for at, _ in duckdb.tokenize(query))
    tokens = [word[0].decode().lower() for word in found if word]
    while tokens[-1] == ";":
        tokens.pop()
    if ";" in tokens or tokens[0] not in _QUERY_WORDS:
        raise AssessError(ONLY_SELECT)
    listed = "SELECT lower(function_name) FROM duckdb_functions() WHERE function_type LIKE 'table%'"
    called = {token.strip('"') for token, after in pairwise(tokens) if after == "("}
    return called & {name for (name,) in connection.execute(listed).fetchall()}


def _table_functions(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and node.get("type") == "TABLE_FUNCTION":
        yield node["function"].get("function_name", "").lower()
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _table_functions(child)


def _end_with_parent(scratch: Path | None) -> None:
    os.read(sys.stdin.fileno(), 1)
    if scratch:
        shutil.rmtree(scratch, ignore_errors=True)
    os._exit(1)


def _end_if_too_large() -> None:
    if sys.platform != "win32":
        import resource

        unit = 1 if sys.platform == "darwin" else 1024
        start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        while (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - start) * unit < _MOST_MEMORY:
            time.sleep(0.02)
        _reply(answers.out_of_memory())


def _reply(answer: Answer | AssessError) -> None:
    with _REPLYING:
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()
        os._exit(0)


class _ToParent(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        with _REPLYING:
            pickle.dump(record.getMessage(), sys.stdout.buffer)
            sys.stdout.buffer.flush()


def main() -> None:
    import duckdb

    logging.getLogger("assess").addHandler(_ToParent())
    request = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, args=[request.scratch], daemon=True).start()
    threading.Thread(target=_end_if_too_large, daemon=True).start()
    try:
        _reply(run_query(request))
    except AssessError as error:
        _reply(error)
    except (MemoryError, duckdb.OutOfMemoryException):
        _reply(answers.out_of_memory())
    except (duckdb.Error, RecursionError, OverflowError) as error:
        _reply(AssessError(f"The query failed. {error}"))


if __name__ == "__main__":
    main()
