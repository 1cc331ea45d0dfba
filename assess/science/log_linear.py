"""A straight line through log abundance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.science.reference_points import log_sd


@dataclass(frozen=True)
class Line:
    """`level` is log abundance in `centre`, the year in which its error is independent of the rate's.

    `reach` is the number of standard errors to the 95% limits.
    """

    centre: float
    level: float
    level_se: float
    rate: float
    rate_se: float
    reach: float

    @property
    def rate_limits(self) -> tuple[float, float]:
        return self.rate - self.reach * self.rate_se, self.rate + self.reach * self.rate_se

    def percentile(self, year: int, z: float) -> float:
        """Abundance in `year`, z standard errors below the line."""
        gap = year - self.centre
        return math.exp(self.level + self.rate * gap - z * math.hypot(self.level_se, self.rate_se * gap))


def fit_line(years: Sequence[int], estimates: Sequence[float], cvs: Sequence[float]) -> Line | None:
    """Weighted least squares. Scatter beyond the CVs widens the errors; too little never narrows them.

    Counts have no CVs, so their scatter is all that is known, and they need three years where estimates
    need two.
    """
    counts = not all(cvs)
    if len(set(years)) < (3 if counts else 2):
        return None
    times, logs = np.array(years, dtype=float), np.log(estimates)
    weights = np.ones(len(years)) if counts else np.array([log_sd(cv) ** -2 for cv in cvs])
    centre, level = np.average(times, weights=weights), np.average(logs, weights=weights)
    spread = np.sum(weights * (times - centre) ** 2)
    rate = np.sum(weights * (times - centre) * (logs - level)) / spread
    spare = len(years) - 2
    scatter = np.sum(weights * (logs - level - rate * (times - centre)) ** 2) / spare if spare else 0.0
    scale = scatter if counts else max(scatter, 1.0)
    reach = 1.96
    if counts:
        from scipy.special import stdtrit

        reach = float(stdtrit(spare, 0.975))
    errors = math.sqrt(scale / weights.sum()), math.sqrt(scale / spread)
    return Line(float(centre), float(level), errors[0], float(rate), errors[1], reach)
