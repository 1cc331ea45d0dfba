"""Summaries of weighted draws, and checks on the weights."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from assess.science.population.arrays import Array, Indices

_BINS = 4096
_SAMPLED = 500


def normalised(log_weights: Array) -> Array:
    weights = np.exp(log_weights - log_weights.max(), dtype=np.float64)
    weights /= weights.sum()
    return weights


def mean(values: ArrayLike, weights: Array) -> float:
    return float((np.asarray(values) * weights).sum())


@dataclass(frozen=True)
class Ranked:
    """Draws in bins of rising value, so that a quantile needs only the few near it to be sorted."""

    values: Array
    weights: Array
    bins: Indices
    masses: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> "Ranked":
        some = np.sort(values[:: values.size // _SAMPLED + 1])
        low, high = some[some.size // 100], some[-1 - some.size // 100]
        bins = np.zeros(values.size, np.intp)
        if -math.inf < low < high < math.inf:
            places = (values - low) / (high - low)
            bins = (np.fmin(np.maximum(places, 0, out=places), 1, out=places) * _BINS).astype(np.intp)
        return cls(values, weights, bins, np.asarray(np.bincount(bins, weights), float))

    def quantiles(self, shares: ArrayLike) -> Array:
        """Each draw stands at the share of the weight below its middle, with straight lines between."""
        held = np.flatnonzero(self.masses)
        found = np.searchsorted(np.cumsum(self.masses[held]), np.ravel(shares))
        near = np.zeros(self.masses.size, bool)
        near[held.take(found + np.array([[-1], [0], [1]]), mode="clip")] = True
        chosen = np.flatnonzero(near.take(self.bins))
        chosen = chosen[self.weights[chosen] > 0]
        chosen = chosen[np.argsort(self.values[chosen], kind="stable")]
        own, passed_over = self.weights[chosen], np.cumsum(self.masses * ~near)[self.bins[chosen]]
        return np.interp(np.asarray(shares), passed_over + np.cumsum(own) - own / 2, self.values[chosen])


def effective_size(weights: Array) -> float:
    """Kish's effective sample size, `1 / Σw²`."""
    return 1 / float(np.square(weights).sum())


def error_of_sum(terms: Array, sets: Indices | None) -> float:
    """The standard error of a sum centred on zero. Its terms are independent, or else their sets are."""
    if sets is None:
        return math.sqrt(np.square(terms).sum())
    return math.sqrt(np.square(np.add.reduceat(terms, sets)).sum() * sets.size / (sets.size - 1))


def effective_size_of(values: Array, weights: Array, sets: Indices | None = None) -> float:
    """The number of independent draws that would give this quantity's mean as precisely."""
    centred = np.subtract(values, mean(values, weights), dtype=float)
    terms = centred * weights
    error = error_of_sum(terms, sets)
    return mean(centred, terms) / error**2 if error**2 > 0 else 1.0


def quantile_error(
    values: Array, weights: Array, ranked: Ranked, share: float, sets: Indices | None = None
) -> float:
    """The Monte Carlo standard error of a positive quantile, as a fraction of it.

    It is the error of the distribution function there, times the slope of the quantile function.
    """
    window = 0.03
    low, middle, high = ranked.quantiles([share - window, share, share + window])
    error = error_of_sum(weights * ((values <= middle) - share), sets)
    return float(error * (high - low) / (2 * window * middle))


def resample(weights: Array, count: int, rng: np.random.Generator) -> Indices:
    """Systematic resampling: the indices of `count` draws of equal weight."""
    cumulative = np.cumsum(weights)
    return np.searchsorted(cumulative, (np.arange(count) + 1 - rng.random()) / count * cumulative[-1])


def pareto_k(weights: Array) -> float:
    """The shape of a generalised Pareto distribution fitted to the largest weights.

    Above 0.7 the weights are too uneven to trust. The fit is Zhang and Stephens's empirical Bayes
    estimate, as in Pareto-smoothed importance sampling.
    """
    count = int(min(weights.size / 5, 3 * math.sqrt(weights.size)))
    largest = np.sort(np.partition(weights, -count - 1)[-count - 1 :])
    excess = largest[1:] - largest[0]
    quartile = excess[int(count / 4 + 0.5) - 1]
    if quartile <= 1e-100 * excess[-1]:
        return math.inf
    points = 30 + int(math.sqrt(count))
    rates = 1 / excess[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-rates[:, None] * excess).mean(axis=1)
    rate = mean(rates, normalised(count * (np.log(-rates / shapes) - shapes - 1)))
    return float((np.log1p(-rate * excess).sum() + 5) / (count + 10))
