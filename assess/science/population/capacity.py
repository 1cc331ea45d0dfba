"""Finding the carrying capacity that brings a stock to a given abundance.

After heavy kills abundance is so sensitive to K that the posterior is a thin, curved ridge. The models with
no process error therefore draw abundance in one year, and solve for K.
"""

from collections.abc import Callable

import numpy as np

from assess.science.population.arrays import Array, Indices

TOLERANCE = 1e-6
MOST_STEPS = 70


def solve_capacity(miss: Callable[[Array, Indices], Array], low: Array, high: Array, finest: float) -> Array:
    """The K between `low` and `high` at which `miss(k, draws)` rises through zero, or NaN with none.

    This is Chandrupatla's method, inverse quadratic interpolation guarded by bisection, on all draws at once.
    A search ends with no root once its bracket is narrower than the fraction `finest`.
    """
    roots, active = np.full(low.size, np.nan), np.arange(low.size)
    state = np.array([low, high, miss(low, active), miss(high, active)])
    bracketed = (state[2] < 0) & (state[3] > 0)
    active = active[bracketed]
    a, b, fa, fb = (row[bracketed] for row in state)
    step = np.clip(fa / (fa - fb), 0.01, 0.99)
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
