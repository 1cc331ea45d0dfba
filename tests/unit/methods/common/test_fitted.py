"""What the three fitted models share."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from assess.methods.engine.registry import method_named
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey
from tests.helpers.example import example, true_value
from tests.helpers.populations import FIRST, Case

CASE = Case(
    [4000] * 6 + [100] * 4, [(2, 52_000, 0.15), (6, 38_000, 0.1), (8, 43_000, 0.1), (10, 41_000, 0.1)]
)
every_model = pytest.mark.parametrize("name", ["logistic", "age", "bayes-backcalc"])


def quick(name, data=None, year=CASE.year, **settings):
    return run_method(name, data or CASE.data(), year, **{"draws": 3000} | settings)


@cache
def on_example(name):
    return run_method(name, example(), 2005)


@every_model
def test_the_example_is_fitted_without_flags_and_the_limits_hold_the_truth(name):
    result = on_example(name)
    assert (result.status, result.values["mostly_prior"]) == ("ok", False)
    assert result.headline("n").lower < true_value("n", 2005) < result.headline("n").upper
    assert result.headline("k").lower < true_value("k") < result.headline("k").upper


@every_model
def test_the_stored_tables_agree_with_the_headlines_and_share_no_name(name):
    result = on_example(name)
    last, n = result.part("trajectory", "trajectory_n")[-1], result.headline("n")
    assert (last.year, last.value, last.lower, last.upper) == (n.year, n.value, n.lower, n.upper)
    counts = Counter(row.quantity for row in result.results)
    assert all(counts[quantity] == 1 for quantity in result.values)
    assert len(result.part("fit", "fit_residual")) == len(example().surveys)
    assert all(row.lower <= row.value <= row.upper for row in result.results if row.lower is not None)
    assert all(len(line) < 90 for line in method_named(name).summarise(result))


@every_model
def test_prior_and_posterior_densities_each_hold_all_their_mass(name):
    parameter = "lambda_max" if name == "age" else "r"
    for quantity in ("density_prior", "density_posterior"):
        rows = on_example(name).part("density", quantity, parameter=parameter)
        width = rows[1].dimensions["x"] - rows[0].dimensions["x"]
        assert width * sum(row.value for row in rows) == pytest.approx(1, abs=1e-4)
    assert on_example(name).part("parameters", "parameters_overlap", parameter=parameter)[0].value < 0.7


@every_model
def test_the_same_seed_gives_the_same_result_and_another_does_not(name):
    assert quick(name) == quick(name)
    assert quick(name, seed=2).values["nmin"] != quick(name).values["nmin"]


@every_model
def test_multiplying_all_numbers_by_1000_leaves_relative_size_unchanged(name):
    large = Case([1000 * kill for kill in CASE.kills], [(at, 1000 * n, cv) for at, n, cv in CASE.surveys])
    before, after = quick(name).values, quick(name, large.data()).values
    assert after["relative_size"] == pytest.approx(before["relative_size"], rel=1e-5)
    assert after["nmin"] == pytest.approx(1000 * before["nmin"], rel=1e-5)


@every_model
@pytest.mark.parametrize("late_kill", [190, 5000])
def test_kills_larger_than_the_stock_can_bear_are_never_ok(name, late_kill):
    case = Case([10] * 3 + [late_kill] * 5, [(1, 1000, 0.1), (2, 1000, 0.1)])
    assert codes(quick(name, case.data(), case.year)) & {"kills_exceed_stock", "no_fit"}


@pytest.mark.parametrize("name", ["age", "bayes-backcalc"])
def test_a_decline_with_no_kills_contradicts_a_model_with_no_process_error(name):
    case = Case([0] * 10, [(at, 1e4 * 0.93**at, 0.1) for at in range(10)])
    assert "poor_fit" in codes(quick(name, case.data(), case.year))


@pytest.mark.parametrize(
    "stock",
    [
        "northeastern-spotted",
        "western-southern-spotted",
        "northern-common",
        "central-common",
        "southern-common",
    ],
)
def test_one_survey_with_no_early_kills_is_mostly_prior_and_undetermined(stock):
    values = quick("logistic", bundled(stock), 2005).values
    assert (values["mostly_prior"], values["determination"]) == (True, "undetermined")


def test_a_confident_prior_on_depletion_cannot_make_a_determination():
    values = quick("logistic", bundled("whitebelly-spinner"), 2005, initial_depletion="0.2:0.25").values
    assert values["p_below_mnpl"] > 0.9
    assert values["determination"] == "undetermined"


def test_starting_after_the_first_kills_gives_up_the_start_at_capacity():
    assert "initial_depletion" not in quick("logistic", start_year=FIRST - 5).values
    late = quick("logistic", start_year=FIRST + 4)
    assert late.headline("initial_depletion").year == FIRST + 4
    assert len(late.part("fit", "fit_observed")) == 3


def test_a_prior_that_cuts_the_posterior_is_flagged_with_its_bound():
    result = quick("logistic", k_prior="1000:55000")
    (flag,) = (message.text.en for message in result.messages if message.kind == "flag")
    assert "upper bound of its prior, 55,000" in flag
    assert "Widen k_prior" in flag


def test_too_few_draws_are_said_to_be_too_few():
    wide = Case([10], [(0, 5000, 0.8)])
    result = quick("logistic", wide.data(), wide.year, draws=1000)
    assert (result.status, result.values["draws"]) == ("flagged", 1000)
    assert "nmin_imprecise" in codes(result)


def test_a_probability_near_the_threshold_gets_more_draws_or_a_note():
    first = quick("logistic", draws=10_000)
    threshold = 1 - first.values["p_below_mnpl"]
    assert "determination_borderline" not in codes(first)
    assert "determination_borderline" in codes(quick("logistic", draws=10_000, threshold=threshold))
    near, clear = (quick("logistic", draws=None, threshold=each) for each in (threshold, 0.7))
    assert near.values["draws"] > clear.values["draws"]


def test_a_sampler_that_fails_flags_the_run():
    case = Case([5000] * 6, [(2, 1000, 0.1), (4, 1000, 0.1), (6, 1000, 0.1)])
    assert "sampler_failed" in codes(quick("logistic", case.data(), case.year))


@pytest.mark.parametrize("name", ["logistic", "age"])
def test_a_survey_beyond_the_last_kill_is_skipped_with_each_remedy(name):
    data = bundled("whitebelly-spinner")
    newer = replace(data, surveys=(*data.surveys, survey(2006, 600_000, 0.2)))
    (message,) = quick(name, newer, 2007).messages
    assert message.text.en.startswith("Needs the kills of 2005-2006")
    assert "--year 2005" in message.text.en
    assert f"--set {name}.missing_kills=zero" in message.text.en
    assert quick(name, newer, 2007, missing_kills="zero").has_result


def test_a_survey_before_an_incomplete_kill_record_is_skipped_with_the_year_to_start():
    data = stock_data(survey(1990, 900, 0.2), survey(2000, 1000, 0.2), *kills(1998, [5.0] * 4))
    assert "--set logistic.start_year=1998" in quick("logistic", data, 2002).messages[0].text.en
    assert quick("logistic", data, 2002, start_year=1998).has_result


def test_an_index_with_one_value_changes_nothing():
    lone = quick("logistic", CASE.data(survey(FIRST + 3, 12, 0.1, kind="index", series="shore")))
    assert lone.results == quick("logistic").results
    assert "index_left_out" in codes(lone)


@every_model
def test_each_peel_equals_the_assessment_for_its_year(name):
    result = quick(name, retrospective=1)
    (peeled,) = result.part("retrospective", "retrospective_nmin")
    earlier = quick(name, year=CASE.year - 1).values
    assert (peeled.year, peeled.value) == (CASE.year - 1, earlier["nmin"])
    full = result.part("trajectory", "trajectory_n")[-2].value
    assert result.values["mohn_rho"] == pytest.approx(earlier["n"] / full - 1, abs=1e-3)


def test_a_peel_cannot_interpolate_from_later_kills():
    data = CASE.data()
    gappy = replace(data, kills=tuple(kill for kill in data.kills if kill.year != CASE.year - 2))
    result = quick("logistic", gappy, retrospective=2, missing_kills="interpolate")
    assert [row.year for row in result.part("retrospective", "retrospective_n")] == [CASE.year - 3]
    assert "peels_left_out" in codes(result)


@every_model
def test_a_sensitivity_scenario_equals_a_run_with_that_setting(name):
    result = quick(name, sensitivity=True, draws=1500)
    nmin = {row.dimensions["scenario"]: row.value for row in result.part("sensitivity", "sensitivity_nmin")}
    setting, value = ("lambda_prior", "1.04:1.08") if name == "age" else ("r_prior", "0.04:0.08")
    assert nmin["base"] == result.values["nmin"] < nmin[f"{setting}={value}"]
    assert nmin[f"{setting}={value}"] == quick(name, draws=1500, **{setting: value}).values["nmin"]
    assert None not in nmin.values()
