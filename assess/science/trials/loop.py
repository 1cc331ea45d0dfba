"""Surveys, limits and kills in a loop. Numbers of animals are shares of K, in single precision.

    N[t+1] = max(N + r N (1 - N^z) - kill, 0)

A survey is lognormal with mean N. It sets a limit that holds until the next, and each year's kill is normal
about the limit, and never negative.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from assess.science.population.arrays import Array
from assess.science.population.logistic import grown
from assess.science.population.variates import normal_deviates
from assess.science.reference_points import log_sd

YEARS = 100
DIE_OFF_YEAR = 50
# The course and the limits are kept for this many replicates.
FOLLOWED = 2000
_BLOCK = 16_384

# From the estimates so far, by survey and replicate, to Nmin.
Estimator = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Stocks:
    """Growth, shape and first size by draw. The replicates take the draws in turn."""

    r: Array
    z: Array
    start: Array


@dataclass(frozen=True)
class World:
    """What is true. `cv` is the one that the surveys state, and `stocks` replace `r`, `z` and `start`.

    `unseen` is a yearly kill beyond the limit's reach, and `die_off` a single loss, as shares of the stock.
    """

    r: float
    z: float
    start: float
    cv: float
    true_cv: float
    interval: int
    kill_cv: float = 0.3
    unseen: float = 0.0
    die_off: float = 0.0
    stocks: Stocks | None = None


@dataclass(frozen=True)
class Noise:
    """Standard normal deviates for a block of replicates, by survey and by year."""

    surveys: Array
    kills: Array

    def first(self, count: int) -> "Noise":
        return Noise(self.surveys[:, :count], self.kills[:, :count])


def draw_noise(replicates: int, interval: int, rng: np.random.Generator) -> list[Noise]:
    """Enough for surveys at least `interval` years apart."""
    sizes = (min(_BLOCK, replicates - start) for start in range(0, replicates, _BLOCK))
    rows = math.ceil(YEARS / interval), YEARS
    return [Noise(*(normal_deviates(rng, (count, size)) for count in rows)) for size in sizes]


@dataclass(frozen=True)
class Simulated:
    """`sizes` are those at the end. `course` is by year and `nmins` by survey, for the first replicates."""

    sizes: Array
    course: Array
    nmins: Array


def simulate(
    world: World, estimator: Estimator, rate: float, years: int, noise: Sequence[Noise]
) -> Simulated:
    """`rate` is the mean true kill, as a share of Nmin."""
    blocks = [_block(world, estimator, rate, years, own, at * _BLOCK) for at, own in enumerate(noise)]
    return Simulated(np.concatenate([block.sizes for block in blocks]), blocks[0].course, blocks[0].nmins)


def _block(
    world: World, estimator: Estimator, rate: float, years: int, noise: Noise, first: int
) -> Simulated:
    count = noise.kills.shape[1]
    r: Array = np.array(world.r, np.float32)
    z: Array | float = world.z
    size = np.full(count, world.start, np.float32)
    if stocks := world.stocks:
        taken = np.arange(first, first + count) % stocks.r.size
        r, z, size = (own[taken].astype(np.float32) for own in (stocks.r, stocks.z, stocks.start))
    spread = log_sd(world.true_cv)
    estimates = np.exp(spread * noise.surveys[: math.ceil(years / world.interval)] - spread**2 / 2)
    followed = 0 if first else min(FOLLOWED, count)
    course, nmins = np.empty((years + 1, followed), np.float32), np.empty((len(estimates), followed))
    zero, kill = np.zeros_like(size), np.empty_like(size)
    for year in range(years):
        course[year] = size[:followed]
        survey, since = divmod(year, world.interval)
        if not since:
            estimates[survey] *= size
            nmin = estimator(estimates[: survey + 1]).astype(np.float32, copy=False)
            nmins[survey], mean = nmin[:followed], rate * nmin
            scatter = world.kill_cv * mean
        np.multiply(noise.kills[year], scatter, out=kill)
        np.maximum(np.add(kill, mean, out=kill), zero, out=kill)
        if world.unseen:
            kill += world.unseen * size
        size = grown(size, r, z)
        np.maximum(np.subtract(size, kill, out=size), zero, out=size)
        if year == DIE_OFF_YEAR:
            size *= 1 - world.die_off
    course[years] = size[:followed]
    return Simulated(size, course, nmins)
