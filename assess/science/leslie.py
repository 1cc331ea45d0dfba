"""Survival rates that fit a stable age distribution to reproductive data (Polacheck 1983, LJ-83-11).

With x = Sj/λ and a = SA/λ, the stable distribution is made of geometric series, so no matrix is built.
Write m for the age at maturity, F for fecundity, u for the proportion mature, q = (1 - u)/u and
G(x, n) = 1 + x + ... + x^(n-1). Then

    I        λ = F G(x, m) / q      λ = SA + F x^m
    II       1/u = F/λ + a^(1-m)    λ = SA + F (Sj/λ) a^(m-1)
    III, IV  λ = F G(x, m) / q      λ = F x^m G(a, N - m), for N = 30 and 50 age classes

NaN stands for no solution. The age at maturity is a whole number, at least 2.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assess.science.bracketing import Array, bracketed_root, falling_root

MATRICES = ("I", "II", "III", "IV")
AGE_CLASSES = {"III": 30, "IV": 50}
YOUNGEST_MATURITY = 2

_EDGE = 1e-9
_LOG_RANGE = 25.0


class Schedule(NamedTuple):
    """What the reproductive data give. The fields broadcast together."""

    age_at_maturity: ArrayLike
    proportion_mature: ArrayLike
    fecundity: ArrayLike


class Solution(NamedTuple):
    adult_survival: Array
    juvenile_survival: Array
    growth: Array  # λ


def solve(matrix: str, schedule: Schedule, adult_survival: ArrayLike) -> Solution:
    """The root at which the proportion mature falls as juvenile survival rises."""
    shaped = _arrays(*schedule, adult_survival)
    m, u, f, adult = (array.ravel() for array in shaped)
    with np.errstate(invalid="ignore"):  # logaddexp warns of a NaN that it is given.
        root = falling_root(partial(_imbalance, matrix), _EDGE, 1 - _EDGE, m, u, f, adult)
    ratio = root / (1 - root)
    if matrix == "II":
        growth = adult * (1 + ratio)
        juvenile = growth**2 * ratio * (1 + ratio) ** (m - 2) / f
    else:
        growth = np.exp(_log_growth(np.log(ratio), m, u, f))
        juvenile = ratio * growth
    return Solution(*(array.reshape(shaped[0].shape) for array in (adult, juvenile, growth)))


def _imbalance(matrix: str, z: Array, m: Array, u: Array, f: Array, adult: Array) -> Array:
    """Zero at a solution. `z / (1 - z)` is x, or 1/a - 1 for matrix II: both rise with Sj."""
    if matrix == "II":
        log_a = np.log1p(-z)
        return -log_a - np.log(u) - np.logaddexp(np.log(f / adult), -m * log_a)
    log_x = np.log(z / (1 - z))
    log_growth = _log_growth(log_x, m, u, f)
    log_recruits = np.log(f) + m * log_x
    if matrix == "I":
        return np.logaddexp(np.log(adult), log_recruits) - log_growth
    return log_recruits + _log_series(np.log(adult) - log_growth, _adult_classes(matrix, m)) - log_growth


def equal_survival(matrix: str, schedule: Schedule) -> Solution:
    """The solution at which Sj = SA. Every solution with a larger λ has Sj above SA."""
    m, u, f = _arrays(*schedule)
    log_x = np.log(u) / m
    if matrix in AGE_CLASSES:
        classes = _adult_classes(matrix, m)

        def log_odds_gap(at: Array) -> Array:
            return m * at + _log_series(at, classes) - _log_series(at, m) - np.log(u / (1 - u))

        log_x = bracketed_root(log_odds_gap, log_x - 1, _LOG_RANGE)
    growth = np.exp(_log_growth(log_x, m, u, f))
    survival = growth * np.exp(log_x)
    return Solution(survival, survival, growth)


def stationary(matrix: str, schedule: Schedule) -> Solution:
    """The solution at which λ = 1."""
    m, u, f = _arrays(*schedule)
    if matrix == "II":
        power = np.where(1 / u - f > 1, 1 / u - f, np.nan)
        return _first_year_solution(power ** (1 / (m - 1)), m, u, f)
    log_x = bracketed_root(_log_growth, -_LOG_RANGE, _LOG_RANGE, m, u, f)
    return _solution_at(matrix, log_x, m, u, f)


def full_juvenile_survival(matrix: str, schedule: Schedule) -> Solution:
    """The solution at which Sj = 1."""
    m, u, f = _arrays(*schedule)
    if matrix == "II":

        def gap(w: Array) -> Array:
            return np.sqrt(f * (w - 1) * w ** (m - 2)) + w ** (m - 1) - 1 / u

        return _first_year_solution(bracketed_root(gap, 1.0, u ** (1 / (1 - m))), m, u, f)
    log_x = bracketed_root(lambda at: at + _log_growth(at, m, u, f), -_LOG_RANGE, _LOG_RANGE)
    return _solution_at(matrix, log_x, m, u, f)


def largest_growth(matrix: str, schedule: Schedule, adult_limit: float = 1.0) -> Solution:
    """The largest λ with Sj ≤ SA ≤ `adult_limit`, over every root.

    λ and Sj/SA rise together along the solutions. So the best is at Sj = SA if that is within the limit,
    and otherwise where SA last rises through the limit.
    """
    best = Solution(*(np.array(array) for array in equal_survival(matrix, schedule)))
    over = best.adult_survival > adult_limit
    if over.any():
        capped = solve(matrix, Schedule(*(array[over] for array in _arrays(*schedule))), adult_limit)
        for array, replacement in zip(best, capped, strict=True):
            array[over] = np.where(capped.juvenile_survival <= adult_limit, replacement, np.nan)
    return best


def stationary_curve(
    matrix: str, age_at_maturity: ArrayLike, fecundity: ArrayLike, adult_survival: ArrayLike
) -> tuple[Array, Array]:
    """The juvenile survival and proportion mature of a population with λ = 1 (Figures 1-9)."""
    m, f, adult = _arrays(age_at_maturity, fecundity, adult_survival)
    if matrix == "II":
        return (1 - adult) / (f * adult ** (m - 1)), 1 / (f + adult ** (1 - m))
    if matrix == "I":
        log_adult_years = -np.log1p(-adult)
    else:
        log_adult_years = _log_series(np.log(adult), _adult_classes(matrix, m))
    log_juvenile = -(np.log(f) + log_adult_years) / m
    return np.exp(log_juvenile), 1 / (1 + f * np.exp(_log_series(log_juvenile, m)))


def stationary_equal_survival(age_at_maturity: ArrayLike, fecundity: ArrayLike) -> Array:
    """The survival at which Sj = SA and λ = 1 in matrices I and II: the root of F S^m + S = 1."""
    m, f = _arrays(age_at_maturity, fecundity)
    return bracketed_root(lambda survival: f * survival**m + survival - 1, 0.0, 1.0)


def _solution_at(matrix: str, log_x: Array, m: Array, u: Array, f: Array) -> Solution:
    log_growth = _log_growth(log_x, m, u, f)
    log_adult_years = log_growth - np.log(f) - m * log_x
    if matrix == "I":
        a = -np.expm1(-log_adult_years)
    else:
        classes = _adult_classes(matrix, m)
        log_a = bracketed_root(lambda at: _log_series(at, classes) - log_adult_years, -_LOG_RANGE, _LOG_RANGE)
        a = np.exp(log_a)
    growth = np.where(a > 0, np.exp(log_growth), np.nan)
    return Solution(a * growth, np.exp(log_x) * growth, growth)


def _first_year_solution(w: Array, m: Array, u: Array, f: Array) -> Solution:
    """Matrix II, where w = λ/SA."""
    growth = f / (1 / u - w ** (m - 1))
    return Solution(growth / w, growth**2 * (w - 1) * w ** (m - 2) / f, growth)


def _log_growth(log_x: Array, m: Array, u: Array, f: Array) -> Array:
    return np.log(f * u / (1 - u)) + _log_series(log_x, m)


def _log_series(log_ratio: Array, terms: Array) -> Array:
    """ln G(ratio, terms), with no overflow and no loss of precision at a ratio of 1."""
    below = np.minimum(-np.abs(log_ratio), -1e-200)
    return (terms - 1) * np.maximum(log_ratio, 0) + np.log(np.expm1(terms * below) / np.expm1(below))


def _adult_classes(matrix: str, m: Array) -> Array:
    """With fewer than two adult classes the matrix holds no adult survival."""
    classes = AGE_CLASSES[matrix] - m
    return np.where(classes >= 2, classes, np.nan)


def _arrays(*values: ArrayLike) -> tuple[Array, ...]:
    return tuple(np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values)))
