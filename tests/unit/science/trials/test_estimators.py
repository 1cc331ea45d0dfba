import numpy as np
import pytest

from assess.science.averaging import weighted_average
from assess.science.drift import fit_drift
from assess.science.reference_points import log_sd, lognormal_nmin
from assess.science.trials import drift
from assess.science.trials.estimators import estimator


@pytest.mark.parametrize(("interval", "used"), [(1, 9), (4, 3), (5, 2), (9, 1)])
def test_the_average_is_the_methods_own(interval, used):
    estimates = np.random.default_rng(0).lognormal(0, 0.3, (12, 5))
    averages = (weighted_average(own[-used:], np.full(used, 0.3)) for own in estimates.T)
    expected = [lognormal_nmin(average.n, average.se1 / average.n) for average in averages]
    assert estimator("average", 0.3, interval, 0.2)(estimates) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cv", "true_cv", "interval", "count", "slope", "share"),
    [
        (0.2, 0.2, 4, 3, 0, 0.2),
        (0.2, 0.2, 4, 25, 0.005, 0.2),
        (0.2, 0.2, 4, 10, 0.02, 0.6),
        (0.1, 0.1, 1, 30, -0.03, 0.2),
        (0.8, 0.8, 8, 12, 0, 0.2),
        (0.2, 0.8, 4, 20, 0, 0.2),
    ],
)
@pytest.mark.parametrize(("components", "error"), [(drift._COMPONENTS, 0.03), (20_000, 0.004)])
def test_drift_is_the_methods_own(monkeypatch, components, error, cv, true_cv, interval, count, slope, share):
    """The error is a share of one survey's. With every component kept, next to none is left."""
    monkeypatch.setattr(drift, "_COMPONENTS", components)
    times = interval * np.arange(count)
    logs = slope * times[:, None] + log_sd(true_cv) * np.random.default_rng(1).standard_normal((count, 400))
    found = np.log(estimator("drift", cv, interval, share)(np.exp(logs)))[:25]
    fits = (
        fit_drift(times, own, np.full(count, log_sd(cv) ** 2), np.zeros(count, int), times[-1] + 1)
        for own in logs.T[:25]
    )
    misses = found - [fit.log_n.at([-1]).quantile(share)[0] for fit in fits]
    assert np.sqrt(np.mean(misses**2)) < error * log_sd(true_cv)


@pytest.mark.parametrize("source", ["latest", "average", "drift"])
def test_a_stock_that_has_died_out_gets_next_to_no_limit(source):
    estimates = np.ones((8, 100), np.float32)
    estimates[3:, :50] = 0
    nmin = estimator(source, 0.2, 4, 0.2)(estimates)
    assert (nmin[:50] < 0.01).all()
    assert (nmin[50:] > 0.8).all()
