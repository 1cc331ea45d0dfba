"""Steering a simulated path towards the surveys, by a backward information filter on a linear model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.science.population.arrays import Array, Indices


@dataclass(frozen=True)
class Steering:
    """Given its expectation m from the year before, a state is `Normal(keep m + shift, keep sigma2)`.

    The linear model is `m[t+1] = intercept[t] + slope[t] x[t]`.
    """

    keep: Array
    shift: Array
    slope: Array
    intercept: Array

    def mode(self, start: Array) -> Array:
        """The most probable path under the linear model."""
        path = self.shift.copy()
        path[0] += self.keep[0] * start
        path[1:] += self.keep[1:] * self.intercept
        for year, carried in enumerate(self.keep[1:] * self.slope):
            path[year + 1] += carried * path[year]
        return path


def steer(
    slope: Array,
    intercept: Array,
    sigma2: Array,
    times: Indices,
    targets: Array,
    variances: Array,
    slack: float,
) -> Steering:
    """Pass the surveys' information back through the years.

    What the surveys from a year on say of its state x is `exp((pull x - precision x² / 2) / sigma2)`.
    `slack` passes it back as if the process variance were larger by that fraction. `variances` are by survey,
    and may be by draw too.
    """
    last = int(times[-1])
    keep, spare = np.empty((len(slope) + 1, sigma2.size), np.float32), np.empty_like(sigma2)
    shift, told = np.empty_like(keep), np.empty((times.size, 2, sigma2.size), np.float32)
    keep[last + 1 :], shift[last + 1 :] = 1, 0
    np.multiply(np.divide(sigma2, variances, out=told[:, 0]), targets, out=told[:, 1])
    waiting = list(zip(times.tolist(), told, strict=True))
    precision, pull = state = np.zeros_like(told[0])
    one, squares = np.ones_like(sigma2), np.square(slope[:last])
    for year in range(last, -1, -1):
        while waiting and waiting[-1][0] == year:
            state += waiting.pop()[1]
        kept = keep[year]
        np.divide(one, np.add(one, precision, kept), kept)
        np.multiply(pull, kept, shift[year])
        if year:
            state *= 1 / (1 + (1 + slack) * precision) if slack else kept
            pull -= np.multiply(precision, intercept[year - 1], spare)
            pull *= slope[year - 1]
            precision *= squares[year - 1]
    return Steering(keep, shift, slope, intercept)


def log_mixture(gains: Array, keep: Array, starts: Sequence[int], shares: Sequence[float]) -> Array:
    """The density of paths under a mixture that begins steering at `starts`, over the model's own.

    In a steered year that ratio is `exp(gain / 2) / sqrt(keep)`.
    """
    onward = np.zeros(gains.shape[1])
    terms, end = [], gains.shape[0]
    for start, share in zip(reversed(starts), reversed(shares), strict=True):
        onward += gains[start:end].sum(axis=0)
        # Logarithms are slow, so one is taken for as many years as cannot underflow.
        for first in range(start, end, 20):
            onward -= np.log(keep[first : min(first + 20, end)].prod(axis=0, dtype=float))
        terms.append(0.5 * onward + math.log(share))
        end = start
    largest = np.max(terms, axis=0)
    return largest + np.log(np.exp(terms - largest).sum(axis=0))


@dataclass(frozen=True)
class Guide:
    """The posterior path as a linear function of the parameters, learned from a pilot round."""

    centre: Array
    reach: Array
    level: Array
    slopes: Array

    @classmethod
    def fit(cls, features: Array, paths: Array, weights: Array) -> "Guide":
        kept = weights > 1e-3 / weights.size
        features, paths = np.compress(kept, features, axis=1), np.compress(kept, paths, axis=1)
        weights = (weights[kept] / weights[kept].sum()).astype(np.float32)
        centre = np.einsum("fn,n->f", features, weights)[:, None]
        weighted = (features - centre) * weights
        covariance = np.einsum("fn,gn->fg", weighted, features - centre)
        variances = np.diag(covariance) + 1e-10
        inverse = np.linalg.inv(covariance + np.diag(1e-3 * variances))
        level = np.einsum("tn,n->t", paths, weights)[:, None]
        slopes = np.einsum("tf,fg->tg", np.einsum("tn,fn->tf", paths - level, weighted), inverse)
        return cls(centre, 4 * np.sqrt(variances)[:, None], level, slopes)

    def path(self, features: Array) -> Array:
        path = np.einsum("tf,fn->tn", self.slopes, np.clip(features - self.centre, -self.reach, self.reach))
        path += self.level
        return path
