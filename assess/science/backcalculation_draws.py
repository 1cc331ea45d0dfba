"""Artificial data sets for the back-calculation's Monte Carlo limits (Wade 1993)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.science.uncertain_kills import UncertainKill as UncertainKill
from assess.science.uncertain_kills import drawn, drawn_kills, spreads

Array = NDArray[np.float64]

# A Gaussian draw of abundance is raised to this share of the estimate: a stock all but gone.
SMALLEST_DRAW = 1e-3
_BLOCK = 8192
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Estimates:
    """A survey and the kills that lead up to it. `kills` includes the `uncertain` parts."""

    survey: float
    survey_se: float
    kills: Array
    uncertain: tuple[UncertainKill, ...] = ()
    lognormal: bool = False


def data_sets(
    estimates: Estimates, count: int, rng: np.random.Generator, block: int = _BLOCK
) -> Iterator[tuple[Array, Array]]:
    """`count` draws of the survey and the kills (years by draws), in blocks that bound the memory.

    Nearly all the error in relative size comes from two normal deviates: the survey's and that of the
    total kill. Those follow a randomly shifted golden-ratio lattice, which covers the plane far more
    evenly than random points do. Each draw still has the stated distribution.
    """
    from scipy.special import ndtri

    weights = spreads(estimates.uncertain, len(estimates.kills)).sum(axis=0)[:, None]
    direction = weights / (math.sqrt(np.sum(weights**2)) or 1.0)
    shift = rng.random(2)
    for start in range(0, count, block):
        index = np.arange(start, min(start + block, count))
        lattice = np.array([(index + shift[0]) / count, (index * _GOLDEN + shift[1]) % 1])
        of_survey, of_total = ndtri(np.clip(lattice, 1e-12, 1 - 1e-12))
        deviates = rng.standard_normal((len(direction), len(index)))
        deviates += direction * (of_total - np.sum(direction * deviates, axis=0))
        surveys = drawn(estimates.survey, estimates.survey_se, of_survey, estimates.lognormal)
        kills = drawn_kills(estimates.kills, estimates.uncertain, deviates, estimates.lognormal)
        yield np.maximum(surveys, SMALLEST_DRAW * estimates.survey), kills.astype(float, copy=False)
