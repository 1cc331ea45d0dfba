"""Loading files: all of them or nothing."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from statistics import median
from typing import Any

from assess import ingest
from assess.errors import LoadError, ParameterError, Problem
from assess.inputs import Stock
from assess.kinds import KINDS
from assess.records import ParsedFile, ReadOptions, RowChange
from assess.services import changes, provenance
from assess.services.changes import BatchPlan, Key, Known
from assess.store import input_rows
from assess.store.database import Connection, Database

MOST_NEW_ROWS_LISTED = 20


@dataclass(frozen=True)
class LoadedTable:
    """`changes` holds every revision and retraction, and the first few new rows."""

    file: str
    sheet: str | None
    kind: str
    new: int
    revised: int
    retracted: int
    unchanged: int
    changes: tuple[RowChange, ...]


@dataclass(frozen=True)
class LoadResult:
    """`load_id` is None if nothing was written: a dry run, or rows that were all stored already."""

    load_id: int | None
    tables: tuple[LoadedTable, ...]
    warnings: tuple[Problem, ...]


def load(
    database: Database,
    paths: Sequence[Path],
    options: ReadOptions,
    *,
    revise: str | None = None,
    dry_run: bool = False,
    by: str | None = None,
) -> LoadResult:
    origin = input_rows.Origin(
        "load", provenance.now(), provenance.user(by), provenance.stated(revise, "--revise")
    )
    with database.reading() as connection:
        stocks = input_rows.current_stocks(connection)
    files = ingest.read_files(paths, options, stocks)
    with database.reading() if dry_run else database.writing() as connection:
        return apply_files(connection, files, options, origin, dry_run)


def load_into_new_store(connection: Connection, paths: Sequence[Path], reason: str) -> None:
    stocks: list[Stock] = input_rows.current_stocks(connection)
    origin = input_rows.Origin("load", provenance.now(), provenance.user(), reason)
    apply_files(connection, ingest.read_files(paths, ReadOptions(), stocks), ReadOptions(), origin)


def apply_files(
    connection: Connection,
    files: Sequence[ParsedFile],
    options: ReadOptions,
    origin: input_rows.Origin,
    dry_run: bool = False,
) -> LoadResult:
    problems = [problem for file in files for problem in file.problems]
    warnings = [warning for file in files for warning in file.warnings]
    planned = list(_plan(connection, files, warnings))
    for _, plan in planned:
        problems += [*plan.conflicts, *_bad_settings(plan)]
        if origin.reason is None and not dry_run:
            problems += plan.unexplained()
    if problems:
        raise LoadError(problems, warnings)
    changing = [(file, plan) for file, plan in planned if plan.new or plan.replacing]
    load_id = None
    if changing and not dry_run:
        load_id = input_rows.add_load(connection, origin)
        flags = {name: value for name, value in asdict(options).items() if value}
        for file, plan in changing:
            file_id = input_rows.add_file(
                connection, load_id, file.name, plan.batch.sheet, file.sha256 or None, flags
            )
            _write(connection, file_id, plan)
    return LoadResult(load_id, tuple(_outcome(plan) for _, plan in planned), tuple(warnings))


def _plan(
    connection: Connection, files: Sequence[ParsedFile], warnings: list[Problem]
) -> Iterator[tuple[ParsedFile, BatchPlan]]:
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
        if stored and (plan.new or plan.replacing) and batch.kind in ("surveys", "kills"):
            warnings += ingest.jump_warnings(batch, file.name, _typical_values(batch.kind, stored))
            warnings += _double_counts(plan, stored)
        to_come[batch.kind] -= 1
        if to_come[batch.kind]:
            changes.remember(plan, stored)
        yield file, plan


def _typical_values(kind: str, known: Mapping[Key, Known]) -> dict[str, float]:
    """Each stock's median absolute estimate, or its latest kill above zero."""
    columns = KINDS[kind].columns
    amounts: dict[str, list[float]] = {}
    for key in sorted(known):
        row = dict(zip(columns, known[key].values, strict=True))
        amount = row.get("estimate") or row.get("kill")
        if amount and not known[key].retracted and row.get("kind") != "index":
            amounts.setdefault(row["stock"], []).append(amount)
    return {stock: median(own) if kind == "surveys" else own[-1] for stock, own in amounts.items()}


def _double_counts(plan: BatchPlan, known: Mapping[Key, Known]) -> Iterator[Problem]:
    """A kill with no source is usually a total, so another row for its year is likely counted twice."""
    if plan.batch.kind != "kills":
        return
    sources: dict[Key, set[str]] = {}
    for key, old in known.items():
        if not old.retracted:
            sources.setdefault(key[:2], set()).add(key[2])
    stocks, years, named = (plan.batch.columns[name] for name in plan.kind.key)
    for at in plan.new:
        stock, year, source = stocks[at], years[at], named[at]
        if (others := sources.get((stock, year))) and "" in (source, *others):
            message = (
                f"{stock} already has a kill for {year} under another source, and sources add up. "
                "If this one replaces it, retract the other."
            )
            yield plan.problem(message, plan.batch.rows[at], "source")


def _bad_settings(plan: BatchPlan) -> Iterator[Problem]:
    if plan.batch.kind != "settings":
        return
    from assess.methods.resolve import parse_setting

    columns = plan.batch.columns
    for row, name, value in zip(plan.batch.rows, columns["parameter"], columns["value"], strict=True):
        try:
            parse_setting(name, value)
        except ParameterError as error:
            yield plan.problem(
                str(error), row, "value" if " must be " in str(error) and "." in name else "parameter"
            )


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
    return LoadedTable(plan.file, plan.batch.sheet, plan.batch.kind, *counts, (*listed, *replaced))
