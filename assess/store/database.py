"""Short transactions on either database. Writers take turns, so ids and versions never collide."""

import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, create_engine, exc

from assess.errors import StoreError
from assess.store import chain, duckdb_file, interrupts, layout, revisions, schema, server
from assess.store.location import Location
from assess.store.revisions import driver_of

__all__ = ["UNCHANGED", "Connection", "Database", "StoreExistsError", "UncertainWriteError"]

# Threads share a process's DuckDB instance, which the file lock does not guard.
_THREADS = threading.RLock()
UNCHANGED = "nothing was changed"


class StoreExistsError(StoreError):
    pass


class UncertainWriteError(StoreError):
    """The commit was sent, and the store cannot be reached to learn what came of it."""


class Database:
    """Holds no connection between transactions."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self._engines: dict[bool, Engine] = {}

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent view of the store."""
        with self.transaction(write=False) as connection:
            revisions.require_current(driver_of(connection), self.location.label)
            yield connection

    @contextmanager
    def writing(self, otherwise: str = UNCHANGED) -> Iterator[Connection]:
        """Chains the rows added and commits on leaving. Any error rolls back, and says `otherwise`."""
        with self.transaction(write=True, otherwise=otherwise) as connection:
            revisions.require_current(driver_of(connection), self.location.label)
            with chain.recording(connection):
                yield connection

    @contextmanager
    def transaction(self, write: bool, otherwise: str = UNCHANGED) -> Iterator[Connection]:
        """A transaction on a store of any release."""
        if self.location.path is not None:
            duckdb_file.require_file(self.location.path, self.location.label)
        with self._begin(write, otherwise) as connection:
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """One consistent view of a store of any release, which keeps no writer out however long it lasts."""
        path, label = self.location.path, self.location.label
        if path is None:
            with self._begin(write=False) as connection:
                yield connection
            return
        duckdb_file.require_file(path, label)
        with tempfile.TemporaryDirectory(prefix="assess-") as folder:
            with _THREADS:
                copy = duckdb_file.copy_file(path, Path(folder))
            with Database(Location(label, copy))._begin(write=False) as connection:
                yield connection

    @contextmanager
    def creating(self) -> Iterator[Connection]:
        """A transaction on an empty database. The store appears whole or not at all."""
        path = self.location.path
        if path is None:
            with self._begin(write=True) as connection:
                if revisions.stored_revision(driver_of(connection), self.location.label) is not None:
                    raise self._exists()
                yield connection
            return
        self._require_vacant(path)
        try:
            with tempfile.TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as folder:
                draft = Path(folder) / "draft.duckdb"
                with Database(Location(self.location.label, draft)).drafting() as connection:
                    yield connection
                if draft.with_suffix(".duckdb.wal").exists():
                    raise OSError("the file could not be written in full")
                with interrupts.watching(defer=True):
                    self._publish(draft, path)
                    interrupts.note_commit()
        except OSError as error:
            raise StoreError(f"Cannot create {self.location.label}: {error.strerror or error}.") from None

    def drafting(self) -> AbstractContextManager[Connection]:
        """A transaction on a new file that is not yet anyone's store."""
        return self._begin(write=True, real=False)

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
    def _begin(self, write: bool, otherwise: str = UNCHANGED, real: bool = True) -> Iterator[Connection]:
        try:
            with _THREADS, interrupts.watching(), self._connect(write) as connection:
                yield connection
                if write:
                    self._commit(connection, real)
        except Exception as error:
            if not _from_database(error):
                raise
            label, cause = self.location.label, self._cause(error)
            if write:
                raise StoreError(f"Could not write to {label}, so {otherwise}: {cause}") from None
            raise StoreError(f"Could not read {label}: {cause}") from None

    @contextmanager
    def _connect(self, write: bool) -> Iterator[Connection]:
        connection = self._engine(write).connect()
        try:
            connection.begin()
            if self.location.path is None:
                server.prepare(driver_of(connection), write)
            yield connection
        except BaseException:
            # After a Ctrl-C, DuckDB's threads go on with the statement, and closing would wait for them.
            if self.location.path is not None and not connection.invalidated:
                driver_of(connection).interrupt()
            raise
        finally:
            # Closing undoes whatever was not committed, and needs no answer from a server that has gone.
            with interrupts.watching(defer=True):
                connection.invalidate()
                connection.close()

    def _commit(self, connection: Connection, real: bool) -> None:
        """A commit may be made and its answer lost. The chain then shows whether it was."""
        head = _head(connection)
        interrupts.check()
        with interrupts.watching(defer=True):
            try:
                connection.commit()
            except Exception as error:
                connection.invalidate()
                if not self._was_made(head, error):
                    raise
            if real:
                interrupts.note_commit()

    def _was_made(self, head: str | None, error: Exception) -> bool:
        # The write lock is free only once the lost transaction has ended, one way or the other.
        with suppress(Exception), self._connect(write=self.location.path is None) as connection:
            return head is not None and _head(connection) is not None and chain.holds(connection, head)
        raise UncertainWriteError(
            f"Lost {self.location.label} while committing, so the change is either whole or absent. "
            f"Look before repeating the command. {self._cause(error)}"
        ) from None

    def _cause(self, error: BaseException) -> str:
        return self.location.scrub(" ".join(str(getattr(error, "orig", error)).split()))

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
    from duckdb_sqlalchemy import ConnectionWrapper

    # With more threads DuckDB inserts in batches, which takes nearly twice as long.
    settings = {"threads": 1} if write else {}
    return create_engine(
        "duckdb://",
        creator=lambda: ConnectionWrapper(duckdb_file.open_file(path, not write, **settings)),
        poolclass=NullPool,
    )


def _head(connection: Connection) -> str | None:
    return chain.head(connection) if layout.has_table(connection, schema.chain.name) else None


def _from_database(error: Exception) -> bool:
    drivers = (sys.modules[name].Error for name in ("duckdb", "psycopg") if name in sys.modules)
    return isinstance(error, (exc.DBAPIError, *drivers))
