"""Short transactions on either database. Writers take turns, so ids and versions never collide."""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
from duckdb_sqlalchemy import ConnectionWrapper
from sqlalchemy import Connection, Engine, NullPool, create_engine, exc, text

from assess.errors import StoreError
from assess.store import revisions
from assess.store.duckdb_file import lock_wait, open_file
from assess.store.location import Location

__all__ = ["Connection", "Database", "StoreExistsError"]

# Threads share a process's DuckDB instance, which the file lock does not guard.
_THREADS = threading.RLock()
_WRITE_LOCK = int.from_bytes(b"assess")


class StoreExistsError(StoreError):
    pass


class Database:
    """Holds no connection between transactions."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._engines: dict[bool, Engine] = {}

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view of the store."""
        with self.transaction(write=False) as connection:
            revisions.require_current(connection, self.location.label)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """Commits on leaving, and rolls back on any error."""
        with self.transaction(write=True) as connection:
            revisions.require_current(connection, self.location.label)
            yield connection

    @contextmanager
    def transaction(self, write: bool) -> Iterator[Connection]:
        """A transaction on a store of any release."""
        path = self.location.path
        if path is not None and not path.is_file():
            raise StoreError(f"There is no store at {self.location.label}. `assess init` creates one.")
        with self._begin(write) as connection:
            yield connection

    @contextmanager
    def creating(self) -> Iterator[Connection]:
        """A transaction on an empty database. The store appears whole or not at all."""
        path = self.location.path
        if path is None:
            with self._begin(write=True) as connection:
                if revisions.stored_revision(connection) is not None:
                    raise self._exists()
                yield connection
            return
        self._require_vacant(path)
        try:
            with tempfile.TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as folder:
                draft = Path(folder) / "draft.duckdb"
                with Database(Location(self.location.label, draft))._begin(write=True) as connection:
                    yield connection
                if draft.with_suffix(".duckdb.wal").exists():
                    raise OSError("the file could not be written in full")
                self._publish(draft, path)
        except OSError as error:
            raise StoreError(f"Cannot create {self.location.label}: {error.strerror or error}.") from None

    def _require_vacant(self, path: Path) -> None:
        # The log is looked for first: a store that appears meanwhile is then seen by the second check.
        log = path.with_name(f"{path.name}.wal")
        logged = log.exists()
        if path.exists():
            raise self._exists()
        if logged:
            raise StoreError(f"{log} is left from an earlier store. Move it away and try again.")

    def _publish(self, draft: Path, path: Path) -> None:
        try:
            os.link(draft, path)
        except OSError:  # The name is taken, or the file system has no hard links.
            if path.exists():
                raise self._exists() from None
            draft.rename(path)

    def _exists(self) -> StoreExistsError:
        return StoreExistsError(f"{self.location.label} already exists, and is left as it is.")

    @contextmanager
    def _begin(self, write: bool) -> Iterator[Connection]:
        try:
            with _THREADS, self._engine(write).begin() as connection:
                if self.location.path is None and write:
                    connection.execute(text(f"SET LOCAL lock_timeout = {max(1, round(lock_wait() * 1000))}"))
                    connection.execute(text(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"))
                yield connection
        except (exc.DBAPIError, duckdb.Error) as error:
            raise self.failure(getattr(error, "orig", error), write) from None

    def failure(self, error: BaseException, write: bool) -> StoreError:
        cause = self.location.scrub(" ".join(str(error).split()))
        if write:
            return StoreError(f"Could not write to {self.location.label}, so nothing was changed: {cause}")
        return StoreError(f"Could not read {self.location.label}: {cause}")

    def _engine(self, write: bool) -> Engine:
        if write not in self._engines:
            path = self.location.path
            self._engines[write] = self._server_engine(write) if path is None else _file_engine(path, write)
        return self._engines[write]

    def _server_engine(self, write: bool) -> Engine:
        options: dict[str, Any] = {"isolation_level": "READ COMMITTED"}
        if not write:
            options = {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True}
        arguments = {"client_encoding": "utf8"} | ({} if "connect_timeout" in self.location.url else _TIMEOUT)
        try:
            return create_engine(
                self.location.url, poolclass=NullPool, execution_options=options, connect_args=arguments
            )
        except ImportError:
            raise StoreError(
                "PostgreSQL needs the extra: pip install '.[postgres]' in the checkout."
            ) from None
        except (ValueError, exc.ArgumentError):
            raise StoreError(f"{self.location.label} is not a valid PostgreSQL URL.") from None


_TIMEOUT = {"connect_timeout": "10"}


def _file_engine(path: Path, write: bool) -> Engine:
    return create_engine(
        "duckdb://", creator=lambda: ConnectionWrapper(open_file(path, not write)), poolclass=NullPool
    )
