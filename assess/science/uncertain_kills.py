"""Kills as a function of standard normal deviates.

    kill = (estimate or place in its range + SE × deviate) × (multiplier + SD × deviate)

Neither factor falls below zero. A place is the normal probability of a deviate, and so is uniform.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess.science.reference_points import log_sd

Array = NDArray[np.floating[Any]]


@dataclass(frozen=True)
class UncertainKill:
    """A part of the kill in the year at `position`. Parts that name the same deviate err together.

    A kill with a `place` is uniform between its `bounds`. Any kill stays within them.
    """

    position: int
    kill: float
    se: float
    deviate: int | None
    bounds: tuple[float, float] = (0.0, math.inf)
    place: int | None = None
    multiplier: float = 1.0
    multiplier_sd: float = 0.0
    multiplier_deviate: int | None = None

    @property
    def spreads(self) -> dict[int, float]:
        """The standard deviation, in animals, that each of its deviates gives it."""
        each = (
            (self.deviate, self.se * self.multiplier),
            (self.place, (self.bounds[1] - self.bounds[0]) / math.sqrt(12) * self.multiplier),
            (self.multiplier_deviate, self.kill * self.multiplier_sd),
        )
        return {deviate: spread for deviate, spread in each if deviate is not None}


def spreads(parts: Sequence[UncertainKill], years: int) -> Array:
    """By year and deviate."""
    table = np.zeros((years, 1 + max((at for part in parts for at in part.spreads), default=-1)))
    for part in parts:
        for deviate, spread in part.spreads.items():
            table[part.position, deviate] += spread
    return table


def drawn(estimate: float, se: float, deviates: Array, lognormal: bool) -> Array:
    if lognormal and estimate > 0:
        return estimate * np.exp(log_sd(se / estimate) * deviates)
    return estimate + se * deviates


def drawn_kills(
    totals: Array, parts: Sequence[UncertainKill], deviates: Array, lognormal: bool = False
) -> Array:
    """By year and draw, in the precision of the deviates. `totals` include the `parts`."""
    exact = totals.copy()
    for part in parts:
        exact[part.position] -= part.kill * part.multiplier
    kills = np.repeat(np.maximum(exact, 0).astype(deviates.dtype)[:, None], deviates.shape[1], axis=1)
    places = {at: _uniform(deviates[at]) for at in {part.place for part in parts} if at is not None}
    for part in parts:
        low, high = part.bounds
        amount: Any = part.kill if part.place is None else low + (high - low) * places[part.place]
        if part.deviate is not None:
            amount = amount - part.kill + drawn(part.kill, part.se, deviates[part.deviate], lognormal)
            amount = amount.clip(low, high)
        factor: Any = part.multiplier
        if part.multiplier_deviate is not None:
            factor = np.maximum(factor + part.multiplier_sd * deviates[part.multiplier_deviate], 0)
        kills[part.position] += amount * factor
    return kills


def _uniform(deviates: Array) -> Array:
    from scipy.special import ndtr

    return ndtr(deviates)
