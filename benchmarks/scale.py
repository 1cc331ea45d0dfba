"""Large loads against DuckDB's own bulk copy, and a large store against a new one. The rows are simulated."""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import duckdb
import numpy as np

import assess
from assess.store import schema
from benchmarks.processes import ASSESS, cost, side_by_side
from benchmarks.timing import report

STOCKS = 300
RUNS = 10_000


def write_stocks(path: Path) -> Path:
    rows = (f"simulated-{n},Simulated stock {n},true\n" for n in range(STOCKS))
    path.write_text("stock,name,simulated\n" + "".join(rows))
    return path


def write_kills(path: Path, count: int) -> Path:
    rng = np.random.default_rng(1)
    kills, cvs = rng.integers(100, 5000, count), rng.uniform(0.05, 0.6, count)
    with path.open("w") as file:
        file.write("stock,year,source,kill,cv\n")
        for n in range(count):
            source, year = divmod(n // STOCKS, 100)
            file.write(f"simulated-{n % STOCKS},{1905 + year},fleet {source},{kills[n]},{cvs[n]:.3f}\n")
    return path


def copy_seconds(folder: Path, file: Path) -> float:
    """From opening a new database file to closing it, as for a load."""
    start = time.perf_counter()
    with duckdb.connect(folder / "copy.duckdb") as connection:
        connection.execute(
            "CREATE TABLE kills (stock VARCHAR, year INTEGER, source VARCHAR, kill DOUBLE, cv DOUBLE)"
        )
        connection.execute(f"COPY kills FROM '{file}' (HEADER)")
    elapsed = time.perf_counter() - start
    (folder / "copy.duckdb").unlink()
    return elapsed


def load_seconds(base: Path, file: Path) -> float:
    store = assess.connect(shutil.copy(base, base.with_name("load.duckdb")))
    start = time.perf_counter()
    store.load(file)
    return time.perf_counter() - start


def loading(folder: Path, base: Path) -> list[bool]:
    small, large = write_kills(folder / "small.csv", 100_000), write_kills(folder / "large.csv", 1_000_000)
    rounds = [
        (copy_seconds(folder, small), load_seconds(base, small), load_seconds(base, large)) for _ in range(5)
    ]
    copy, load, million = map(statistics.median, zip(*rounds, strict=True))
    memory = cost(*ASSESS, "--db", shutil.copy(base, folder / "load.duckdb"), "load", large).megabytes
    print(f"COPY {copy:.2f} s, load {load:.2f} s, load of a million {million:.2f} s")
    return [
        report("load of 100,000 rows / DuckDB's COPY", load / copy, at_most=10),
        report("load of a million / load of 100,000", million / load, at_most=12),
        report("load of a million, peak MB", memory, at_most=2000),
    ]


def multiply_runs(path: Path, originals: int) -> int:
    """Fill the store with copies of its real runs, spread over the stocks. Returns its result rows."""
    copied = {name: "n AS run_id" for name, table in schema.metadata.tables.items() if "ordinal" in table.c}
    copied["runs"] = f"n AS run_id, 'simulated-' || (n % {STOCKS}) AS stock, n // {STOCKS} + 1 AS version"
    with duckdb.connect(path) as connection:
        for first in range(originals + 1, RUNS + 1, 500):
            ids = f"range({first}, {min(first + 500, RUNS + 1)}) AS ids(n)"
            for table, changed in copied.items():
                connection.execute(
                    f"INSERT INTO {table} SELECT t.* REPLACE ({changed}) FROM {table} t "
                    f"JOIN {ids} ON t.run_id = n % {originals} + 1 ORDER BY 1, 2"
                )
        return connection.execute("SELECT count(*) FROM run_results").fetchall()[0][0]


def large_store(folder: Path, base: Path) -> list[bool]:
    new, large = folder / "new.duckdb", Path(shutil.copy(base, folder / "large.duckdb"))
    store = assess.connect(large)
    store.load(folder / "small.csv")
    rows = multiply_runs(large, len([store.run(item.stock.stock) for item in store.stocks()[:7]]))
    print(f"{RUNS:,} runs with {rows:,} result rows take {large.stat().st_size / 1e6:,.0f} MB")
    assess.init(new)
    met = []
    for arguments in (("run", "--stock", "whitebelly"), ("show", "whitebelly")):
        on_new, on_large = side_by_side(
            *((*ASSESS, "--db", path, *arguments) for path in (new, large)), repeats=5
        )
        met.append(
            report(
                f"{arguments[0]} on the large store / on a new one",
                on_large.seconds / on_new.seconds,
                at_most=1.5,
            )
        )
    return met


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        base = folder / "base.duckdb"
        assess.init(base).load(write_stocks(folder / "stocks.csv"))
        sys.exit(not all([*loading(folder, base), *large_store(folder, base)]))


if __name__ == "__main__":
    main()
