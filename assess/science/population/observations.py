"""What a population model is fitted to."""

import math
from dataclasses import dataclass, replace

import numpy as np

from assess.science.population.arrays import Array, Draws, Indices, Range


@dataclass(frozen=True)
class Observations:
    """Kills by year, and surveys in order of time. Years count from the model's first.

    A survey's `series` is 0 for absolute abundance, and 1, 2, ... for each index.
    """

    kills: Array
    times: Indices
    estimates: Array
    log_variances: Array
    series: Indices

    @property
    def years(self) -> int:
        return self.kills.size + 1

    @property
    def indices(self) -> range:
        return range(1, int(self.series.max()) + 1)

    @property
    def latest_absolute(self) -> int:
        return int(np.flatnonzero(self.series == 0)[-1])

    def absolute(self, deviations: float) -> Array:
        """The absolute estimates, moved by so many standard deviations."""
        return (self.estimates * np.exp(deviations * np.sqrt(self.log_variances)))[self.series == 0]

    def capacity_range(self) -> Range:
        """Bounds on K that lie well outside what the surveys and kills allow."""
        return float(self.absolute(-3).max() / 5), float(10 * (self.absolute(2).max() + self.kills.sum()))

    def abundance_range(self) -> Range:
        """Bounds as wide on abundance in any one year."""
        return float(self.absolute(-3).min() / 100), self.capacity_range()[1]

    def variances(self, draws: Draws) -> Array:
        """By survey, and by draw if the draws have an `extra_cv`."""
        stated = self.log_variances[:, None]
        return stated + np.log1p(np.square(draws["extra_cv"])) if "extra_cv" in draws else stated

    def widened(self, extra_cv: float) -> "Observations":
        return replace(self, log_variances=self.log_variances + math.log1p(extra_cv**2))

    def log_scales(self, log_n: Array, draws: Draws) -> Array:
        """By survey, the best ln(survey / abundance) of its series. `log_n` is abundance at each survey."""
        scales, precision = np.zeros(log_n.shape), 1 / self.variances(draws)
        for index in self.indices:
            own = self.series == index
            errors = np.log(self.estimates[own])[:, None] - log_n[own]
            shares = precision[own] / precision[own].sum(axis=0)
            scales[own] = np.einsum("sn,sn->n", np.broadcast_to(shares, errors.shape), errors)
        return scales

    def residuals(self, log_n: Array, draws: Draws) -> Array:
        """The surveys' errors, in standard deviations."""
        errors = np.log(self.estimates)[:, None] - log_n - self.log_scales(log_n, draws)
        return errors / np.sqrt(self.variances(draws))

    def log_likelihood(self, log_n: Array, draws: Draws) -> Array:
        """Up to a constant. An index's scale is flat in its logarithm, and integrated out."""
        deviance = np.square(self.residuals(log_n, draws)).sum(axis=0)
        if "extra_cv" in draws:
            variances = self.variances(draws)
            deviance += np.log(variances / self.log_variances[:, None]).sum(axis=0)
            for own in (self.series == index for index in self.indices):
                deviance += np.log((1 / variances[own]).sum(axis=0) / (1 / self.log_variances[own]).sum())
        return -0.5 * deviance
