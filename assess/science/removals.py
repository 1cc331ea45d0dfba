"""Potential biological removal and mean mortality, by the NMFS guidelines (Procedure 02-204-01, 2023)."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from assess.science.reference_points import log_sd

# The guidelines round the normal 80% point.
GUIDELINE_Z = 0.842
_RECOVERY_BY_CV = ((0.8, 0.40), (0.6, 0.45), (0.3, 0.48))
# Appendix A, Table 6: percent coverage, with a row for each PBR and a column for each number of years, 1-9.
_LEAST_COVERAGE = (
    (80, 40, 30, 30, 20, 15, 15, 10, 10),
    (40, 20, 15, 10, 10, 7.5, 7.5, 5, 5),
    (30, 15, 10, 7.5, 7.5, 5, 4, 4, 3),
    (20, 10, 7.5, 5, 4, 4, 3, 3, 3),
    (20, 7.5, 7.5, 4, 4, 3, 3, 2, 2),
    (15, 7.5, 5, 4, 3, 3, 2, 2, 2),
    (15, 7.5, 4, 3, 3, 2, 2, 2, 2),
    (10, 5, 4, 3, 2, 2, 2, 2, 2),
    (10, 5, 3, 3, 2, 2, 2, 2, 1),
)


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

    n leaves out the years whose kill and variance are both zero, since a year with no observed kill has
    no estimate of its variance. A kill that is known exactly does count.
    """
    variances = [error**2 for error in errors if error is not None]
    counted = sum(bool(kill or error) for kill, error in zip(kills, errors, strict=True))
    variance = math.fsum(variances) / max(counted, 1) ** 2 if variances else None
    return Mortality(math.fsum(kills) / len(kills), variance)


def empirical_variance(kills: Sequence[float]) -> float | None:
    """Appendix A's method 2, for estimates with no variances: that of the yearly values, over n."""
    return statistics.variance(kills) / len(kills) if len(kills) > 1 else None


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


def projected_nmin(
    n: float, cv: float, years: int = 0, growth: float = 0.0, growth_sd: float = 0.0, z: float = GUIDELINE_Z
) -> float:
    """The lognormal 20th percentile after `years` at an uncertain exponential rate of growth."""
    return n * math.exp(growth * years - z * math.hypot(log_sd(cv), growth_sd * years))


def uniformly_projected_nmin(
    n: float, cv: float, years: int, lowest: float, highest: float, z: float = GUIDELINE_Z
) -> float:
    """The same where the rate is uniform. Log abundance is then a normal plus a uniform variable."""
    normal, sd = statistics.NormalDist(), log_sd(cv)
    first, last, share = lowest * years, highest * years, normal.cdf(-z)
    if first == last:
        return projected_nmin(n, cv, z=z)
    if sd == 0:
        return n * math.exp(first + share * (last - first))

    def integral(x: float) -> float:
        return x * normal.cdf(x / sd) + sd * normal.pdf(x / sd)

    low, high = first - z * sd, last - z * sd
    for _ in range(60):
        middle = (low + high) / 2
        below = (integral(middle - first) - integral(middle - last)) / (last - first)
        low, high = (middle, high) if below < share else (low, middle)
    return n * math.exp(low)


def geometric_mean(estimates: Sequence[float], cvs: Sequence[float]) -> tuple[float, float]:
    """The unweighted geometric mean of independent lognormal estimates, and its CV."""
    log_variance = math.fsum(log_sd(cv) ** 2 for cv in cvs) / len(cvs) ** 2
    return statistics.geometric_mean(estimates), math.sqrt(math.expm1(log_variance))


def potential_biological_removal(nmin: float, rmax: float, fr: float) -> float:
    return nmin * rmax / 2 * fr


def critical_nmin(mortality: float, rmax: float, fr: float) -> float:
    """The Nmin whose PBR equals the mortality."""
    return 2 * mortality / (rmax * fr)


def least_coverage(pbr: float, years: int) -> float | None:
    """The observer coverage that avoids small-sample bias. The guidelines give none from a PBR of 10."""
    return None if pbr >= 10 else _LEAST_COVERAGE[max(int(pbr), 1) - 1][min(years, 9) - 1] / 100


def chance_of_seeing_none(kill: float, coverages: Sequence[float]) -> float:
    """For a Poisson kill with this yearly mean, watched with each year's coverage."""
    return math.exp(-kill * math.fsum(coverages))


def most_kill_unseen(coverages: Sequence[float]) -> float:
    """The yearly kill at which that chance falls to 5%."""
    return -math.log(0.05) / math.fsum(coverages)
