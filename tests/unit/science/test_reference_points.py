import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from assess.science.intervals import lognormal_interval
from assess.science.reference_points import determination, log_sd, lognormal_nmin, stock_mortality_limit


@given(st.floats(1, 1e7), st.floats(0.01, 2))
def test_nmin_and_the_limits_are_percentiles_of_a_lognormal_with_that_median_and_cv(n, cv):
    distribution = stats.lognorm(log_sd(cv), scale=n)
    assert distribution.std() / distribution.mean() == pytest.approx(cv)
    assert lognormal_nmin(n, cv) == pytest.approx(distribution.ppf(0.2))
    assert lognormal_interval(n, cv) == pytest.approx(distribution.interval(0.95))


@pytest.mark.parametrize(
    ("nmin", "year", "sml"),
    [
        (468_666, 2005, 468),
        (468_999.9, 2001, 468),
        (469_000, 2001, 469),
        (468_666, 2000, 937),
        (999, 2005, 0),
    ],
)
def test_the_limit_is_a_thousandth_of_nmin_from_2001_and_twice_that_before_rounded_down(nmin, year, sml):
    assert stock_mortality_limit(nmin, year) == sml


@pytest.mark.parametrize(
    ("p", "threshold", "finding"),
    [
        (0.9, 0.9, "depleted"),
        (0.899, 0.9, "inconclusive"),
        (0.101, 0.9, "inconclusive"),
        (0.1, 0.9, "within OSP"),
        (0.94, 0.95, "inconclusive"),
        (0.05, 0.95, "within OSP"),
    ],
)
def test_the_determination_includes_both_thresholds(p, threshold, finding):
    assert determination(p, threshold) == finding
