"""Reproductive rates and their sampling biases (Polacheck 1983, NOAA-TM-NMFS-SWFC-26).

NaN stands for a rate that the counts do not define, or a correction that they cannot bear.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from assess.science.bracketing import Array, first_true

ESTIMATORS = (
    "proportion_mature",
    "proportion_nursing",
    "proportion_female",
    "pregnancy_rate",
    "gross_annual_reproduction",
)
LARGEST_BIAS = 5.0

# Past this many ranks, at the largest bias, the chance that every longer calf is removed is below 10⁻¹⁵.
_RANKS = 200


class Counts(NamedTuple):
    """Females by state, and males. Each field is a number or an array."""

    pregnant: Any
    resting: Any
    lactating: Any
    pregnant_lactating: Any
    unclassified: Any
    immature: Any
    males: Any

    @property
    def classified(self) -> Any:
        return self.pregnant + self.resting + self.lactating + self.pregnant_lactating

    @property
    def mature(self) -> Any:
        return self.classified + self.unclassified

    @property
    def females(self) -> Any:
        return self.mature + self.immature

    @property
    def animals(self) -> Any:
        return self.females + self.males

    @property
    def with_fetus(self) -> Any:
        return self.pregnant + self.pregnant_lactating

    @property
    def with_milk(self) -> Any:
        return self.lactating + self.pregnant_lactating

    @property
    def mothers(self) -> Array:
        """The lactating females, with their share of the unclassified."""
        share = np.where(self.mature > 0, _ratio(self.with_milk, self.classified), 0)
        return share * self.mature


class DesignEffects(NamedTuple):
    """How many times the binomial variance each stage of the classification has."""

    sex: float = 1.0
    maturity: float = 1.0
    state: float = 1.0


def _ratio(top: ArrayLike, bottom: ArrayLike) -> Array:
    return np.asarray(top) / np.where(np.asarray(bottom) > 0, bottom, np.nan)


def estimates(counts: Counts, gestation_years: float) -> dict[str, Array]:
    """The five estimators, by the names in `ESTIMATORS`. The pregnancy rate is Method 1's."""
    mature = _ratio(counts.mature, counts.females)
    nursing = _ratio(0.5 * counts.mothers, counts.immature)
    female = _ratio(counts.females, counts.animals)
    pregnancy = _ratio(counts.with_fetus, counts.classified) / gestation_years
    return dict(
        zip(ESTIMATORS, (mature, nursing, female, pregnancy, female * mature * pregnancy), strict=True)
    )


def corrected(counts: Counts, b1: ArrayLike, b2: ArrayLike) -> Counts:
    """Equations 1-7: the counts without a bias b1 toward nursing pairs and b2 toward the immature."""
    b1, b2 = np.asarray(b1, dtype=float), np.asarray(b2, dtype=float)
    excess = b1 / (1 + b1)
    extra_mothers = np.where(b1 > 0, excess * counts.mothers, 0)
    immature = (counts.immature - 0.5 * extra_mothers) / (1 + b2)
    males = counts.males - (counts.immature - immature)
    fields = (
        counts.pregnant,
        counts.resting,
        counts.lactating / (1 + b1),
        counts.pregnant_lactating / (1 + b1),
        counts.unclassified - (extra_mothers - excess * counts.with_milk),
        immature,
        males,
    )
    possible = np.minimum(immature, males) >= -1e-12 * counts.animals
    return Counts(*(np.where(possible, np.maximum(field, 0), np.nan) for field in fields))


def reconciling_bias(estimate: Callable[[Array], Array], target: float) -> float:
    """The smallest bias, up to `LARGEST_BIAS`, that carries an estimate to the target, or NaN."""
    side = np.sign(target - estimate(np.zeros(1))[0])
    return first_true(lambda bias: side * (estimate(bias) - target) >= 0, LARGEST_BIAS)


def plausible_counts(counts: Counts, effects: DesignEffects, draws: int, rng: np.random.Generator) -> Counts:
    """Proportions drawn from the Jeffreys posterior of each stage: sex, maturity and state."""
    female = rng.beta(counts.females / effects.sex + 0.5, counts.males / effects.sex + 0.5, draws)
    mature = rng.beta(counts.mature / effects.maturity + 0.5, counts.immature / effects.maturity + 0.5, draws)
    # A quarter for each state is a half for the pregnant, and a half for the lactating.
    states = rng.dirichlet(np.array(counts[:4]) / effects.state + 0.25, draws).T * female * mature
    return Counts(states[0], states[1], states[2], states[3], 0.0, female * (1 - mature), 1 - female)


def design_effects(by_set: Counts) -> DesignEffects:
    """From the counts in each set, since animals killed together tend to be alike. Never below 1."""
    return DesignEffects(
        _design_effect(by_set.females, by_set.animals),
        _design_effect(by_set.mature, by_set.females),
        max(_design_effect(part, by_set.classified) for part in (by_set.with_fetus, by_set.with_milk)),
    )


def _design_effect(part: Array, whole: Array) -> float:
    """The variance of a ratio over clusters, divided by the binomial variance."""
    sets = np.count_nonzero(whole)
    if sets < 2 or not 0 < part.sum() < whole.sum():
        return 1.0
    share = part.sum() / whole.sum()
    between = sets / (sets - 1) * ((part - share * whole) ** 2).sum()
    return max(1.0, float(between / (whole.sum() * share * (1 - share))))


def weaning_ages(ages: Array, calves: int, b2: ArrayLike) -> tuple[Array, Array]:
    """Method 2's possible ages at weaning for each b2, and their probabilities along the last axis.

    `ages` are in order. The youngest (1 + b2) × `calves` are nursing, all but `calves` of them are removed
    at random, and the oldest that is left gives the age. Its rank has a known distribution.
    """
    nursing = np.rint((1 + np.asarray(b2, dtype=float))[..., None] * calves)
    ranks = np.maximum(nursing - np.arange(_RANKS), calves)
    removed = 1 - calves / ranks
    chances = np.cumprod(np.concatenate([np.ones_like(nursing), removed[..., :-1]], axis=-1), axis=-1)
    known = np.append(ages, np.nan)[np.minimum(ranks, len(ages) + 1).astype(int) - 1]
    return known, chances * (1 - removed)


def method_2_rate(counts: Counts, gestation_years: float, ages: Array, calves: int, b2: ArrayLike) -> Array:
    """One over gestation, lactation and rest, averaged over every random removal of calves."""
    lactation, chances = weaning_ages(ages, calves, b2)
    return (chances / (gestation_years + lactation + resting_years(counts, gestation_years))).sum(axis=-1)


def resting_years(counts: Counts, gestation_years: float) -> Array:
    """Rest is to gestation as the resting females are to the pregnant."""
    return gestation_years * _ratio(counts.resting, counts.with_fetus)
