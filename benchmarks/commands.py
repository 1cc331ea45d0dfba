"""Whole commands, against importing the libraries that any such tool needs. The many stocks are simulated."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import ASSESS, cost, side_by_side
from benchmarks.timing import report

IMPORTS = (sys.executable, "-c", "import numpy, scipy.optimize, sqlalchemy, duckdb")
STOCKS = 116


def write_region(folder: Path) -> list[Path]:
    """Each stock has two surveys, and five years of kills from two sources."""
    rng, ids = np.random.default_rng(1), [f"simulated-{n}" for n in range(STOCKS)]
    tables = {
        "stock,name,taxon,simulated": [f"{stock},Stock {stock},cetacean,true" for stock in ids],
        "stock,year,estimate,cv": [
            f"{stock},{year},{rng.integers(5000, 9000)},{rng.uniform(0.1, 0.6):.2f}"
            for stock in ids
            for year in (2016, 2021)
        ],
        "stock,year,source,kill,cv": [
            f"{stock},{year},{source},{rng.integers(5, 40)},{rng.uniform(0.1, 0.6):.2f}"
            for stock in ids
            for year in range(2017, 2022)
            for source in ("gillnet", "trawl")
        ],
    }
    paths = [folder / f"{kind}.csv" for kind in ("stocks", "surveys", "kills")]
    for path, (header, rows) in zip(paths, tables.items(), strict=True):
        path.write_text("\n".join([header, *rows, ""]))
    return paths


def many_stocks(folder: Path) -> list[bool]:
    running, verifying = ((*ASSESS, "--db", folder / f"{name}.duckdb") for name in ("running", "verifying"))
    run_all = ("run", "--all", "--method", "pbr")
    cost(*running, "init", "--empty")
    cost(*running, "load", *write_region(folder))
    cost(*running, *run_all)
    shutil.copy(running[-1], verifying[-1])
    imports, run, verify, query = side_by_side(
        IMPORTS, (*running, *run_all), (*verifying, "verify", "--all"), (*verifying, "sql", "SELECT 1")
    )
    (site,) = side_by_side((*verifying, "site", "--drafts", folder / "site"), repeats=3)
    return [
        report(f"site, {STOCKS} stocks / imports", site.seconds / imports.seconds, at_most=10),
        report(
            f"run --all --method pbr, {STOCKS} stocks / imports", run.seconds / imports.seconds, at_most=3
        ),
        report(f"verify --all, {STOCKS} runs / imports", verify.seconds / imports.seconds, at_most=3),
        report('sql "SELECT 1" / imports', query.seconds / imports.seconds, at_most=0.6),
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        assess = (*ASSESS, "--db", Path(folder) / "assess.duckdb")
        cost(*assess, "init")
        imports, helped, run = side_by_side(
            IMPORTS,
            (*assess, "--help"),
            (*assess, "run", "--stock", "whitebelly"),
        )
        one, every = side_by_side(
            (*assess, "run", "--all", "--jobs", 1), (*assess, "run", "--all"), repeats=3
        )
        met = many_stocks(Path(folder))
    print(f"imports {imports.seconds:.2f} s, --help {helped.seconds:.2f} s, run {run.seconds:.2f} s")
    print(f"run --all: {one.seconds:.1f} s on one core, {every.seconds:.1f} s on all")
    met += [
        report("--help / imports", helped.seconds / imports.seconds, at_most=0.5),
        report("run --stock whitebelly / imports", run.seconds / imports.seconds, at_most=5),
        report("run --stock whitebelly, peak MB", run.megabytes, at_most=500),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
