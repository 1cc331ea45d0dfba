"""`assess --help` and a whole run, against importing the libraries that any such tool needs."""

import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ASSESS, cost, side_by_side
from benchmarks.timing import report


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        assess = (*ASSESS, "--db", Path(folder) / "assess.duckdb")
        cost(*assess, "init")
        imports, helped, run = side_by_side(
            (sys.executable, "-c", "import numpy, scipy.optimize, sqlalchemy, duckdb"),
            (*assess, "--help"),
            (*assess, "run", "--stock", "whitebelly"),
        )
        one, every = side_by_side(
            (*assess, "run", "--all", "--jobs", 1), (*assess, "run", "--all"), repeats=3
        )
    print(f"imports {imports.seconds:.2f} s, --help {helped.seconds:.2f} s, run {run.seconds:.2f} s")
    print(f"run --all: {one.seconds:.1f} s on one core, {every.seconds:.1f} s on all")
    met = [
        report("--help / imports", helped.seconds / imports.seconds, at_most=0.5),
        report("run --stock whitebelly / imports", run.seconds / imports.seconds, at_most=5),
        report("run --stock whitebelly, peak MB", run.megabytes, at_most=500),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
