import math
from dataclasses import replace

import numpy as np
import pytest

from assess.methods.trend import summarise
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey, whale


def growing(years, rate=0.02, n=10_000, cv=0.1):
    """Surveys exactly on an exponential curve that passes through `n` in 2005."""
    return [survey(year, n * math.exp(rate * (year - 2005)), cv) for year in years]


def trend(*rows, year=2005, taxon=None, **parameters):
    return run_method("trend", stock_data(*rows, taxon=taxon), year, **parameters)


@pytest.mark.parametrize(("year", "n", "nmin"), [(2007, 17_280.3, 15_825.6), (2010, 16_966.9, 14_954.3)])
def test_the_gray_whale_matches_mgcv(year, n, nmin):
    result = run_method("trend", whale("gray-whale"), year)
    values = result.values
    assert (values["n"], values["nmin"]) == pytest.approx((n, nmin), abs=0.05)
    assert values["scale"] == pytest.approx(3.531, abs=5e-4)
    assert (result.status, values["df"], values["sml"]) == ("ok", 3, nmin // 1000)


@pytest.mark.parametrize(("first", "df"), [(1984, 2), (1983, 3)])
def test_a_series_of_over_twenty_years_gets_a_third_degree_of_freedom(first, df):
    assert trend(*growing([first, 1990, 1995, 2000, 2004])).parameters["df"].derived == df


@pytest.mark.parametrize(
    ("years", "need"),
    [
        ([], "4 different years; it has 0"),
        ([2000, 2002, 2004], "has 3"),
        ([1980, 1990, 2000, 2004], "at least 5"),
    ],
)
def test_too_few_surveys_are_skipped_with_the_number_needed(years, need):
    result = trend(*growing(years))
    assert result.status == "skipped"
    assert need in result.messages[0].text.en


def test_one_pooled_survey_is_too_few():
    assert codes(run_method("trend", bundled("whitebelly-spinner"), 2005)) == {"too_few_surveys"}


@pytest.mark.parametrize(
    "years",
    [range(2001, 2005), [1950, 1951, 1952, 1990, 2003], range(1605, 2005)],
    ids=["few", "gaps", "400"],
)
@pytest.mark.parametrize("cv", [0.02, 1.5])
def test_exponential_growth_is_recovered_exactly_and_carried_forward(years, cv):
    result = trend(*growing(years, cv=cv))
    assert result.status == "ok"
    assert (result.values["n"], result.values["annual_change"]) == pytest.approx(
        (10_000, math.expm1(0.02)), 1e-4
    )
    assert 0 < result.values["nmin"] < 10_000


def test_surveys_that_agree_too_well_do_not_raise_nmin_unless_the_floor_is_lifted():
    rows = growing(range(1998, 2005))
    floored = trend(*rows)
    assert (floored.values["scale"], codes(floored)) == (1, {"scale_floored"})
    assert floored.values["nmin"] < 9500
    assert trend(*rows, min_scale=0).values["nmin"] == pytest.approx(10_000)


def test_the_trajectory_ends_at_the_headlines_and_each_survey_has_a_residual():
    result = trend(*growing([1995, 1998, 2000, 2003]), year=2006)
    path, n = result.part("trajectory", "trajectory_n"), result.headline("n")
    assert [row.year for row in path] == list(range(1995, 2007))
    assert (path[-1].value, path[-1].lower, path[-1].upper) == (n.value, n.lower, n.upper)
    assert result.part("trajectory", "trajectory_nmin")[-1].value == result.values["nmin"]
    assert [row.year for row in result.part("residuals")] == [1995, 1998, 2000, 2003]
    assert summarise(result)[1] == "N 10,202, changing by +2.0% a year, from 4 surveys of 1995-2003 (df 2)."


def test_multiplying_the_surveys_by_a_thousand_multiplies_nmin():
    rows = [survey(1995 + at, n, 0.2) for at, n in enumerate([90, 120, 100, 85, 110, 95])]
    larger = [replace(row, estimate=1000 * row.estimate) for row in rows]
    assert trend(*larger).values["nmin"] == pytest.approx(1000 * trend(*rows).values["nmin"])
    assert trend(*rows).values["sml"] == 0


def test_indices_early_surveys_and_later_surveys_can_be_left_out():
    rows = growing(range(1998, 2005))
    others = survey(1990, 50, 0.1), survey(2006, 50, 0.1), survey(2004, 5, 0.1, series="boats", kind="index")
    assert trend(*rows, *others, start_year=1991).values == trend(*rows).values


def test_a_steady_collapse_is_followed():
    result = trend(*growing(range(1985, 2005), rate=-0.2, n=2000))
    assert (result.status, result.values["n"]) == ("ok", pytest.approx(2000))


@pytest.mark.parametrize("since", [1995, 2001, 2004])
@pytest.mark.parametrize("cv", [0.1, 0.5])
def test_a_sudden_collapse_is_flagged_or_has_an_nmin_below_the_truth(since, cv):
    result = trend(*(survey(year, 100_000 if year < since else 2000, cv) for year in range(1980, 2005)))
    assert result.status == "flagged" or result.values["nmin"] <= 2000


def test_a_latest_survey_far_from_the_curve_is_flagged():
    assert "latest_survey_missed" in codes(trend(*growing(range(1980, 2004)), survey(2004, 6000, 0.1)))


def test_surveys_that_contradict_each_other_are_flagged():
    assert "poor_fit" in codes(
        trend(*(survey(year, 1000 * 3 ** (year % 2), 0.1) for year in range(1995, 2005)))
    )


def test_growth_too_fast_for_the_taxon_is_flagged():
    rows = growing(range(1998, 2004), rate=0.1)
    assert "trend_too_steep" in codes(trend(*rows))
    assert trend(*rows, taxon="pinniped").status == "ok"


def test_old_surveys_and_unbearable_kills_are_flagged():
    rows = growing(range(1995, 2001))
    assert "survey_outdated" in codes(trend(*rows, year=2009))
    assert "kills_since_survey" in codes(trend(*rows, *kills(2000, [3000] * 5)))
    assert trend(*rows, *kills(2000, [0] * 5)).status == "ok"


def test_a_curve_that_overflows_is_skipped():
    assert trend(*growing(range(2002, 2006), rate=4), year=2200).status == "skipped"


def test_the_truth_is_above_nmin_about_four_times_in_five():
    rng, trials, exact = np.random.default_rng(1), 200, growing(range(1990, 2005), cv=0.202)

    def covered():
        rows = [replace(row, estimate=row.estimate * rng.lognormal(0, 0.2)) for row in exact]
        return trend(*rows).values["nmin"] < 10_000

    # The Bayesian error and the floor on the scale both lean to caution.
    assert 0.78 < sum(covered() for _ in range(trials)) / trials < 0.92
