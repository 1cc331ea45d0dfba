"""The distribution from which parameters are drawn: a mixture of Student's t, with a share of the prior."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.science.population.arrays import Array
from assess.science.population.priors import Prior
from assess.science.population.variates import student_blocks
from assess.science.population.weights import effective_size

FREEDOM = 8
# Draws from the prior bound the weights, and can find a mode that the mixture has missed.
PRIOR_SHARE = 0.03
EM_STEPS = 5
# One more component, with twice the whole posterior's covariance, covers the gaps between the others.
WIDE_SHARE = 0.05


@dataclass(frozen=True)
class Mixture:
    """By component: its share, its centre, and the Cholesky factor of its scale matrix."""

    shares: Array
    centres: Array
    factors: Array

    def draw(self, counts: Sequence[int], rng: np.random.Generator) -> list[Array]:
        steps = student_blocks(rng, self.centres.shape[1], counts, FREEDOM)
        return [
            centre[:, None] + np.einsum("ij,jn->in", factor, own)
            for centre, factor, own in zip(self.centres, self.factors, steps, strict=True)
        ]

    def terms(self, points: Array, shares: Array) -> tuple[Array, Array]:
        """By component and point: the density times the share, and `1 + distance² / freedom`."""
        size = points.shape[0]
        whitened = np.einsum("cij,cjn->cin", np.linalg.inv(self.factors), points - self.centres[:, :, None])
        stretch = 1 + np.einsum("cin,cin->cn", whitened, whitened) / FREEDOM
        power = (FREEDOM + size) / 2
        constant = math.gamma(power) / math.gamma(FREEDOM / 2) / (FREEDOM * math.pi) ** (size / 2)
        heights = constant * shares / np.einsum("cii->ci", self.factors).prod(axis=1)
        return heights[:, None] * stretch**-power, stretch


def draw(
    priors: Sequence[Prior], mixture: Mixture | None, count: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Points, and for each the logarithm of the prior's density over the proposal's."""
    if mixture is None:
        return np.array([prior.draw(rng, count) for prior in priors]), np.zeros(count)
    counts = (mixture.shares * (1 - PRIOR_SHARE) * count).astype(int)
    rest = count - int(counts.sum())
    from_prior = np.array([prior.draw(rng, rest) for prior in priors])
    points = np.concatenate([*mixture.draw(counts.tolist(), rng), from_prior], axis=1)
    log_prior = np.sum([prior.log_density(row) for prior, row in zip(priors, points, strict=True)], axis=0)
    density = mixture.terms(points, counts / count)[0].sum(axis=0) + rest / count * np.exp(log_prior)
    return points, log_prior - np.log(density)


def fit(points: Array, weights: Array, most_components: int) -> Mixture:
    """Weighted expectation-maximisation, from slices along the longest axis."""
    kept = weights > 1e-3 / weights.size
    points, weights = np.compress(kept, points, axis=1), weights[kept] / weights[kept].sum()
    size, effective = points.shape[0], effective_size(weights)
    centred = points - np.einsum("in,n->i", points, weights)[:, None]
    overall = np.einsum("in,jn->ij", centred * weights, centred)
    overall += np.diag(1e-6 * np.diag(overall) + (1e-14 if effective > 2 * size else 0.01))
    components = int(np.clip(effective / (20 * size), 1, most_components))
    membership = _slices(centred, weights, overall, components)
    pull = np.ones_like(membership)
    for _ in range(EM_STEPS):
        mixture = _maximise(points, membership * weights, pull, overall / effective, 1 / effective)
        terms, stretch = mixture.terms(points, mixture.shares)
        membership = terms / (terms.sum(axis=0) + 1e-300)
        pull = (1 + size / FREEDOM) / stretch
    return Mixture(
        np.append(mixture.shares * (1 - WIDE_SHARE), WIDE_SHARE),
        np.vstack([mixture.centres, np.einsum("in,n->i", points, weights)]),
        np.vstack([mixture.factors, [np.linalg.cholesky(2 * overall)]]),
    )


def outward(points: Array, weights: Array) -> Array:
    """The weights times the distance from the centre: where draws best settle the means."""
    squares = np.square(points - np.einsum("in,n->i", points, weights)[:, None])
    squares /= np.einsum("in,n->i", squares, weights)[:, None] + 1e-300
    return weights * np.sqrt(squares.mean(axis=0) + 0.1)


def _slices(centred: Array, weights: Array, covariance: Array, count: int) -> Array:
    axis = np.linalg.eigh(covariance)[1][:, -1]
    order = np.argsort(np.einsum("i,in->n", axis * np.sign(axis.sum()), centred))
    labels = np.empty(weights.size, dtype=int)
    labels[order] = (np.cumsum(weights[order]) - weights[order] / 2) * count
    return (labels == np.arange(count)[:, None]) + 1e-6


def _maximise(points: Array, mass: Array, pull: Array, extra_scatter: Array, extra_mass: float) -> Mixture:
    """Each component gets one draw's worth of the overall scatter, so that none can collapse."""
    pulled = mass * pull
    centres = np.einsum("cn,in->ci", pulled, points) / (pulled.sum(axis=1)[:, None] + 1e-300)
    centred = points - centres[:, :, None]
    scatter = np.einsum("cin,cjn->cij", centred * pulled[:, None], centred) + extra_scatter
    totals = mass.sum(axis=1) + extra_mass
    # A proposal a little too wide costs far less than one a little too narrow.
    return Mixture(totals / totals.sum(), centres, np.linalg.cholesky(1.1 * scatter / totals[:, None, None]))
