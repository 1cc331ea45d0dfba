"""A store's life: creating, exporting, restoring and upgrading it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

from assess import resources
from assess.errors import AssessError
from assess.records.kinds import KINDS
from assess.services import provenance
from assess.services.files import drafted
from assess.services.spreadsheet import write_csv
from assess.store import dump, revisions
from assess.store.database import Connection, Database, StoreExistsError
from assess.store.location import DEFAULT_FILE, locate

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


def bundled_files(example: bool = False) -> list[Path]:
    folder = resources.SEEDS / "example" if example else resources.SEEDS
    return [path for kind in KINDS if (path := folder / f"{kind}.csv").exists()]


def create(database: Database, *, empty: bool = False, example: bool = False) -> None:
    from assess.services.loading import load_into_new_store

    with database.creating() as connection:
        revisions.migrate(connection)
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
        dump.restore_dump(connection, folder)


def export(database: Database, folder: Path | None = None) -> Path:
    """Works on a store of any format that this release knows."""
    folder = folder or Path(f"assess-export-{provenance.now():%Y%m%d-%H%M%S}")
    with database.transaction(write=False) as connection:
        revisions.require_known(revisions.stored_revision(connection), database.location.label)
        _export(connection, folder)
    return folder


def _export(connection: Connection, folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise AssessError(f"{folder} already exists. Name a new or empty folder.")
    with drafted(folder) as draft:
        (draft / "views").mkdir(parents=True)
        dump.write_dump(connection, draft)
        if revisions.stored_revision(connection) != revisions.known_revisions()[-1]:
            return
        for view, order in _VIEWS_FOR_PEOPLE.items():
            names, rows = dump.stream(connection, view, order)
            with (draft / "views" / f"{view}.csv").open("w", encoding="utf-8-sig", newline="") as file:
                write_csv(file, chain([names], rows))


def upgrade(database: Database, backup: Path | None = None) -> Upgrade:
    """Export, then migrate, under one lock and in one transaction."""
    location, latest = database.location, revisions.known_revisions()[-1]
    with database.transaction(write=True) as connection:
        stored = revisions.require_known(revisions.stored_revision(connection), location.label)
        if stored == latest:
            return Upgrade(stored, latest, None)
        backup = backup or Path(
            f"{location.path or 'assess'}.backup-{stored}-{provenance.now():%Y%m%d-%H%M%S-%f}"
        )
        _export(connection, backup)
        revisions.migrate(connection)
    return Upgrade(stored, latest, backup)
