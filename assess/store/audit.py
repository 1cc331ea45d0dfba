"""Finding what was done to a store outside assess, by checking it against its chain and its format."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, select

from assess.errors import StoreError
from assess.store import chain, layout, schema
from assess.store.chain import Entry
from assess.store.revisions import driver_of
from assess.store.row_hashes import read_rows

_ROWS_AT_ONCE = 50_000
_LINKS_AT_ONCE = 500


class DamagedStoreError(StoreError):
    """Its tables or columns are not those of its format."""

    def __init__(self, label: str, faults: Sequence[str]) -> None:
        self.faults = tuple(faults)
        super().__init__(f"{label} was altered outside assess. {' '.join(faults)}")


@dataclass(frozen=True)
class Fault:
    """`run_id` is the run that the rows belong to, if any."""

    text: str
    run_id: int | None = None


def require_tables(connection: Connection, revision: str, label: str) -> layout.Layout:
    expected = layout.expected(revision)
    if found := list(layout.table_faults(connection, expected)):
        raise DamagedStoreError(label, found)
    return expected


def faults(
    connection: Connection, revision: str, label: str, runs: Collection[int] | None = None
) -> list[Fault]:
    """Every fault in the store. With `runs`, the rows of other runs are passed over."""
    expected = require_tables(connection, revision, label)
    links = connection.execute(select(schema.chain).order_by(schema.chain.c.link_id)).all()
    found = [*_link_faults(links, revision), *map(Fault, layout.view_faults(connection, expected))]
    entries = (Entry(*link[2:-1]) for link in links)
    return [*found, *_row_faults(connection, chain.chained(expected.tables), entries, runs)]


def faults_of_runs(connection: Connection, runs: Collection[int]) -> list[Fault]:
    """The faults in these runs' own rows, approvals and comparisons. It is quick however large the store."""
    stored, link = layout.stored_tables(connection), schema.chain.c
    tables = [
        stored[table.name]
        for table in chain.chained(schema.metadata.tables)
        if table.name in stored and chain.belongs_to_runs(table)
    ]
    return list(_row_faults(connection, tables, _entries(connection, link.run_id.in_(runs)), runs))


def require_unedited(connection: Connection, *names: str) -> None:
    """For the tables whose rows are published with no run to seal them."""
    stored, entries = (
        layout.stored_tables(connection),
        _entries(connection, schema.chain.c.subject.in_(names)),
    )
    for fault in _row_faults(connection, [stored[name] for name in names], entries, None):
        raise StoreError(f"The store was edited outside assess. {fault.text} Restore it from an export.")


def _entries(connection: Connection, wanted: ColumnElement[bool]) -> list[Entry]:
    query = select(*(schema.chain.c[name] for name in Entry._fields)).where(wanted)
    return [Entry(*row) for row in connection.execute(query).all()]


def _link_faults(links: Sequence[Any], revision: str) -> Iterator[Fault]:
    previous, last_format = None, None
    for link_id, write_id, *said, digest in links:
        entry = Entry(*said)
        if digest != chain.digest_of(previous, link_id, write_id, entry):
            yield Fault(
                f"The chain is broken at link {link_id}: it, or the one before, was changed or removed."
            )
        previous, last_format = digest, entry.subject if entry.action == "format" else last_format
    if last_format != revision:
        yield Fault(f"The chain has lost the link that began store format {revision}.")


def _row_faults(
    connection: Connection, tables: Iterable[Table], entries: Iterable[Entry], runs: Collection[int] | None
) -> Iterator[Fault]:
    by_table: dict[str, list[Entry]] = defaultdict(list)
    for entry in entries:
        if None not in entry[3:]:
            by_table[entry.subject].append(entry)
    for table in tables:
        own = by_table[table.name]
        wanted = [entry for entry in own if runs is None or entry.run_id is None or entry.run_id in runs]
        yield from dict.fromkeys(f for batch in _batches(wanted) for f in _changed(connection, table, batch))
        yield from _unlinked(connection, table, [entry for entry in own if entry.action == "rows"], runs)


def _batches(entries: Iterable[Any]) -> Iterator[list[Any]]:
    """Entries that name the same columns, and whose rows fit in memory together."""
    for _, alike in groupby(entries, lambda entry: entry.column_names):
        batch, rows = [], 0
        for entry in alike:
            batch.append(entry)
            rows += entry.row_count
            if rows >= _ROWS_AT_ONCE or len(batch) >= _LINKS_AT_ONCE:
                yield batch
                batch, rows = [], 0
        if batch:
            yield batch


def _changed(connection: Connection, table: Table, batch: Sequence[Any]) -> Iterator[Fault]:
    key, names = chain.key_of(table), batch[0].column_names.split()
    condition = f'"{key}" BETWEEN {min(e.first_key for e in batch)} AND {max(e.last_key for e in batch)}'
    if all(entry.first_key == entry.last_key for entry in batch):
        condition += f' AND "{key}" IN ({", ".join(str(entry.first_key) for entry in batch)})'
    readable = names[:1] == [key] and names[1:] and all(name in table.c for name in names)
    rows = read_rows(connection, table, names if readable else table.c.keys(), condition)
    for entry in batch:
        part = rows.between(entry.first_key, entry.last_key)
        if not readable or rows.sha256(part) != entry.sha256:
            found = part.stop - part.start
            counts = f"{entry.row_count:,} written, {found:,} found"
            what = "was changed" if found == entry.row_count else f"has other rows ({counts})"
            place = _place(table, entry.first_key, entry.last_key)
            yield Fault(f"The table {table.name} {what} at {place}.", entry.run_id)


def _unlinked(
    connection: Connection, table: Table, entries: Sequence[Any], runs: Collection[int] | None
) -> Iterator[Fault]:
    key, owned = chain.key_of(table), chain.belongs_to_runs(table)
    query = f'SELECT DISTINCT "{key}", {"run_id" if owned else "NULL"} FROM "{table.name}"'
    if owned and runs is not None:
        query += f" WHERE run_id IN ({', '.join(map(str, runs)) or 'NULL'})"
    spans = sorted((entry.first_key, entry.last_key) for entry in entries)
    starts, reach = [first for first, _ in spans], list(accumulate((last for _, last in spans), max))
    stray: dict[int | None, list[int]] = defaultdict(list)
    for value, run_id in driver_of(connection).execute(f"{query} ORDER BY 1").fetchall():
        at = 0 if value is None else bisect_right(starts, value)
        if at == 0 or reach[at - 1] < value:
            stray[run_id].append(value)
    for run_id, keys in stray.items():
        place = _place(table, keys[0], keys[-1])
        yield Fault(f"The table {table.name} has rows that assess did not write, at {place}.", run_id)


def _place(table: Table, first: int, last: int) -> str:
    return f"{chain.key_of(table)} {first}" + ("" if first == last else f" to {last}")
