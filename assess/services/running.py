"""Running assessments: read, let go of the store, compute, then write whole runs."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from time import monotonic
from typing import Any

from assess import ceilings
from assess.errors import AssessError, ParameterError
from assess.methods.engine.plan import DEFAULT_SEED, Plan, make_plan
from assess.records.inputs import Kill, Period
from assess.records.names import StockNames
from assess.records.regions import Baseline, CaseYear
from assess.records.runs import Run
from assess.records.stock_data import StockData
from assess.services import provenance
from assess.services.computing import Job, advice_on, compute_all
from assess.store import input_rows, runs
from assess.store.database import UNCHANGED, Connection, Database

Progress = Callable[[Run, int, int], None]

LARGEST_SEED = 2**32 - 1
BATCH_SECONDS = 1.0


def run(
    database: Database,
    names: Sequence[str] | None,
    *,
    year: int | None = None,
    methods: Sequence[str] = (),
    settings: Mapping[str, Any] | None = None,
    seed: int | None = None,
    as_of: datetime | date | str | None = None,
    jobs: int = 1,
    by: str | None = None,
    progress: Progress | None = None,
) -> list[Run]:
    """Assess the named stocks, or every stock if `names` is None."""
    seed = DEFAULT_SEED if seed is None else seed
    _check(year, seed)
    moment = None if as_of is None else read_moment(as_of)
    with database.reading() as connection:
        stocks = _read_stocks(connection, names, moment)
        common_year = year or _year_of_store(connection)
    years = [year or default_year(data) or common_year for data in stocks]
    work = [
        Job(data.until(on), on, _plan(data, methods, settings), seed)
        for data, on in zip(stocks, years, strict=True)
    ]
    author = provenance.user(by)
    computed = (
        Run(
            stock=job.data.stock.stock,
            year=job.year,
            seed=seed,
            data=job.data,
            methods=results,
            advice=advice_on(job.data, results, job.year),
            software=provenance.software(),
            created_at=provenance.now(),
            created_by=author,
            as_of=moment,
        )
        for job, results in zip(work, compute_all(work, jobs), strict=True)
    )
    stored: list[Run] = []
    for batch in _batches(computed):
        kept = f"only {len(stored):,} of the {len(work):,} runs were stored" if stored else UNCHANGED
        with database.writing(otherwise=kept) as connection:
            batch = runs.add_runs(connection, batch)
        for made in batch:
            stored.append(made)
            if progress:
                progress(made, len(stored), len(work))
    return stored


def _batches(computed: Iterable[Run]) -> Iterator[list[Run]]:
    """Quick runs share a transaction, since a commit costs more than they do."""
    batch, started = [], monotonic()
    for made in computed:
        batch.append(made)
        if monotonic() - started >= BATCH_SECONDS:
            yield batch
            batch, started = [], monotonic()
    if batch:
        yield batch


def _check(year: int | None, seed: int) -> None:
    if year is not None and not ceilings.FIRST_YEAR <= year <= ceilings.LAST_YEAR:
        raise AssessError(f"The year must be from {ceilings.FIRST_YEAR} to {ceilings.LAST_YEAR}, not {year}.")
    if not 0 <= seed <= LARGEST_SEED:
        raise AssessError(f"The seed must be from 0 to {LARGEST_SEED}, not {seed}.")


def _plan(data: StockData, methods: Sequence[str], settings: Mapping[str, Any] | None) -> Plan:
    plan = make_plan(data, methods, settings)
    if idle := sorted(name for name in settings or () if name.partition(".")[0] not in plan):
        raise ParameterError(
            f"{idle[0]} is set, but that method is not among those asked for. Add it with --method."
        )
    return plan


def _read_stocks(
    connection: Connection, asked: Sequence[str] | None, moment: datetime | None
) -> list[StockData]:
    last_file = None if moment is None else input_rows.last_file_by(connection, moment, provenance.now())
    names = StockNames(input_rows.current_stocks(connection, last_file))
    absent = [name for name in asked or () if not names.find(name)]
    if moment is not None and (absent or not names.stocks):
        what = f"no stock '{absent[0]}'" if absent else "no stocks"
        raise AssessError(
            f"The store held {what} at {moment:%Y-%m-%d %H:%M:%S} UTC. The view input_files dates each load."
        )
    if not names.stocks:
        raise AssessError(
            "The store has no stocks. Load a stocks file: `assess template stocks` writes a blank one."
        )
    chosen = names.stocks if asked is None else dict.fromkeys(map(names.require, asked))
    return input_rows.data_of_stocks(connection, chosen, last_file)


def default_year(data: StockData) -> int | None:
    """The year after the stock's latest observation."""
    years = [
        row.year_end if isinstance(row, Period) else row.year
        for row in data.rows()
        if isinstance(row, Period | Kill | CaseYear | Baseline)
    ]
    return max(years) + 1 if years else None


def _year_of_store(connection: Connection) -> int:
    """A stock with no data is assessed in the same year as the others."""
    latest = input_rows.last_data_year(connection)
    return provenance.now().year if latest is None else latest + 1


def read_moment(given: datetime | date | str) -> datetime:
    """A date, minute or second stands for its own end. A time with no zone is UTC."""
    if isinstance(given, datetime):
        return given.astimezone(UTC) if given.tzinfo else given.replace(tzinfo=UTC)
    written = given.strip().removesuffix(" UTC") if isinstance(given, str) else given.isoformat()
    try:
        moment = read_moment(datetime.fromisoformat(written))
    except (ValueError, OverflowError):
        raise AssessError(
            f"Cannot read '{given}' as a time. Write 2025-03-01 or 2025-03-01T14:30:00 (UTC)."
        ) from None
    clock = re.search(r"[T ]\d\d:\d\d(:\d\d)?([.,]\d)?", written)
    if clock is None:
        return datetime.combine(moment, time.max, UTC) if len(written) <= len("2025-03-01") else moment
    return moment if clock[2] else moment + timedelta(seconds=1 if clock[1] else 60, microseconds=-1)
