"""A natural cubic smoothing spline with a set number of degrees of freedom, in Reinsch's form."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The smoothing parameter is sought within this many e-folds either side of its natural scale.
_SEARCH = 40.0


@dataclass(frozen=True)
class Spline:
    """The curve's `values` at its `knots`, with their Bayesian `covariance` at a scale of 1.

    `scale` is the weighted residual sum of squares over the residual degrees of freedom.
    """

    knots: Array
    values: Array
    covariance: Array
    scale: float
    residual_df: float

    def at(self, x: Array) -> tuple[Array, Array]:
        """The curve and its standard error at a scale of 1. It is linear beyond the outer knots."""
        return self._estimate(_basis(self.knots, x))

    def last_slope(self) -> tuple[float, float]:
        """The slope beyond the last knot, and its standard error at a scale of 1."""
        slope, se = self._estimate(np.diff(_basis(self.knots, self.knots[-1] + np.arange(2.0)), axis=0))
        return float(slope[0]), float(se[0])

    def _estimate(self, basis: Array) -> tuple[Array, Array]:
        variance = np.sum(np.einsum("xi,ij->xj", basis, self.covariance) * basis, axis=1)
        return np.sum(basis * self.values, axis=1), np.sqrt(variance)


def smoothing_spline(x: Array, y: Array, weights: Array, df: float) -> Spline:
    """Minimise `Σ w (y - f(x))² + λ ∫ f''²`, with λ set so that the smoother's trace is `df + 1`.

    `x` may repeat, and must hold more than `df + 1` different values. A `df` of 1 is a straight line.
    """
    knots, knot_of = np.unique(x, return_inverse=True)
    precision = np.bincount(knot_of, weights).astype(float)
    natural = precision.mean() * np.diff(knots).mean() ** 3
    low, high = -_SEARCH, _SEARCH
    for _ in range(40):
        middle = (low + high) / 2
        covariance = _covariance(knots, precision, natural * np.exp(middle))
        too_rough = np.sum(covariance.diagonal() * precision) > df + 1
        low, high = (middle, high) if too_rough else (low, middle)
    # Centring keeps the rounding error from depending on the units of abundance.
    centre = y.mean()
    values = centre + np.sum(covariance * np.bincount(knot_of, weights * (y - centre)), axis=1)
    residual_df = len(y) - (df + 1)
    scale = float(np.sum(weights * (y - values[knot_of]) ** 2) / residual_df)
    return Spline(knots, values, covariance, scale, residual_df)


def _bends(knots: Array, values: Array) -> Array:
    """Q'v: the change of slope at each inner knot, for each column of values."""
    return np.diff(np.diff(values, axis=0) / np.diff(knots)[:, None], axis=0)


def _roughness_bands(knots: Array) -> Array:
    """R, where `R f'' = Q'f` at the inner knots, as the lower bands of a five-banded matrix."""
    gaps = np.diff(knots)
    return np.array([(gaps[:-1] + gaps[1:]) / 3, gaps[1:] / 6, np.zeros(len(gaps) - 1)])


def _covariance(knots: Array, precision: Array, smoothing: float) -> Array:
    """`(W + λ Q R⁻¹ Q')⁻¹`, as `W⁻¹ - W⁻¹ Q (R/λ + Q' W⁻¹ Q)⁻¹ Q' W⁻¹`, which needs only a banded solve."""
    from scipy.linalg import solveh_banded

    variance = np.diag(1 / precision)
    bent = _bends(knots, variance)
    inner = _bends(knots, bent.T)
    bands = _roughness_bands(knots) / smoothing
    for band in range(3):
        diagonal = inner.diagonal(-band)
        bands[band, : len(diagonal)] += diagonal
    solved = solveh_banded(bands, bent, lower=True)
    slopes = np.diff(solved, axis=0, prepend=0, append=0) / np.diff(knots)[:, None]
    return variance - np.diff(slopes, axis=0, prepend=0, append=0) / precision[:, None]


def _basis(knots: Array, x: Array) -> Array:
    """The weight of each knot's value in the natural cubic spline at each x."""
    from scipy.linalg import solveh_banded

    unit = np.eye(len(knots))
    inner = solveh_banded(_roughness_bands(knots), _bends(knots, unit), lower=True)
    curvature = np.pad(inner, ((1, 1), (0, 0)))
    left = np.clip(np.searchsorted(knots, x) - 1, 0, len(knots) - 2)
    gap = np.diff(knots)[left, None]
    share = (x - knots[left])[:, None] / gap

    def bend(part: Array) -> Array:
        """`part³ - part` within the interval, and its tangent beyond either end."""
        inside = np.clip(part, 0, 1)
        return inside**3 - inside + (3 * inside**2 - 1) * (part - inside)

    straight = (1 - share) * unit[left] + share * unit[left + 1]
    return straight + gap**2 / 6 * (bend(1 - share) * curvature[left] + bend(share) * curvature[left + 1])
