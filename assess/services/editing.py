"""Changes to the inputs that come from a command and not a file: retracting rows and adopting an estimate."""

from collections.abc import Sequence

from assess.errors import AssessError, Problem
from assess.records.inputs import Period, Row
from assess.records.kinds import Kind, describe_change, kind_named
from assess.records.loading import Batch, ParsedFile, ReadOptions
from assess.records.names import StockNames
from assess.records.runs import Run
from assess.services import changes, loading
from assess.store import history, input_rows
from assess.store.database import Connection, Database

_MOST_LISTED = 12


def retract(
    database: Database,
    kind_name: str,
    row_ids: Sequence[int],
    *,
    reason: str,
    stock: str | None = None,
    year: str | None = None,
    every_match: bool = False,
    by: str | None = None,
) -> list[Row]:
    kind = kind_named(kind_name)
    origin = loading.origin_of("retract", by, reason or "", "--reason")
    if not row_ids and stock is None:
        raise AssessError(
            f"Say which row: its row_id in the view current_{kind.name}, or --stock and --year."
        )
    with database.writing() as connection:
        stock = stock and StockNames(input_rows.current_stocks(connection)).require(stock)
        rows = [
            row for row in input_rows.current_rows(connection, kind, stock) if year in (None, _years(row))
        ]
        chosen = _by_id(kind, rows, row_ids) if row_ids else _unambiguous(kind, rows, every_match)
        if kind.name == "stocks":
            _require_unused(connection, chosen)
        load_id = input_rows.add_load(connection, origin)
        file_id = input_rows.add_file(connection, load_id, "assess retract", None, None, {})
        input_rows.add_rows(
            connection, kind, file_id, changes.as_columns(kind, list(map(changes.retraction, chosen)))
        )
    return chosen


def _years(row: Row) -> str:
    return row.years if isinstance(row, Period) else str(getattr(row, "year", ""))


def _by_id(kind: Kind, rows: Sequence[Row], row_ids: Sequence[int]) -> list[Row]:
    current = {row.row_id: row for row in rows}
    if missing := [str(row_id) for row_id in row_ids if row_id not in current]:
        raise AssessError(
            f"No current row of {kind.name} has id {', '.join(missing)}. See current_{kind.name}."
        )
    return [current[row_id] for row_id in dict.fromkeys(row_ids)]


def _unambiguous(kind: Kind, rows: list[Row], every_match: bool) -> list[Row]:
    if not rows:
        raise AssessError(f"No current row of {kind.name} matches. See the view current_{kind.name}.")
    if len(rows) > 1 and not every_match:
        listed = "".join(f"\n  {row.row_id}  {describe_change(row, None)}" for row in rows[:_MOST_LISTED])
        more = "\n  ..." if len(rows) > _MOST_LISTED else ""
        raise AssessError(
            f"{len(rows):,} rows match. Give their ids, or --all to retract them all.{listed}{more}"
        )
    return rows


def _require_unused(connection: Connection, stocks: Sequence[Row]) -> None:
    counts = input_rows.row_counts(connection)
    for row in stocks:
        held = [kind for stock, kind in counts if stock == row.stock and kind != "stocks"]
        if history.list_runs(connection, row.stock):
            raise AssessError(f"{row.stock} has runs, which are permanent, so it cannot be retracted.")
        if held:
            raise AssessError(f"{row.stock} still has {', '.join(sorted(held))}. Retract those first.")


def adopt(
    database: Database, run: Run, *, revise: str | None = None, by: str | None = None
) -> loading.LoadResult:
    """Store a run's line-transect estimate as a survey that keeps its link to the run."""
    transect = run.methods.get("transect")
    values = transect.values if transect else {}
    if transect is None or not values.get("n"):
        raise AssessError(
            f"Run {run.run_id} has no line-transect abundance to adopt. Load strata, effort and sightings, "
            f"then `assess run --stock {run.stock} --method transect`."
        )
    if not values.get("se"):
        raise AssessError(
            f"The abundance of run {run.run_id} has no standard error, which a survey needs. The error "
            "is measured between legs: divide the effort of each stratum into several."
        )
    if run.standing == "withdrawn":
        raise AssessError(f"Run {run.run_id} was withdrawn, so its estimate cannot be adopted.")
    survey = {
        "stock": run.stock,
        "year_start": values["year_start"],
        "year_end": values["year_end"],
        "series": "absolute",
        "kind": "absolute",
        "estimate": float(values["n"]),
        "cv": None,
        "se": float(values["se"]),
        "from_run_id": run.run_id,
        "reference": f"assess run {run.run_id}",
        "quality": "derived" if transect.status == "ok" else "suspect",
    }
    batch = Batch("surveys", {name: [value] for name, value in survey.items()}, [None])  # type: ignore[list-item]
    origin = loading.origin_of("adopt", by, revise)
    name = f"run {run.run_id}"
    flags = (message.text.en for message in transect.messages if message.kind == "flag")
    warnings = tuple(Problem(f"The survey is marked suspect. {flag}", name) for flag in flags)
    with database.writing() as connection:
        source = ParsedFile(name, "", (batch,), warnings=warnings)
        return loading.apply_files(connection, [source], ReadOptions(), origin)
