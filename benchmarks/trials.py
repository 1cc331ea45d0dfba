"""The trials' loop against drawing its random numbers, and the whole method against the libraries' import."""

import statistics
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from assess.science.trials.estimators import estimator
from assess.science.trials.loop import YEARS, World, draw_noise, simulate
from benchmarks.processes import ASSESS, cost, side_by_side
from benchmarks.timing import report

REPLICATES = 100_000
WORLD = World(r=0.04, z=1.0, start=0.3, cv=0.2, true_cv=0.2, interval=4)


def _cpu(action: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        action()
        return time.process_time() - start

    return statistics.median(once() for _ in range(7))


def _trial(replicates: int) -> None:
    noise = draw_noise(replicates, WORLD.interval, np.random.default_rng(1))
    simulate(WORLD, estimator("latest", WORLD.cv, WORLD.interval, 0.2), 0.02, YEARS, noise)


def _megabytes(replicates: int) -> float:
    tracemalloc.start()
    _trial(replicates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    count = REPLICATES * (YEARS + YEARS // WORLD.interval)
    drawing = _cpu(lambda: np.random.default_rng(1).standard_normal(count, np.float32))
    spent, longer = _cpu(lambda: _trial(REPLICATES)), _cpu(lambda: _trial(4 * REPLICATES))
    print(f"{REPLICATES:,} replicates {spent:.3f} s; NumPy's {count:,} normal deviates {drawing:.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        assess = (*ASSESS, "--db", Path(folder) / "assess.duckdb")
        cost(*assess, "init")
        run = (*assess, "run", "--method", "trials", "--stock")
        imports, spinner, whitebelly = side_by_side(
            (sys.executable, "-c", "import numpy, scipy.optimize, sqlalchemy, duckdb"),
            (*run, "eastern-spinner"),
            (*run, "whitebelly"),
            repeats=3,
        )
        settings = (f"--set=trials.{own}" for own in (f"replicates={REPLICATES}", "compare=off"))
        large = cost(*run, "whitebelly", *settings)
    print(f"imports {imports.seconds:.2f} s; runs {spinner.seconds:.2f} and {whitebelly.seconds:.2f} s")
    met = [
        report("The loop / its random numbers", spent / drawing, at_most=2.5),
        report("Time for 4 times the replicates", longer / spent, at_most=5),
        report(
            "Memory for 4 times the replicates",
            _megabytes(4 * REPLICATES) / _megabytes(REPLICATES),
            at_most=5,
        ),
        report(f"A whole run of {REPLICATES:,} replicates, peak MB", large.megabytes, at_most=300),
        report("The default set, eastern spinner / imports", spinner.seconds / imports.seconds, at_most=5),
        report("The default set, whitebelly / imports", whitebelly.seconds / imports.seconds, at_most=5),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
