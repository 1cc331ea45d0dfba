"""A user's own SQL: one SELECT that can change nothing, within a time limit."""

import os
import pickle
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, text

from assess import ceilings
from assess.errors import AssessError
from assess.store import sandbox
from assess.store.database import Database
from assess.store.duckdb_file import lock_wait

Answer = tuple[list[str], list[Any]]

_START_UP_SECONDS = 20
_HARMLESS = frozenset(
    {"random", "random_normal", "clock_timestamp", "timeofday", "gen_random_uuid", "pg_sleep"}
)


def run_query(database: Database, query: str, seconds: float) -> Answer:
    with database.reading() as connection:
        answer = _on_server(connection, query, seconds) if database.location.path is None else None
    if answer is None:
        answer = _on_file(database.location.path, query, seconds)
    if len(answer[1]) > ceilings.QUERY_ROWS:
        raise AssessError(
            f"The query gives over {ceilings.QUERY_ROWS:,} rows. Narrow it, or use `assess export`."
        )
    return answer


def _too_slow(seconds: float) -> AssessError:
    return AssessError(f"The query was stopped at the time limit of {seconds:g} s. `--timeout` raises it.")


def _on_file(path: Path | None, query: str, seconds: float) -> Answer:
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", sandbox.__name__],
            input=pickle.dumps((path, query, seconds, ceilings.QUERY_ROWS)),
            capture_output=True,
            timeout=seconds + lock_wait() + _START_UP_SECONDS,
            env=os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2])},
        )
    except subprocess.TimeoutExpired:
        raise _too_slow(seconds) from None
    if child.returncode == sandbox.TIMED_OUT:
        raise _too_slow(seconds)
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise AssessError(f"The query failed. {last_words or 'It may have needed too much memory.'}")
    answer = pickle.loads(child.stdout)
    if isinstance(answer, AssessError):
        raise answer
    return answer


def _on_server(connection: Connection, query: str, seconds: float) -> Answer:
    """A cursor can be declared for one SELECT only, so `COMMIT; DELETE ...` cannot leave the transaction."""
    import psycopg

    if not re.match(r"(\s|\(|--.*\n|/\*(?s:.*?)\*/)*+(select|with|values|table)\b", query, re.IGNORECASE):
        raise AssessError(sandbox.ONLY_SELECT)
    _refuse_side_effects(connection, query)
    connection.execute(text(f"SET LOCAL statement_timeout = {max(1, round(seconds * 1000))}"))
    driver: Any = connection.connection.driver_connection
    try:
        with driver.cursor("answer") as cursor:
            rows = cursor.execute(query).fetchmany(ceilings.QUERY_ROWS + 1)
            return [column.name for column in cursor.description or ()], rows
    except psycopg.errors.QueryCanceled:
        raise _too_slow(seconds) from None
    except psycopg.Error as error:
        cause = error.diag.message_primary or str(error)
        raise AssessError(
            sandbox.ONLY_SELECT if "multiple commands" in cause else f"The query failed. {cause}"
        ) from None


def _refuse_side_effects(connection: Connection, query: str) -> None:
    """A read-only transaction still lets a privileged role call `lo_export` or `pg_read_file`.

    PostgreSQL marks every function with side effects as volatile. The whole text is searched, quoted parts
    included, so that no way of writing a call is missed.
    """
    if re.search(r'u&"', query, re.IGNORECASE):
        raise AssessError("`assess sql` does not allow Unicode escapes in names.")
    callable_volatile = """
        SELECT proname FROM pg_proc
        WHERE provolatile = 'v' AND NOT CAST('internal' AS regtype) = ANY(proargtypes)"""
    volatile = set(connection.scalars(text(callable_volatile)).all()) - _HARMLESS
    if refused := sorted(volatile.intersection(re.findall(r"[a-z_][a-z0-9_]*", query.lower()))):
        raise AssessError(f"`assess sql` reads only the store, so it does not allow {', '.join(refused)}().")
