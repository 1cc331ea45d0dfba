"""Potential biological removal and mean mortality, by the NMFS guidelines (Procedure 02-204-01, 2023)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from assess.science.reference_points import log_sd

# The guidelines round the normal 80% point.
GUIDELINE_Z = 0.842
_RECOVERY_BY_CV = ((0.8, 0.40), (0.6, 0.45), (0.3, 0.48))


@dataclass(frozen=True)
class Mortality:
    """A mean annual kill. `variance` is None where no year has one."""

    mean: float
    variance: float | None

    @property
    def cv(self) -> float | None:
        return None if self.variance is None or self.mean == 0 else math.sqrt(self.variance) / self.mean


def source_mortality(kills: Sequence[float], errors: Sequence[float | None]) -> Mortality:
    """The plain mean of the monitored years, with variance `Σ var / n²`.

    n counts only the years whose variance is above zero, since a year with no observed kill has no
    estimate of its variance.
    """
    variances = [error**2 for error in errors if error is not None]
    counted = sum(variance > 0 for variance in variances)
    variance = math.fsum(variances) / max(counted, 1) ** 2 if variances else None
    return Mortality(math.fsum(kills) / len(kills), variance)


def total_mortality(sources: Sequence[Mortality]) -> Mortality:
    variances = [source.variance for source in sources if source.variance is not None]
    return Mortality(
        math.fsum(source.mean for source in sources), math.fsum(variances) if variances else None
    )


def recovery_factor(endangered: bool, mortality_cv: float | None) -> float:
    if endangered:
        return 0.1
    # Rounding keeps a CV given as 0.3 from passing 0.3 on its way through a variance.
    cv = round(mortality_cv or 0.0, 12)
    return next((factor for above, factor in _RECOVERY_BY_CV if cv > above), 0.5)


def projected_nmin(n: float, cv: float, years: int = 0, growth: float = 0.0, growth_sd: float = 0.0) -> float:
    """The lognormal 20th percentile after `years` at an uncertain exponential rate of growth."""
    return n * math.exp(growth * years - GUIDELINE_Z * math.hypot(log_sd(cv), growth_sd * years))


def potential_biological_removal(nmin: float, rmax: float, fr: float) -> float:
    return nmin * rmax / 2 * fr
