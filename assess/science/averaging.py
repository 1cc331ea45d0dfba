"""Weighted averages of abundance estimates (AIDCP 2005, Table 3.1)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assess.science.reference_points import NMIN_PERCENTILE

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Average:
    """`se1` comes from the surveys' own variances, `se2` from their scatter. `weights` add up to 1."""

    n: float
    se1: float
    se2: float | None
    weights: Array


def weighted_average(estimates: Array, cvs: Array, *, inverse_variance: bool = False) -> Average:
    """With weights w of `1/CV²` or `1/var(N)`, for k surveys:

    `se1² = Σ w² var(N) / (Σw)²` and `se2² = Σ w (N - mean)² / (Σw (k - 1))`.
    """
    errors = estimates * cvs
    weights = (errors if inverse_variance else cvs) ** -2.0
    weights /= weights.sum()
    n = float(np.sum(weights * estimates))
    se1 = math.sqrt(np.sum((weights * errors) ** 2))
    spare = len(estimates) - 1
    se2 = math.sqrt(np.sum(weights * (estimates - n) ** 2) / spare) if spare else None
    return Average(n, se1, se2, weights)


def t_80(degrees_of_freedom: int) -> float:
    """The 80% point of Student's t, which stands in for z when the variance is a sample's."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, 1 - NMIN_PERCENTILE))


def agreement(estimates: Array, cvs: Array) -> float:
    """The p-value of a chi-squared test, on the log scale, that two or more surveys measure one number."""
    from scipy.special import chdtrc

    logs, precision = np.log(estimates), 1 / np.log1p(cvs**2)
    centre = np.sum(precision * logs) / precision.sum()
    return float(chdtrc(len(logs) - 1, np.sum(precision * (logs - centre) ** 2)))
