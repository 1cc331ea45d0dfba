"""The tables and views that a store of some format should have, and those that it has.

What it should have is found by running the migrations on an empty database, so no list is kept by hand.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    DateTime,
    Double,
    MetaData,
    NullPool,
    String,
    Table,
    create_engine,
    event,
)

from assess import resources
from assess.store import duckdb_file, revisions, schema
from assess.store.revisions import driver_of

_VIEW = re.compile(r'\s*CREATE\s+(?:OR\s+REPLACE\s+)?VIEW\s+"?(\w+)"?\s+AS\s(.*)', re.IGNORECASE | re.DOTALL)
_TYPES = {"timestamp": DateTime, "char": String, "text": String, "double": Double}
# PostgreSQL's names for DuckDB's types.
_ALSO = {
    "character varying": "varchar",
    "double precision": "double",
    "timestamp without time zone": "timestamp",
}
_COLUMNS = {
    "duckdb": """
        SELECT table_name, column_name, lower(data_type) FROM duckdb_columns()
        WHERE table_oid IN (SELECT table_oid FROM duckdb_tables() WHERE schema_name = current_schema())
        ORDER BY table_name, column_index""",
    # Unlike information_schema, the catalogue also lists what the role may not read.
    "postgresql": """
        SELECT relname, attname, format_type(atttypid, NULL)
        FROM pg_attribute JOIN pg_class c ON c.oid = attrelid JOIN pg_namespace n ON n.oid = relnamespace
        WHERE nspname = current_schema() AND relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped
        ORDER BY relname, attnum""",
}


@dataclass(frozen=True)
class Layout:
    """`tables` has parents first. `views` holds each view's query, and `rendered` DuckDB's wording of it."""

    tables: Mapping[str, Table]
    views: Mapping[str, str]
    rendered: Mapping[str, str]


def expected(revision: str) -> Layout:
    return _expected(revision, resources.MIGRATIONS)


@cache
def _expected(revision: str, _migrations: Path) -> Layout:
    import duckdb
    from duckdb_sqlalchemy import ConnectionWrapper

    queries: dict[str, str] = {}

    def note_view(_connection: Any, _cursor: Any, statement: str, *_: Any) -> None:
        if view := _VIEW.fullmatch(statement):
            queries[view[1]] = view[2]

    empty = ConnectionWrapper(duckdb.connect(config=duckdb_file.SETTINGS))
    with create_engine("duckdb://", creator=lambda: empty, poolclass=NullPool).begin() as connection:
        event.listen(connection, "before_cursor_execute", note_view)
        revisions.run_migrations(connection, revision)
        tables, rendered = stored_tables(connection), _rendered_views(connection)
    del tables["alembic_version"]
    order = [table.name for table in schema.metadata.sorted_tables if table.name in tables]
    views = {name: query for name, query in queries.items() if name in rendered}
    return Layout({name: tables[name] for name in (*order, *tables)}, views, rendered)


def build(connection: Connection, revision: str) -> Layout:
    """Migrate to a format. Its views are then made again, since one keeps the columns that `*` stood for."""
    revisions.run_migrations(connection, revision)
    layout = expected(revision)
    for name, query in layout.views.items():
        driver_of(connection).execute(f'CREATE OR REPLACE VIEW "{name}" AS {query}')
    return layout


def stored_tables(connection: Connection) -> dict[str, Table]:
    """The tables as they stand, typed only as far as reading and appending need."""
    columns: dict[str, list[Column[Any]]] = {}
    for table, name, written in driver_of(connection).execute(_COLUMNS[connection.dialect.name]).fetchall():
        kind: Any = next((kind for word, kind in _TYPES.items() if word in written), BigInteger)
        columns.setdefault(table, []).append(Column(name, kind, info={"type": _ALSO.get(written, written)}))
    return {name: Table(name, MetaData(), *own) for name, own in columns.items()}


def has_table(connection: Connection, name: str) -> bool:
    query = f"SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = '{name}'"
    return bool(driver_of(connection).execute(query).fetchall())


def exact_select(table: Table, names: list[str]) -> str:
    """Adding zero turns -0.0, which DuckDB may or may not keep, into 0.0."""
    selected = (f'"{n}" + 0.0' if isinstance(table.c[n].type, Double) else f'"{n}"' for n in names)
    return f'SELECT {", ".join(selected)} FROM "{table.name}"'


def table_faults(connection: Connection, layout: Layout) -> Iterator[str]:
    """Tables that are not the store's own are left to their owners."""
    stored = stored_tables(connection)
    for name, table in layout.tables.items():
        if name not in stored:
            yield f"The table {name} is missing."
            continue
        wanted, found = set(table.c.keys()), set(stored[name].c.keys())
        yield from (f"The column {name}.{column} is missing." for column in sorted(wanted - found))
        yield from (f"The column {name}.{column} was added." for column in sorted(found - wanted))
        retyped = (column for column in wanted & found if table.c[column].info != stored[name].c[column].info)
        yield from (f"The column {name}.{column} has another type." for column in sorted(retyped))


def view_faults(connection: Connection, layout: Layout) -> Iterator[str]:
    if connection.dialect.name == "postgresql":
        query = "SELECT viewname FROM pg_views WHERE schemaname = current_schema()"
        present = {name for (name,) in driver_of(connection).execute(query)} & set(layout.views)
        # A view reads others, which cannot be planned while one is missing.
        checked = present if len(present) == len(layout.views) else ()
        changed = {name for name in checked if not _same_plan(connection, name, layout.views[name])}
    else:
        yield from _macro_faults(connection)
        rendered = _rendered_views(connection)
        present = set(rendered)
        pairs = ((name, sql, rendered.get(name, sql)) for name, sql in layout.rendered.items())
        changed = {
            name
            for name, sql, found in pairs
            if sql != found and _parsed(connection, sql) != _parsed(connection, found)
        }
    yield from (f"The view {name} is missing." for name in layout.rendered if name not in present)
    yield from (f"The view {name} was redefined." for name in sorted(changed))


def _macro_faults(connection: Connection) -> Iterator[str]:
    """DuckDB looks a view's functions up each time that it is read."""
    query = "SELECT function_name, internal FROM system.main.duckdb_functions()"
    functions = {(name.lower(), own) for name, own in driver_of(connection).execute(query).fetchall()}
    for name in sorted(name for name, own in functions if not own and (name, True) in functions):
        yield f"The function {name} was redefined by a macro."


def _rendered_views(connection: Connection) -> dict[str, str]:
    query = "SELECT view_name, sql FROM duckdb_views() WHERE NOT internal AND schema_name = current_schema()"
    return dict(driver_of(connection).execute(query).fetchall())


def _parsed(connection: Connection, definition: str) -> Any:
    """DuckDB words a view differently once it has been saved, so both wordings are parsed afresh."""
    view = _VIEW.fullmatch(definition)
    query = "SELECT json_deserialize_sql(json_serialize_sql(CAST(? AS VARCHAR)))"
    return view and driver_of(connection).execute(query, [view[2]]).fetchall()


def _same_plan(connection: Connection, view: str, query: str) -> bool:
    """PostgreSQL rewords a view, and a reader may not create one to compare. A plan shows all of it."""
    driver = driver_of(connection)

    def described(source: str) -> tuple[Any, ...]:
        names = [column.name for column in driver.execute(f"SELECT * FROM {source} LIMIT 0").description]
        return names, driver.execute(f"EXPLAIN (VERBOSE, COSTS OFF) SELECT * FROM {source}").fetchall()

    # New statistics may arrive between the two plans, so a difference must show twice.
    return any(described(f'"{view}"') == described(f'({query}) "{view}"') for _ in range(2))
