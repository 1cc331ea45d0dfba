"""Prior distributions. The sampler moves on the whole real line, which each prior maps to its range."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from assess.science.population.arrays import Array, Draws

# A uniform prior maps the line to its range by logistic(x + CUBIC x³). The plain logistic function would
# stretch the ends into long, thin arms that a proposal covers badly.
CUBIC = 0.25


class Prior(Protocol):
    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Points on the real line."""

    def log_density(self, point: Array) -> Array:
        """The density of those points."""

    def value(self, point: Array) -> Array:
        """The parameter at those points."""

    def score(self, value: Array) -> Array:
        """The parameter on a scale where the prior has mean 0 and variance 1."""


@dataclass(frozen=True)
class Tabulated:
    """A distribution known by its cumulative shares at increasing values."""

    values: Array
    shares: Array

    @classmethod
    def from_masses(cls, edges: Array, masses: Array) -> "Tabulated":
        held = np.flatnonzero(masses)
        first, end = held[0], held[-1] + 1
        return cls(edges[first : end + 1], np.append(0, np.cumsum(masses[first:end])) / masses.sum())

    def quantile(self, share: Array) -> Array:
        return np.interp(share, self.shares, self.values)

    def position(self, value: Array) -> Array:
        return np.interp(value, self.values, self.shares)


@dataclass(frozen=True)
class Uniform:
    """Uniform between two bounds, or with `log` uniform in the logarithm."""

    low: float
    high: float
    log: bool = False

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        scale = 2 / math.sqrt(3 * CUBIC)
        return scale * np.sinh(np.arcsinh(3 * rng.logistic(size=count) / scale) / 3)

    def log_density(self, point: Array) -> Array:
        cubic = CUBIC * point * point
        distance = np.abs(point * (1 + cubic))
        return np.log((1 + 3 * cubic) / np.square(1 + np.exp(-distance))) - distance

    def value(self, point: Array) -> Array:
        return self.quantile(1 / (1 + np.exp(-np.maximum(point * (1 + CUBIC * point * point), -80))))

    def quantile(self, share: Array) -> Array:
        if self.log:
            return self.low * np.exp(share * math.log(self.high / self.low))
        return self.low + share * (self.high - self.low)

    def position(self, value: Array) -> Array:
        """The share of the prior that lies below a value."""
        if self.log:
            return np.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def score(self, value: Array) -> Array:
        return (self.position(value) - 0.5) * math.sqrt(12)


@dataclass(frozen=True)
class InverseGamma:
    """A variance whose reciprocal is Gamma(shape, rate)."""

    shape: float
    rate: float

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        return np.log(rng.standard_gamma(self.shape, count))

    def log_density(self, point: Array) -> Array:
        return self.shape * point - np.exp(np.minimum(point, 50)) - math.lgamma(self.shape)

    def value(self, point: Array) -> Array:
        return self.rate * np.exp(-np.clip(point, -30, 30))

    def score(self, value: Array) -> Array:
        return (self.rate / value - self.shape) / math.sqrt(self.shape)

    def tabulated(self) -> Tabulated:
        edges = math.log(self.shape) + np.linspace(6, -12, 2001) / math.sqrt(self.shape)
        return Tabulated.from_masses(
            self.value(edges), np.exp(self.log_density((edges[1:] + edges[:-1]) / 2))
        )


Marginal = Uniform | Tabulated


def scores(priors: Mapping[str, Prior], values: Draws) -> Array:
    """By parameter and draw."""
    return np.array([prior.score(values[name]) for name, prior in priors.items()])
