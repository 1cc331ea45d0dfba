"""The age-structured model's dynamics. Numbers at age are shares of K, which counts ages 1 and over."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.science.population.arrays import Array

# One calf a year to each female, with half of the animals female.
MOST_BIRTHS = 0.5


@dataclass(frozen=True)
class LifeHistory:
    """`selectivity` is by age, from calves to the plus group at first birth, and at most 1."""

    calf_survival: float
    z: float
    selectivity: Array

    @property
    def first_birth(self) -> int:
        return self.selectivity.size - 1

    def births(self, growth: Array | float, survival: Array) -> Array:
        """Births per breeding animal at which a stock grows by the factor `growth` a year."""
        return (growth / survival) ** (self.first_birth - 1) * (growth - survival) / self.calf_survival

    def stable_ages(self, births: Array, survival: Array) -> Array:
        """The stable age structure at a birth rate that at least replaces the stock."""
        growth = np.ones_like(births)
        for _ in range(30):
            gradient = (self.first_birth - 1) / growth + 1 / (growth - survival)
            step = np.log(births / self.births(growth, survival)) / gradient
            growth = growth + step
            if not (np.abs(step) > 1e-7).any():
                break
        numbers = np.empty((self.first_birth + 1, births.size))
        numbers[0], numbers[1] = growth / self.calf_survival, 1
        for age in range(2, self.first_birth + 1):
            numbers[age] = numbers[age - 1] * survival / growth
        numbers[-1] /= 1 - survival / growth
        return numbers / numbers[1:].sum(axis=0)

    def mnpl(self, lambda_max: Array, survival: Array) -> Array:
        """The relative size at which the sustainable kill is largest, by a search over kill rates."""
        low, high = np.zeros_like(survival), np.ones_like(survival)
        steps, columns = np.linspace(0, 1, 17)[:, None], np.arange(survival.size)
        for _ in range(8):
            rates = low + steps * (high - low)
            size, kill = self._equilibrium(rates, np.maximum(lambda_max, 1.0001), survival)
            best = kill.argmax(axis=0)
            low, high = rates[np.maximum(best - 1, 0), columns], rates[np.minimum(best + 1, 16), columns]
        return size[best, columns]

    def _equilibrium(self, rate: Array, lambda_max: Array, survival: Array) -> tuple[Array, Array]:
        """Relative size and kill under a constant kill rate, from the numbers per calf."""
        alive = self.calf_survival * (1 - rate * self.selectivity[0])
        total, exposed = np.zeros_like(rate), np.full_like(rate, self.selectivity[0])
        for age, selected in enumerate(self.selectivity[1:], 1):
            surviving = survival * (1 - rate * selected)
            number = alive / (1 - surviving) if age == self.first_birth else alive
            total, exposed, alive = total + number, exposed + selected * number, alive * surviving
        least, most = self.births(1.0, survival), self.births(lambda_max, survival)
        crowding = 1 - (1 / np.maximum(number, 1e-100) - least) / (most - least)
        size = np.maximum(crowding, 0) ** (1 / self.z)
        return size, rate * exposed * size / np.maximum(total, 1e-100)

    @cached_property
    def takes_all_but_calves(self) -> bool:
        return bool(self.selectivity[0] == 0 and (self.selectivity[1:] == 1).all())


class Herd:
    """Numbers at age for many draws, moved on a year at a time. `size` is that of ages 1 and over."""

    def __init__(
        self,
        life: LifeHistory,
        numbers: Array,
        survival: Array,
        least: Array,
        most: Array,
        z: Array | None = None,
    ) -> None:
        """`least` and `most` are the birth rates at K and in an empty sea. `z` may be given by draw."""
        self.z = z
        self.life, self.survival, self.most, self.span = life, survival, most, most - least
        self.numbers, self._spare = numbers.copy(), np.empty_like(numbers)
        self.size = numbers[1:].sum(axis=0)

    def repeated(self, times: int) -> "Herd":
        state = (self.numbers, self.survival, self.most - self.span, self.most)
        return Herd(self.life, *(np.tile(each, times) for each in (*state, self.z) if each is not None))

    def advance(self, kill: Array) -> None:
        """Take the kill, then natural deaths, then births. A kill that cannot be taken ends the stock."""
        life, old, new = self.life, self.numbers, self._spare
        if life.takes_all_but_calves:
            left = 1 - kill / np.maximum(self.size, 1e-100)
            alive = left > 0
            surviving = self.survival * left * alive
            np.multiply(old[1:-1], surviving, out=new[2:])
            np.multiply(old[0], life.calf_survival * alive, out=new[1])
            new[-1] += old[-1] * surviving
            self.size = self.size * surviving + new[1]
        else:
            rate = kill / np.maximum(np.einsum("a,an->n", life.selectivity, old), 1e-100)
            old *= (1 - life.selectivity[:, None] * rate) * (rate < 1)
            np.multiply(old[1:-1], self.survival, out=new[2:])
            np.multiply(old[0], life.calf_survival, out=new[1])
            new[-1] += old[-1] * self.survival
            self.size = new[1:].sum(axis=0)
        z = life.z if self.z is None else self.z
        crowding = self.size if self.z is None and z == 1 else np.exp(z * np.log(self.size + 1e-300))
        np.multiply(new[-1], np.maximum(self.most - self.span * crowding, 0), out=new[0])
        self.numbers, self._spare = new, old
