"""Bayesian back-calculation (Zerbini et al. 2019): `N[t+1] = N + r N (1 - (N/K)^z) - kill`, from K."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.capacity import Forecast, solve_capacity
from assess.science.population.logistic import grown, mnpl
from assess.science.population.observations import Observations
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
    forecast: Forecast | None = None

    @property
    def block(self) -> int:
        return int(np.clip(1_000_000 // self.observations.years, 2048, 8192))

    @property
    def most_draws(self) -> int:
        return min(1_000_000, 50_000_000 // self.observations.years)

    @property
    def priors(self) -> Mapping[str, Prior]:
        return {"r": self.r, "target_n": self.target_n}

    def adapted(self, values: Draws, batch: Batch, shares: Array, effort: int) -> "Backcalculation":
        return replace(
            self, forecast=Forecast.fit(scores(self.priors, values), batch.quantities["k"], shares)
        )

    def evaluate(self, values: Draws, rng: np.random.Generator) -> Batch:
        seen, r, target = self.observations, values["r"], values["target_n"]
        k = self._capacity(r, target)
        sizes = np.ones((seen.years, k.size))
        for year, kill in enumerate(seen.kills):
            sizes[year + 1] = grown(sizes[year], r, self.z) - kill / k
        path, lowest = np.log(sizes), sizes.min(axis=0)
        log_likelihood = np.where(lowest > 0, seen.log_likelihood(path[seen.times] + np.log(k)), -np.inf)
        quantities = {
            **values,
            "k": k,
            "n": sizes[-1] * k,
            "lowest_n": lowest * k,
            "relative_size": sizes[-1],
            "mnpl": np.full_like(k, mnpl(self.z)),
        }
        return Batch(log_likelihood, quantities, path)

    def solvable(self, target: float) -> bool:
        """Whether K can be found for this abundance at every r. One exists, but may need more digits."""
        r = self.r.quantile(np.linspace(0, 1, 33))
        with np.errstate(all="ignore"):
            return bool(np.isfinite(self._capacity(r, np.full_like(r, target))).all())

    def _capacity(self, r: Array, target: Array) -> Array:
        kills = self.observations.kills[: self.target_time]

        def miss(k: Array, draws: Indices) -> Array:
            # A stock that dies out goes on below zero, so that the miss still says by how much.
            size, rate, per_animal = np.ones_like(k), r[draws], 1 / k
            for kill in kills:
                size = grown(size, rate, self.z) - kill * per_animal
            return np.arcsinh(size * k / target[draws] - 1)

        near = (
            self.forecast.near(scores(self.priors, {"r": r, "target_n": target})) if self.forecast else None
        )
        return solve_capacity(miss, 0.9 * target, 1.01 * (target + kills.sum()), 4e-16, near)
