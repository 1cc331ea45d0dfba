"""The age-structured model's MNPL. It changes little and smoothly with λ and S, so it is interpolated."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assess.science.population.arrays import Array, Draws
from assess.science.population.life_history import LifeHistory
from assess.science.population.options import SHAPES
from assess.science.population.priors import Uniform

_GRID = 9
_SHAPE_GRID = 40
_LEVELS = np.linspace(0.4, 0.9, 101)


@dataclass(frozen=True)
class MnplTable:
    life: LifeHistory
    lambda_max: Uniform
    adult_survival: Uniform

    def _table(self, z: float) -> Array:
        shares = np.linspace(0, 1, _GRID)
        growth, survival = np.meshgrid(self.lambda_max.quantile(shares), self.adult_survival.quantile(shares))
        return replace(self.life, z=z).mnpl(growth.ravel(), survival.ravel()).reshape(growth.shape)

    @cached_property
    def _levels(self) -> Array:
        return self._table(self.life.z)

    @cached_property
    def _log_shapes(self) -> Array:
        """By survival, growth and MNPL."""
        shapes = np.geomspace(*SHAPES, _SHAPE_GRID)
        levels = np.array([self._table(z) for z in shapes]).reshape(_SHAPE_GRID, -1)
        return np.array([np.interp(_LEVELS, own, np.log(shapes)) for own in levels.T]).reshape(
            _GRID, _GRID, -1
        )

    def _place(self, values: Draws) -> tuple[Array, Array]:
        return (
            self.adult_survival.position(values["adult_survival"]) * (_GRID - 1),
            self.lambda_max.position(values["lambda_max"]) * (_GRID - 1),
        )

    def mnpl(self, values: Draws) -> Array:
        """At the life history's z."""
        down, across = self._place(values)
        row, column = (np.clip(each.astype(int), 0, _GRID - 2) for each in (down, across))
        table, down, across = self._levels, down - row, across - column
        above, below = (
            table[at, column] * (1 - across) + table[at, column + 1] * across for at in (row, row + 1)
        )
        return above * (1 - down) + below * down

    def shape(self, values: Draws) -> Array:
        """The z that gives each draw its `mnpl`."""
        from scipy.ndimage import map_coordinates

        level = np.interp(values["mnpl"], _LEVELS, np.arange(_LEVELS.size))
        return np.exp(
            map_coordinates(self._log_shapes, [*self._place(values), level], order=1, mode="nearest")
        )
