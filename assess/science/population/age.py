"""The age-structured model: its likelihood, its maximum-likelihood fit and its projection."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assess.science.population.age_mnpl import MnplTable
from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.capacity import Forecast, around, of_draws, solve_capacity
from assess.science.population.life_history import MOST_BIRTHS, Herd, LifeHistory
from assess.science.population.observations import Observations
from assess.science.population.options import NO_OPTIONS, Options, named
from assess.science.population.priors import Prior, Tabulated, Uniform, scores
from assess.science.population.sampler import Batch


@dataclass(frozen=True)
class AgeSample:
    """Animals in the kill. `classes[c, a]` is 1 if class c holds age a. `counts` add to the effective n."""

    time: int
    classes: Array
    counts: Array

    def expected(self, selectivity: Array, numbers: Array) -> Array:
        """Each class's share of the kill, among the classes sampled."""
        exposed = np.einsum("ca,an->cn", self.classes * selectivity, numbers)
        return exposed / exposed.sum(axis=0)

    def deviance(self, expected: Array, counts: Array) -> Array:
        """Twice the multinomial log-likelihood lost against a perfect fit."""
        observed = np.maximum(counts / counts.sum(axis=0), 1e-300)
        return 2 * (counts * np.log(observed / expected)).sum(axis=0)


@dataclass(frozen=True)
class AgeModel:
    """With no `initial_depletion` the stock starts at K.

    The sampler draws `anchor_n`, abundance at the latest survey, in place of K. Each draw is weighted by
    d ln K / d ln N, which leaves the prior on K log-uniform.
    """

    observations: Observations
    life: LifeHistory
    k: Uniform
    lambda_max: Uniform
    adult_survival: Uniform
    initial_depletion: Uniform | None = None
    samples: tuple[AgeSample, ...] = ()
    options: Options = NO_OPTIONS
    forecast: Forecast | None = None

    block = 4096

    @property
    def most_draws(self) -> int:
        # A longer history makes each step of the search for K slower, and needs more steps.
        return int(np.clip(1.5e9 / self.observations.years**2, 16_000, 1_000_000))

    @cached_property
    def priors(self) -> Mapping[str, Prior]:
        return {**self.bounded_priors, **self.options.priors}

    @cached_property
    def bounded_priors(self) -> Mapping[str, Uniform]:
        """All but those on the kills' errors."""
        seen = self.observations.widened(self.options.extra_cv.high if self.options.extra_cv else 0)
        latest = seen.latest_absolute
        estimate, reach = seen.estimates[latest], 5 * np.exp(6 * np.sqrt(seen.log_variances[latest]))
        priors = {
            "anchor_n": Uniform(float(estimate / reach), float(estimate * reach), log=True),
            "lambda_max": self.lambda_max,
            "adult_survival": self.adult_survival,
        }
        depletion = {"initial_depletion": self.initial_depletion} if self.initial_depletion else {}
        return priors | depletion | self.options.reported

    def possible_priors(self) -> dict[str, Tabulated]:
        """The priors on lambda_max and adult survival that are left once impossible pairs are ruled out."""
        edges = np.linspace(0, 1, 201)
        middles = (edges[1:] + edges[:-1]) / 2
        births = self.life.births(
            self.lambda_max.quantile(middles)[:, None], self.adult_survival.quantile(middles)
        )
        possible = (births <= max(MOST_BIRTHS, births.min())).astype(float)
        return {
            "lambda_max": Tabulated.from_masses(self.lambda_max.quantile(edges), possible.sum(axis=1)),
            "adult_survival": Tabulated.from_masses(
                self.adult_survival.quantile(edges), possible.sum(axis=0)
            ),
        }

    def adapted(self, values: Draws, batch: Batch, shares: Array, effort: int) -> "AgeModel":
        return replace(
            self, forecast=Forecast.fit(scores(self.priors, values), batch.quantities["k"], shares)
        )

    def evaluate(self, values: Draws, rng: np.random.Generator) -> Batch:
        drawn = self.options.drawn_kills(values, rng)
        kills = self.observations.kills[:, None] if drawn is None else drawn
        shape = (
            {"z": self._levels.shape(values)} if self.options.mnpl else {"mnpl": self._levels.mnpl(values)}
        )
        start = self._start({**values, **shape})
        k, log_jacobian = self._capacity(values, start, kills)
        sizes, expected = self._history(Herd(self.life, *start), k, kills)
        seen, path = self.observations, np.log(sizes)
        log_likelihood = seen.log_likelihood(path[seen.times] + np.log(k), values)
        for sample, shares in zip(self.samples, expected, strict=True):
            log_likelihood -= 0.5 * sample.deviance(shares, sample.counts[:, None])
        log_likelihood[~(sizes[-1] > 0) | np.isnan(log_likelihood)] = -np.inf
        quantities = {
            **named(values),
            **shape,
            "k": k,
            "n": sizes[-1] * k,
            "relative_size": sizes[-1],
            "log_likelihood": log_likelihood,
        }
        return Batch(log_likelihood + log_jacobian, quantities, path, drawn)

    def expected_composition(self, sample: Draws) -> list[Array]:
        """For each sample of the kill, its classes' shares by draw."""
        return self._retraced(sample)[1]

    def project(self, sample: Draws, kills: Array) -> Iterator[Array]:
        """Relative size year after year, by constant kill and draw."""
        herd = self._retraced(sample)[0].repeated(kills.size)
        removed = (kills[:, None] / sample["k"]).ravel()
        while True:
            yield herd.size.reshape(kills.size, -1)
            herd.advance(removed)

    def _retraced(self, sample: Draws) -> tuple[Herd, list[Array]]:
        """K is solved afresh, because the stored K has too few digits to retrace a deep bottleneck."""
        start, kills = self._start(sample), sample.get("kills", self.observations.kills[:, None])
        with np.errstate(all="ignore"):
            k = self._capacity(sample, start, kills)[0]
            herd = Herd(self.life, *start)
            return herd, self._history(herd, np.where(np.isnan(k), sample["k"], k), kills)[1]

    def _start(self, values: Draws) -> tuple[Array, ...]:
        """A herd's first state: the stable age structure for the birth rate at its relative size."""
        survival = values["adult_survival"]
        size = values.get("initial_depletion", np.ones_like(survival))
        least, most = self.life.births(1.0, survival), self.life.births(values["lambda_max"], survival)
        births = most - (most - least) * size ** values.get("z", self.life.z)
        shape = [values["z"]] if "z" in values else []
        return self.life.stable_ages(births, survival) * size, survival, least, most, *shape

    def _capacity(self, values: Draws, start: tuple[Array, ...], kills: Array) -> tuple[Array, Array]:
        seen, anchor = self.observations, values["anchor_n"]
        kills = kills[: seen.times[seen.latest_absolute]]

        def miss(k: Array, draws: Indices) -> Array:
            herd, per_animal = Herd(self.life, *(each.take(draws, axis=-1) for each in start)), 1 / k
            for kill in of_draws(kills, draws):
                herd.advance(kill * per_animal)
            return herd.size * k / anchor[draws] - 1

        # A root that needs a finer bracket has next to no weight, since K can barely move there.
        possible = self.life.births(values["lambda_max"], values["adult_survival"]) <= MOST_BIRTHS
        low = np.where(possible, np.clip(anchor / 2, self.k.low, self.k.high), np.nan)
        k = solve_capacity(miss, low, np.full_like(low, self.k.high), 1e-11, self._near(values))
        every, nudge = np.arange(k.size), 1e-9
        return k, -np.log((miss(k * (1 + nudge), every) - miss(k, every)) / nudge)

    def _near(self, values: Draws) -> tuple[Array, Array] | None:
        if "k" in values:
            return around(values["k"], 1e-4)
        return self.forecast.near(scores(self.priors, values)) if self.forecast else None

    def _history(self, herd: Herd, k: Array, kills: Array) -> tuple[Array, list[Array]]:
        sizes, expected = np.empty((self.observations.years, k.size)), {}
        sizes[0] = herd.size
        for year, kill in enumerate(kills):
            for at, sample in enumerate(self.samples):
                if sample.time == year:
                    expected[at] = sample.expected(self.life.selectivity, herd.numbers)
            herd.advance(kill / k)
            sizes[year + 1] = herd.size
        return sizes, [expected[at] for at in range(len(self.samples))]

    @cached_property
    def _levels(self) -> MnplTable:
        return MnplTable(self.life, self.lambda_max.flat, self.adult_survival)


def composition_check(
    samples: Sequence[AgeSample], expected: Sequence[Array], rng: np.random.Generator
) -> float:
    """The posterior predictive p-value of the samples' total deviance."""
    excess = np.zeros(expected[0].shape[1])
    for sample, shares in zip(samples, expected, strict=True):
        replicated = rng.multinomial(max(round(sample.counts.sum()), 1), shares.T).T.astype(float)
        excess += sample.deviance(shares, replicated) - sample.deviance(shares, sample.counts[:, None])
    return float(np.mean(excess >= 0))


def _possible(model: AgeModel, values: Draws, rng: np.random.Generator) -> Draws:
    with np.errstate(all="ignore"):
        found = model.evaluate(values, rng).quantities
    return {name: own[np.isfinite(found["log_likelihood"])] for name, own in found.items()}


def maximum_likelihood(model: AgeModel, sample: Draws, rng: np.random.Generator) -> dict[str, float]:
    """The best fit within the priors' bounds, by a cross-entropy search from the posterior draws.

    The likelihood is often nearly flat or greatest on a bound, where methods that use gradients stall.
    The kills are held at their estimates.
    """
    priors, elite, tries = model.bounded_priors, 24, 240
    if model.options.kills:
        model = replace(model, options=replace(model.options, kills=None))
        sample = _possible(model, {name: sample[name][::8] for name in priors}, rng)
        if not sample["k"].size:
            return dict.fromkeys(sample, np.nan)
    shares = np.full(sample["k"].size, 1 / sample["k"].size)
    model = replace(model, forecast=Forecast.fit(scores(priors, sample), sample["k"], shares))
    pool = {
        name: values[np.unique(sample["log_likelihood"], return_index=True)[1]]
        for name, values in sample.items()
    }
    for _ in range(int(np.clip(3000 // model.observations.years, 8, 25))):
        best = np.argsort(-pool["log_likelihood"], kind="stable")[:elite]
        pool = {name: values[best] for name, values in pool.items()}
        if np.ptp(pool["log_likelihood"]) < 1e-4:
            break
        points = np.array([prior.position(pool[name]) for name, prior in priors.items()])
        mix = rng.standard_normal((best.size, tries)) * (1.5 / np.sqrt(best.size))
        moved = points[:, :1] + np.einsum("pe,en->pn", points - points.mean(axis=1, keepdims=True), mix)
        values = {
            name: priors[name].quantile(row) for name, row in zip(priors, np.clip(moved, 0, 1), strict=True)
        }
        with np.errstate(all="ignore"):
            found = model.evaluate(values, rng).quantities
        pool = {name: np.concatenate([values, found[name]]) for name, values in pool.items()}
    top = pool["log_likelihood"].argmax()
    return {name: float(values[top]) for name, values in pool.items()}
