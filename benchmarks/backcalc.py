"""The eastern spinner's 961 × 1,000 back-calculations, against one SciPy `brentq` solve per draw."""

import csv
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from assess.resources import SEEDS
from assess.science.backcalculation import historical_size_grid, shape_for
from assess.science.backcalculation_draws import Estimates, UncertainKill, data_sets
from assess.science.depletion import depletion_grid
from benchmarks.timing import report, seconds

RATES, LEVELS = np.linspace(0, 0.06, 31), np.linspace(0.5, 0.8, 31)
DRAWS = 1000
SAMPLE = 10_000
SEED = 1


def eastern_spinner() -> Estimates:
    """The 1986-1990 survey and the kills before 1988."""

    def rows(kind: str) -> list[dict[str, str]]:
        with (SEEDS / f"{kind}.csv").open(encoding="utf-8", newline="") as file:
            return [row for row in csv.DictReader(file) if row["stock"] == "eastern-spinner"]

    (survey,) = (row for row in rows("surveys") if row["year"] == "1986-1990")
    kills = [row for row in rows("kills") if int(row["year"]) < 1988]
    totals = np.array([float(row["kill"]) for row in kills])
    groups = [row["error_group"] or row["year"] for row in kills]
    uncertain = tuple(
        UncertainKill(at, totals[at], totals[at] * float(row["cv"]), groups.index(groups[at]))
        for at, row in enumerate(kills)
        if row["cv"]
    )
    return Estimates(float(survey["estimate"]), float(survey["se"]), totals, uncertain)


def solve_one(survey: float, kills: list[float], rmax: float, z: float) -> float:
    """The peer: plain floats, which beat NumPy's for scalars, with the same bracket and tolerance."""

    def miss(historical: float) -> float:
        n = historical
        for kill in kills:
            n = n - kill + rmax * (1 - (n / historical) ** z) * (n - kill / 2)
            if n <= 0:
                return n - survey
        return n - survey

    return brentq(miss, survey, (survey + sum(kills)) * 1.000001, rtol=1e-6)


def main() -> None:
    estimates = eastern_spinner()
    ((surveys, kills),) = data_sets(estimates, DRAWS, np.random.default_rng(SEED))
    shapes = shape_for(LEVELS, RATES[:, None])
    sample = np.random.default_rng(SEED).integers((len(RATES), len(LEVELS), DRAWS), size=(SAMPLE, 3))
    cases = [
        (float(surveys[draw]), kills[:, draw].tolist(), float(RATES[row]), float(shapes[row, column]))
        for row, column, draw in sample
    ]

    def peer() -> NDArray[np.float64]:
        return np.array([solve_one(*case) for case in cases])

    # Ours is timed whole: the draws, the point estimates and the percentiles as well as the solves.
    ours = seconds(lambda: list(depletion_grid(estimates, RATES, LEVELS, DRAWS, np.random.default_rng(SEED))))
    theirs = seconds(peer) * len(RATES) * len(LEVELS) * DRAWS / SAMPLE
    print(f"grid: {ours:.3f} s; brentq: {theirs:.1f} s, scaled from {SAMPLE:,} draws")
    solved = np.array(list(historical_size_grid(surveys, kills, RATES, LEVELS)))[tuple(sample.T)]
    met = [
        report("times as fast as brentq", theirs / ours, at_least=100),
        report(
            "largest difference from brentq, per million", 1e6 * np.abs(solved / peer() - 1).max(), at_most=10
        ),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
