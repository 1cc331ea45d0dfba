"""Back-calculation of a stock's historical size (Wade 1993, equations 3 and 4).

    N[t+1] = N[t] - K[t] + R[t] (N[t] - K[t] / 2)        R[t] = Rm (1 - (N[t] / Nh)^z)

The stock starts at Nh, and Nh is solved so that the last N equals the survey. Kills are arrays of years
by data sets, and surveys have one value per data set.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]

TOLERANCE = 1e-6
# A finer tolerance serves only to meet the survey where it is very sensitive to Nh.
_SMALLEST_MISS = 1e-10
_SECANT_STEPS = 8
_EXTRAPOLATION_ROWS = 5
_NODES = 11
_ROUGHNESS = 2e-5
# Below this share of Nh, (N/Nh)^z is taken at the floor, so that a negative N has a logarithm.
_FLOOR = 1e-12


def shape_for(mnpl: ArrayLike, rmax: ArrayLike) -> Array:
    """The z that puts the largest sustainable kill, `R N / (1 + R/2)`, at MNPL.

    Its derivative is zero where `(1 - y)(1 + Rm (1 - y) / 2) = z y`, with `y = MNPL^z`.
    """
    level, rate = np.broadcast_arrays(np.asarray(mnpl, dtype=float), np.asarray(rmax, dtype=float))
    low, high = np.full(level.shape, 1e-3), np.full(level.shape, 1e3)
    # Bisection takes a whole grid at once, and spares a run the import of scipy.optimize.
    for _ in range(64):
        z = (low + high) / 2
        y = level**z
        above = (1 - y) * (1 + rate * (1 - y) / 2) > z * y
        low, high = np.where(above, low, z), np.where(above, z, high)
    return (low + high) / 2


def _relative_sizes(
    historical: Array, kills: Iterator[Array], rmax: Array | float, z: Array | float
) -> Iterator[Array]:
    """N/Nh after each year, in one array that is overwritten.

    A stock that dies out carries on below zero, which keeps the last size continuous and rising in Nh.
    """
    size, per_animal = np.ones(historical.shape), 0.5 / historical
    rate, half_kill = np.empty(size.shape), np.empty(size.shape)
    decline, growth = -rmax, 1 + rmax
    for kill in kills:
        np.maximum(size, _FLOOR, out=rate)
        np.log(rate, out=rate)
        rate *= z
        np.exp(rate, out=rate)
        rate *= decline
        rate += growth
        np.multiply(kill, per_animal, out=half_kill)
        size -= half_kill
        size *= rate
        size -= half_kill
        yield size


def trajectories(historical: Array, kills: Array, rmax: Array | float, z: Array | float) -> Array:
    """N at the start of each year, from the first kill's to the survey's, along the first axis."""
    later = [size * historical for size in _relative_sizes(historical, iter(kills), rmax, z)]
    return np.array([historical, *later])


def _last_size(historical: Array, kills: Iterator[Array], rmax: Array, z: Array) -> Array:
    *_, size = _relative_sizes(historical, kills, rmax, z)
    return size * historical


def historical_sizes(
    surveys: Array,
    kills: Array,
    rmax: ArrayLike,
    z: ArrayLike,
    guess: ArrayLike | None = None,
    tolerance: float = TOLERANCE,
) -> Array:
    """Nh for each pair of Rm and z (rows) and data set (columns), within a relative `tolerance`."""
    shapes = np.atleast_1d(np.asarray(z, dtype=float))
    slope = np.full((len(shapes), len(surveys)), 2.0)
    return _solve(surveys, kills, rmax, shapes, guess, slope, tolerance)


def historical_size_grid(surveys: Array, kills: Array, rates: Array, levels: Array) -> Iterator[Array]:
    """Nh by MNPL (rows) and data set (columns), for each of the evenly spaced `rates` in turn.

    Nh is smooth in MNPL, so it is solved at a few Chebyshev points and interpolated to the `levels`.
    A data set whose last Chebyshev coefficients are not negligible is solved at every level.
    """
    points = chebpts2(_NODES)
    centre, radius = (levels.max() + levels.min()) / 2, (levels.max() - levels.min()) / 2
    to_coefficients = np.linalg.inv(chebvander(points, _NODES - 1))
    to_levels = chebvander((levels - centre) / radius, _NODES - 1)
    rows = _rows(surveys, kills, rates, shape_for(centre + radius * points, rates[:, None]))
    for rmax, z, at_points in zip(rates.tolist(), shape_for(levels, rates[:, None]), rows, strict=True):
        # einsum adds in a fixed order, where a threaded matrix product need not.
        coefficients = np.einsum("cp,pd->cd", to_coefficients, at_points)
        sizes = np.einsum("lc,cd->ld", to_levels, coefficients)
        rough = np.abs(coefficients[-2:]).sum(axis=0) > _ROUGHNESS * coefficients[0]
        if rough.any():
            sizes[:, rough] = historical_sizes(surveys[rough], kills[:, rough], rmax, z, sizes[:, rough])
        yield sizes


def _rows(surveys: Array, kills: Array, rates: Array, shapes: Array) -> Iterator[Array]:
    """Each rate starts from a polynomial through the rows before it, which one pass often confirms."""
    slope = np.ones((shapes.shape[1], len(surveys)))
    solved: list[Array] = []
    for rmax, z in zip(rates.tolist(), shapes, strict=True):
        terms = (-((-1) ** lag) * math.comb(len(solved), lag) * row for lag, row in enumerate(solved, 1))
        sizes = _solve(surveys, kills, rmax, z, sum(terms) if solved else None, slope, TOLERANCE)
        solved = [sizes, *solved[: _EXTRAPOLATION_ROWS - 1]]
        yield sizes


def _solve(
    surveys: Array,
    kills: Array,
    rmax: ArrayLike,
    z: Array,
    guess: ArrayLike | None,
    slope: Array,
    tolerance: float,
) -> Array:
    """`slope` holds first estimates of dN/dNh, and is left with better ones."""
    rates = np.broadcast_to(np.asarray(rmax, dtype=float), z.shape)
    # With no recruitment Nh is the survey plus every kill, and recruitment can only lower that. It is
    # below the survey only if the stock overshoots Nh, by at most a year's growth.
    low = np.broadcast_to(surveys / (1 + rates[:, None]), slope.shape)
    high = np.broadcast_to(surveys + kills.sum(axis=0), slope.shape)
    start = high if guess is None else np.clip(guess, low, high)

    def miss(historical: Array, which: Indices) -> Array:
        if len(which) == slope.size:
            whole = _last_size(historical.reshape(slope.shape), iter(kills), rates[:, None], z[:, None])
            return (whole - surveys).ravel()
        rows, columns = np.divmod(which, len(surveys))
        own_kills = (kill[columns] for kill in kills)
        return _last_size(historical, own_kills, rates[rows], z[rows]) - surveys[columns]

    # The last N rises at least as fast as N/Nh times Nh, so a relative miss bounds the error in Nh.
    near_enough = np.broadcast_to(max(tolerance, _SMALLEST_MISS) * surveys, slope.shape).ravel()
    roots = _roots(miss, start.ravel(), low.ravel(), high.ravel(), slope.reshape(-1), near_enough, tolerance)
    return roots.reshape(slope.shape)


def _roots(
    miss: Callable[[Array, Indices], Array],
    at: Array,
    low: Array,
    high: Array,
    slope: Array,
    near_enough: Array,
    tolerance: float,
) -> Array:
    """Many rising functions' roots, by secant steps held inside a bracket, and bisection where they stall.

    A root is done when its miss is `near_enough` or its bracket is within the relative `tolerance`.
    """
    roots = np.empty(at.shape)
    which: Indices = np.arange(at.size)
    error = miss(at, which)
    steps = 0
    while True:
        low, high = np.where(error < 0, at, low), np.where(error < 0, high, at)
        step = -error / slope[which]
        roots[which] = np.clip(at + step, low, high)
        unsolved = np.flatnonzero((np.abs(error) > near_enough[which]) & (high - low > tolerance * low))
        if not unsolved.size:
            return roots
        which = which[unsolved]
        at, error, step, low, high = (values[unsolved] for values in (at, error, step, low, high))
        # A step of at least half the tolerance crosses a root that is nearer, and so closes the bracket.
        trial = at + np.copysign(np.maximum(np.abs(step), tolerance * low / 2), step)
        steps += 1
        trusted = (low < trial) & (trial < high) & (steps <= _SECANT_STEPS or steps % 2 == 0)
        trial = np.where(trusted, trial, (low + high) / 2)
        trial_error = miss(trial, which)
        secant = (trial_error - error) / (trial - at)
        slope[which] = np.where(secant > 0, secant, slope[which])
        at, error = trial, trial_error
