"""95% limits."""

import math
from statistics import NormalDist

from assess.science.reference_points import log_sd

PERCENTILES_95 = (2.5, 97.5)
Z_95 = NormalDist().inv_cdf(0.975)


def lognormal_interval(n: float, cv: float) -> tuple[float, float]:
    factor = math.exp(Z_95 * log_sd(cv))
    return n / factor, n * factor
