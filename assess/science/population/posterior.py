"""A model's weighted draws, their summaries, and the Monte Carlo error of those."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from assess.science.population import weights
from assess.science.population.arrays import Array, Draws, Indices
from assess.science.population.weights import Ranked
from assess.science.reference_points import NMIN_PERCENTILE

LEAST_ESS = 400
WORST_PARETO_K = 0.7

_RATES = ("r", "lambda_max", "adult_survival", "initial_depletion")
_OPTIONAL = ("extra_cv", "process_sd")
_SCALES = ("k", "n", "target_n", "sigma2")


@dataclass(frozen=True)
class Posterior:
    """Weighted draws. `paths` and `kills` are those of the draws `kept`, which have equal weights.

    Sobol' draws come in independent `sets`, given by the first draw of each.
    """

    weights: Array
    draws: Draws
    kept: Indices
    paths: Array
    kills: Array | None = None
    sets: Indices | None = None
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
        return weights.quantile_error(
            self.draws["n"], self.weights, self.ranked("n"), NMIN_PERCENTILE, self.sets
        )

    @cached_property
    def p_below_mnpl(self) -> float:
        return min(weights.mean(self.draws["relative_size"] < self.draws["mnpl"], self.weights), 1.0)

    def margin(self, threshold: float) -> float:
        """How many Monte Carlo standard errors `p_below_mnpl` is from changing the determination."""
        below, p = self.draws["relative_size"] < self.draws["mnpl"], self.p_below_mnpl
        error = weights.error_of_sum(self.weights * (below - p), self.sets)
        return min(abs(p - threshold), abs(1 - p - threshold)) / error if error > 1e-9 else math.inf

    @cached_property
    def ess(self) -> float:
        """The effective sample size of the worst parameter. Only Sobol' draws can better their weights'."""
        return self.least_ess if self.sets is None else min(self.parameter_ess.values())

    @cached_property
    def least_ess(self) -> float:
        return min(weights.effective_size(self.weights), *self.parameter_ess.values())

    @cached_property
    def parameter_ess(self) -> dict[str, float]:
        """Sizes and variances are judged by their logarithms, since their means are not reported."""
        scaled = {name: self.draws[name] for name in _RATES if name in self.draws}
        scaled |= {name: self.draws[name] for name in _OPTIONAL if np.ptp(self.sample.get(name, 0))}
        if "z" in self.draws:
            scaled["mnpl"] = self.draws["mnpl"]
        scaled |= {name: np.log(self.draws[name]) for name in _SCALES if name in self.draws}
        return {
            name: weights.effective_size_of(values, self.weights, self.sets)
            for name, values in scaled.items()
        }

    @cached_property
    def pareto_k(self) -> float:
        return weights.pareto_k(self.weights)

    @property
    def reliable(self) -> bool:
        return self.least_ess >= LEAST_ESS and self.pareto_k <= WORST_PARETO_K

    @cached_property
    def sample(self) -> Draws:
        """The quantities of the draws whose paths are kept, with their `kills` if those are drawn."""
        sample = {name: values[self.kept].astype(float) for name, values in self.draws.items()}
        return sample if self.kills is None else sample | {"kills": self.kills.astype(float)}
