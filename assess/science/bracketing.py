"""Many one-dimensional root searches at once.

SciPy's elementwise solver takes longer to import than these searches take to run, and cannot choose
among several roots.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Function = Callable[..., Array]

_TOLERANCE = 1e-13
_SCAN = np.linspace(0, 1, 49)
_ZOOMS = 4


def bracketed_root(function: Function, low: ArrayLike, high: ArrayLike, *args: ArrayLike) -> Array:
    """The root of `function(x, *args)` between two ends, by the Anderson-Björck rule of false position.

    NaN where the ends have the same sign. Each element stops on its own, whatever it is solved with.
    """
    old, new = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    f_old, f_new = function(old, *args), function(new, *args)
    bracketed = f_old * f_new <= 0
    active = bracketed & (f_new != 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        for _ in range(200):
            if not active.any():
                break
            trial = np.where(active, new - f_new * (new - old) / (f_new - f_old), new)
            f_trial = function(trial, *args)
            crossed = f_trial * f_new < 0
            shrink = 1 - f_trial / f_new
            f_old = np.where(crossed, f_new, f_old * np.where(shrink > 0.1, shrink, 0.5))
            old = np.where(crossed, new, old)
            new, f_new = trial, f_trial
            active = active & (np.abs(f_new) > _TOLERANCE) & (np.abs(new - old) > _TOLERANCE / 100)
    return np.where(bracketed, new, np.nan)


def falling_root(function: Function, low: float, high: float, *args: Array) -> Array:
    """The root at which `function(x, *args)` passes from above zero to below, or NaN.

    The function may rise, fall and rise again. Where a scan shows it turning just short of zero, the turn
    is scanned again, so that two roots close together are not missed. `args` are one-dimensional.
    """
    ends = np.full((2, args[0].size), np.nan)
    cells = np.arange(args[0].size)
    left, right = np.full(cells.size, low), np.full(cells.size, high)
    for _ in range(1 + _ZOOMS):
        x = left[:, None] + (right - left)[:, None] * _SCAN
        f = function(x, *(arg[cells, None] for arg in args))
        crossing = (f[:, :-1] > 0) & (f[:, 1:] <= 0)
        found, at = crossing.any(axis=1), crossing.argmax(axis=1)
        ends[:, cells[found]] = x[found, at[found]], x[found, at[found] + 1]
        near, left, right = _near_misses(x[~found], f[~found])
        cells = cells[~found][near]
        if not cells.size:
            break
    roots = ends[0].copy()
    solved = ~np.isnan(roots)
    roots[solved] = bracketed_root(function, *ends[:, solved], *(arg[solved] for arg in args))
    return roots


def _near_misses(x: Array, f: Array) -> tuple[NDArray[np.bool_], Array, Array]:
    """The rows whose falling stretch ends close to zero, and the interval around that end."""
    rows, last = np.arange(len(f)), f.shape[1] - 1
    falling = f[:, 1:] < f[:, :-1]
    top, bottom = falling.argmax(axis=1), last - falling[:, ::-1].argmax(axis=1)
    turn = np.where(f[rows, top] <= 0, top, bottom)
    before, after = np.maximum(turn - 1, 0), np.minimum(turn + 1, last)
    reach = np.abs(f[rows, before] - f[rows, turn]) + np.abs(f[rows, after] - f[rows, turn])
    near = falling.any(axis=1) & (np.abs(f[rows, turn]) < reach)
    return near, x[rows, before][near], x[rows, after][near]


def first_true(holds: Callable[[Array], NDArray[np.bool_]], high: float) -> float:
    """The smallest value from 0 to `high` at which a condition holds, to one part in 10⁷, or NaN."""
    low = 0.0
    for _ in range(3):
        x = np.linspace(low, high, 251)
        met = holds(x)
        if not met.any():
            return np.nan
        at = int(met.argmax())
        if at == 0:
            return float(x[0])
        low, high = x[at - 1], x[at]
    return float(high)
