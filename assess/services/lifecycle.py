"""A store's life: creating, exporting, restoring and upgrading it."""

import itertools
import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from assess import resources
from assess.errors import AssessError, StoreError
from assess.records.kinds import KINDS
from assess.services import provenance
from assess.services.files import drafted
from assess.services.spreadsheet import write_csv
from assess.store import audit, chain, dump, revisions, upgrading
from assess.store.database import Connection, Database, StoreExistsError
from assess.store.location import DEFAULT_FILE, Location, locate

_VIEWS_FOR_PEOPLE = {
    **{f"current_{kind}": "row_id" for kind in KINDS},
    "input_files": "file_id",
    "run_history": "run_id",
    "sml_options": "run_id, method",
    "depletion_determinations": "run_id",
}


@dataclass(frozen=True)
class Upgrade:
    """`backup` is None if the store was already up to date."""

    from_format: str
    to_format: str
    backup: Path | None
    head: str | None = None


def bundled_files(example: bool = False) -> list[Path]:
    folder = resources.SEEDS / "example" if example else resources.SEEDS
    return [path for kind in KINDS if (path := folder / f"{kind}.csv").exists()]


def create(database: Database, *, empty: bool = False, example: bool = False) -> None:
    from assess.services.loading import load_into_new_store

    with database.creating() as connection:
        upgrading.migrate(connection, None)
        with chain.recording(connection):
            if not empty:
                load_into_new_store(connection, bundled_files(), "Bundled published data")
            if example:
                load_into_new_store(connection, bundled_files(example=True), "Simulated example")


def _is_absent_default(database: Database) -> bool:
    location = database.location
    return not location.named and location.path is not None and not location.path.exists()


def create_default(database: Database) -> bool:
    """Create the default store if there is none, and say whether this call did."""
    if _is_absent_default(database):
        with suppress(StoreExistsError):  # Another command got there first.
            create(database)
            return True
    return False


@contextmanager
def stand_in(database: Database, dry_run: bool) -> Iterator[Database]:
    """For a dry run where the default store has yet to be created, a passing copy of what it would hold."""
    if not (dry_run and _is_absent_default(database)):
        yield database
        return
    with TemporaryDirectory() as folder:
        passing = Database(locate(Path(folder) / DEFAULT_FILE))
        create(passing)
        yield passing


def restore(database: Database, folder: Path) -> None:
    with database.creating() as connection:
        upgrading.migrate(connection, dump.restore_dump(connection, folder).store_format)


def export(database: Database, folder: Path | None = None) -> Path:
    """Works on a store of any format that this release knows."""
    folder = folder or Path(f"assess-export-{provenance.now():%Y%m%d-%H%M%S}")
    with database.snapshot() as connection:
        _export(connection, folder, database.location.label)
    return folder


def head_of_export(folder: Path) -> str | None:
    return dump.read_manifest(folder).head


def _export(connection: Connection, folder: Path, label: str) -> None:
    revision = revisions.format_of(connection, label)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise AssessError(f"{folder} already exists. Name a new or empty folder.")
    with drafted(folder) as draft:
        (draft / "views").mkdir(parents=True)
        dump.write_dump(connection, draft, label)
        _read_back(draft, label)
        if revision != revisions.known_revisions()[-1]:
            return
        for view, order in _VIEWS_FOR_PEOPLE.items():
            names, rows = dump.stream(connection, f'SELECT * FROM "{view}" ORDER BY {order}')
            with (draft / "views" / f"{view}.csv").open("w", encoding="utf-8-sig", newline="") as file:
                write_csv(file, itertools.chain([names], rows))


def _read_back(folder: Path, label: str) -> None:
    """Restore the export into a passing store, and check that store against the files and its own chain."""
    with TemporaryDirectory(dir=folder.parent) as scratch:
        trial = Database(Location("a trial store", Path(scratch) / DEFAULT_FILE))
        try:
            with trial.drafting() as connection:
                manifest = dump.restore_dump(connection, folder)
                revision = manifest.store_format
                if differing := list(dump.differing_tables(connection, folder, revision)):
                    raise StoreError(f"The table {differing[0]} comes back with other values.")
                faults = audit.faults(connection, revision, label) if manifest.head else []
        except StoreError as error:
            raise StoreError(f"The export of {label} does not restore, so it was not kept. {error}") from None
    if faults:
        logging.getLogger("assess").warning(
            "Warning: the export is a true copy of a record that was edited outside assess. %s "
            "`assess verify --all` lists every edit.",
            faults[0].text,
        )


def upgrade(database: Database, backup: Path | None = None) -> Upgrade:
    """Export, then migrate, under one lock and in one transaction."""
    location, latest = database.location, revisions.known_revisions()[-1]
    with database.transaction(write=True) as connection:
        stored = revisions.format_of(connection, location.label)
        if stored == latest:
            return Upgrade(stored, latest, None, chain.head(connection))
        backup = backup or Path(
            f"{location.path or 'assess'}.backup-{stored}-{provenance.now():%Y%m%d-%H%M%S-%f}"
        )
        _export(connection, backup, location.label)
        upgrading.migrate(connection, stored)
        return Upgrade(stored, latest, backup, chain.head(connection))
