"""The survey-only model's percentile at the latest survey, for many series on one schedule.

The series share every covariance, so each component of the mixture has a mean that is linear in the surveys,
and a log-weight that is quadratic. Of the many thousand components, a sample is kept: each with a chance in
proportion to its weight in a few of the series, and with its weight divided by that chance.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from statistics import NormalDist

import numpy as np

from assess.science.drift import PRIORS, VAGUE, kernels, possible_breaks
from assess.science.population.arrays import Array, Indices
from assess.science.reference_points import log_sd

_COMPONENTS = 128
_PILOTS = 8
# Series that scatter far more than their CV allows each favour other components, so more are needed.
_WILD, _EFFORT_IF_WILD = 2, 3
_NEGLIGIBLE = 1e-6
_STEPS = 3
_BLOCK = 256
_LINEAR, _CUBIC = 0.79788, 0.035677


@dataclass(frozen=True)
class _Schedule:
    """By set of variances: `precision` and `gain`. By break: `shapes` and `pull`. The rest are by both."""

    precision: Array
    gain: Array
    shapes: Array
    pull: Array
    log_weight: Array
    size_variance: Array
    unexplained: Array
    sd: Array


@lru_cache(maxsize=160)
def _schedule(cv: float, interval: int, count: int) -> _Schedule:
    """The terms of `fit_drift` that do not depend on the estimates."""
    times = interval * np.arange(count)
    spreads = (PRIORS.first_slope_sd, PRIORS.level_sd, PRIORS.slope_sd, PRIORS.extra_sd)
    grid = np.array(list(product(*(own.items() for own in spreads))))
    variances, years = grid[:, :, 0] ** 2, int(times[-1]) + 1
    prior = VAGUE + np.einsum("bk,kst->bst", variances[:, :3], kernels(years)[:, times][:, :, times])
    observed = prior + (log_sd(cv) ** 2 + variances[:, 3, None, None]) * np.eye(count)
    precision = np.linalg.inv(observed)
    gain = np.einsum("bs,bst->bt", prior[:, -1], precision)
    shapes, odds, size, size_variance = possible_breaks(years, years - 1, PRIORS)
    shapes = shapes[:, times]
    variance = 1 / (1 / size_variance + np.einsum("bks,ks->bk", shapes @ precision, shapes))
    log_base = np.log(grid[:, :, 1]).sum(axis=1) - 0.5 * np.linalg.slogdet(observed)[1]
    log_break = np.log(odds) + (np.log(variance / size_variance) - size**2 / size_variance) / 2
    unexplained = shapes[:, -1] - gain @ shapes.T
    left = prior[:, -1, -1] - np.einsum("bs,bs->b", gain, prior[:, -1])
    sd = np.sqrt(left[:, None] + variance * unexplained**2)
    log_weight = log_base[:, None] + log_break
    by_both = (own.astype(np.float32) for own in (log_weight, variance, unexplained, sd))
    return _Schedule(precision, gain, shapes, size / size_variance, *by_both)


def drift_quantile(logs: Array, cv: float, interval: int, share: float) -> Array:
    """`logs` are by survey and series, and so is the result by series."""
    own, centres = _schedule(cv, interval, len(logs)), logs.mean(axis=0)
    seen = logs - centres
    wild = np.diff(seen[-3:], 2, axis=0).std() > _WILD * math.sqrt(6) * log_sd(cv)
    bases, breaks, chances = _sampled(own, seen, _EFFORT_IF_WILD if wild else 1)
    at = bases, breaks
    weighed = np.einsum("cs,cst->ct", own.shapes[breaks], own.precision[bases])
    used, place = np.unique(bases, return_inverse=True)
    constant, sds, variance, unexplained, pull = (
        terms.astype(np.float32)[:, None]
        for terms in (
            2 * (own.log_weight[at] - np.log(chances)),
            own.sd[at],
            own.size_variance[at],
            own.unexplained[at],
            own.pull[breaks],
        )
    )
    found = []
    for block in np.array_split(seen, math.ceil(seen.shape[1] / _BLOCK), axis=1):
        # Matrix products are taken in double precision, so that the number of threads does not show.
        evidence = (weighed @ block).astype(np.float32)
        evidence += pull
        size = variance * evidence
        evidence *= size
        evidence -= np.einsum("bsn,sn->bn", own.precision[used] @ block, block).astype(np.float32)[place]
        evidence += constant
        evidence /= 2
        size *= unexplained
        size += (own.gain[used] @ block).astype(np.float32)[place]
        found.append(_quantile(_weights(evidence), size, sds, share))
    return centres + np.concatenate(found)


def _weights(log_weights: Array, axis: int = 0) -> Array:
    """In place. The floor keeps the weights clear of subnormal numbers, which are slow."""
    log_weights -= log_weights.max(axis=axis, keepdims=True)
    weights = np.exp(log_weights.clip(-30, 0, out=log_weights), out=log_weights)
    weights *= 1 / weights.sum(axis=axis, keepdims=True)
    return weights


def _sampled(own: _Schedule, seen: Array, effort: int) -> tuple[Indices, Indices, Array]:
    """Components and their chances, by systematic sampling. The pilots span the latest survey's surprises."""
    wanted, ranks = effort * _COMPONENTS, np.sin(np.linspace(0.07, 1.5, effort * _PILOTS)) ** 2
    surprise = seen[-1] - seen[-4:-1].mean(axis=0)
    pilots = seen[:, np.argsort(surprise, kind="stable")[(ranks * surprise.size).astype(int)]]
    weighed = np.einsum("bst,tp->pbs", own.precision, pilots)
    log_weights = (weighed.reshape(-1, len(seen)) @ own.shapes.T + own.pull).astype(np.float32)
    log_weights = np.square(log_weights, out=log_weights).reshape(*weighed.shape[:2], -1)
    log_weights *= own.size_variance / 2
    log_weights += own.log_weight
    log_weights -= np.einsum("pbs,sp->pb", weighed, pilots).astype(np.float32)[:, :, None] / 2
    mass = _weights(log_weights.reshape(ranks.size, -1), axis=1).sum(axis=0)
    (candidates,) = np.nonzero(mass > _NEGLIGIBLE)
    mass = mass[candidates].astype(float)
    chances = mass * (wanted / mass.sum())
    for _ in range(3):
        open_ = chances < 1
        if not open_.any():
            break
        chances = np.where(open_, chances * ((wanted - (~open_).sum()) / chances[open_].sum()), 1)
    chances = np.minimum(chances, 1)
    chosen = np.flatnonzero(np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0))
    bases, breaks = np.unravel_index(candidates[chosen], own.log_weight.shape)
    return bases, breaks, chances[chosen]


def _quantile(weights: Array, means: Array, sds: Array, share: float) -> Array:
    """Newton's method on the mixture's log-odds, kept within a bracket.

    The normal probability is `(1 + t) / 2`, to within 0.0002, where `t = tanh(0.7979 x + 0.0357 x³)`.
    """
    each = means + NormalDist().inv_cdf(share) * sds
    low, high, point = each.min(axis=0), each.max(axis=0), np.einsum("cn,cn->n", weights, each)
    precisions, scores = 1 / sds, np.empty_like(means)
    densities = weights * precisions
    for _ in range(_STEPS):
        np.multiply(np.subtract(point, means, out=scores), precisions, out=scores)
        np.add(np.square(scores, out=each), _LINEAR / _CUBIC, out=each)
        scores *= each
        np.tanh(np.multiply(scores, _CUBIC, out=scores), out=scores)
        below = np.clip(0.5 + 0.5 * np.einsum("cn,cn->n", weights, scores), 1e-6, 1 - 1e-6)
        each -= 2 / 3 * _LINEAR / _CUBIC
        each *= np.subtract(1, np.square(scores, out=scores), out=scores)
        density = 1.5 * _CUBIC * np.einsum("cn,cn->n", densities, each) + 1e-12
        miss = np.log(below / (1 - below)) - math.log(share / (1 - share))
        low, high = np.where(miss < 0, point, low), np.where(miss < 0, high, point)
        point = point - miss * below * (1 - below) / density
        point = np.where((low <= point) & (point <= high), point, (low + high) / 2)
    return point
