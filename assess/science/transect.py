"""Stratified line-transect abundance (Wade 1993, equations 1 and 2), and its error in two ways."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assess.science import detection
from assess.science.bracketing import Array
from assess.science.detection import Fit, Key

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]

_BLOCK_CELLS = 2_000_000
_STEP = 1e-6


@dataclass(frozen=True)
class Design:
    """A survey within its truncation distance, in km.

    The units of resampling are the legs, and after them any sightings that lie on no leg. A category is a
    kind of school: of the stock, of another, or unidentified. `candidates[u, c]` says whether the schools
    of unidentified category `u` may be of identified category `c`.
    """

    truncation: float
    area: Array  # by stratum
    stratum_pool: Index
    effort: Array  # by leg
    leg_stratum: Index
    distance: Array  # by sighting; where any is binned, the two ends of each
    size: Array  # NaN where unknown
    unit: Index
    category: Index
    pool: Index  # the detection function that a sighting helps to fit, or -1
    of_stock: Mask  # by category
    candidates: Mask

    @cached_property
    def units(self) -> int:
        return max(len(self.effort), int(self.unit.max()) + 1)

    @cached_property
    def pools(self) -> int:
        return int(self.pool.max()) + 1

    @cached_property
    def block(self) -> int:
        """How many rows of weights to work on at once."""
        return max(1, _BLOCK_CELLS // (self.units + len(self.unit) + self.area.size * self.of_stock.size))


class Estimate(NamedTuple):
    """Each field has a row for each resample. The abundances have a column for each stratum."""

    probability: Array  # a column for each pool
    identified: Array
    prorated: Array
    converged: Mask

    @property
    def n(self) -> Array:
        return self.identified + self.prorated


def fit_pools(design: Design, key: Key) -> list[Fit]:
    weights = np.ones((1, design.units))
    tallies = (_tally(design, pool, weights) for pool in range(design.pools))
    return [detection.fit(key, distances, counts[0]) for distances, counts in tallies]


def point_estimate(design: Design, fits: list[Fit]) -> Estimate:
    probability = np.array([[fit.probability for fit in fits]])
    converged = np.array([all(fit.converged for fit in fits)])
    return Estimate(probability, *_abundance(design, np.ones((1, design.units)), probability), converged)


def bootstrap(
    design: Design, key: Key, fits: list[Fit], resamples: int, rng: np.random.Generator
) -> Estimate:
    """Every step again on each resample: detection, encounter rate, school size and proration."""
    blocks = []
    for done in range(0, resamples, design.block):
        weights = _resample(design, min(design.block, resamples - done), rng)
        refits = [
            detection.refit(key, fit.parameters, *_tally(design, pool, weights))
            for pool, fit in enumerate(fits)
        ]
        probability = np.column_stack([refit.probability for refit in refits])
        converged = np.all([refit.converged for refit in refits], axis=0)
        blocks.append((probability, *_abundance(design, weights, probability), converged))
    return Estimate(*(np.concatenate(field) for field in zip(*blocks, strict=True)))


def steadied(design: Design, resamples: Estimate) -> Array:
    """The resamples' abundances, with the lowest detection probabilities raised to a floor.

    In a few resamples a hazard rate loses its shoulder, and 1 / p is so large that those few would set the
    standard deviation. The floor is two robust deviations below the median of ln p, and raises at most a
    tenth of the resamples.
    """
    tenth, low, median, high = np.quantile(np.log(resamples.probability), [0.1, 0.16, 0.5, 0.84], axis=0)
    floor = np.exp(np.minimum(median - (high - low), tenth))
    return resamples.n * np.minimum(resamples.probability / floor, 1)[:, design.stratum_pool]


def detection_cvs(design: Design, key: Key, fits: list[Fit]) -> Array:
    """The analytic CV of each pool's detection probability."""
    tallies = [_tally(design, pool, np.ones((1, design.units))) for pool in range(design.pools)]
    pairs = zip(fits, tallies, strict=True)
    return np.array([detection.probability_cv(key, fit.parameters, x, n[0]) for fit, (x, n) in pairs])


def analytic_se(design: Design, probability: Array, probability_cvs: Array) -> Array:
    """The SE of each stratum's abundance and then of the total, by the delta method.

    The variance between legs comes from the slope of abundance in each leg's weight, which takes in school
    size and proration. For animals seen singly it is k / (k - 1) × Σ (n_i - l_i n / L)² / L².
    """

    def abundance(weights: Array, probabilities: Array) -> Array:
        n = np.add(*_abundance(design, weights, probabilities))
        return np.column_stack([n, n.sum(axis=1)])

    base = abundance(np.ones((1, design.units)), probability[None])
    moved = probability * (1 + _STEP * np.eye(design.pools))
    slopes = (abundance(np.ones((design.pools, design.units)), moved) - base) / _STEP
    variance = ((slopes * probability_cvs[:, None]) ** 2).sum(axis=0)
    legs = np.bincount(design.leg_stratum)[design.leg_stratum]
    for first in range(0, len(legs), design.block):
        k = legs[first : first + design.block, None]
        slopes = (
            abundance(1 + _STEP * np.eye(len(k), design.units, first), probability[None]) - base
        ) / _STEP
        variance += (slopes**2 * k / np.maximum(k - 1, 1)).sum(axis=0)
    return np.sqrt(variance)


def _resample(design: Design, rows: int, rng: np.random.Generator) -> Array:
    """Weights from drawing k - 1 of a stratum's k legs: drawing k understates the variance by (k - 1)/k."""
    strata = np.append(design.leg_stratum, np.full(design.units - len(design.effort), -1))
    weights = np.ones((rows, design.units))
    for stratum in np.unique(strata):
        own = np.flatnonzero(strata == stratum)
        if (k := len(own)) > 1:
            weights[:, own] = rng.multinomial(k - 1, np.full(k, 1 / k), rows) * (k / (k - 1))
    return weights


def _sum_by(values: Array, group: Index, groups: int) -> Array:
    """Each row's sums by group. A matrix product would depend on the number of BLAS threads."""
    cells = (np.arange(len(values))[:, None] * groups + group).ravel()
    sums = np.bincount(cells, values.ravel(), len(values) * groups)
    return sums.astype(float, copy=False).reshape(len(values), groups)


def _tally(design: Design, pool: int, weights: Array) -> tuple[Array, Array]:
    """A pool's distinct distances, as fractions of the truncation, and the weight on each."""
    own = design.pool == pool
    distances, which = np.unique(design.distance[own] / design.truncation, return_inverse=True, axis=0)
    return distances, _sum_by(weights[:, design.unit[own]], which.ravel(), len(distances))


def _divide(top: Array, bottom: Array, otherwise: Array | float) -> Array:
    return np.where(bottom > 0, top / np.where(bottom > 0, bottom, 1), otherwise)


def animals_seen(design: Design, weights: Array) -> tuple[Array, Array]:
    """Schools and animals by resample, stratum and category.

    A school of unknown size takes the mean of its category in the stratum, else in the survey, else the
    mean of all schools.
    """
    on_leg = design.unit < len(design.effort)
    unit, size = design.unit[on_leg], design.size[on_leg]
    strata, categories = len(design.area), len(design.of_stock)
    cell = design.leg_stratum[unit] * categories + design.category[on_leg]
    schools, sized, animals = (
        _sum_by(weights[:, unit] * value, cell, strata * categories).reshape(len(weights), strata, categories)
        for value in (1.0, ~np.isnan(size), np.nan_to_num(size))
    )
    known = design.size[~np.isnan(design.size)]
    overall = float(known.mean()) if known.size else np.nan
    in_survey = _divide(animals.sum(axis=1, keepdims=True), sized.sum(axis=1, keepdims=True), overall)
    return schools, schools * _divide(animals, sized, in_survey)


def _abundance(design: Design, weights: Array, probability: Array) -> tuple[Array, Array]:
    """N = n f(0) S A / (2 L), where f(0) is one over the effective strip half-width."""
    effort = _sum_by(weights[:, : len(design.effort)] * design.effort, design.leg_stratum, len(design.area))
    half_width = design.truncation * probability[:, design.stratum_pool]
    n = animals_seen(design, weights)[1] * _divide(design.area, 2 * effort * half_width, 0.0)[..., None]
    prorated = np.zeros_like(effort)
    for category in np.flatnonzero(design.candidates.any(axis=1)):
        candidates = design.candidates[category]
        ours, all_known = n[..., candidates & design.of_stock].sum(axis=2), n[..., candidates].sum(axis=2)
        in_survey = _divide(ours.sum(axis=1, keepdims=True), all_known.sum(axis=1, keepdims=True), 0.0)
        prorated += n[..., category] * _divide(ours, all_known, in_survey)
    return n[..., design.of_stock].sum(axis=2), prorated
