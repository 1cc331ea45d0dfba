import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline, make_smoothing_spline
from scipy.optimize import brentq

from assess.science.smoothing import smoothing_spline


def series(seed, count):
    rng = np.random.default_rng(seed)
    x = 1950.0 + np.cumsum(rng.integers(1, 9, count))
    return x, 10 + np.sin(x / 9) + rng.normal(0, 0.2, count), rng.uniform(0.02, 1.5, count) ** -2.0


def scipy_smoother(x, weights, df):
    """The matrix that takes observations to fitted values, at the λ whose trace is df + 1."""

    def smoother(log_lambda):
        columns = (make_smoothing_spline(x, unit, weights, np.exp(log_lambda))(x) for unit in np.eye(len(x)))
        return np.array(list(columns)).T

    return smoother(brentq(lambda at: np.trace(smoother(at)) - df - 1, -5, 20, xtol=1e-8))


@pytest.mark.parametrize(("seed", "count", "df"), [(1, 5, 2), (2, 9, 3), (3, 14, 4.5)])
def test_the_fit_its_covariance_and_its_scale_match_scipys_smoothing_spline(seed, count, df):
    x, y, weights = series(seed, count)
    smoother = scipy_smoother(x, weights, df)
    spline = smoothing_spline(x, y, weights, df)
    assert spline.values == pytest.approx(smoother @ y, abs=1e-5)
    assert spline.covariance == pytest.approx(smoother / weights, abs=1e-6)
    assert spline.scale == pytest.approx(
        np.sum(weights * (y - smoother @ y) ** 2) / (count - df - 1), rel=1e-4
    )


@given(st.integers(0, 1000), st.integers(4, 20))
def test_the_curve_is_a_natural_cubic_between_the_knots_and_straight_beyond(seed, count):
    x, y, weights = series(seed, count)
    spline = smoothing_spline(x, y, weights, 2)
    natural = CubicSpline(x, spline.values, bc_type="natural")
    inside, steps = np.linspace(x[0], x[-1], 50), np.array([1.0, 10.0])
    assert spline.at(inside)[0] == pytest.approx(natural(inside))
    assert spline.at(x[-1] + steps)[0] == pytest.approx(natural(x[-1]) + steps * natural(x[-1], 1))
    assert spline.at(x[0] - steps)[0] == pytest.approx(natural(x[0]) - steps * natural(x[0], 1))
    assert spline.last_slope()[0] == pytest.approx(natural(x[-1], 1), abs=1e-9)


@given(st.integers(0, 1000), st.integers(3, 20))
def test_one_degree_of_freedom_is_weighted_least_squares(seed, count):
    x, y, weights = series(seed, count)
    line, covariance = np.polyfit(x - x[-1], y, 1, w=np.sqrt(weights), cov="unscaled")
    spline = smoothing_spline(x, y, weights, 1)
    assert spline.values == pytest.approx(np.polyval(line, x - x[-1]), abs=1e-6)
    assert spline.last_slope() == pytest.approx((line[0], np.sqrt(covariance[0, 0])), rel=1e-4, abs=1e-7)


def test_two_observations_at_one_x_act_as_their_weighted_mean():
    x, y, weights = series(4, 8)
    split = smoothing_spline(
        np.append(x, x[3]), np.append(y + 0.1 * (x == x[3]), y[3] - 0.1), np.append(weights, weights[3]), 2
    )
    whole = smoothing_spline(x, y, weights * np.where(x == x[3], 2, 1), 2)
    assert split.values == pytest.approx(whole.values)
    assert split.residual_df == whole.residual_df + 1


def test_four_hundred_annual_values_keep_their_degrees_of_freedom_and_a_straight_line():
    x, weights = np.arange(1600.0, 2000.0), np.random.default_rng(5).uniform(0.02, 1.5, 400) ** -2.0
    spline = smoothing_spline(x, 0.01 * x, weights, 3)
    assert np.sum(spline.covariance.diagonal() * weights) == pytest.approx(4, abs=1e-3)
    assert spline.values == pytest.approx(0.01 * x, abs=1e-5)
