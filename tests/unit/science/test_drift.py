import numpy as np
import pytest
from scipy import stats

from assess.science.drift import Break, Priors, fit_drift

TIMES, SERIES = np.array([0, 3, 4, 7, 9, 11]), np.array([0, 0, 1, 1, 0, 1])
LOGS, VARIANCES = np.array([9.0, 9.1, 2.0, 1.7, 8.4, 1.2]), np.array([0.04, 0.02, 0.01, 0.01, 0.05, 0.01])
PRIORS = Priors(
    {0.03: 1},
    {0.02: 0.6, 0.08: 0.4},
    {0.01: 1},
    {0.0: 0.7, 0.2: 0.3},
    [Break(0.05, -0.1, 0.05)],
    [Break(0.02, -0.5, 0.3)],
)


def kalman(level_sd, extra_sd, kind, at):
    """The likelihood and the last level, by a filter whose state is level, slope and the index's scale."""
    mean, covariance, likelihood = np.array([8.8, 0, -7.2]), np.diag([1e4, 0.03**2, 1e4]), 1.0
    step = np.array([[1.0, 1, 0], [0, 1, 0], [0, 0, 1]])
    for year in range(12):
        for row in np.flatnonzero(year == TIMES):
            seen = np.array([1, 0, SERIES[row]])
            spread = seen @ covariance @ seen + VARIANCES[row] + extra_sd**2
            likelihood *= stats.norm.pdf(LOGS[row], seen @ mean, np.sqrt(spread))
            gain = covariance @ seen / spread
            mean, covariance = (
                mean + gain * (LOGS[row] - seen @ mean),
                covariance - np.outer(gain, gain) * spread,
            )
        if year < 11:
            if year == at:
                state, own = {"turn": (1, PRIORS.turns[0]), "step": (0, PRIORS.steps[0])}[kind]
                mean[state] += own.mean
                covariance[state, state] += own.sd**2
            mean, covariance = step @ mean, step @ covariance @ step.T + np.diag([level_sd**2, 0.01**2, 0])
    return likelihood, mean[0], covariance[0, 0]


def test_the_mixture_agrees_with_a_kalman_filter_for_every_break():
    breaks = [
        (1, None, None),
        *((odds, kind, at) for odds, kind in ((0.05, "turn"), (0.02, "step")) for at in range(11)),
    ]
    rows = np.array(
        [
            np.array(kalman(level, extra, kind, at)) * [odds * p * q, 1, 1]
            for level, p in PRIORS.level_sd.items()
            for extra, q in PRIORS.extra_sd.items()
            for odds, kind, at in breaks
        ]
    )
    fitted = fit_drift(TIMES, LOGS, VARIANCES, SERIES, 12, PRIORS).log_n
    for share in (0.025, 0.2, 0.5, 0.975):
        below = stats.norm.cdf(fitted.quantile(share)[-1], rows[:, 1], np.sqrt(rows[:, 2]))
        assert np.average(below, weights=rows[:, 0]) == pytest.approx(share, abs=0.002)


def test_the_change_agrees_with_draws_of_the_whole_path():
    drift, rng = fit_drift(TIMES, LOGS, VARIANCES, SERIES, 12, PRIORS), np.random.default_rng(1)
    chosen = rng.choice(drift.weights.size, 20_000, p=drift.weights)
    noise = [rng.multivariate_normal(np.zeros(12), own, chosen.size) for own in drift.covariances]
    paths = drift.means[chosen] + np.choose(drift.bases[chosen, None], noise)
    paths += drift.shapes[chosen] * rng.standard_normal((chosen.size, 1))
    assert drift.change_to(11).below(-0.7)[3] == pytest.approx(
        np.mean(paths[:, 11] - paths[:, 3] < -0.7), abs=0.012
    )
