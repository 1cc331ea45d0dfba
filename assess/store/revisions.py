"""Store formats: recognising one, and migrating between them."""

from sqlalchemy import Connection, text

from assess import resources
from assess.errors import StoreError
from assess.version import __version__


def known_revisions() -> list[str]:
    """Oldest first. They are read from the files' names, since importing Alembic is slow."""
    return sorted(path.name.partition("_")[0] for path in resources.MIGRATIONS.glob("versions/[0-9]*.py"))


def stored_revision(connection: Connection) -> str | None:
    if connection.dialect.name == "postgresql":
        look = "SELECT to_regclass('alembic_version') IS NOT NULL"
    else:
        look = "SELECT count(*) FROM duckdb_tables() WHERE table_name = 'alembic_version'"
    if not connection.scalar(text(look)):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def require_known(revision: str | None, label: str) -> str:
    if revision is None:
        raise StoreError(f"{label} is not an assess store. `assess init` creates one in an unused place.")
    if revision not in known_revisions():
        raise StoreError(
            f"{label} was written by a newer release (store format {revision}; assess {__version__} "
            f"knows up to {known_revisions()[-1]}). Install a newer assess to open it."
        )
    return revision


def require_current(connection: Connection, label: str) -> None:
    revision = require_known(stored_revision(connection), label)
    if revision != known_revisions()[-1]:
        raise StoreError(
            f"{label} was written by an older release (store format {revision}). "
            "Run `assess upgrade`, which backs it up first."
        )


def migrate(connection: Connection, revision: str = "head") -> None:
    """Migrate within the connection's transaction."""
    import duckdb_sqlalchemy.alembic_impl  # noqa: F401  (registers DuckDB with Alembic)
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(resources.MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, revision)
