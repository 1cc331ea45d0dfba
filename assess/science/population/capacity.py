"""Finding the carrying capacity that brings a stock to a given abundance.

After heavy kills abundance is so sensitive to K that the posterior is a thin, curved ridge. The models with
no process error therefore draw abundance in one year, and solve for K.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assess.science.population.arrays import Array, Indices
from assess.science.population.steering import Guide
from assess.science.population.weights import mean

TOLERANCE = 1e-6
MOST_STEPS = 70

Miss = Callable[[Array, Indices], Array]


@dataclass(frozen=True)
class Forecast:
    """ln K regressed on the parameters of a pilot round, which saves about half of each later search."""

    guide: Guide
    unit: float
    width: float

    @classmethod
    def fit(cls, features: Array, k: Array, shares: Array) -> "Forecast":
        unit = float(k[shares.argmax()])
        log_k = np.log(np.where(shares > 0, k / unit, 1))
        guide = Guide.fit(features, log_k[None], shares)
        variance = mean(np.square(guide.path(features)[0] - log_k), shares)
        return cls(guide, unit, 3 * math.sqrt(variance) + 1e-5)

    def near(self, features: Array) -> tuple[Array, Array]:
        return around(self.unit * np.exp(self.guide.path(features)[0]), self.width)


def of_draws(kills: Array, draws: Indices) -> Array:
    """Kills by year for some of the draws. A single column stands for them all."""
    return kills[:, 0] if kills.shape[1] == 1 else kills.take(draws, axis=1)


def around(k: Array, width: float) -> tuple[Array, Array]:
    return k * math.exp(-width), k * math.exp(width)


def _bracket(miss: Miss, low: Array, high: Array, near: tuple[Array, Array] | None) -> list[Array]:
    """Two ends and their misses: those `near` the root, or else one of them and the bound beyond it."""
    a, b = (np.clip(end, low, high) for end in near or (low, high))
    fa, fb = miss(a, np.arange(a.size)), miss(b, np.arange(b.size))
    under = (fa >= 0) & (a > low)
    if (outside := np.flatnonzero(under | ((fb <= 0) & (b < high)))).size:
        bound, f_bound = np.where(under, low, high), np.zeros_like(fa)
        f_bound[outside] = miss(bound[outside], outside)
        moved = np.where(under, [bound, a, f_bound, fa], [b, bound, fb, f_bound])
        for row, new in zip((a, b, fa, fb), moved, strict=True):
            row[outside] = new[outside]
    return [a, b, fa, fb]


def solve_capacity(
    miss: Miss, low: Array, high: Array, finest: float, near: tuple[Array, Array] | None = None
) -> Array:
    """The K between `low` and `high` at which `miss(k, draws)` rises through zero, or NaN with none.

    This is Chandrupatla's method, inverse quadratic interpolation guarded by bisection, on all draws at
    once. A search ends with no root when its bracket is narrower than the fraction `finest`.
    """
    roots, state = np.full(low.size, np.nan), _bracket(miss, low, high, near)
    active = np.flatnonzero((state[2] <= 0) & (state[3] >= 0))
    a, b, fa, fb = (row[active] for row in state)
    step: Array = np.clip(fa / (fa - fb), 0.01, 0.99)
    for _ in range(MOST_STEPS):
        if not active.size:
            break
        x = a + step * (b - a)
        fx = miss(x, active)
        same = (fx > 0) == (fa > 0)
        c, fc = np.where(same, a, b), np.where(same, fa, fb)
        b, fb = np.where(same, b, a), np.where(same, fb, fa)
        found = np.abs(fx) < TOLERANCE
        roots[active[found]] = x[found]
        going = np.flatnonzero(~found & (np.abs(b - x) > finest * x))
        active = active[going]
        a, b, c, fa, fb, fc = (each[going] for each in (x, b, c, fx, fb, fc))
        step = _next_step(a, b, c, fa, fb, fc)
    return roots


def _next_step(a: Array, b: Array, c: Array, fa: Array, fb: Array, fc: Array) -> Array:
    xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
    smooth = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
    quadratic = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    return np.where(smooth, quadratic, 0.5)
