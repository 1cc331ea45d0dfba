"""Looking up stocks and runs, and approving or withdrawing a run."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from assess.errors import AssessError
from assess.records.inputs import Stock, Survey
from assess.records.kinds import KINDS, kind_of
from assess.records.names import StockNames
from assess.records.runs import Run, RunEvent, RunListing
from assess.services import provenance
from assess.store import audit, chain, history, input_rows, runs
from assess.store.database import Connection, Database

_LOG = logging.getLogger("assess")

# A run's id, the run itself, or STOCK[/YEAR[/VERSION]].
RunReference = int | str | Run | RunListing


@dataclass(frozen=True)
class StockListing:
    """`rows` counts the current input rows by kind."""

    stock: Stock
    rows: Mapping[str, int]


def list_stocks(database: Database) -> list[StockListing]:
    with database.reading() as connection:
        stocks, counts = input_rows.current_stocks(connection), input_rows.row_counts(connection)
    kinds = [kind for kind in KINDS if kind != "stocks"]
    return [
        StockListing(stock, {kind: counts.get((stock.stock, kind), 0) for kind in kinds}) for stock in stocks
    ]


def head(database: Database) -> str | None:
    with database.reading() as connection:
        return chain.head(connection)


def stock_id(connection: Connection, stock: str | None) -> str | None:
    return None if stock is None else StockNames(input_rows.current_stocks(connection)).require(stock)


def list_runs(database: Database, stock: str | None = None, year: int | None = None) -> list[RunListing]:
    with database.reading() as connection:
        return history.list_runs(connection, stock_id(connection, stock), year)


def find_run(connection: Connection, reference: RunReference) -> int:
    written = str(reference.run_id if isinstance(reference, Run | RunListing) else reference).strip()
    if written.isdecimal():
        if not history.run_exists(connection, int(written)):
            raise AssessError(f"There is no run {written}. `assess runs` lists them.")
        if isinstance(reference, Run | RunListing):
            _require_same_run(connection, reference)
        return int(written)
    stock, *numbers = written.split("/")
    if len(numbers) > 2 or not all(number.isdecimal() and len(number) < 9 for number in numbers):
        raise AssessError(
            f"'{written}' is not a run. Give its id, or STOCK, STOCK/YEAR or STOCK/YEAR/VERSION."
        )
    listed = history.list_runs(connection, stock_id(connection, stock), int(numbers[0]) if numbers else None)
    found = [run for run in listed if (run.version == int(numbers[1]) if numbers[1:] else run.is_current)]
    if not found:
        raise AssessError(f"There is no run {written}. `assess runs` lists them, and `assess run` makes one.")
    return max(found, key=lambda run: run.year).run_id


def _require_same_run(connection: Connection, run: Run | RunListing) -> None:
    listed = history.list_runs(connection, run.stock, run.year)
    if (run.run_id, run.created_at) not in {(own.run_id, own.created_at) for own in listed}:
        raise AssessError(f"That run {run.run_id} is from another store.")


def read_intact(connection: Connection, ids: Sequence[int]) -> list[Run]:
    readings = runs.read_runs(connection, ids)
    for run_id in ids:
        if edited := readings[run_id].edited_parts():
            raise _edited(run_id, f"The {' and '.join(edited)} of run {run_id} were edited outside assess.")
    for fault in audit.faults_of_runs(connection, ids):
        raise _edited(fault.run_id, f"Run {fault.run_id} was edited outside assess. {fault.text}")
    return [readings[run_id].require() for run_id in ids]


def _edited(run_id: int | None, finding: str) -> AssessError:
    return AssessError(f"{finding} Restore the store from an export, or `assess withdraw {run_id}`.")


def get_intact_run(database: Database, reference: RunReference) -> Run:
    with database.reading() as connection:
        return read_intact(connection, [find_run(connection, reference)])[0]


def warn_if_outdated(connection: Connection, checked: Sequence[Run]) -> None:
    """A run stays valid as a record, but its limit may no longer be what the data give."""
    for run, now in zip(
        checked, input_rows.data_of_stocks(connection, [r.stock for r in checked]), strict=True
    ):
        if changed := {kind_of(row).name for row in set(now.until(run.year).rows()) ^ set(run.data.rows())}:
            _LOG.warning(
                "Warning: run %d does not use the current %s. `assess run --stock %s` makes one that does.",
                run.run_id,
                ", ".join(sorted(changed)),
                run.stock,
            )


def _warn_of_adopted_surveys(connection: Connection, run: Run) -> None:
    for row in input_rows.current_rows(connection, KINDS["surveys"], run.stock):
        if isinstance(row, Survey) and row.from_run_id == run.run_id:
            _LOG.warning(
                "Warning: the %s survey adopted from run %d is still in use: `assess retract surveys %d`.",
                row.years,
                run.run_id,
                row.row_id,
            )


def get_run(database: Database, reference: RunReference) -> Run:
    with database.reading() as connection:
        return runs.read_run(connection, find_run(connection, reference))


def decide(
    database: Database,
    reference: RunReference,
    action: Literal["approve", "withdraw"],
    reason: str | None = None,
    by: str | None = None,
) -> Run:
    """Approving makes a run the official one for its stock and year. Withdrawing hides it from reports."""
    reason = provenance.stated(reason, "--reason")
    with database.writing() as connection:
        run_id = find_run(connection, reference)
        run = (
            read_intact(connection, [run_id])[0] if action == "approve" else runs.read_run(connection, run_id)
        )
        if run.standing == {"approve": "official", "withdraw": "withdrawn"}[action]:
            raise AssessError(f"Run {run.run_id} is already {run.standing}.")
        if action == "approve":
            warn_if_outdated(connection, [run])
        else:
            _warn_of_adopted_surveys(connection, run)
        history.add_event(
            connection, RunEvent(run.run_id, action, provenance.now(), provenance.user(by), reason)
        )
        return runs.read_run(connection, run.run_id)
