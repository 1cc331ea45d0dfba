"""Whether reproductive data can come from a population that is not declining, given their errors."""

import numpy as np
from numpy.typing import ArrayLike

from assess.science.bracketing import Array, first_true
from assess.science.leslie import YOUNGEST_MATURITY, Schedule, largest_growth
from assess.science.reproduction import LARGEST_BIAS, Counts, corrected, estimates

_BLOCK = 4096
_MARGIN = 1e-9


def whole_age(age: ArrayLike) -> Array:
    """The nearest whole year, halves rounded up, that a matrix can hold."""
    return np.maximum(np.floor(np.asarray(age) + 0.5), YOUNGEST_MATURITY)


def draw_proportion(mean: float, se: float, draws: int, rng: np.random.Generator) -> Array:
    """Beta draws with this mean and standard error, which must be below sqrt(mean (1 - mean))."""
    if se == 0:
        return np.full(draws, mean)
    size = mean * (1 - mean) / se**2 - 1
    return rng.beta(mean * size, (1 - mean) * size, draws)


def draw_rate(mean: float, se: float, draws: int, rng: np.random.Generator) -> Array:
    """Gamma draws with this mean and standard error."""
    return rng.gamma((mean / se) ** 2, se**2 / mean, draws) if se else np.full(draws, mean)


def largest_growths(matrix: str, schedule: Schedule, adult_limit: float) -> Array:
    """The largest feasible λ for each of many schedules, in blocks that bound the memory used."""
    age, mature, fecundity = np.broadcast_arrays(*(np.atleast_1d(field) for field in schedule))
    columns = age, np.clip(mature, _MARGIN, 1 - _MARGIN), np.maximum(fecundity, _MARGIN)
    blocks = (
        Schedule(*(column[at : at + _BLOCK] for column in columns)) for at in range(0, age.size, _BLOCK)
    )
    return np.concatenate([largest_growth(matrix, block, adult_limit).growth for block in blocks])


def without_bias(schedule: Schedule, counts: Counts | None, b1: ArrayLike, b2: ArrayLike) -> Schedule:
    """The schedule, with its odds of maturity and its fecundity changed as the biases change the sample's.

    b2 multiplies the odds by 1 + b2 in any sample, so only b1 needs the counts.
    """
    mature = np.asarray(schedule.proportion_mature)
    if counts is None:
        odds_ratio, pregnancy_ratio = np.where(np.asarray(b1) == 0, 1 + np.asarray(b2), np.nan), np.ones(())
    else:
        before, after = estimates(counts, 1), estimates(corrected(counts, b1, b2), 1)
        odds_ratio = _odds(after["proportion_mature"]) / _odds(before["proportion_mature"])
        pregnancy_ratio = after["pregnancy_rate"] / before["pregnancy_rate"]
    odds = _odds(mature) * odds_ratio
    return Schedule(
        schedule.age_at_maturity, odds / (1 + odds), np.asarray(schedule.fecundity) * pregnancy_ratio
    )


def _odds(proportion: Array) -> Array:
    return proportion / np.maximum(1 - proportion, _MARGIN)


def smallest_biases(
    matrix: str, schedule: Schedule, counts: Counts | None, adult_limit: float
) -> tuple[float, float]:
    """The smallest b1 alone, and b2 alone, at which λ ≥ 1 is attainable. NaN where none will do."""

    def viable(b1: ArrayLike, b2: ArrayLike) -> np.ndarray:
        return largest_growths(matrix, without_bias(schedule, counts, b1, b2), adult_limit) >= 1

    return first_true(lambda b1: viable(b1, 0), LARGEST_BIAS), first_true(
        lambda b2: viable(0, b2), LARGEST_BIAS
    )
