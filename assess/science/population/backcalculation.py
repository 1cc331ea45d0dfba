"""Bayesian back-calculation (Zerbini et al. 2019): `N[t+1] = N + r N (1 - (N/K)^z) - kill`, from K.

With process error, each year's result is also multiplied by `exp(e)`, where e is normal.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.capacity import Forecast, of_draws, solve_capacity
from assess.science.population.deviates import Deviates
from assess.science.population.logistic import grown
from assess.science.population.observations import Observations
from assess.science.population.options import NO_OPTIONS, Options, named, shape_at, shape_quantities
from assess.science.population.priors import Prior, Uniform, scores
from assess.science.population.sampler import Batch


@dataclass(frozen=True)
class Backcalculation:
    """`target_n` is the prior on abundance in the year `target_time`."""

    observations: Observations
    z: float
    r: Uniform
    target_n: Uniform
    target_time: int
    options: Options = NO_OPTIONS
    process_sd: Uniform | float = 0.0
    forecast: Forecast | None = None

    @property
    def block(self) -> int:
        return int(np.clip(1_000_000 // self.observations.years, 2048, 8192))

    @property
    def most_draws(self) -> int:
        return min(1_000_000, 50_000_000 // self.observations.years)

    @cached_property
    def priors(self) -> Mapping[str, Prior]:
        priors: dict[str, Prior] = {"r": self.r, "target_n": self.target_n, **self.options.priors}
        if isinstance(self.process_sd, Uniform):
            priors["process_sd"] = self.process_sd
        return priors | (self._process.priors if self.process_sd else {})

    @cached_property
    def _process(self) -> Deviates:
        """An error shows in a survey if it falls between that survey and the target year."""
        seen, sd = self.observations, self.process_sd
        years = np.arange(seen.kills.size)
        between = (years < seen.times[:, None]).astype(float) - (years < self.target_time)
        effects = (
            between * (sd.high if isinstance(sd, Uniform) else sd) / np.sqrt(seen.log_variances)[:, None]
        )
        return Deviates.seen_by("process", effects, most=8)

    def adapted(self, values: Draws, batch: Batch, shares: Array, effort: int) -> "Backcalculation":
        return replace(
            self, forecast=Forecast.fit(scores(self.priors, values), batch.quantities["k"], shares)
        )

    def evaluate(self, values: Draws, rng: np.random.Generator) -> Batch:
        seen, r = self.observations, values["r"]
        drawn = self.options.drawn_kills(values, rng)
        kills = seen.kills[:, None] if drawn is None else drawn
        quantities = named(values) | shape_quantities(self.z, values, r)
        z, shocks = quantities.get("z", self.z), None
        if isinstance(self.process_sd, float) and self.process_sd:
            quantities["process_sd"] = np.full_like(r, self.process_sd)
        if self.process_sd:
            shocks = np.exp(quantities["process_sd"] * self._process.draw(values, rng))
        near = self.forecast.near(scores(self.priors, values)) if self.forecast else None
        k = self._capacity(r, values["target_n"], z, kills, shocks, near)
        sizes = np.ones((seen.years, k.size))
        for year, kill in enumerate(kills):
            sizes[year + 1] = grown(sizes[year], r, z) - kill / k
            if shocks is not None:
                sizes[year + 1] *= shocks[year]
        path, lowest = np.log(sizes), sizes.min(axis=0)
        log_likelihood = seen.log_likelihood(path[seen.times] + np.log(k), values)
        quantities |= {"k": k, "n": sizes[-1] * k, "lowest_n": lowest * k, "relative_size": sizes[-1]}
        return Batch(np.where(lowest > 0, log_likelihood, -np.inf), quantities, path, drawn)

    def solvable(self, target: float) -> bool:
        """Whether K can be found for this abundance at every r. One exists, but may need more digits."""
        r = self.r.quantile(np.linspace(0, 1, 33))
        z = float(shape_at(np.array(self.options.mnpl.high))) if self.options.mnpl else self.z
        with np.errstate(all="ignore"):
            k = self._capacity(r, np.full_like(r, target), z, self.observations.kills[:, None], None, None)
        return bool(np.isfinite(k).all())

    def _capacity(
        self,
        r: Array,
        target: Array,
        z: Array | float,
        kills: Array,
        shocks: Array | None,
        near: tuple[Array, Array] | None,
    ) -> Array:
        kills = kills[: self.target_time]
        shocks = None if shocks is None else shocks[: self.target_time]

        def miss(k: Array, draws: Indices) -> Array:
            # A stock that dies out goes on below zero, so that the miss still says by how much.
            size, rate, per_animal = np.ones_like(k), r[draws], 1 / k
            shape = z[draws] if isinstance(z, np.ndarray) else z
            factors = None if shocks is None else shocks.take(draws, axis=1)
            for year, kill in enumerate(of_draws(kills, draws)):
                size = grown(size, rate, shape) - kill * per_animal
                if factors is not None:
                    size *= factors[year]
            return np.arcsinh(size * k / target[draws] - 1)

        # No run of process errors moves the stock by more than this factor.
        room: Array | float = 1.0
        if shocks is not None:
            moved = shocks.cumprod(axis=0)
            room = moved.max(axis=0, initial=1) / moved.min(axis=0, initial=1)
        high = 1.01 * (target + kills.sum(axis=0)) * room
        return solve_capacity(miss, 0.9 * target / room, high, 4e-16, near)
