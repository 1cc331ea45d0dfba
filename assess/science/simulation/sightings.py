"""Schools seen from a line transect. Distances are in km."""

from dataclasses import dataclass

import numpy as np
from numpy.random import RandomState

from assess.science.simulation.population import Array


@dataclass(frozen=True)
class Observer:
    """Detection follows a hazard rate out to `reach`, whatever the kind or size of school."""

    scale: float
    shape: float
    reach: float

    def detection(self, distance: Array) -> Array:
        return -np.expm1(-((distance / self.scale) ** -self.shape))

    def detection_probability(self, truncation: float) -> float:
        """The mean within the truncation distance, by the midpoint rule."""
        steps = 10_000
        return float(self.detection((np.arange(steps) + 0.5) * truncation / steps).mean())


def schools_seen(
    observer: Observer, effort: float, density: float, mean_size: float, rng: RandomState
) -> tuple[Array, Array]:
    """The distances and sizes of the schools seen on one leg, where `density` is in animals per km².

    Schools are scattered at random, and their sizes are one more than a negative binomial count.
    """
    present = rng.poisson(2 * observer.reach * effort * density / mean_size)
    distances = observer.reach * (1 - rng.uniform(size=present))
    seen = distances[rng.uniform(size=present) < observer.detection(distances)]
    dispersion = 2
    sizes = 1 + rng.negative_binomial(dispersion, dispersion / (dispersion + mean_size - 1), len(seen))
    return seen, sizes.astype(float)
