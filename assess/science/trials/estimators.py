"""Nmin from surveys on a fixed schedule, for many replicates at once."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np

from assess.science.population.arrays import Array
from assess.science.reference_points import log_sd
from assess.science.trials.drift import drift_quantile
from assess.science.trials.loop import Estimator

SOURCES = ("latest", "average", "drift")
_WINDOW = 8
_DRIFT_SURVEYS = 3
# A stock that has died out still needs a logarithm.
_LEAST_ESTIMATE = 1e-6


def estimator(source: str, cv: float, interval: int, share: float) -> Estimator:
    """`share` is the percentile that stands as Nmin."""
    return partial({"latest": _latest, "average": _average, "drift": _drift}[source], cv, interval, share)


def _latest(cv: float, interval: int, share: float, estimates: Array) -> Array:
    return estimates[-1] * math.exp(NormalDist().inv_cdf(share) * log_sd(cv))


def _average(cv: float, interval: int, share: float, estimates: Array) -> Array:
    """Of the surveys within eight years of the latest. Their CVs are equal, and so are their weights."""
    recent = estimates[-(1 + _WINDOW // interval) :]
    total = recent.sum(axis=0)
    shares = recent / (total + 1e-30)
    squared_cv = cv**2 * np.einsum("sn,sn->n", shares, shares)
    return total / len(recent) * np.exp(NormalDist().inv_cdf(share) * np.sqrt(np.log1p(squared_cv)))


def _drift(cv: float, interval: int, share: float, estimates: Array) -> Array:
    """The latest survey stands in until there are enough."""
    if len(estimates) < _DRIFT_SURVEYS:
        return _latest(cv, interval, share, estimates)
    return np.exp(
        drift_quantile(np.log(np.maximum(estimates, _LEAST_ESTIMATE), dtype=float), cv, interval, share)
    )
