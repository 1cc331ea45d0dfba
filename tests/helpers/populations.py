"""Slow, plain calculations of the population models' posteriors. They share no code with the product."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, stats

from tests.helpers.data import kills, stock_data, survey

FIRST = 1900


@dataclass
class Case:
    """`surveys` are (years since the first, estimate, CV). A `complete` history starts at capacity."""

    kills: list
    surveys: list
    complete: bool = True
    extra_cv: float = 0

    @property
    def year(self):
        return FIRST + len(self.kills)

    def data(self, *more):
        rows = [survey(FIRST + time, estimate, cv) for time, estimate, cv in self.surveys]
        start = FIRST if self.complete else FIRST - 50
        return stock_data(*rows, *kills(FIRST, map(float, self.kills)), *more, exploitation_start=start)

    def log_likelihood(self, time, log_n):
        now = [
            (n, np.log(1 + cv**2), np.log(1 + self.extra_cv**2)) for at, n, cv in self.surveys if at == time
        ]
        return sum(
            -0.5 * ((np.log(n) - log_n) ** 2 / (v + more) + np.log(1 + more / v)) for n, v, more in now
        )


def midpoints(low, high, count):
    return low + (high - low) * (np.arange(count) + 0.5) / count


def percentile(values, masses, share):
    values, masses = (each.ravel() for each in np.broadcast_arrays(values, masses))
    distinct, at = np.unique(values[masses > 0], return_inverse=True)
    masses = np.bincount(at, masses[masses > 0])
    return np.interp(share, (np.cumsum(masses) - masses / 2) / masses.sum(), distinct)


def summary(masses, n, k, mnpl):
    return {
        "nmin": percentile(n, masses, 0.2),
        "n": percentile(n, masses, 0.5),
        "k": percentile(k, masses, 0.5),
        "p_below_mnpl": (masses * (n / k < mnpl)).sum() / masses.sum(),
        "grid": [each.ravel() for each in np.broadcast_arrays(masses, n, k, mnpl)],
    }


def mixed(nodes):
    """The posterior over (prior weight, summary) pairs. `shares` are the posterior weights of the pairs."""
    grids = [(weight * own["grid"][0], *own["grid"][1:]) for weight, own in nodes]
    totals = np.array([grid[0].sum() for grid in grids])
    return summary(*map(np.concatenate, zip(*grids, strict=True))) | {"shares": totals / totals.sum()}


def grid_filter(case, k_range, z=1.0, r_range=(0, 0.08), nodes=(30, 5, 6), step=0.025, lowest=0.01):
    """The logistic posterior: a filter on a grid of ln(N/K), at each node of a grid of K, r and sigma.

    Each year the mass is moved by the dynamics, shared between the two nearest points, and blurred by the
    process error, less the variance that the sharing added. Mass under `lowest` is dropped.
    """
    roots, r_weights = np.polynomial.legendre.leggauss(nodes[1])
    precisions = np.exp(midpoints(np.log(15), np.log(1500), nodes[2]))
    k, r, precision = (
        each.reshape(-1, 1)
        for each in np.meshgrid(
            np.exp(midpoints(*np.log(k_range), nodes[0])), np.interp(roots, [-1, 1], r_range), precisions
        )
    )
    prior = np.repeat(r_weights, nodes[0] * nodes[2])[:, None] * precision
    prior *= stats.gamma.pdf(precision, 3.785518, scale=1 / 0.010223)
    x = np.arange(np.log(lowest) - 0.5, 1.5, step)
    width = fft.next_fast_len(x.size + 30, real=True)
    blur = np.exp(-0.5 * (1 / precision - step**2 / 6) * (2 * np.pi * fft.rfftfreq(width, step)) ** 2)

    def moved(mass, sizes):
        place = (np.log(np.maximum(sizes, 0.001)) - x[0]) / step
        mass, place = np.broadcast_arrays(mass * (place >= 0), np.clip(place, 0, x.size - 1))
        below, part = place.astype(int) + width * np.arange(k.size)[:, None], place % 1
        spread = np.bincount(below.ravel(), (mass * (1 - part)).ravel(), k.size * width)
        spread += np.bincount(below.ravel() + 1, (mass * part).ravel(), k.size * width)
        blurred = fft.irfft(fft.rfft(spread.reshape(-1, width)) * blur, width)[:, : x.size]
        return blurred * (blurred > 1e-13 * blurred.max(axis=1, keepdims=True))

    mass = moved(prior, np.ones(1) if case.complete else midpoints(0.2, 1, 400))
    grown = np.exp(x) * (1 + r * (1 - np.exp(z * x)))
    for time in range(len(case.kills) + 1):
        mass = mass * np.exp(case.log_likelihood(time, x + np.log(k)))
        if time < len(case.kills):
            mass = moved(mass, grown - case.kills[time] / k)
    return summary(mass, np.exp(x) * k, k, (1 + z) ** (-1 / z))


def backcalculation_quadrature(case, k_range, z=2.39, count=1500, r_range=(0, 0.08), rates=60, errors=None):
    """On a grid of r and ln K, weighted to make the prior log-uniform in N at the last survey."""
    r, k = midpoints(*r_range, rates)[:, None], np.exp(midpoints(*np.log(k_range), count))
    n, log_likelihood = k + 0 * r, 0
    for time in range(len(case.kills) + 1):
        log_likelihood += case.log_likelihood(time, np.log(n))
        if time == case.surveys[-1][0]:
            jacobian = np.gradient(np.log(n), axis=1)
        if time < len(case.kills):
            n = np.maximum(n + r * n * (1 - (n / k) ** z) - case.kills[time], 1e-9)
            n = n * np.exp(errors[time]) if errors else n
    return summary(np.exp(log_likelihood) * jacobian * (n > 1e-9), n, k, (1 + z) ** (-1 / z))


def age_quadrature(
    case,
    k_range,
    selectivity=(0,) + (1,) * 10,
    composition=None,
    nodes=(200, 16, 10, 8),
    z=2.39,
    growth_range=(1, 1.08),
):
    """The age model with its default life history, on a grid of K, λ, S and initial depletion.

    `composition` maps a time to counts of calves, juveniles and mature animals.
    """
    calves, first_birth, selectivity = 0.8, 10, np.array(selectivity, dtype=float)
    k = np.exp(midpoints(*np.log(k_range), nodes[0]))[:, None, None, None]
    growth, s = midpoints(*growth_range, nodes[1])[:, None, None], midpoints(0.93, 0.99, nodes[2])[:, None]
    start = np.ones(1) if case.complete else midpoints(0.2, 1, nodes[3])
    f0 = (1 - s) / (calves * s ** (first_birth - 1))
    fmax = growth ** (first_birth - 1) * (growth - s) / (calves * s ** (first_birth - 1))

    def year_on(numbers, births):
        older = numbers[..., :-1] * np.where(np.arange(first_birth) == 0, calves, s[..., None])
        older[..., -1] += numbers[..., -1] * s
        return np.concatenate([(births(older.sum(axis=-1)) * older[..., -1])[..., None], older], axis=-1)

    numbers = np.ones((nodes[1], nodes[2], start.size, first_birth + 1))
    for _ in range(500):
        numbers = year_on(numbers, lambda _: f0 + (fmax - f0) * (1 - start**z))
    numbers = numbers / numbers[..., 1:].sum(axis=-1, keepdims=True) * (k * start)[..., None]
    log_likelihood, possible = np.zeros(numbers.shape[:-1]), fmax <= 0.5
    for time in range(len(case.kills) + 1):
        n, exposed = numbers[..., 1:].sum(axis=-1), numbers * selectivity
        log_likelihood += case.log_likelihood(time, np.log(n))
        if composition and time in composition:
            stages = np.add.reduceat(exposed, [0, 1, 9], axis=-1) / exposed.sum(axis=-1, keepdims=True)
            log_likelihood += np.log(stages) @ composition[time]
        if time < len(case.kills):
            rate = case.kills[time] / exposed.sum(axis=-1)
            possible = possible & (rate < 1)
            left = numbers - exposed * np.minimum(rate, 0.5 + 0.5 * (rate < 1))[..., None]
            numbers = year_on(left, lambda n: np.maximum(f0 + (fmax - f0) * (1 - (n / k) ** z), 0))
    log_likelihood = np.where(possible, log_likelihood, -np.inf)
    return summary(np.exp(log_likelihood), n, k, np.nan) | {"best": log_likelihood.max()}
