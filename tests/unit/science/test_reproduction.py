import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import beta

from assess.science.reproduction import (
    Counts,
    DesignEffects,
    corrected,
    design_effects,
    estimates,
    method_2_rate,
    plausible_counts,
)

COUNTS = Counts(
    pregnant=30, resting=20, lactating=40, pregnant_lactating=10, unclassified=20, immature=80, males=200
)


def test_the_estimators_share_out_the_unclassified():
    found = {name: float(value) for name, value in estimates(COUNTS, 0.8).items()}
    assert found == pytest.approx(
        {
            "proportion_mature": 120 / 200,
            "proportion_nursing": 0.5 * 60 / 80,
            "proportion_female": 0.5,
            "pregnancy_rate": 0.4 / 0.8,
            "gross_annual_reproduction": 0.5 * 0.6 * 0.5,
        }
    )


def test_the_correction_follows_equations_1_to_7():
    assert np.array(corrected(COUNTS, 1, 0.25)) == pytest.approx([30, 20, 20, 5, 15, 52, 172])


@settings(derandomize=True, deadline=None)
@given(st.floats(0, 5), st.floats(0, 5))
def test_the_correction_undoes_a_bias_that_was_put_in(b1, b2):
    immature = 80 * (1 + b2) + 0.5 * 50 * b1
    biased = Counts(30, 20, 40 * (1 + b1), 10 * (1 + b1), 0, immature, 200 + immature - 80)
    assert np.array(corrected(biased, b1, b2)) == pytest.approx([30, 20, 40, 10, 0, 80, 200])


@pytest.mark.parametrize("scarce", [{"immature": 10}, {"males": 10}])
def test_a_correction_that_would_make_a_count_negative_has_no_counts(scarce):
    found = np.array(corrected(COUNTS._replace(**scarce), [0.1, 1], 0))
    assert np.isfinite(found[:, 0]).all()
    assert np.isnan(found[:, 1]).all()


def test_the_draws_give_the_jeffreys_interval_of_the_classified_females():
    draws = estimates(plausible_counts(COUNTS, DesignEffects(), 200_000, np.random.default_rng(1)), 1)
    for name, shapes in {"pregnancy_rate": (40.5, 60.5), "proportion_mature": (120.5, 80.5)}.items():
        assert np.quantile(draws[name], [0.025, 0.975]) == pytest.approx(
            beta.interval(0.95, *shapes), abs=1e-3
        )


def test_the_limits_cover_the_true_rates_95_times_in_100():
    rng = np.random.default_rng(2)
    truth = estimates(COUNTS, 1)
    covered = []
    for counts in rng.multinomial(400, np.array(COUNTS) / 400, 2500):
        draws = estimates(plausible_counts(Counts(*counts), DesignEffects(), 1000, rng), 1)
        covered.append([0.025 < (draws[name] < truth[name]).mean() < 0.975 for name in truth])
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.015)


def test_sets_of_identical_animals_count_as_one_animal_each():
    kinds = np.random.default_rng(3).multinomial(1, np.array(COUNTS) / 400, 4000)
    assert design_effects(Counts(*(10.0 * kinds.T))) == pytest.approx((10, 10, 10), rel=0.01)


@pytest.mark.parametrize("b2", [0, 0.6, 3])
def test_method_2_is_the_mean_over_literal_random_removals(b2):
    rng = np.random.default_rng(4)
    ages = np.sort(rng.uniform(0, 6, 100))
    nursing = ages[: round(10 * (1 + b2))]
    oldest = np.array([rng.choice(nursing, 10, replace=False).max() for _ in range(5000)])
    rates = 1 / (0.9 + oldest + 0.9 * 20 / 40)
    assert method_2_rate(COUNTS, 0.9, ages, 10, b2) == pytest.approx(
        rates.mean(), abs=4 * rates.std() / 70 + 1e-12
    )


def test_method_2_has_no_rate_where_the_bias_needs_more_calves_than_there_are():
    assert np.isnan(method_2_rate(COUNTS, 0.9, np.linspace(0, 2, 15), 10, [0.5, 0.6])).tolist() == [
        False,
        True,
    ]
