"""A user's query on PostgreSQL."""

import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from assess.errors import AssessError
from assess.store import answers
from assess.store.answers import ONLY_SELECT, Answer, Limits
from assess.store.database import Database
from assess.store.location import Location
from assess.store.revisions import driver_of

_HARMLESS = frozenset(
    {"random", "random_normal", "clock_timestamp", "timeofday", "gen_random_uuid", "pg_sleep"}
)
_LETTER = r"a-z_\x80-\U0010ffff"
_SPACE = r"(?:[ \t\n\r\f]|--[^\n\r]*+)"
# PostgreSQL's own rules. An E'...' string keeps its escapes where it is continued on another line.
_TOKEN = re.compile(
    rf"""(?P<space>{_SPACE})
    | e'(?:[^'\\]|\\.|'{_SPACE}*+')*+' | '[^']*+'
    | (?P<tag>\$(?:[{_LETTER}][{_LETTER}0-9]*+)?\$).*?(?P=tag)
    | u&" | "(?:[^"]|"")*+" | [{_LETTER}][{_LETTER}0-9$]*+ | /\* | .""",
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)
_COMMENT_MARK = re.compile(r"/\*|\*/|\Z")


def on_server(location: Location, query: str, limits: Limits) -> Answer:
    with Database(location).reading() as connection:
        return _answer(driver_of(connection), query, limits)


def _answer(driver: Any, query: str, limits: Limits) -> Answer:
    import psycopg

    _require_harmless(driver, [token.lower() for token in _tokens(query)])
    driver.execute(f"SET LOCAL statement_timeout = {max(1, round(limits.seconds * 1000))}")
    try:
        # A cursor can be declared for one SELECT only, so `COMMIT; DELETE ...` cannot leave the transaction.
        with driver.cursor("answer") as declared:
            columns = [column.name for column in declared.execute(query).description or ()]
        with closing(driver.cursor().stream(query)) as rows:
            return columns, answers.within(limits, rows)
    except psycopg.errors.QueryCanceled:
        raise answers.too_slow(limits.seconds) from None
    except MemoryError:
        raise answers.out_of_memory() from None
    except psycopg.Error as error:
        cause = error.diag.message_primary or str(error)
        raise AssessError(
            ONLY_SELECT if "multiple commands" in cause else f"The query failed. {cause}"
        ) from None


def _tokens(query: str) -> Iterator[str]:
    """Without spaces and comments, which may be nested."""
    at = depth = 0
    while token := (_COMMENT_MARK.search if depth else _TOKEN.match)(query, at):
        at = token.end()
        if depth or token[0] == "/*":
            depth = depth + (1 if token[0] == "/*" else -1) if token[0] else 0
        elif not token["space"]:
            yield token[0]


def _require_harmless(driver: Any, tokens: list[str]) -> None:
    """A read-only transaction still lets a privileged role call `lo_export` or `pg_read_file`.

    PostgreSQL marks every function with side effects as volatile. It is called as `f(x)` or as `(x).f`.
    """
    if next((token for token in tokens if token != "("), "") not in ("select", "with", "values", "table"):
        raise AssessError(ONLY_SELECT)
    if 'u&"' in tokens:
        raise AssessError("`assess sql` does not allow Unicode escapes in names.")
    neighbours = zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False)
    called = {token.strip('"') for before, token, after in neighbours if before == "." or after == "("}
    callable_volatile = """
        SELECT lower(proname) FROM pg_proc
        WHERE provolatile = 'v' AND NOT CAST('internal' AS regtype) = ANY(proargtypes)"""
    answers.refuse_functions(called & {name for (name,) in driver.execute(callable_volatile)} - _HARMLESS)
