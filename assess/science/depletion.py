"""Relative size from a back-calculation, with its Monte Carlo limits, for one model or a grid of them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.science.backcalculation import historical_size_grid, historical_sizes, shape_for, trajectories
from assess.science.backcalculation_draws import Estimates, data_sets
from assess.science.intervals import PERCENTILES_95

Array = NDArray[np.float64]

# Fewer animals than a breeding pair cannot have led to the stock that was surveyed.
_FEWEST_ANIMALS = 2.0
_LARGEST_MISS = 1e-3
_POINT_TOLERANCE = 1e-14
_BAND_DRAWS = 2000
_SOLVED_RANKS = 65


@dataclass(frozen=True)
class Depletion:
    """`limits` are the 95% limits of relative size, and `cv` is its CV."""

    limits: tuple[float, float]
    cv: float
    p_below_mnpl: float
    historical_limits: tuple[float, float]


@dataclass(frozen=True)
class Cell:
    """The values are NaN where no history meets the survey."""

    rmax: float
    mnpl: float
    historical_size: float
    relative_size: float
    lower: float
    upper: float
    p_below_mnpl: float


def best_trajectory(estimates: Estimates, rmax: float, mnpl: float) -> Array | None:
    """N in each year from the point estimates, starting at Nh, or None if no history meets the survey."""
    path = _best_trajectories(estimates, rmax, shape_for([mnpl], rmax))[:, 0]
    return None if np.isnan(path[0]) else path


def _best_trajectories(estimates: Estimates, rmax: Array | float, z: Array) -> Array:
    """Years by models. A column is NaN if it passes through extinction or cannot reach the survey."""
    survey, kills = np.array([estimates.survey]), estimates.kills[:, None]
    historical = historical_sizes(survey, kills, rmax, z, tolerance=_POINT_TOLERANCE)[:, 0]
    paths = trajectories(historical, kills, rmax, z)
    survives = paths.min(axis=0) >= min(_FEWEST_ANIMALS, estimates.survey / 2)
    meets = np.abs(paths[-1] / estimates.survey - 1) < _LARGEST_MISS
    return np.where(survives & meets, paths, np.nan)


def depletion(
    estimates: Estimates,
    rmax: float,
    mnpl: float,
    historical_size: float,
    draws: int,
    rng: np.random.Generator,
) -> Depletion:
    z = shape_for(mnpl, rmax)
    per_animal = historical_size / (estimates.survey + estimates.kills.sum())
    blocks = []
    for surveys, kills in data_sets(estimates, draws, rng):
        guess = per_animal * (surveys + kills.sum(axis=0))
        blocks.append((surveys, historical_sizes(surveys, kills, rmax, z, guess)[0]))
    surveyed, historical = np.concatenate(blocks, axis=1)
    relative = surveyed / historical
    return Depletion(
        limits=tuple(np.percentile(relative, PERCENTILES_95)),
        cv=float(relative.std() / relative.mean()),
        p_below_mnpl=float(np.mean(relative < mnpl)),
        historical_limits=tuple(np.percentile(historical, PERCENTILES_95)),
    )


def trajectory_limits(estimates: Estimates, rmax: float, mnpl: float, rng: np.random.Generator) -> Array:
    """The lower and upper 95% limits of N, each by year."""
    z = float(shape_for(mnpl, rmax))
    ((surveys, kills),) = data_sets(estimates, _BAND_DRAWS, rng, block=_BAND_DRAWS)
    historical = historical_sizes(surveys, kills, rmax, z, tolerance=_POINT_TOLERANCE)[0]
    return np.percentile(np.maximum(trajectories(historical, kills, rmax, z), 0), PERCENTILES_95, axis=1)


def depletion_grid(
    estimates: Estimates, rates: Array, levels: Array, draws: int, rng: np.random.Generator
) -> Iterator[Cell]:
    """Every Rm in the evenly spaced `rates` with every MNPL in `levels`.

    The cells share their draws, so that the contours are smooth.
    """
    ((surveys, kills),) = data_sets(estimates, draws, rng, block=draws)
    shapes = shape_for(levels, rates[:, None])
    starts = _best_trajectories(estimates, np.repeat(rates, len(levels)), shapes.ravel())[0]
    solve = historical_size_grid if estimates.uncertain else _grid_with_fixed_kills
    rows = solve(surveys, kills, rates, levels)
    for rmax, best, historical in zip(rates.tolist(), starts.reshape(shapes.shape), rows, strict=True):
        relative = surveys / historical
        limits = np.percentile(relative, PERCENTILES_95, axis=1)
        below = np.mean(relative < levels[:, None], axis=1)
        columns = np.where(np.isnan(best), np.nan, [best, estimates.survey / best, *limits, below])
        for mnpl, values in zip(levels.tolist(), columns.T.tolist(), strict=True):
            yield Cell(rmax, mnpl, *values)


def _grid_with_fixed_kills(surveys: Array, kills: Array, rates: Array, levels: Array) -> Iterator[Array]:
    """Nh then rises with the survey alone, so a few draws are solved and the rest interpolated.

    Those that set the limits are among the solved. Centuries of catches usually come with no CVs.
    """
    last = len(surveys) - 1
    at_limits = last * np.array(PERCENTILES_95) / 100
    ranks = np.concatenate([np.linspace(0, last, _SOLVED_RANKS), np.floor(at_limits), np.ceil(at_limits)])
    solved = np.unique(np.sort(surveys)[ranks.astype(int)])
    for sizes in historical_size_grid(solved, kills[:, : len(solved)], rates, levels):
        yield np.array([np.interp(surveys, solved, row) for row in sizes])
