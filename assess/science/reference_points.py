"""Nmin, the stock mortality limit and the depletion rule."""

import math
from statistics import NormalDist

NMIN_PERCENTILE = 0.2
Z_80 = NormalDist().inv_cdf(1 - NMIN_PERCENTILE)


def log_sd(cv: float) -> float:
    """The standard deviation of the logarithm of a lognormal variable with this CV."""
    return math.sqrt(math.log1p(cv * cv))


def lognormal_nmin(n: float, cv: float, z: float = Z_80) -> float:
    """`N / exp(z sqrt(ln(1 + CV²)))`, the 20th percentile of a lognormal estimate."""
    return n / math.exp(z * log_sd(cv))


def stock_mortality_limit(nmin: float, year: int) -> int:
    """0.1% of Nmin from 2001 and 0.2% before, rounded down (AIDCP 2005, section 5)."""
    return math.floor(nmin / (1000 if year >= 2001 else 500))


def determination(p_below_mnpl: float, threshold: float) -> str:
    if p_below_mnpl >= threshold:
        return "depleted"
    # 1 - 0.9 falls just short of 0.1 in binary.
    return "within OSP" if p_below_mnpl <= round(1 - threshold, 12) else "inconclusive"
