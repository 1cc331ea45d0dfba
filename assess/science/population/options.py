"""What any of the models may be unsure of, besides its own parameters."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from assess.science.population.arrays import Array, Draws
from assess.science.population.deviates import KillErrors
from assess.science.population.priors import Prior, Uniform

# From an MNPL of 0.37 to one of 0.96.
SHAPES = (0.02, 130.0)


@dataclass(frozen=True)
class Options:
    """With a prior on `mnpl`, each draw has its own z."""

    kills: KillErrors | None = None
    extra_cv: Uniform | None = None
    mnpl: Uniform | None = None

    @property
    def reported(self) -> dict[str, Uniform]:
        return {name: prior for name, prior in (("extra_cv", self.extra_cv), ("mnpl", self.mnpl)) if prior}

    @property
    def priors(self) -> dict[str, Prior]:
        return {**self.reported, **(self.kills.deviates.priors if self.kills else {})}

    def drawn_kills(self, values: Draws, rng: np.random.Generator) -> Array | None:
        return self.kills.draw(values, rng) if self.kills else None


NO_OPTIONS = Options()


def mnpl(z: float) -> float:
    """The relative size at which `N (1 - (N/K)^z)` is largest."""
    return float((1 + z) ** (-1 / z))


@cache
def _shapes() -> tuple[Array, Array]:
    z = np.geomspace(*SHAPES, 2000)
    return (1 + z) ** (-1 / z), z


def shape_at(levels: Array) -> Array:
    """The inverse of `mnpl`."""
    return np.interp(levels, *_shapes())


def shape_quantities(z: float, values: Draws, like: Array) -> dict[str, Array]:
    """MNPL by draw, and z too where it is drawn."""
    if "mnpl" in values:
        return {"mnpl": values["mnpl"], "z": shape_at(values["mnpl"])}
    return {"mnpl": np.full_like(like, mnpl(z))}


def named(values: Draws) -> dict[str, Array]:
    """The parameters, less those that only the sampler needs."""
    return {name: own for name, own in values.items() if not name.startswith(("_", "scale_"))}
