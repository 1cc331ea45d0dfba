"""The chance that a coming year's kill will exceed a limit.

Kills are taken by their square roots, which admit zeros and allow for the skew of counts. Their standard
deviation is taken as at least ½, that of a Poisson count, so that a few equal kills do not give certainty.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

FEWEST_YEARS = 3
_LEAST_SD = 0.5
_TREND_LEVEL = 0.01
_JUMP_LEVEL = 0.0005


@dataclass(frozen=True)
class Forecast:
    """Student's t for the square root of a kill."""

    centre: float
    scale: float
    freedom: int
    rising: bool = False

    def above(self, root: float) -> float:
        from scipy.special import stdtr

        return float(stdtr(self.freedom, (self.centre - root) / self.scale))

    def exceeds(self, limit: float) -> float:
        # Whole animals are killed, so the limit is exceeded from half-way to the next one.
        return self.above(math.sqrt(math.floor(limit) + 0.5))


def forecast_kill(years: Array, kills: Array, year: int) -> Forecast:
    """About the mean, unless the kills are rising. A fall is not carried forward, since it may stop.

    After a jump it starts from the last kill; after a steady rise, from there or a line, whichever is surer.
    """
    roots = np.sqrt(kills)
    if roots.size > FEWEST_YEARS:
        line, slope = _along_line(years, roots, year)
        if _level(roots[:-1]).above(roots[-1]) < _JUMP_LEVEL:
            return _from_last(years, roots, year)
        if slope.above(0) > 1 - _TREND_LEVEL:
            return min(line, _from_last(years, roots, year), key=lambda forecast: forecast.scale)
    return _level(roots)


def _level(roots: Array) -> Forecast:
    sd = max(float(roots.std(ddof=1)), _LEAST_SD)
    return Forecast(float(roots.mean()), sd * math.sqrt(1 + 1 / roots.size), roots.size - 1)


def _along_line(years: Array, roots: Array, year: int) -> tuple[Forecast, Forecast]:
    """The prediction of a linear regression, and its slope."""
    times, ahead, freedom = years - years.mean(), year - years.mean(), roots.size - 2
    leverage = float(times @ times)
    slope = float(times @ roots) / leverage
    sd = max(math.sqrt(np.square(roots - roots.mean() - slope * times).sum() / freedom), _LEAST_SD)
    scale = sd * math.sqrt(1 + 1 / roots.size + ahead**2 / leverage)
    return Forecast(roots.mean() + slope * ahead, scale, freedom, True), Forecast(
        slope, sd / leverage**0.5, freedom
    )


def _from_last(years: Array, roots: Array, year: int) -> Forecast:
    """A random walk with drift."""
    gaps, ahead, span, freedom = np.diff(years), year - years[-1], years[-1] - years[0], roots.size - 2
    slope = (roots[-1] - roots[0]) / span
    sd = max(math.sqrt((np.square(np.diff(roots) - slope * gaps) / gaps).sum() / freedom), _LEAST_SD)
    return Forecast(roots[-1] + slope * ahead, sd * math.sqrt(ahead + ahead**2 / span), freedom, True)
