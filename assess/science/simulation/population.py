"""An age-structured population with density-dependent births and no process error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Population:
    """Ages run from 0 to a plus group at first birth, a year after maturity. `k` counts ages 1 and over."""

    k: float
    lambda_max: float
    z: float
    calf_survival: float
    adult_survival: float
    age_at_maturity: int

    def births(self, n: float) -> float:
        """Births per breeding animal, of either sex, in a stock of size `n`."""
        least, most = self._births_for(1.0), self._births_for(self.lambda_max)
        return least + (most - least) * (1 - (n / self.k) ** self.z)

    def _births_for(self, growth: float) -> float:
        reach_breeding = self.calf_survival * self.adult_survival**self.age_at_maturity
        return growth**self.age_at_maturity * (growth - self.adult_survival) / reach_breeding

    def history(self, kills: Array) -> Array:
        """Numbers by year and age, from equilibrium to the year after the last kill, which spares calves."""
        numbers = self.adult_survival ** np.arange(-1.0, self.age_at_maturity + 1)
        numbers[0] = 1 / self.calf_survival
        numbers[-1] /= 1 - self.adult_survival
        years = [numbers * self.k / numbers[1:].sum()]
        for kill in kills:
            years.append(self._next_year(years[-1], kill))
        return np.array(years)

    def _next_year(self, numbers: Array, kill: float) -> Array:
        survivors = numbers[1:] * (1 - kill / numbers[1:].sum()) * self.adult_survival
        older = np.append(numbers[0] * self.calf_survival, survivors[:-1])
        older[-1] += survivors[-1]
        return np.append(older[-1] * self.births(older.sum()), older)
