"""Estimates of a simulated population, and animals sampled from it."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState
from numpy.typing import ArrayLike, NDArray

from assess.science.simulation.population import Array, Population

STATES = ("pregnant", "resting", "lactating", "pregnant_lactating", "unclassified", "immature", "males")


def lognormal_estimates(truth: ArrayLike, cvs: Array, deviates: Array) -> Array:
    """Estimates whose medians are the truth."""
    return np.asarray(truth, dtype=float) * np.exp(np.sqrt(np.log1p(cvs**2)) * deviates)


@dataclass(frozen=True)
class Biology:
    """`overlap` is the share of pregnant females that are also lactating. Lengths are in cm."""

    gestation_months: float
    weaning_age: float
    overlap: float
    unclassified: float
    birth_length: float
    adult_length: float
    growth_rate: float
    length_cv: float

    def length_at(self, age: Array) -> Array:
        """Von Bertalanffy's curve."""
        return self.adult_length - (self.adult_length - self.birth_length) * np.exp(-self.growth_rate * age)


def pregnancy_rate(population: Population, numbers: Array) -> float:
    """Half of the breeding animals are female."""
    return 2 * population.births(numbers[1:].sum())


def state_shares(population: Population, biology: Biology, numbers: Array) -> Array:
    """The share of the population at each age (rows) in each of `STATES` (columns).

    Every calf below the age at weaning has one lactating mother.
    """
    ages = np.arange(len(numbers))
    mature = ages >= population.age_at_maturity
    nursing = np.sum(numbers * np.clip(biology.weaning_age - ages, 0, 1))
    mothers = nursing / (numbers[mature].sum() / 2)
    with_fetus = pregnancy_rate(population, numbers) * biology.gestation_months / 12
    both = biology.overlap * with_fetus
    known = np.array([with_fetus - both, 1 - with_fetus - mothers + both, mothers - both, both])
    of_mature = [*known * (1 - biology.unclassified), biology.unclassified, 0, 1]
    of_young = [0, 0, 0, 0, 0, 1, 1]
    return np.where(mature[:, None], of_mature, of_young) * (numbers / numbers.sum() / 2)[:, None]


def specimens(
    shares: Array, biology: Biology, count: int, rng: RandomState
) -> tuple[NDArray[np.intp], Array]:
    """The states, as positions in `STATES`, and the lengths of animals taken at random."""
    age, state = np.divmod(rng.choice(shares.size, count, p=shares.ravel()), len(STATES))
    lengths = biology.length_at(age + rng.uniform(size=count))
    return state, lengths * (1 + biology.length_cv * rng.standard_normal(count))
