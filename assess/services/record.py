"""Looking up stocks and runs, and approving or withdrawing a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from assess.errors import AssessError
from assess.inputs import Stock
from assess.kinds import KINDS
from assess.names import StockNames
from assess.records import Run, RunEvent, RunListing
from assess.services import provenance
from assess.store import history, input_rows, runs
from assess.store.database import Connection, Database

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
        run = runs.read_run(connection, find_run(connection, reference))
        if run.standing == {"approve": "official", "withdraw": "withdrawn"}[action]:
            raise AssessError(f"Run {run.run_id} is already {run.standing}.")
        if action == "approve" and (edited := runs.edited_parts(connection, run)):
            raise AssessError(f"Run {run.run_id} cannot be approved: its {' and '.join(edited)} were edited.")
        history.add_event(
            connection, RunEvent(run.run_id, action, provenance.now(), provenance.user(by), reason)
        )
        return runs.read_run(connection, run.run_id)
