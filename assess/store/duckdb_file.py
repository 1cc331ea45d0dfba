"""Opening a DuckDB file that another process may be holding."""

from __future__ import annotations

import logging
import os
import random
import re
import shutil
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from assess.errors import StoreError, require_text

if TYPE_CHECKING:
    import duckdb

SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    # Every DuckDB from 1.2 on can open the file, whichever version wrote to it.
    "storage_compatibility_version": "v1.2.0",
}
_QUIET_SECONDS = 3


def lock_wait() -> float:
    try:
        return max(0.0, float(os.environ.get("ASSESS_LOCK_WAIT", "20")))
    except ValueError:
        raise StoreError("ASSESS_LOCK_WAIT must be a number of seconds.") from None


def open_file(path: Path, read_only: bool, **settings: Any) -> duckdb.DuckDBPyConnection:
    """Any open connection, even a reader's, locks writers out, so wait a while for it to close."""
    import duckdb

    require_text(str(path), "The store's path")
    started, patience, announced = time.monotonic(), lock_wait(), False
    while True:
        try:
            connection = duckdb.connect(str(path), read_only=read_only, config=SETTINGS | settings)
        except duckdb.Error as error:
            holder = _holder(str(error))
            waited = time.monotonic() - started
            if holder is None:
                raise StoreError(f"Cannot open the store {path}: {error}") from None
            if waited >= patience:
                raise StoreError(
                    f"The store {path} is held by {holder}. Close that session and try again. "
                    "`assess sql` queries the store without holding it open."
                ) from None
            if waited > _QUIET_SECONDS and not announced:
                logging.getLogger("assess").warning("Waiting for %s to release the store.", holder)
                announced = True
            time.sleep(random.uniform(0.02, 0.1))
        else:
            connection.execute("SET TimeZone = 'UTC'")
            return connection


def require_file(path: Path, label: str) -> None:
    if not path.is_file():
        raise StoreError(f"There is no store at {label}. `assess init` creates one.")


def copy_file(path: Path, folder: Path) -> Path:
    """A consistent copy, on which a long read keeps no writer waiting."""
    log = path.with_name(f"{path.name}.wal")
    with open_file(path, True):
        try:
            # The store goes last, since closing any handle on it gives up this process's lock.
            for source in (log, path) if log.exists() else (path,):
                shutil.copyfile(source, folder / source.name)
        except OSError as error:
            raise StoreError(
                f"Cannot make a working copy of the store in {folder.parent}: {error.strerror or error}. "
                "TMPDIR names another folder."
            ) from None
    return folder / path.name


def _holder(message: str) -> str | None:
    if found := re.search(r"(?:lock is held|already open) in\s+(.*?\(PID \d+\))", message, re.DOTALL):
        return found[1]
    if "different configuration" in message:
        return "a DuckDB connection in this Python session"
    return "another process" if re.search("Could not set lock|used by another process", message) else None
