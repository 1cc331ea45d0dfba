"""What a posterior owes to its priors, and whether the model could have given the data."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from assess.science.population import weights
from assess.science.population.arrays import Array, Draws
from assess.science.population.observations import Observations
from assess.science.population.posterior import Posterior
from assess.science.population.priors import Marginal, Uniform

BINS = 30
_MIDPOINTS = (np.arange(100) + 0.5) / 100


def prior_shares(
    posterior: Posterior, priors: Mapping[str, Marginal], rate: str, z: float, depletion: Uniform
) -> tuple[float, float]:
    """How much of the prior uncertainty passes into the estimates of relative size and of current growth.

    Moving a prior by one of its standard deviations moves the posterior mean of a quantity by that
    quantity's posterior covariance with the standardised parameter. A share is the sum of these moves
    squared, over the variance that the quantity has with no data: relative size as `depletion`, and
    growth, `r (1 - size^z)`, with r from its prior as well. `rate` names r, or lambda_max, which is 1 + r.
    """
    offset = 1.0 if rate == "lambda_max" else 0.0
    draws, shares = posterior.draws, posterior.weights
    positions = [prior.position(draws[name]) for name, prior in priors.items()]

    def share(values: Array, unknown: Array) -> float:
        centred = (values - weights.mean(values, shares)) * shares
        moves = 12 * sum(weights.mean(position, centred) ** 2 for position in positions)
        return min(moves / float(unknown.var()), 1.0)

    size, any_size = draws["relative_size"].astype(float), depletion.quantile(_MIDPOINTS)
    any_growth = np.outer(priors[rate].quantile(_MIDPOINTS) - offset, 1 - any_size**z)
    growth = (draws[rate] - offset) * (1 - np.minimum(size, 2) ** draws.get("z", z))
    return share(size, any_size), share(growth, any_growth)


def carried_share(posterior: Posterior, priors: Mapping[str, Marginal], surveyed: Array, now: Array) -> float:
    """How far the priors move all the growth since the last survey, beside the doubt that the survey left.

    `surveyed` and `now` are ln N by kept draw. The priors' moves are as in `prior_shares`.
    """
    growth = now - surveyed - np.mean(now - surveyed)
    scores = (
        (prior.position(posterior.sample[name]) - 0.5) * math.sqrt(12) for name, prior in priors.items()
    )
    moved = sum(float(np.mean(score * growth)) ** 2 for score in scores)
    return moved / (moved + float(surveyed.var()) + 1e-12)


def unexplained_growth(seen: Observations, explained: Array) -> tuple[float, float] | None:
    """The yearly trend of ln(survey / explained), and the probability that it is above zero.

    `explained` is ln N by survey and draw. Each series has its own level, and scatter beyond the surveys'
    CVs widens the error. None if no series has two years.
    """
    precision = 1 / seen.log_variances
    member = seen.series == np.arange(seen.series.max() + 1)[:, None]
    centring = np.eye(precision.size) - member.T @ (member * precision / (member @ precision)[:, None])
    times, errors = centring @ seen.times, centring @ (np.log(seen.estimates)[:, None] - explained)
    if (leverage := precision @ times**2) < 1e-9:
        return None
    slopes = (precision * times) @ errors / leverage
    spare = precision.size - len(member) - 1
    scatter = precision @ (errors.mean(axis=1) - slopes.mean() * times) ** 2 / spare if spare > 0 else 1
    doubt = math.sqrt(max(scatter, 1) / leverage + slopes.var())
    return float(slopes.mean()), NormalDist().cdf(slopes.mean() / doubt)


@dataclass(frozen=True)
class Comparison:
    """Densities at the middles of equal bins, and the share of the posterior that the prior covers."""

    middles: Array
    prior: Array
    posterior: Array
    overlap: float


def compare(posterior: Posterior, name: str, prior: Marginal, whole_range: bool) -> Comparison:
    """The bins span the prior's whole range, or else the posterior's."""
    values, shares = posterior.draws[name], posterior.weights
    span = (
        prior.quantile(np.array([0.0, 1.0]))
        if whole_range
        else posterior.ranked(name).quantiles([0.001, 0.995])
    )
    edges = np.linspace(span[0], max(span[1], span[0] * (1 + 1e-5)), BINS + 1)
    width = edges[1] - edges[0]
    bins = np.clip(np.floor((values - edges[0]) / width), -1, BINS).astype(int) + 1
    after = np.bincount(bins, shares, BINS + 2)
    before = np.diff(np.clip(prior.position(edges), 0, 1), prepend=0, append=1)
    return Comparison(
        edges[:-1] + width / 2, before[1:-1] / width, after[1:-1] / width, np.minimum(before, after).sum()
    )


@dataclass(frozen=True)
class Pressure:
    """The posterior at one bound of a prior.

    `cut` says that it is still dense there: at least as dense as a normal distribution at 1.66 standard
    deviations. `share` is its mass in the prior's nearest tenth.
    """

    bound: float
    upper: bool
    cut: bool
    share: float


def pressures(values: Array, shares: Array, prior: Marginal) -> list[Pressure]:
    position = prior.position(values.astype(float))
    deviation = math.sqrt(weights.mean(np.square(position - weights.mean(position, shares)), shares))
    bounds = prior.quantile(np.array([0.0, 1.0])).round(12).tolist()
    return [
        Pressure(
            bound, upper, weights.mean(gap < 0.2 * deviation, shares) > 0.02, weights.mean(gap < 0.1, shares)
        )
        for bound, upper, gap in zip(bounds, (False, True), (position, 1 - position), strict=True)
    ]


def _p_values(
    statistics: Mapping[str, Callable[[Array], Array]], observed: Array, replicated: Array
) -> dict[str, float]:
    return {name: float(np.mean(of(replicated) >= of(observed))) for name, of in statistics.items()}


def _largest(errors: Array) -> Array:
    return np.abs(errors).max(axis=0)


def survey_checks(
    seen: Observations, log_n: Array, sample: Draws, rng: np.random.Generator
) -> dict[str, float]:
    """Posterior predictive p-values: how often surveys simulated from the fit would look as bad as these."""
    noise = rng.standard_normal(log_n.shape) * np.sqrt(seen.variances(sample))
    order = np.argsort(seen.series, kind="stable")
    neighbours = np.diff(seen.series[order]) == 0
    earlier, later = order[:-1][neighbours], order[1:][neighbours]
    statistics = {"survey_spread": lambda errors: np.square(errors).sum(axis=0), "survey_outlier": _largest}
    if earlier.size >= 4:
        statistics["survey_runs"] = lambda errors: (errors[earlier] * errors[later]).sum(axis=0)
    return _p_values(
        statistics,
        seen.residuals(log_n, sample),
        seen.residuals(np.log(seen.estimates)[:, None] - noise, sample),
    )


def process_checks(errors: Array, rng: np.random.Generator) -> dict[str, float]:
    """The same for standardised process errors: a lasting drift, or one year's jump."""
    statistics = {"process_drift": lambda errors: np.abs(errors.sum(axis=0)), "process_jump": _largest}
    return _p_values(statistics, errors, rng.standard_normal(errors.shape))


def mohn_rho(peeled: Iterable[float], full: Iterable[float]) -> float:
    """The mean relative difference between each peel's last estimate and the full fit's for that year."""
    return float(np.mean([short / long - 1 for short, long in zip(peeled, full, strict=True)]))


def bands(values: Array) -> Array:
    """By row of equally weighted draws: the median and the 95% limits."""
    count = values.shape[1]
    return np.sort(values, axis=1)[:, [count // 2, int(0.025 * count), count - 1 - int(0.025 * count)]]
