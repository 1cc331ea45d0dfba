import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers.data import codes, run_method, stock_data, survey, whale

RATIOS = st.lists(st.floats(0.5, 1.6), min_size=3, max_size=8)


def surveyed(estimates, cv=0.15, **fields):
    return [survey(2020 - 3 * back, n, cv, **fields) for back, n in enumerate(reversed(estimates))]


def test_the_gray_whale_is_near_an_independent_prototypes_estimate():
    result = run_method("drift", whale("gray-whale"), 2010)
    assert result.status == "ok"
    assert (result.values["n"], result.values["nmin"]) == pytest.approx((18_924, 15_843), rel=0.1)


@given(RATIOS)
def test_nmin_never_rises_and_the_limits_widen_with_every_year_since_the_last_survey(ratios):
    data = stock_data(*surveyed(1e4 * np.cumprod(ratios)))
    results = [run_method("drift", data, year) for year in (2020, 2021, 2024, 2028, 2040)]
    assert np.all(np.diff([result.values["nmin"] for result in results]) < 0)
    assert np.all(
        np.diff([own.upper / own.lower for own in (result.headline("n") for result in results)]) > 0
    )


@given(RATIOS, st.floats(1e-6, 1e6))
def test_an_indexs_unit_changes_nothing(ratios, unit):
    def values(scale):
        index = surveyed(scale * np.cumprod(ratios), series="boats", kind="index")
        found = run_method("drift", stock_data(survey(2014, 5000, 0.2), *index), 2021).values
        return found["nmin"], found["p_below_mnpl"]

    assert values(unit) == pytest.approx(values(1), rel=1e-5, abs=1e-9)


@pytest.mark.parametrize("rate", [-0.3, -0.1, -0.03, 0.0, 0.05, 0.12])
def test_precise_surveys_give_back_their_rate_and_change(rate):
    values = run_method(
        "drift", stock_data(*surveyed(1e6 * (1 + rate) ** np.arange(0, 19, 3), 0.02)), 2020
    ).values
    assert values["growth_rate"] == pytest.approx(rate, abs=0.005)
    assert values["change"] == pytest.approx((1 + rate) ** 18, rel=0.03)


def test_a_fall_from_a_peak_shows_depletion_though_the_stock_is_as_large_as_at_first():
    values = run_method(
        "drift", stock_data(*surveyed([400, 550, 750, 1000, 700, 500, 400], 0.05)), 2021
    ).values
    assert (values["determination"], round(values["change"])) == ("depleted", 1)


def test_a_fall_that_has_not_yet_been_seen_is_not_a_finding():
    values = run_method("drift", stock_data(*surveyed([1000, 1000, 1000, 950, 800], 0.03)), 2028).values
    assert values["change"] < 0.7
    assert values["determination"] == "undetermined"


def test_no_fall_is_no_finding_of_good_status():
    assert (
        run_method("drift", stock_data(*surveyed([1000] * 6)), 2021).values["determination"] == "undetermined"
    )


@pytest.mark.parametrize("rows", [surveyed([900, 800]), surveyed([9, 8, 7], series="boats", kind="index")])
def test_it_needs_three_years_and_one_absolute_estimate(rows):
    assert codes(run_method("drift", stock_data(*rows), 2021)) == {"too_few_surveys"}


def test_a_survey_in_the_wrong_unit_is_flagged():
    assert "poor_fit" in codes(
        run_method("drift", stock_data(*surveyed([1000, 1000, 1000, 1000, 1e6])), 2021)
    )


@pytest.mark.parametrize(("absolute", "outdated"), [(2008, False), (1990, True)])
def test_an_index_keeps_abundance_current_only_if_it_began_while_that_was_known(absolute, outdated):
    data = stock_data(survey(absolute, 5000, 0.2), *surveyed([9, 8, 9, 9], series="boats", kind="index"))
    assert ("survey_outdated" in codes(run_method("drift", data, 2021))) == outdated
