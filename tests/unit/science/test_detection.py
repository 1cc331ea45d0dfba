import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import erf
from scipy.stats import chisquare

from assess.science.detection import KEYS, area_under, chi_square, fit, refit
from benchmarks.transect import fit_with_scipy
from tests.helpers.transects import hazard_rate

HAZARD, HALF_NORMAL = KEYS["hazard-rate"], KEYS["half-normal"]
quick = settings(max_examples=60, derandomize=True, deadline=None)


def seen(rng, count, scale, shape):
    present = rng.random(100 * count)
    return present[rng.random(present.size) < hazard_rate(present, scale, shape)][:count]


@quick
@given(st.floats(0.005, 100), st.floats(1, 20), st.floats(0.01, 1))
def test_the_areas_match_adaptive_quadrature_and_the_error_function(scale, shape, distance):
    breaks = [x for x in scale * np.array([0.5, 1, 2, 10]) if x < distance] or None
    expected = quad(hazard_rate, 0, distance, (scale, shape), points=breaks, epsabs=1e-13)[0]
    assert area_under(HAZARD, np.log([scale, shape]), np.array([distance])) == pytest.approx(
        expected, rel=1e-7
    )
    expected = scale * np.sqrt(np.pi / 2) * erf(distance / scale / np.sqrt(2))
    assert area_under(HALF_NORMAL, np.log([scale, 1]), np.array([distance])) == pytest.approx(
        expected, rel=1e-7
    )


@quick
@given(st.integers(0, 10_000), st.integers(8, 300), st.floats(0.05, 0.9), st.floats(1, 8))
def test_the_fit_is_at_least_as_likely_as_scipys_from_the_true_values(seed, count, scale, shape):
    distances = seen(np.random.default_rng(seed), count, scale, shape)
    ours = fit(HAZARD, distances, np.ones(len(distances)))
    assert ours.converged
    assert ours.log_likelihood >= fit_with_scipy(distances, np.log([scale, shape]))[1] - 1e-6


def test_weighted_fits_match_separate_fits_of_the_resamples():
    rng = np.random.default_rng(1)
    distances = seen(rng, 200, 0.4, 2.5)
    start = fit(HAZARD, distances, np.ones(200)).parameters
    counts = rng.multinomial(200, np.full(200, 1 / 200), 20)
    expected = [fit_with_scipy(np.repeat(distances, row), start)[0] for row in counts]
    assert refit(HAZARD, start, distances, counts.astype(float)).probability == pytest.approx(
        expected, abs=1e-4
    )


def test_a_half_normal_far_inside_the_truncation_has_the_root_mean_square_for_its_scale():
    distances = np.abs(np.random.default_rng(2).normal(0, 0.1, 500))
    scale = np.exp(fit(HALF_NORMAL, distances, np.ones(500)).parameters[0])
    assert scale == pytest.approx(np.sqrt(np.mean(distances**2)), rel=1e-5)


@pytest.mark.parametrize("key", KEYS.values())
def test_sightings_that_do_not_thin_with_distance_are_all_detected(key):
    found = fit(key, np.sqrt(np.linspace(0.01, 1, 100)), np.ones(100))
    assert found.converged
    assert found.probability == pytest.approx(1, abs=1e-3)


def test_a_resample_with_no_sightings_keeps_the_starting_fit():
    start = np.log([0.4, 2])
    assert refit(HAZARD, start, np.array([0.1, 0.5]), np.zeros((1, 2))).parameters[0] == pytest.approx(start)


def test_sparse_bins_are_joined_before_the_chi_square_test():
    test = chi_square(np.array([4.0, 38, 25, 20, 7, 4, 2]), np.array([3.0, 37, 30, 15, 9, 4, 2]), 2)
    expected = chisquare([42, 25, 20, 7, 6], [40, 30, 15, 9, 6], ddof=2)
    assert test == pytest.approx((expected.statistic, 2, expected.pvalue))
    assert np.isnan(chi_square(np.array([6.0, 4]), np.array([5.0, 5]), 1).p_value)
