"""Abundance from surveys and indices alone.

    ln N[t+1] = ln N[t] + slope[t] + e,    slope[t+1] = slope[t] + d,    ln survey = ln N + scale + error

At most once, the slope or the level also breaks. Given the variances and the break's year, all this is
Gaussian, so the posterior is a mixture of normals and needs no sampling. A break changes the covariance by
rank one, so every year can be tried for the price of one solve.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The variance of each series' level, in the logarithm: as good as unknown.
VAGUE = 100.0
_MOST_BREAK_YEARS = 60
_WEIGHT_DROPPED = 1e-3


@dataclass(frozen=True)
class Break:
    """`odds` are those of a break in any one year, against none at all. Its size is normal."""

    odds: float
    mean: float
    sd: float


@dataclass(frozen=True)
class Priors:
    """Each mapping gives the prior weight of a standard deviation."""

    first_slope_sd: Mapping[float, float]
    level_sd: Mapping[float, float]
    slope_sd: Mapping[float, float]
    extra_sd: Mapping[float, float]
    turns: Sequence[Break]  # of the slope
    steps: Sequence[Break]  # of the level
    unseen: float = 1  # the factor on the odds of a break after the last survey


# Most stocks are nearly steady, and a stock can fall far faster than it can grow. The weights are tuned by
# simulation, for an Nmin that follows a fall closely and costs a steady stock little.
PRIORS = Priors(
    first_slope_sd={0.002: 0.74, 0.04: 0.24, 0.12: 0.02},
    level_sd={0.01: 0.92, 0.05: 0.06, 0.12: 0.02},
    slope_sd={0.0: 0.98, 0.02: 0.02},
    extra_sd={0.0: 0.92, 0.15: 0.04, 0.3: 0.04},
    turns=(Break(0.11, -0.145, 0.045), Break(0.001, -0.2, 0.2), Break(0.002, 0.06, 0.04)),
    steps=(Break(0.003, -0.9, 0.35), Break(0.0002, -2.0, 1.0)),
    unseen=0.2,
)


@dataclass(frozen=True)
class Mixture:
    """Normal distributions by component and year."""

    weights: Array
    means: Array
    variances: Array

    def below(self, values: Array | float) -> Array:
        from scipy.special import ndtr

        return self.weights @ ndtr((values - self.means) / np.sqrt(np.maximum(self.variances, 1e-12)))

    def quantile(self, share: float) -> Array:
        """By bisection, and then by false position."""
        reach = 4 * np.sqrt(self.variances)
        low, high = (self.means - reach).min(axis=0), (self.means + reach).max(axis=0)
        under, over, part = (np.full_like(low, start) for start in (share, 1 - share, 0.5))
        for step in range(14):
            middle = low + part * (high - low)
            miss = self.below(middle) - share
            low, under = np.where(miss > 0, (low, under), (middle, -miss))
            high, over = np.where(miss > 0, (middle, miss), (high, over))
            if step >= 10:
                part = under / (under + over)
        return low + part * (high - low)

    def at(self, times: Sequence[int]) -> "Mixture":
        return Mixture(self.weights, self.means[:, times], self.variances[:, times])


@dataclass(frozen=True)
class Drift:
    """The posterior of ln N, in years from the first survey.

    Component c has the covariance `covariances[bases[c]] + outer(shapes[c], shapes[c])`.
    """

    weights: Array
    means: Array
    covariances: Array
    bases: NDArray[np.intp]
    shapes: Array
    extra_sds: Array

    @property
    def log_n(self) -> Mixture:
        variances = np.diagonal(self.covariances, axis1=1, axis2=2)[self.bases] + self.shapes**2
        return Mixture(self.weights, self.means, variances)

    def change_to(self, end: int) -> Mixture:
        """ln N[end] - ln N[t], for every t."""
        own = np.diagonal(self.covariances, axis1=1, axis2=2)
        shared = (own + own[:, [end]] - 2 * self.covariances[:, end])[self.bases]
        variances = np.maximum(shared, 0) + (self.shapes[:, [end]] - self.shapes) ** 2
        return Mixture(self.weights, self.means[:, [end]] - self.means, variances)


def fit_drift(
    times: NDArray[np.intp],
    logs: Array,
    variances: Array,
    series: NDArray[np.intp],
    years: int,
    priors: Priors = PRIORS,
) -> Drift:
    """`series` is 0 for absolute abundance and 1, 2, ... for indices. `times` count from the first survey.

    No growth is credited after the last survey, so that the low percentiles can only fall without new data.
    """
    centres = np.bincount(series, logs) / np.bincount(series)
    seen = logs - centres[series]
    spreads = (priors.first_slope_sd, priors.level_sd, priors.slope_sd, priors.extra_sd)
    grid = list(product(*(own.items() for own in spreads)))
    sds, log_prior = np.array(grid)[:, :, 0], np.log(np.array(grid)[:, :, 1]).sum(axis=1)

    prior = VAGUE + np.einsum("bk,kst->bst", sds[:, :3] ** 2, kernels(years))
    scales = VAGUE * ((series[:, None] == series) & (series > 0))
    noise = (variances + sds[:, 3:] ** 2)[:, :, None] * np.eye(times.size)
    observed = prior[:, times][:, :, times] + scales + noise
    precision = np.linalg.inv(observed)
    gain = prior[:, :, times] @ precision
    log_base = log_prior - 0.5 * (np.linalg.slogdet(observed)[1] + precision @ seen @ seen)

    shapes, odds, size, size_variance = possible_breaks(years, int(times.max()), priors)
    weighed = shapes[:, times] @ precision
    variance = 1 / (1 / size_variance + (weighed * shapes[:, times]).sum(axis=2))
    mean = variance * (size / size_variance + weighed @ seen)
    evidence = np.log(variance / size_variance) + mean**2 / variance - size**2 / size_variance
    log_weights = log_base[:, None] + np.log(odds) + evidence / 2

    (bases, breaks), weights = _heaviest(log_weights)
    unexplained = (shapes - shapes[:, times] @ gain.transpose(0, 2, 1))[bases, breaks]
    means = centres[0] + (gain @ seen)[bases] + mean[bases, breaks, None] * unexplained
    means[:, times.max() :] = np.minimum.accumulate(means[:, times.max() :], axis=1)
    doubts = np.sqrt(variance[bases, breaks, None]) * unexplained
    return Drift(weights, means, prior - gain @ prior[:, times], bases, doubts, sds[bases, 3])


def kernels(years: int) -> Array:
    """The covariance of ln N from a unit variance of the first slope, of e, and of d."""
    t = np.arange(years, dtype=float)
    ramps = np.maximum(t[:, None] - t[1:], 0)
    return np.array([np.outer(t, t), np.minimum.outer(t, t), ramps @ ramps.T])


def possible_breaks(years: int, last: int, priors: Priors) -> tuple[Array, Array, Array, Array]:
    """Each break's shape by year, its odds, and its size's mean and variance. The first is no break."""
    stride = -(-years // _MOST_BREAK_YEARS)
    since = np.arange(years) - np.arange(years - 2, -1, -stride)[:, None]
    kinds = [*priors.turns, *priors.steps]
    ramps, steps = [np.maximum(since, 0)] * len(priors.turns), [since > 0] * len(priors.steps)
    shapes = np.vstack([np.zeros(years), *ramps, *steps])
    each = [(own.odds * stride, own.mean, own.sd**2) for own in kinds]
    odds, mean, variance = np.repeat([(1, 0, 1), *each], [1, *[len(since)] * len(kinds)], axis=0).T
    odds[1:] *= np.where(shapes[1:, last] == 0, priors.unseen, 1)
    return shapes, odds, mean, variance


def _heaviest(log_weights: Array) -> tuple[tuple[NDArray[np.intp], ...], Array]:
    weights = np.exp(log_weights - log_weights.max()).ravel()
    order = np.argsort(weights, kind="stable")
    kept = order[np.cumsum(weights[order]) > _WEIGHT_DROPPED * weights.sum()]
    return np.unravel_index(kept, log_weights.shape), weights[kept] / weights[kept].sum()
