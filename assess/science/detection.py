"""Line-transect detection functions, fitted by maximum likelihood to many resamples at once.

Both keys are functions of t = shape × ln(distance / scale): the hazard rate is 1 - exp(-e^-t), and the
half-normal, whose shape is 1, is exp(-e^2t / 2). The parameters are ln(scale) and ln(shape), along the
last axis. Distances are fractions of the truncation distance. Where any is known only to a bin, each is a
row of two ends, which are equal for an exact one.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assess.science.bracketing import Array

Terms = tuple[Array, Array, Array]

_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(20)
_NEAREST = 1e-12
_LOG_SCALES = np.log([0.005, 100.0])
_RAREST_BIN = 1e-12
_ITERATIONS = 200
_BLOCK_CELLS = 40_000


def _hazard_rate(t: Array) -> Terms:
    v = np.exp(-np.maximum(t, -6))
    detected = -np.expm1(-v)
    r = v * (1 - detected) / detected
    return np.log(detected), -r, r * (1 - v - r)


def _half_normal(t: Array) -> Terms:
    log_g = -0.5 * np.exp(2 * t)
    return log_g, 2 * log_g, 4 * log_g


class Key(NamedTuple):
    """`terms` gives ln g and its first two derivatives in t. g is 1 below the first of the `panels`."""

    terms: Callable[[Array], Terms]
    panels: tuple[float, ...]
    shapes: tuple[float, float]

    @property
    def parameter_count(self) -> int:
        return 1 + (self.shapes[0] < self.shapes[1])

    @property
    def bounds(self) -> Array:
        return np.column_stack([_LOG_SCALES, np.log(self.shapes)])


# Below a shape of 1, distances recorded as zero let the likelihood grow without limit.
KEYS = {
    "hazard-rate": Key(_hazard_rate, (-3.7, 0.0, 6.0, 40.0), (1.0, 20.0)),
    "half-normal": Key(_half_normal, (-12.0, -2.0, 0.5, 2.5), (1.0, 1.0)),
}


class Fit(NamedTuple):
    """`probability` is the mean of g out to the truncation distance."""

    parameters: Array
    probability: Array
    log_likelihood: Array
    converged: NDArray[np.bool_]


def detection(key: Key, parameters: Array, distances: Array) -> Array:
    """g, the probability of detection at each distance."""
    return np.exp(key.terms(_t(parameters, distances))[0])


def area_under(key: Key, parameters: Array, distances: Array) -> Array:
    """The integral of g from zero to each distance, for one pair of parameters."""
    shifted = parameters - np.log(np.maximum(distances, _NEAREST))[:, None] * [1, 0]
    return distances * _quadrature(key, shifted)[0]


def _t(parameters: Array, distances: Array) -> Array:
    return np.exp(parameters[..., 1:]) * (np.log(np.maximum(distances, _NEAREST)) - parameters[..., :1])


def _quadrature(key: Key, parameters: Array) -> tuple[Array, Array, Array, Terms]:
    """The integral of g over (0, 1), and the nodes, masses and terms that its derivatives need.

    The nodes are placed in t, so they follow the shoulder however sharp it is.
    """
    log_scale, shape = parameters[:, :1], np.exp(parameters[:, 1:])
    edges = np.minimum(key.panels, -shape * log_scale)
    half = np.diff(edges)[..., None] / 2
    t = (edges[:, :-1, None] + half * (1 + _NODES)).reshape(len(edges), -1)
    terms = key.terms(t)
    mass = (half * _NODE_WEIGHTS).reshape(t.shape) * np.exp(terms[0] + log_scale + t / shape) / shape
    return np.exp(log_scale + edges[:, :1] / shape)[:, 0] + mass.sum(axis=1), t, mass, terms


def _derivatives(t: Array, first: Array, second: Array, shape: Array) -> Array:
    """Sums of derivatives in t, turned into the gradient and the Hessian's three entries."""
    second_t = second * t
    d, dt = first.sum(axis=1), (first * t).sum(axis=1)
    dd, ddt, ddtt = second.sum(axis=1), second_t.sum(axis=1), (second_t * t).sum(axis=1)
    return np.column_stack([-shape * d, dt, shape**2 * dd, -shape * (ddt + d), ddtt + dt])


def _area(key: Key, parameters: Array) -> tuple[Array, Array]:
    """The integral of g over (0, 1), and its derivatives."""
    area, nodes, mass, (_, first, second) = _quadrature(key, parameters)
    return area, _derivatives(nodes, mass * first, mass * (second + first**2), np.exp(parameters[:, 1]))


def _logarithm(value: Array, derivatives: Array) -> tuple[Array, Array]:
    of_log = derivatives / value[..., None]
    of_log[..., 2:] -= of_log[..., [0, 0, 1]] * of_log[..., [0, 1, 1]]
    return np.log(value), of_log


def _log_bins(key: Key, parameters: Array, bins: Array) -> tuple[Array, Array]:
    """The logarithm of the integral of g over each bin, and its derivatives, for each row of parameters."""
    ends, which = np.unique(bins.ravel(), return_inverse=True)
    shifted = parameters[:, None] - np.log(np.maximum(ends, _NEAREST))[:, None] * [1, 0]
    whole = np.column_stack(_area(key, shifted.reshape(-1, 2))).reshape(len(parameters), len(ends), -1)
    whole *= ends[:, None]
    within = whole[:, which[1::2]] - whole[:, which[::2]]
    resolved = within[..., :1] > _RAREST_BIN
    return _logarithm(np.maximum(within[..., 0], _RAREST_BIN), within[..., 1:] * resolved)


def _split(distances: Array) -> tuple[NDArray[np.intp] | slice, NDArray[np.intp]]:
    """The places of the exact distances, and of the bins."""
    if distances.ndim == 1:
        return slice(None), np.empty(0, np.intp)
    binned = distances[:, 0] < distances[:, 1]
    return np.flatnonzero(~binned), np.flatnonzero(binned)


def _likelihood(key: Key, parameters: Array, distances: Array, weights: Array) -> tuple[Array, Array]:
    """The log-likelihood of each row of weights, and its derivatives."""
    exact, binned = _split(distances)
    total, own = weights.sum(axis=1), weights[:, exact]
    t = _t(parameters, distances[exact, 0] if distances.ndim > 1 else distances)
    log_g, first, second = key.terms(t)
    height = (own * log_g).sum(axis=1)
    of_data = _derivatives(t, own * first, own * second, np.exp(parameters[:, 1]))
    if binned.size:
        log_mass, of_mass = _log_bins(key, parameters, distances[binned])
        height += (weights[:, binned] * log_mass).sum(axis=1)
        of_data += (weights[:, binned, None] * of_mass).sum(axis=1)
    log_area, of_area = _logarithm(*_area(key, parameters))
    return height - total * log_area, of_data - total[:, None] * of_area


def _newton_step(key: Key, parameters: Array, derivatives: Array) -> tuple[Array, Array]:
    """An uphill step in the parameters that no bound holds, and the gain that it promises."""
    low, high = key.bounds
    gradient = derivatives[:, :2]
    free = ~(((parameters <= low) & (gradient <= 0)) | ((parameters >= high) & (gradient >= 0)))
    gradient = gradient * free
    a, c = np.where(free, -derivatives[:, [2, 4]], 1).T
    b = -derivatives[:, 3] * free.all(axis=1)
    smallest = (a + c) / 2 - np.hypot((a - c) / 2, b)
    ridge = np.maximum(-2 * smallest, 0) + 1e-9 * (1 + np.abs(a) + np.abs(c))
    a, c = a + ridge, c + ridge
    step = np.column_stack([c * gradient[:, 0] - b * gradient[:, 1], a * gradient[:, 1] - b * gradient[:, 0]])
    step /= (a * c - b * b)[:, None]
    return step / np.maximum(np.abs(step).max(axis=1, keepdims=True), 1), (step * gradient).sum(axis=1)


def _climb(key: Key, start: Array, distances: Array, weights: Array) -> Fit:
    parameters = np.array(np.broadcast_to(start, (len(weights), 2)))
    height, derivatives = _likelihood(key, parameters, distances, weights)
    damping = np.ones(len(weights))
    for _ in range(_ITERATIONS):
        step, gain = _newton_step(key, parameters, derivatives)
        converged = gain < 1e-10 * (1 + weights.sum(axis=1) / 100)
        rows = np.flatnonzero(~converged)
        if not rows.size:
            break
        trial = np.clip(parameters[rows] + damping[rows, None] * step[rows], *key.bounds)
        trial_height, trial_derivatives = _likelihood(key, trial, distances, weights[rows])
        better = trial_height >= height[rows]
        moved = rows[better]
        parameters[moved], height[moved] = trial[better], trial_height[better]
        derivatives[moved] = trial_derivatives[better]
        damping[rows] = np.where(better, np.minimum(2 * damping[rows], 1), damping[rows] / 4)
    return Fit(parameters, _quadrature(key, parameters)[0], height, converged)


def refit(key: Key, start: Array, distances: Array, weights: Array) -> Fit:
    """One fit for each row of `weights`, by Newton's method from `start`, in blocks that fit the cache."""
    starts = np.broadcast_to(start, (len(weights), 2))
    rows = max(1, _BLOCK_CELLS // max(len(distances), 100))
    blocks = (slice(at, at + rows) for at in range(0, len(weights), rows))
    fits = [_climb(key, starts[block], distances, weights[block]) for block in blocks]
    return Fit(*(np.concatenate(field) for field in zip(*fits, strict=True)))


def fit(key: Key, distances: Array, counts: Array) -> Fit:
    """The best fit from a grid of starts, since a small sample can have several maxima."""
    shapes = np.unique(np.clip([1.5, 4, 12], *key.shapes))
    starts = np.log([(scale, shape) for scale in (0.05, 0.2, 0.4, 0.6, 0.8, 1.0) for shape in shapes])
    fits = refit(key, starts, distances, np.broadcast_to(counts, (len(starts), len(counts))))
    best = int(fits.log_likelihood.argmax())
    return Fit(fits.parameters[best], fits.probability[best], fits.log_likelihood[best], fits.converged[best])


def probability_cv(key: Key, parameters: Array, distances: Array, counts: Array) -> float:
    """By the delta method, with the information estimated from the scores, as in the program Distance."""
    at = parameters[None]
    exact, binned = _split(distances)
    t = _t(at, distances[exact, 0] if distances.ndim > 1 else distances)[0]
    first = key.terms(t)[1]
    scores = np.empty((len(distances), 2))
    scores[exact] = np.column_stack([-np.exp(parameters[1]) * first, first * t])
    if binned.size:
        scores[binned] = _log_bins(key, at, distances[binned])[1][0, :, :2]
    area, of_area = _area(key, at)
    slope = of_area[0, : key.parameter_count] / area[0]
    scores = scores[:, : key.parameter_count] - slope
    information = np.einsum("i,ij,ik->jk", counts, scores, scores)
    return float(np.sqrt(max(slope @ np.linalg.pinv(information) @ slope, 0)))


def is_spiked(key: Key, parameters: Array) -> bool:
    """Whether the fit has no shoulder: the smallest scale or shape holds it, and g does fall."""
    held = parameters <= key.bounds[0]
    return bool(held[0] or (key.parameter_count == 2 and held[1] and parameters[0] < 0))


def same_function_p_value(key: Key, samples: Sequence[Array]) -> float:
    """The likelihood-ratio test that several samples of distances share one detection function."""
    from scipy.special import chdtrc

    def height(distances: Array) -> float:
        distinct, counts = np.unique(distances, return_counts=True, axis=0)
        return float(fit(key, distinct, counts.astype(float)).log_likelihood)

    gain = sum(map(height, samples)) - height(np.concatenate(samples))
    return float(chdtrc((len(samples) - 1) * key.parameter_count, max(2 * gain, 0)))


class ChiSquare(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    p_value: float


def chi_square(observed: Array, expected: Array, parameter_count: int) -> ChiSquare:
    """Pearson's test, with bins joined from the far end until each expects at least five sightings."""
    from scipy.special import chdtrc

    starts, held = [], 0.0
    for at in reversed(range(len(expected))):
        held += expected[at]
        if held >= 5:
            starts.append(at)
            held = 0.0
    starts = [0, *reversed(starts[:-1])]
    observed, expected = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    statistic = float(((observed - expected) ** 2 / expected).sum())
    freedom = max(len(starts) - 1 - parameter_count, 0)
    return ChiSquare(statistic, freedom, float(chdtrc(freedom, statistic)) if freedom else np.nan)
