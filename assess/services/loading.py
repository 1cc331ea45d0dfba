"""Loading files: all of them or nothing."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from assess import ingest
from assess.collector import collector_paused
from assess.errors import LoadError, Problem
from assess.records.inputs import Row, Stock
from assess.records.kinds import KINDS
from assess.records.loading import ColumnReading, ParsedFile, ReadOptions, RowChange
from assess.services import changes, load_checks, provenance, region_loads, settled_readings
from assess.services.changes import BatchPlan, Key, Known
from assess.store import input_rows
from assess.store.database import Connection, Database

MOST_NEW_ROWS_LISTED = 20


@dataclass(frozen=True)
class LoadedTable:
    """`changes` holds every revision and retraction, and the first few new rows.

    `reading` says which column became which field, and `first_row` is the table's first as it is stored.
    """

    file: str
    sheet: str | None
    kind: str
    new: int
    revised: int
    retracted: int
    unchanged: int
    changes: tuple[RowChange, ...]
    reading: tuple[ColumnReading, ...] = ()
    first_row: Row | None = None


@dataclass(frozen=True)
class LoadResult:
    """`load_id` is None if nothing was written: a dry run, or rows that were all stored already."""

    load_id: int | None
    tables: tuple[LoadedTable, ...]
    warnings: tuple[Problem, ...]


def origin_of(action: str, by: str | None, reason: str | None, flag: str = "--revise") -> input_rows.Origin:
    return input_rows.Origin(action, provenance.now(), provenance.user(by), provenance.stated(reason, flag))


@collector_paused()
def load(
    database: Database,
    paths: Sequence[Path],
    options: ReadOptions,
    *,
    revise: str | None = None,
    dry_run: bool = False,
    by: str | None = None,
) -> LoadResult:
    origin = origin_of("load", by, revise)
    with database.reading() as connection:
        stocks = input_rows.current_stocks(connection)
    files = ingest.read_files(paths, options, stocks)
    with database.reading() if dry_run else database.writing() as connection:
        return apply_files(connection, files, options, origin, dry_run)


def load_into_new_store(connection: Connection, paths: Sequence[Path], reason: str) -> None:
    stocks: list[Stock] = input_rows.current_stocks(connection)
    origin = origin_of("load", None, reason)
    apply_files(connection, ingest.read_files(paths, ReadOptions(), stocks), ReadOptions(), origin)


def apply_files(
    connection: Connection,
    files: Sequence[ParsedFile],
    options: ReadOptions,
    origin: input_rows.Origin,
    dry_run: bool = False,
) -> LoadResult:
    files = [region_loads.with_silent_stocks(connection, file) for file in files]
    problems = [problem for file in files for problem in file.problems]
    warnings = [offer for file in files for offer in settled_readings.offers(connection, file, options)]
    warnings += [warning for file in files for warning in file.warnings]
    planned = list(_plan(connection, files))
    for _, plan in planned:
        problems += ingest.merged(plan.problems)
        warnings += ingest.merged(plan.warnings)
        if origin.reason is None and not dry_run:
            problems += ingest.merged(list(plan.unexplained()))
    if problems:
        raise LoadError(problems, warnings)
    changing = [(file, plan) for file, plan in planned if plan.new or plan.replacing]
    load_id = None
    if changing and not dry_run:
        load_id = input_rows.add_load(connection, origin)
        for file, plan in changing:
            flags = settled_readings.recorded(options, file, plan.batch.sheet)
            file_id = input_rows.add_file(
                connection, load_id, file.name, plan.batch.sheet, file.sha256 or None, flags
            )
            _write(connection, file_id, plan)
    return LoadResult(load_id, tuple(_outcome(plan) for _, plan in planned), tuple(warnings))


def _plan(connection: Connection, files: Sequence[ParsedFile]) -> Iterator[tuple[ParsedFile, BatchPlan]]:
    batches = [(file, batch) for file in files for batch in file.batches]
    to_come = Counter(batch.kind for _, batch in batches)
    known: dict[str, dict[Key, Known]] = {}
    for name in to_come:
        stocks = {
            stock for _, batch in batches if batch.kind == name for stock in set(batch.columns["stock"])
        }
        known[name] = changes.index_stored(
            KINDS[name], input_rows.latest_rows(connection, KINDS[name], stocks)
        )
    for file, batch in batches:
        stored = known[batch.kind]
        plan = changes.plan_batch(file.name, batch, stored)
        plan.replacing += region_loads.outdated(plan, file, stored)
        plan.problems += load_checks.problems(plan, stored)
        plan.warnings += load_checks.warnings(plan, stored)
        to_come[batch.kind] -= 1
        if to_come[batch.kind]:
            changes.remember(plan, stored)
        yield file, plan


def _write(connection: Connection, file_id: int, plan: BatchPlan) -> None:
    columns: dict[str, Sequence[Any]] = {**plan.batch.columns, "file_row": plan.batch.rows}
    if len(plan.new) < len(plan.batch.rows):
        columns = {name: [column[at] for at in plan.new] for name, column in columns.items()}
    if plan.new:
        input_rows.add_rows(connection, plan.kind, file_id, columns)
    if plan.replacing:
        input_rows.add_rows(connection, plan.kind, file_id, changes.as_columns(plan.kind, plan.replacing))


def _outcome(plan: BatchPlan) -> LoadedTable:
    replaced = [replacement.change for replacement in plan.replacing]
    retracted = sum(change.after is None for change in replaced)
    listed = [RowChange(plan.batch.kind, None, plan.row_at(at)) for at in plan.new[:MOST_NEW_ROWS_LISTED]]
    counts = len(plan.new), len(replaced) - retracted, retracted, plan.unchanged
    return LoadedTable(
        plan.file,
        plan.batch.sheet,
        plan.batch.kind,
        *counts,
        (*listed, *replaced),
        plan.batch.reading,
        plan.row_at(0),
    )
