"""Prior distributions. The sampler moves on the whole real line, which each prior maps to its range."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from assess.science.population.arrays import Array, Draws
from assess.science.reference_points import log_sd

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


class _Geometric(Tabulated):
    """Its values rise by a constant ratio, so their places need no search."""

    def position(self, value: Array) -> Array:
        steps = np.log(value / self.values[0], dtype=float) / math.log(self.values[1] / self.values[0])
        at = np.clip(steps, 0, self.values.size - 2).astype(np.intp)
        slopes = np.diff(self.shares) / np.diff(self.values)
        return np.clip(self.shares.take(at) + slopes.take(at) * (value - self.values.take(at)), 0, 1)


@dataclass(frozen=True)
class Uniform:
    """Uniform between two bounds, or with `log` uniform in the logarithm."""

    low: float
    high: float
    log: bool = False

    @property
    def flat(self) -> "Uniform":
        """The same bounds, with no other shape."""
        return Uniform(self.low, self.high, self.log)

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


@dataclass(frozen=True, kw_only=True)
class Shaped(Uniform):
    """A normal, lognormal or beta distribution, cut at the bounds. The beta spans them.

    `mean` and `sd` are those before the cut. The lognormal is that of the value less `origin`.
    """

    family: str
    mean: float
    sd: float
    origin: float = 0.0

    @cached_property
    def _table(self) -> Tabulated:
        near = np.clip(self.mean + self.sd * np.linspace(-8, 8, 2001), self.low, self.high)
        edges = np.union1d(np.linspace(self.low, self.high, 2001), near)
        return Tabulated.from_masses(edges, np.maximum(np.diff(self._below(edges)), 0))

    def _below(self, values: Array) -> Array:
        from scipy.special import betainc, ndtr

        if self.family == "beta":
            width = self.high - self.low
            size = (self.mean - self.low) * (self.high - self.mean) / self.sd**2 - 1
            share = (self.mean - self.low) / width
            return betainc(share * size, (1 - share) * size, np.clip((values - self.low) / width, 0, 1))
        if self.family == "lognormal":
            spread = log_sd(self.sd / (self.mean - self.origin))
            ratios = np.maximum((values - self.origin) / (self.mean - self.origin), 1e-300)
            return ndtr(np.log(ratios) / spread + spread / 2)
        return ndtr((values - self.mean) / self.sd)

    def quantile(self, share: Array) -> Array:
        return self._table.quantile(share)

    def position(self, value: Array) -> Array:
        return self._table.position(value)


@dataclass(frozen=True)
class StandardNormal:
    def draw(self, rng: np.random.Generator, count: int) -> Array:
        return rng.standard_normal(count)

    def log_density(self, point: Array) -> Array:
        return -0.5 * (point * point + math.log(2 * math.pi))

    def value(self, point: Array) -> Array:
        return point

    def score(self, value: Array) -> Array:
        return value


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
        return _Geometric.from_masses(
            self.value(edges), np.exp(self.log_density((edges[1:] + edges[:-1]) / 2))
        )


Marginal = Uniform | Tabulated


def scores(priors: Mapping[str, Prior], values: Draws) -> Array:
    """By parameter and draw."""
    return np.array([prior.score(values[name]) for name, prior in priors.items()])
