import numpy as np
import pytest
from scipy import stats

from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.risk import METHOD
from assess.records.inputs import Limit
from assess.science.exceedance import forecast_kill
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey
from tests.helpers.populations import FIRST, Case

DEPLETED = Case([9000] * 8 + [50] * 10, [(9, 31_000, 0.03), (13, 36_000, 0.03), (17, 42_000, 0.03)])


def exceedance_probability(amounts, limit):
    return forecast_kill(np.arange(amounts.size), amounts, amounts.size).exceeds(limit)


def with_model(name, data, year, **settings):
    overrides = {f"{name}.{parameter}": value for parameter, value in ({"draws": 4000} | settings).items()}
    return run_plan(data, year, make_plan(data, [name, "risk"], overrides))


def test_kills_are_set_against_the_limit_in_force_and_each_option():
    result = run_method("risk", bundled("whitebelly-spinner"), 2005)
    limits = {row.dimensions["option"]: row.value for row in result.part("exceedance", "exceedance_limit")}
    assert list(limits) == ["in-force", "average", "logistic", "age"]
    assert (limits["in-force"], limits["average"]) == (871, 468)
    assert (result.values["recent_kill"], result.values["years_over_limit"]) == (216.5, 0)
    assert result.status == "ok"
    assert "projection_mostly_prior" in codes(result)
    assert all(row.plain for row in result.part("basis"))
    assert not any("MNPL" in line for line in METHOD.summarise(result))


def test_only_recent_years_with_a_kill_above_the_limit_count():
    data = stock_data(*kills(1999, [900.0, 12, 10, 4, 11]), Limit(stock="test", year=2001, sml=10))
    result = run_method("risk", data, 2004, years=4)
    assert [(row.year, row.value) for row in result.part("exceeded")] == [(2000, 12), (2003, 11)]
    roots = np.sqrt([12, 10, 4, 11])
    expected = stats.t.sf(np.sqrt(10.5), 3, roots.mean(), roots.std(ddof=1) * np.sqrt(1.25))
    assert result.values["p_exceed_limit"] == pytest.approx(expected)
    assert all(len(line) < 90 for line in METHOD.summarise(result))


def test_the_chance_of_exceeding_is_about_right_for_skewed_kills():
    series = np.random.default_rng(1).negative_binomial(5, 5 / 205, (1500, 7)).astype(float)
    chances = np.array([exceedance_probability(row[:6], 280) for row in series])
    assert chances.mean() == pytest.approx(np.mean(series[:, 6] > 280), abs=0.04)


def test_equal_kills_give_no_certainty_and_two_years_no_chance():
    assert 0.01 < exceedance_probability(np.zeros(3), 1) < 0.2
    result = run_method(
        "risk", stock_data(*kills(2000, [1.0, 2]), Limit(stock="test", year=2001, sml=5)), 2002
    )
    assert result.values["p_exceed_limit"] is None
    assert "few_recent_kills" in codes(result)
    assert METHOD.summarise(result) == ["Kills exceeded the limit in force, 5, in 0 of 2 years."]


def test_it_is_skipped_with_no_kills_or_nothing_to_compare_them_with():
    assert codes(run_method("risk", stock_data(survey(2000, 100, 0.2)), 2001)) == {"no_recent_kills"}
    assert codes(run_method("risk", stock_data(*kills(2000, [1.0])), 2001)) == {"no_limit"}


@pytest.mark.parametrize("name", ["logistic", "age", "bayes-backcalc"])
def test_a_projection_equals_the_model_run_on_with_those_kills(name):
    limit = Limit(stock="test", year=FIRST, sml=600)
    runs = with_model(name, DEPLETED.data(limit), DEPLETED.year)
    later = Case(DEPLETED.kills + [600] * 20, DEPLETED.surveys)
    expected = run_method(name, later.data(), later.year, draws=4000).values
    (above,) = runs["risk"].part("projection", model=name, scenario="limit", horizon=20)
    (size,) = runs["risk"].part("outlook", model=name, scenario="limit", horizon=20)
    assert above.year == later.year
    assert above.value == pytest.approx(1 - expected["p_below_mnpl"], abs=0.04)
    assert size.value == pytest.approx(expected["relative_size"], rel=0.03)
    (unfished,) = runs["risk"].part("projection", model=name, scenario="no-kill", horizon=20)
    assert unfished.value > above.value


def test_a_flagged_fit_is_not_projected():
    runs = with_model("logistic", DEPLETED.data(), DEPLETED.year, k_prior="1000:80000")
    assert runs["logistic"].status == "flagged"
    assert not runs["risk"].part("projection")
    assert "not_projected" in codes(runs["risk"])


@pytest.mark.parametrize(
    "amounts",
    [[10] * 6 + [100, 200, 400, 900], [10] * 9 + [900], [50, 110, 140, 210, 240, 310, 350, 390, 440, 480]],
    ids=["doubling", "a jump", "a steady rise"],
)
def test_rising_kills_give_a_high_chance_of_exceeding_a_limit_that_their_mean_is_far_under(amounts):
    assert np.mean(amounts) < 0.6 * 459
    assert exceedance_probability(np.array(amounts, dtype=float), 459) > 0.85


def test_a_fall_in_the_kills_is_not_carried_forward():
    amounts = np.array([900.0, 700, 500, 300, 200, 100])
    assert forecast_kill(np.arange(6), amounts, 6).centre == pytest.approx(np.sqrt(amounts).mean())
