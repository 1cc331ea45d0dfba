"""Adaptive importance sampling.

Pilot rounds move a proposal from the prior to the posterior. The draws that are kept all come afterwards,
from the fixed proposal, so their Monte Carlo error can be measured. They are independent, or else come in
independent sets of Sobol' points, which cover the proposal more evenly.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from assess.science.population import proposal, weights
from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.posterior import WORST_PARETO_K, Posterior
from assess.science.population.priors import Prior
from assess.science.population.variates import SobolSet

FIRST_DRAWS = 10_000
PROMISED_ERROR = 0.003
TARGET_ERROR = 0.002
TARGET_ESS = 3_000
KEPT_PATHS = 4_000
# The scatter of this many sets gives an error to within an eighth of itself.
LEAST_SETS = 32

_MANY_DRAWS = 100_000
_CLEAR_MARGIN = 3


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
class _Effort:
    """Pilot rounds stop once their share of effective draws is `good`. Below `poor`, the effort rises."""

    pilot_draws: int
    components: int
    most_rounds: int
    good: float
    poor: float


_EFFORTS = (_Effort(1024, 3, 14, 0.5, 0.25), _Effort(4096, 6, 6, 0.6, 0.2), _Effort(12_288, 10, 4, 0.7, 0.0))


def sample(
    model: Model,
    rng: np.random.Generator,
    draws: int | None = None,
    threshold: float | None = None,
    sobol: bool = False,
) -> Posterior:
    """Fit a model with `draws` draws, or by default with as many as a precise Nmin needs.

    With a `threshold`, the default also draws until the determination is clear of Monte Carlo error.
    `sobol` draws begin with many, since larger sets are more even.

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
        # Sobol' points gain least where a few draws in the tails have large weights.
        if sobol and (
            learned := _pilot(model, mixture, _EFFORTS[max(effort, 1)], effort, rng, to_tails=True)
        ):
            model, mixture, _ = learned
        first = draws or (min(_MANY_DRAWS, model.most_draws) if sobol else FIRST_DRAWS)
        block = min(model.block, first // LEAST_SETS) if sobol else model.block
        collected = _Collection(model, mixture, rng, block, sobol)
        posterior = collected.extended(first)
        while last or _sound(posterior, settings):
            if draws or not (more := _shortfall(posterior, model, threshold)):
                return posterior
            posterior = collected.extended(more)
    raise NoFitError


def _sound(posterior: Posterior, settings: _Effort) -> bool:
    return posterior.reliable and posterior.least_ess >= settings.poor / 2 * posterior.weights.size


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
        if (learned := _pilot(model, mixture, settings, effort, rng)) is None:
            break
        model, mixture, efficiency = learned
        stalled = done > 1 and 0.08 < efficiency < 1.15 * previous
        if stalled or efficiency > settings.good:
            break
        previous = efficiency
    return model, mixture, efficiency


def _pilot(
    model: Model,
    mixture: proposal.Mixture | None,
    settings: _Effort,
    effort: int,
    rng: np.random.Generator,
    to_tails: bool = False,
) -> tuple[Model, proposal.Mixture, float] | None:
    """What one round teaches, and its share of effective draws. None if no draw was possible."""
    points, values, batch, log_weights = _weighted(model, mixture, settings.pilot_draws, rng)
    if np.isinf(log_weights).all():
        return None
    efficiency = weights.effective_size(weights.normalised(log_weights)) / settings.pilot_draws
    shares = _tempered(log_weights, 0.12 * settings.pilot_draws)
    fitted = proposal.fit(
        points, proposal.outward(points, shares) if to_tails else shares, settings.components
    )
    return model.adapted(values, batch, shares, effort), fitted, efficiency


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
    block: int
    sobol: bool
    count: int = 0
    log_weights: list[Array] = field(default_factory=list)
    quantities: dict[str, list[Array]] = field(default_factory=dict)
    thinned: list[tuple[Indices, Array, Array]] = field(default_factory=list)
    kills: list[Array] = field(default_factory=list)

    def extended(self, more: int) -> Posterior:
        blocks = math.ceil(more / self.block)
        paths_per_draw = min(1.0, 1.5 * KEPT_PATHS / (self.count + more))
        for block in range(blocks):
            size = (more + block) // blocks
            self._add(size, math.ceil(size * paths_per_draw))
        return self._posterior()

    def _add(self, size: int, paths: int) -> None:
        rng = SobolSet(self.rng, size) if self.sobol else self.rng
        _, _, batch, log_weights = _weighted(self.model, self.mixture, size, rng)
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
        sets = np.cumsum([0, *(own.size for own in self.log_weights[:-1])]) if self.sobol else None
        return Posterior(shares, draws, indices[chosen], paths.take(chosen, axis=1), kills, sets)
