"""What a population model is fitted to."""

from dataclasses import dataclass

import numpy as np

from assess.science.population.arrays import Array, Indices, Range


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

    def log_scales(self, log_n: Array) -> Array:
        """By survey, the best ln(survey / abundance) of its series. `log_n` is abundance at each survey."""
        scales = np.zeros(log_n.shape)
        for index in self.indices:
            own = self.series == index
            precision = 1 / self.log_variances[own]
            errors = np.log(self.estimates[own])[:, None] - log_n[own]
            scales[own] = np.einsum("s,sn->n", precision / precision.sum(), errors)
        return scales

    def residuals(self, log_n: Array) -> Array:
        """The surveys' errors, in standard deviations."""
        errors = np.log(self.estimates)[:, None] - log_n - self.log_scales(log_n)
        return errors / np.sqrt(self.log_variances)[:, None]

    def log_likelihood(self, log_n: Array) -> Array:
        """Up to a constant. Integrating out an index's scale, flat in its logarithm, adds only a constant."""
        return -0.5 * np.square(self.residuals(log_n)).sum(axis=0)
