"""The chance that next year's kill will exceed a limit."""

import math

import numpy as np
from numpy.typing import NDArray

FEWEST_YEARS = 3


def exceedance_probability(kills: NDArray[np.float64], limit: float) -> float:
    """From Student's t prediction interval for the square root of the kill.

    The square root admits zeros and allows for the skew of counts. Its standard deviation is taken as at
    least ½, that of a Poisson count, so that a few equal kills do not give certainty.
    """
    from scipy.special import stdtr

    roots = np.sqrt(kills)
    spread = max(float(roots.std(ddof=1)), 0.5) * math.sqrt(1 + 1 / roots.size)
    # Whole animals are killed, so the limit is exceeded from half-way to the next one.
    return float(stdtr(roots.size - 1, (roots.mean() - math.sqrt(math.floor(limit) + 0.5)) / spread))
