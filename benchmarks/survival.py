"""The survival tables, against root-finding over `numpy.linalg.eig` on the matrices themselves."""

import sys
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from assess.science.bracketing import Array
from assess.science.leslie import AGE_CLASSES, MATRICES, Schedule, solve
from benchmarks.timing import report, seconds

# LJ-83-11, Table 2: age at maturity, proportion mature, and the pregnancy rates of both methods.
_POPULATIONS = ((8, 0.561, (0.376, 0.323)), (5, 0.432, (0.339, 0.446)), (6, 0.522, (0.356, 0.332)))
_ADULT_SURVIVALS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


class Cell(NamedTuple):
    age: int
    mature: float
    fecundity: float
    adult: float


def eigen_solution(
    matrix: str, age: int, fecundity: float, adult: float, juvenile: float
) -> tuple[float, float]:
    """λ and the stable proportion mature of the matrix that LJ-83-11 defines in its Table 1."""
    size = AGE_CLASSES.get(matrix, age + 1)
    survival = np.full(size - 1, adult)
    survival[: 1 if matrix == "II" else age] = juvenile
    leslie = np.diag(survival, -1)
    leslie[0, age:] = fecundity
    leslie[-1, -1] = 0 if matrix in AGE_CLASSES else adult
    values, vectors = np.linalg.eig(leslie)
    dominant = values.real.argmax()
    stable = np.abs(vectors[:, dominant].real)
    return float(values[dominant].real), float(stable[age:].sum() / stable.sum())


def _by_eigenvalues(matrix: str, cell: Cell) -> float:
    """Brent's method, which first looks for the lowest proportion mature only if Sj = 1 is no bracket."""

    def gap(juvenile: float) -> float:
        return eigen_solution(matrix, cell.age, cell.fecundity, cell.adult, juvenile)[1] - cell.mature

    high = 1.0
    if gap(high) > 0:
        lowest = minimize_scalar(gap, bounds=(cell.adult / 2, 4), method="bounded", options={"xatol": 0.01})
        if lowest.fun > 0:
            return np.nan
        high = lowest.x
    for low in cell.adult * np.array([0.3, 0.5, 0.1]):
        if gap(low) > 0:
            return float(brentq(gap, low, high, xtol=1e-6))
    return np.nan


def main() -> int:
    cells = [
        Cell(age, mature, rate / 2, adult)
        for age, mature, rates in _POPULATIONS
        for rate in rates
        for adult in (_ADULT_SURVIVALS if age == 5 else _ADULT_SURVIVALS[2:])
    ]
    *rates, adult = np.array(cells).T

    def ours() -> Array:
        return np.array([solve(matrix, Schedule(*rates), adult).juvenile_survival for matrix in MATRICES])

    def peer() -> Array:
        return np.array([[_by_eigenvalues(matrix, cell) for cell in cells] for matrix in MATRICES])

    if not np.allclose(ours(), peer(), atol=1e-5, equal_nan=True):
        print("The two solvers disagree.")
        return 1
    ratio = seconds(peer) / seconds(ours, repeats=51)
    label = f"{len(cells) * len(MATRICES)} survival cells, times as fast as root-finding over eig"
    return 0 if report(label, ratio, at_least=100) else 1


if __name__ == "__main__":
    sys.exit(main())
