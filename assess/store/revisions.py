"""Store formats: recognising one, and running the migrations. It imports little, since a query needs it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from assess import resources
from assess.errors import StoreError
from assess.version import __version__

if TYPE_CHECKING:
    from sqlalchemy import Connection

# Any program that uses Alembic has `alembic_version`. These tables tell a store from its database.
OWN_TABLES = "'run_inputs', 'run_methods', 'run_results'"


def known_revisions() -> list[str]:
    """Oldest first. They are read from the files' names, since importing Alembic is slow."""
    return sorted(path.name.partition("_")[0] for path in resources.MIGRATIONS.glob("versions/[0-9]*.py"))


def driver_of(connection: Connection) -> Any:
    """The DuckDB or psycopg connection beneath. Both have `execute(sql).fetchall()`."""
    return connection.connection.driver_connection


def stored_revision(driver: Any, label: str) -> str | None:
    look = f"""
        SELECT tablename FROM pg_catalog.pg_tables
        WHERE schemaname = current_schema() AND tablename IN ('alembic_version', {OWN_TABLES})"""
    tables = {name for (name,) in driver.execute(look).fetchall()}
    if "alembic_version" not in tables:
        return None
    if len(tables) == 1:
        raise StoreError(f"{label} is not an assess store: it is another application's database.")
    stated = driver.execute("SELECT version_num FROM alembic_version").fetchall()
    if len(stated) != 1:
        raise StoreError(f"{label} was edited outside assess: the table alembic_version must have one row.")
    return stated[0][0]


def require_known(revision: str | None, label: str, known: Sequence[str] = ()) -> str:
    known = known or known_revisions()
    if revision is None:
        raise StoreError(f"{label} is not an assess store. `assess init` creates one in an unused place.")
    if revision not in known:
        raise StoreError(
            f"{label} was written by a newer release (store format {revision}; assess {__version__} "
            f"knows up to {known[-1]}). Install a newer assess to open it."
        )
    return revision


def format_of(connection: Connection, label: str) -> str:
    return require_known(stored_revision(driver_of(connection), label), label)


def require_current(driver: Any, label: str, known: Sequence[str] = ()) -> None:
    known = known or known_revisions()
    revision = require_known(stored_revision(driver, label), label, known)
    if revision != known[-1]:
        raise StoreError(
            f"{label} was written by an older release (store format {revision}). "
            "Run `assess upgrade`, which backs it up first."
        )


def run_migrations(connection: Connection, revision: str) -> None:
    """Within the connection's transaction."""
    import duckdb_sqlalchemy.alembic_impl  # noqa: F401  (registers DuckDB with Alembic)
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision)
