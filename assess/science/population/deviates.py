"""Many standard normal deviates, of which the surveys can tell only a few combinations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assess.science.population.arrays import Array, Draws
from assess.science.population.observations import Observations
from assess.science.population.priors import Prior, StandardNormal
from assess.science.population.variates import normal_deviates
from assess.science.uncertain_kills import UncertainKill, drawn_kills, spreads

# A combination is worth learning if it moves the surveys by this many of their standard deviations.
_LEAST_EFFECT = 0.5


@dataclass(frozen=True)
class Deviates:
    """The sampler draws the combinations along `directions` as parameters. The rest come from their prior.

    The directions are orthonormal, so their choice affects speed alone.
    """

    name: str
    directions: Array

    @classmethod
    def seen_by(cls, name: str, effects: Array, most: int) -> "Deviates":
        """`effects` are by survey and deviate, in the surveys' standard deviations."""
        _, sizes, directions = np.linalg.svd(effects, full_matrices=False)
        kept = directions[sizes > _LEAST_EFFECT][:most]
        # Libraries differ in the sign and the last digits that they give.
        signs = np.sign(np.einsum("kd,d->k", kept, np.sqrt(np.arange(1, kept.shape[1] + 1))))
        return cls(name, (kept * np.where(signs, signs, 1)[:, None]).round(6).astype(np.float32))

    @property
    def priors(self) -> dict[str, Prior]:
        return {f"_{self.name}_{at}": StandardNormal() for at in range(len(self.directions))}

    def draw(self, values: Draws, rng: np.random.Generator) -> Array:
        """By deviate and draw."""
        deviates = normal_deviates(rng, (self.directions.shape[1], next(iter(values.values())).size))
        for name, direction in zip(self.priors, self.directions, strict=True):
            gap = values[name].astype(np.float32) - np.einsum("d,dn->n", direction, deviates)
            deviates += direction[:, None] * gap
        return deviates


@dataclass(frozen=True)
class KillErrors:
    observations: Observations
    parts: Sequence[UncertainKill]

    @cached_property
    def deviates(self) -> Deviates:
        seen = self.observations
        by_year = spreads(self.parts, seen.kills.size)
        taken = np.vstack([np.zeros(by_year.shape[1]), by_year.cumsum(axis=0)])[seen.times]
        n = np.interp(seen.times, seen.times[seen.series == 0], seen.estimates[seen.series == 0])
        return Deviates.seen_by("kills", taken / (n * np.sqrt(seen.log_variances))[:, None], most=3)

    def draw(self, values: Draws, rng: np.random.Generator) -> Array:
        """By year and draw."""
        return drawn_kills(self.observations.kills, self.parts, self.deviates.draw(values, rng))
