"""Chaining every write to the one before it by hash.

Rows are only ever added, and each table's first column, its key, only grows. So a write is the rows above
each table's highest key, whatever code added them. A link holds the hash of some of those rows, and its
digest covers that and the digest before it. Stores keep these for ever, so what is hashed must not change.
"""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection, Table, func, or_, select

from assess.store import bulk, schema
from assess.store.revisions import driver_of
from assess.store.row_hashes import read_rows

_INPUT_ROWS_PER_LINK = 10_000
_INPUT_LINKS_AT_ONCE = 10
_OTHER_LINKS_AT_ONCE = 200

Marks = Mapping[str, int | None]


class Entry(NamedTuple):
    """What a link says. The actions:

    rows: these rows of the table `subject` were added. `run_id` is the run that they belong to, if any.
    columns: an upgrade gave these earlier rows new columns.
    format: the store was created at, or upgraded to, the format `subject`.
    """

    action: Literal["rows", "columns", "format"]
    subject: str
    run_id: int | None = None
    first_key: int | None = None
    last_key: int | None = None
    row_count: int | None = None
    column_names: str | None = None
    sha256: str | None = None


def digest_of(previous: str | None, link_id: int, write_id: int, entry: Entry) -> str:
    said = json.dumps([previous, link_id, write_id, *entry], separators=(",", ":"))
    return hashlib.sha256(said.encode()).hexdigest()


def key_of(table: Table) -> str:
    return table.c.keys()[0]


def belongs_to_runs(table: Table) -> bool:
    return "run_id" in table.c and "report_id" not in table.c


def chained(tables: Mapping[str, Table]) -> list[Table]:
    return [table for name, table in sorted(tables.items()) if name != schema.chain.name]


@contextmanager
def recording(connection: Connection) -> Iterator[None]:
    """Link the rows added within. Rows that someone else slipped in earlier stay unlinked, and so show."""
    tables = chained(schema.metadata.tables)
    before = marks(connection, tables)
    yield
    extend(connection, added(connection, tables, before))


def marks(connection: Connection, tables: Iterable[Table]) -> Marks:
    """Each table's highest key."""
    looks = [f"""SELECT '{table.name}', max("{key_of(table)}") FROM "{table.name}\"""" for table in tables]
    return dict(driver_of(connection).execute(" UNION ALL ".join(looks)).fetchall()) if looks else {}


def added(connection: Connection, tables: Sequence[Table], before: Marks) -> Iterator[Entry]:
    after = marks(connection, tables)
    for table in tables:
        yield from entries(connection, "rows", table, before.get(table.name), after[table.name])


def entries(
    connection: Connection,
    action: Literal["rows", "columns"],
    table: Table,
    after: int | None,
    end: int | None,
) -> Iterator[Entry]:
    """One for each key above `after`, so that an edit is traced to its run or load; inputs go in blocks."""
    driver, key, names = driver_of(connection), key_of(table), table.c.keys()
    width, links = (
        (_INPUT_ROWS_PER_LINK, _INPUT_LINKS_AT_ONCE) if key == "row_id" else (1, _OTHER_LINKS_AT_ONCE)
    )
    while end is not None and (after is None or after < end):
        above = "" if after is None else f'WHERE "{key}" > {after}'
        [(first,)] = driver.execute(f'SELECT min("{key}") FROM "{table.name}" {above}').fetchall()
        after = min(end, first + width * links - 1)
        rows = read_rows(connection, table, names, f'"{key}" BETWEEN {first} AND {after}')
        for start in range(first, after + 1, width):
            part = rows.between(start, start + width - 1)
            if keys := rows.values(0, part):
                run_id = rows.values(names.index("run_id"), part)[0] if belongs_to_runs(table) else None
                span = keys[0], keys[-1], len(keys)
                yield Entry(action, table.name, run_id, *span, " ".join(names), rows.sha256(part))


def extend(connection: Connection, said: Iterable[Entry]) -> None:
    """Add the links of one write."""
    last_id, last_write, digest = _last_link(connection) or (0, 0, None)
    links = []
    for link_id, entry in enumerate(said, last_id + 1):
        digest = digest_of(digest, link_id, last_write + 1, entry)
        links.append((link_id, last_write + 1, *entry, digest))
    bulk.append_rows(connection, schema.chain, links)


def _last_link(connection: Connection) -> Any:
    query = "SELECT link_id, write_id, digest FROM chain WHERE link_id = (SELECT max(link_id) FROM chain)"
    return next(iter(driver_of(connection).execute(query).fetchall()), None)


def head(connection: Connection) -> str | None:
    """The digest that stands for all that the store holds."""
    last = _last_link(connection)
    return last and last[2]


def holds(connection: Connection, digest: str) -> bool:
    """Whether a link's digest is, or begins with, this one."""
    found = select(schema.chain.c.link_id).where(schema.chain.c.digest.startswith(digest))
    return connection.execute(found).first() is not None


def head_for(
    connection: Connection, runs: Collection[int], earlier: Collection[int], narratives: Collection[int]
) -> str | None:
    """The head just after the last write that a report rests on. No other write changes it."""
    link = schema.chain.c
    rested_on = or_(
        link.run_id.in_(runs) & (link.subject != schema.comparisons.name),
        link.run_id.in_(earlier) & (link.subject == schema.runs.name),
        (link.subject == "narratives") & (link.first_key <= max(narratives, default=0)),
    )
    write = select(func.max(link.write_id)).where(link.action == "rows", rested_on).scalar_subquery()
    return connection.scalar(
        select(link.digest).where(link.write_id == write).order_by(link.link_id.desc()).limit(1)
    )
