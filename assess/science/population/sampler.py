"""Adaptive importance sampling.

Pilot rounds move a proposal from the prior to the posterior. The draws that are kept all come afterwards,
from the fixed proposal, so they are independent and their Monte Carlo error can be measured.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Protocol

import numpy as np

from assess.science.population import proposal, weights
from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.priors import Prior
from assess.science.population.weights import Ranked
from assess.science.reference_points import NMIN_PERCENTILE

FIRST_DRAWS = 10_000
PROMISED_ERROR = 0.003
TARGET_ERROR = 0.002
TARGET_ESS = 3_000
LEAST_ESS = 400
WORST_PARETO_K = 0.7
KEPT_PATHS = 4_000

_MANY_DRAWS = 100_000
_CLEAR_MARGIN = 3
_RATES = ("r", "lambda_max", "adult_survival", "initial_depletion")
_OPTIONAL = ("extra_cv", "process_sd")
_SCALES = ("k", "n", "target_n", "sigma2")


class NoFitError(Exception):
    """No parameters within the priors can give the data."""


@dataclass(frozen=True)
class Batch:
    """A model's answer for a set of draws.

    `log_weight` is the likelihood, times any correction that the model's own sampling needs.
    `quantities` include `n`, abundance in the last year. `path` is ln(N/K) by year, and `kills` are by year
    too, where they are drawn.
    """

    log_weight: Array
    quantities: Draws
    path: Array
    kills: Array | None = None


class Model(Protocol):
    @property
    def priors(self) -> Mapping[str, Prior]:
        """The quantities that the sampler draws."""

    @property
    def block(self) -> int:
        """How many draws to evaluate at once."""

    @property
    def most_draws(self) -> int:
        """How many draws are worth waiting for. It also limits the pilot rounds."""

    def evaluate(self, values: Draws, rng: np.random.Generator) -> Batch: ...

    def adapted(self, values: Draws, batch: Batch, shares: Array, effort: int) -> "Model":
        """The same model, having learned what it can from a weighted pilot round."""


@dataclass(frozen=True)
class Posterior:
    """Weighted draws. `paths` and `kills` are those of the draws `kept`, which have equal weights."""

    weights: Array
    draws: Draws
    kept: Indices
    paths: Array
    kills: Array | None = None
    _ranked: dict[str, Ranked] = field(default_factory=dict, repr=False)
    _intervals: dict[str, Array] = field(default_factory=dict, repr=False)

    def ranked(self, name: str) -> Ranked:
        if name not in self._ranked:
            self._ranked[name] = Ranked.of(self.draws[name], self.weights)
        return self._ranked[name]

    def interval(self, name: str) -> tuple[float, float, float]:
        """The median and the 95% limits."""
        if name not in self._intervals:
            some = self.sample[name]
            varies = some.min() < some.max()
            self._intervals[name] = self.ranked(name).quantiles([0.5, 0.025, 0.975]) if varies else some[:3]
        median, lower, upper = self._intervals[name]
        return float(median), float(lower), float(upper)

    @cached_property
    def nmin(self) -> float:
        return float(self.ranked("n").quantiles(NMIN_PERCENTILE))

    @cached_property
    def nmin_error(self) -> float:
        return weights.quantile_error(self.draws["n"], self.weights, self.ranked("n"), NMIN_PERCENTILE)

    @cached_property
    def p_below_mnpl(self) -> float:
        return min(weights.mean(self.draws["relative_size"] < self.draws["mnpl"], self.weights), 1.0)

    def margin(self, threshold: float) -> float:
        """How many Monte Carlo standard errors `p_below_mnpl` is from changing the determination."""
        below, p = self.draws["relative_size"] < self.draws["mnpl"], self.p_below_mnpl
        error = math.sqrt(np.square(self.weights * (below - p)).sum())
        return min(abs(p - threshold), abs(1 - p - threshold)) / error if error > 1e-9 else math.inf

    @cached_property
    def ess(self) -> float:
        """The effective sample size of the worst parameter, and never more than that of the weights."""
        return min(weights.effective_size(self.weights), *self.parameter_ess.values())

    @cached_property
    def parameter_ess(self) -> dict[str, float]:
        """Sizes and variances are judged by their logarithms, since their means are not reported."""
        scaled = {name: self.draws[name] for name in _RATES if name in self.draws}
        scaled |= {name: self.draws[name] for name in _OPTIONAL if np.ptp(self.draws.get(name, 0))}
        if "z" in self.draws:
            scaled["mnpl"] = self.draws["mnpl"]
        scaled |= {name: np.log(self.draws[name]) for name in _SCALES if name in self.draws}
        return {name: weights.effective_size_of(values, self.weights) for name, values in scaled.items()}

    @cached_property
    def pareto_k(self) -> float:
        return weights.pareto_k(self.weights)

    @property
    def reliable(self) -> bool:
        return self.ess >= LEAST_ESS and self.pareto_k <= WORST_PARETO_K

    @cached_property
    def sample(self) -> Draws:
        """The quantities of the draws whose paths are kept, with their `kills` if those are drawn."""
        sample = {name: values[self.kept].astype(float) for name, values in self.draws.items()}
        return sample if self.kills is None else sample | {"kills": self.kills.astype(float)}


@dataclass(frozen=True)
class _Effort:
    """Pilot rounds stop once their share of effective draws is `good`. Below `poor`, the effort rises."""

    pilot_draws: int
    components: int
    most_rounds: int
    good: float
    poor: float


_EFFORTS = (_Effort(1024, 3, 14, 0.5, 0.25), _Effort(4096, 6, 6, 0.6, 0.2), _Effort(12_288, 10, 4, 0.7, 0.0))


def sample(
    model: Model, rng: np.random.Generator, draws: int | None = None, threshold: float | None = None
) -> Posterior:
    """Fit a model with `draws` draws, or by default with as many as a precise Nmin needs.

    With a `threshold`, the default also draws until the determination is clear of Monte Carlo error.

    A fit that fails its checks is adapted further and drawn afresh. The last is returned whatever its
    state, so the caller must look at `reliable`.
    """
    # Once it has freed a block this large, glibc reuses smaller ones, which saves a fifth of the time.
    np.empty(30_000_000, np.uint8)
    mixture = None
    affordable = [settings for settings in _EFFORTS if 5 * settings.pilot_draws <= model.most_draws]
    for effort, settings in enumerate(affordable):
        last = settings is affordable[-1]
        model, mixture, efficiency = _adapt(model, mixture, effort, rng)
        if mixture is None or (efficiency < settings.poor and not last):
            continue
        collected = _Collection(model, mixture, rng)
        posterior = collected.extended(draws or FIRST_DRAWS)
        while last or _sound(posterior, settings):
            if draws or not (more := _shortfall(posterior, model, threshold)):
                return posterior
            posterior = collected.extended(more)
    raise NoFitError


def _sound(posterior: Posterior, settings: _Effort) -> bool:
    return posterior.reliable and posterior.ess >= settings.poor / 2 * posterior.weights.size


def _shortfall(posterior: Posterior, model: Model, threshold: float | None) -> int:
    """How many more draws to make. Past `_MANY_DRAWS` the aim is eased, or dropped if it is out of reach."""
    count = posterior.weights.size
    target = TARGET_ERROR if count < _MANY_DRAWS else 0.93 * PROMISED_ERROR
    factor = max((posterior.nmin_error / target) ** 2, TARGET_ESS / posterior.ess)
    if threshold and count < _MANY_DRAWS:
        factor = max(factor, min(_CLEAR_MARGIN / (posterior.margin(threshold) + 1e-9), 1.5) ** 2)
    # The prior's share of the proposal bounds the weights, but few draws may not show the bound.
    if posterior.pareto_k > WORST_PARETO_K and count < _MANY_DRAWS:
        factor = max(factor, 3)
    if factor <= 1 or (count >= _MANY_DRAWS and count * factor > 30 * model.most_draws):
        return 0
    wanted = math.ceil(count * (min(1.1 * factor, 6) - 1) / 1000) * 1000
    return max(min(wanted, model.most_draws - count), 0)


def _weighted(
    model: Model, mixture: proposal.Mixture | None, count: int, rng: np.random.Generator
) -> tuple[Array, Draws, Batch, Array]:
    priors = model.priors
    # Draws far out in the tails overflow. They get no weight.
    with np.errstate(all="ignore"):
        points, log_ratio = proposal.draw(list(priors.values()), mixture, count, rng)
        values = {name: prior.value(row) for (name, prior), row in zip(priors.items(), points, strict=True)}
        batch = model.evaluate(values, rng)
        log_weights = log_ratio + batch.log_weight
    return points, values, batch, np.where(np.isfinite(log_weights), log_weights, -np.inf)


def _adapt(
    model: Model, mixture: proposal.Mixture | None, effort: int, rng: np.random.Generator
) -> tuple[Model, proposal.Mixture | None, float]:
    settings = _EFFORTS[effort]
    previous = efficiency = 0.0
    for done in range(settings.most_rounds):
        points, values, batch, log_weights = _weighted(model, mixture, settings.pilot_draws, rng)
        if np.isinf(log_weights).all():
            break
        efficiency = weights.effective_size(weights.normalised(log_weights)) / settings.pilot_draws
        shares = _tempered(log_weights, 0.12 * settings.pilot_draws)
        mixture = proposal.fit(points, shares, settings.components)
        model = model.adapted(values, batch, shares, effort)
        stalled = done > 1 and 0.08 < efficiency < 1.15 * previous
        if stalled or efficiency > settings.good:
            break
        previous = efficiency
    return model, mixture, efficiency


def _tempered(log_weights: Array, size: float) -> Array:
    """The weights, raised to a power below 1 if that is needed to leave `size` effective draws."""
    size = min(size, 0.5 * np.isfinite(log_weights).sum())
    power = 1.0
    while weights.effective_size(shares := weights.normalised(power * log_weights)) < size:
        power *= 0.7
    return shares


@dataclass
class _Collection:
    """Draws gathered block by block. Paths are thinned as they come, so memory does not grow with both."""

    model: Model
    mixture: proposal.Mixture
    rng: np.random.Generator
    count: int = 0
    log_weights: list[Array] = field(default_factory=list)
    quantities: dict[str, list[Array]] = field(default_factory=dict)
    thinned: list[tuple[Indices, Array, Array]] = field(default_factory=list)
    kills: list[Array] = field(default_factory=list)

    def extended(self, more: int) -> Posterior:
        blocks = math.ceil(more / self.model.block)
        paths_per_draw = min(1.0, 1.5 * KEPT_PATHS / (self.count + more))
        for block in range(blocks):
            size = (more + block) // blocks
            self._add(size, math.ceil(size * paths_per_draw))
        return self._posterior()

    def _add(self, size: int, paths: int) -> None:
        _, _, batch, log_weights = _weighted(self.model, self.mixture, size, self.rng)
        impossible = np.flatnonzero(np.isinf(log_weights))
        for name, values in batch.quantities.items():
            with np.errstate(over="ignore"):
                kept = values.astype(np.float32)
            self.quantities.setdefault(name, []).append(kept)
            kept[impossible] = 1
        if impossible.size < size:
            shares = weights.normalised(log_weights)
            chosen = weights.resample(shares, paths, self.rng)
            log_share = log_weights.max() - math.log(shares.max() * paths)
            path = batch.path.take(chosen, axis=1).astype(np.float32, copy=False)
            self.thinned.append((self.count + chosen, np.full(paths, log_share), path))
            if batch.kills is not None:
                self.kills.append(batch.kills.take(chosen, axis=1))
        self.log_weights.append(log_weights)
        self.count += size

    def _posterior(self) -> Posterior:
        if not self.thinned:
            raise NoFitError
        for pieces in self.quantities.values():
            pieces[:] = [np.concatenate(pieces)]
        draws = {name: pieces[0] for name, pieces in self.quantities.items()}
        indices, log_shares, paths = (
            np.concatenate(part, axis=-1) for part in zip(*self.thinned, strict=True)
        )
        chosen = weights.resample(weights.normalised(log_shares), KEPT_PATHS, self.rng)
        shares = weights.normalised(np.concatenate(self.log_weights))
        kills = np.concatenate(self.kills, axis=1).take(chosen, axis=1) if self.kills else None
        return Posterior(shares, draws, indices[chosen], paths.take(chosen, axis=1), kills)
