"""Stocks that break the methods' assumptions, each with its right answer."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from assess.records.stock_data import StockData
from assess.services.running import default_year
from benchmarks import worlds
from tests.helpers.data import (
    ROOT,
    bundled,
    canonical_rows,
    codes,
    kills,
    run_method,
    stock_data,
    survey,
    whale,
)
from tests.helpers.reports import report, run_of, text_of

ADVISED, QUICK = worlds.QUICK["methods"], worlds.QUICK["settings"]


def case_data(name):
    files = (ROOT / "tests" / "data" / "advice" / name).glob("*.csv")
    return StockData.from_rows(row for path in files for row in canonical_rows(path.stem, path))


@cache
def case(name):
    data = case_data(name)
    return run_of(data, ADVISED, default_year(data), QUICK)


def nmin(run):
    return run.methods[run.advice.recommended_method].values["nmin"]


def series(first, step, estimates, cv=0.1, **fields):
    return [survey(first + step * at, n, cv, **fields) for at, n in enumerate(estimates)]


def test_an_old_survey_does_not_speak_for_three_later_ones():
    advice = case("old-survey-leads").advice
    assert (advice.determination, advice.determination_method, advice.dissenting) == (
        "depleted",
        "drift",
        ("backcalc",),
    )


def test_a_collapse_that_only_an_index_shows_sets_the_limit_and_the_determination():
    run = case("index-collapse")
    assert (run.methods["average"].status, run.advice.determination) == ("ok", "depleted")
    assert 8500 < nmin(run) < 11_500


@pytest.mark.parametrize("name", ["index-collapse", "old-survey-leads"])
def test_leaving_drift_out_of_a_run_does_not_escape_the_surveys(name):
    advice = run_of(case_data(name), ["average", "backcalc"], 2026, QUICK).advice
    assert (advice.recommended_method, advice.determination) == (None, "inconclusive")


def test_a_decline_is_not_hidden_in_carrying_capacity():
    run = case("decline-hidden-in-k")
    assert "unexplained_fall" in codes(run.methods["backcalc"])
    assert (run.methods["backcalc"].status, run.advice.determination) == ("flagged", "inconclusive")


def test_a_steady_decline_is_followed_and_put_in_plain_words():
    run = case("steady-decline")
    assert nmin(run) < 41_000
    assert "The options differ widely" in run.advice.recommendation_reason.en
    assert "falling faster than its kills explain" in run.advice.recommendation_reason.en


def test_a_fall_that_the_kills_explain_is_not_called_unexplained():
    data = stock_data(
        *series(2000, 4, [1e5, 7.2e4, 5.2e4, 3.7e4]), *kills(2000, 9000 * 0.92 ** np.arange(13))
    )
    assert "unexplained_fall" not in codes(run_method("drift", data, 2013))


def test_every_method_says_that_an_old_survey_is_old_and_none_is_recommended():
    run = case("one-old-survey")
    assert run.advice.recommended_method is None
    assert all("survey_outdated" in codes(method) for method in run.methods.values() if method.has_result)
    assert run.methods["logistic"].values["mostly_prior"]
    assert run.methods["logistic"].values["growth_prior_share"] < 0.5


def test_an_old_finding_of_good_status_is_dated_and_not_carried_forward():
    data = stock_data(survey(1995, 1e5, 0.1), *kills(1990, [10] * 36), exploitation_start=1990)
    advice = run_of(data, ["backcalc"], 2026, QUICK).advice
    assert advice.determination == "undetermined"
    assert "gives “within OSP” as of 1995" in advice.determination_reason.en


def test_an_old_finding_of_depletion_answers_to_a_later_recovery():
    rows = [survey(1975, 2e4, 0.1), *series(2015, 5, [9e4, 9.5e4, 9.3e4]), *kills(1965, [9000] * 10)]
    run = run_of(stock_data(*rows, exploitation_start=1965), ["backcalc"], 2026, QUICK)
    assert (run.methods["backcalc"].values["determination"], run.advice.determination) == (
        "depleted",
        "inconclusive",
    )


def test_a_fall_between_two_surveys_rules_out_their_average_and_good_status():
    data = stock_data(*series(2019, 6, [1e5, 5e4], 0.25), *kills(2000, [5] * 26), exploitation_start=2000)
    run = run_of(data, ADVISED, 2026, QUICK)
    assert run.advice.recommended_method is None or nmin(run) < 5e4
    assert run.advice.determination != "within OSP"


def test_a_survey_that_says_nothing_gives_no_recommendation():
    run = case("uninformative")
    assert (run.methods["logistic"].status, run.advice.recommended_method) == ("flagged", None)


def test_rising_kills_are_likely_to_exceed_the_limit():
    risk = run_of(case_data("rising-kills"), ["average", "risk"], 2026).methods["risk"]
    assert risk.part("exceedance", "exceedance_probability")[0].value > 0.9
    assert "kills_rising" in codes(risk)


def test_each_peel_removes_a_survey():
    result = run_method("logistic", case_data("empty-peels"), 2015, retrospective=5, draws=4000)
    assert [row.year for row in result.part("retrospective", "retrospective_n")] == [2007, 1999]
    assert result.values["mohn_rho"] > 0.1
    assert "few_peels" in codes(result)


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
def test_a_thin_arm_of_the_posterior_is_sampled(seed):
    assert run_method("age", case_data("two-indices"), 2015, seed).status == "ok"


def test_a_limit_does_not_rise_for_want_of_data():
    settings = QUICK | {"logistic.missing_kills": "zero"}
    assert run_of(bundled("whitebelly-spinner"), ADVISED, 2026, settings).advice.recommended_method is None


def test_the_bundled_advice_for_2005_stands():
    assert nmin(run_of(bundled("whitebelly-spinner"), ADVISED, 2005, QUICK)) // 1000 == 468
    run = run_of(bundled("eastern-spinner"), ADVISED, 2005, QUICK)
    assert (run.advice.recommended_method, run.advice.determination) == ("logistic", "depleted")
    assert "as of 1988, at 0.44" in run.advice.determination_reason.en
    rows = report(run).tables["depletion-determinations"]
    assert [(row[0].split(" (")[0], row[3]) for row in rows[2:]] == [
        ("Earlier finding", "1988"),
        ("Published: Wade 1993", "1988"),
    ]


@pytest.mark.parametrize("method", ["logistic", "age", "bayes-backcalc"])
def test_defaults_for_dolphins_give_no_confident_result_for_the_humpback(method):
    assert "dolphin_defaults" in codes(run_method(method, whale("humpback"), 2019))


def fast_grower(taxon):
    """A stock that recovers at r = 0.12, surveyed without error."""
    world = replace(
        worlds.WORLDS["Seals, recovered"], early_kill=0.135, kill=0, cv=0.05, surveys=12, interval=3
    )
    rows = worlds.simulate(world, np.random.default_rng(1)).rows
    surveys = [survey(row["year"], row["estimate"], row["cv"]) for row in rows["surveys"]]
    amounts = [row["kill"] for row in rows["kills"]]
    return stock_data(*surveys, *kills(1980, amounts), taxon=taxon, exploitation_start=1980)


def test_a_seal_gets_a_seals_growth_and_no_dolphins_life_history():
    seal = fast_grower("pinniped")
    r = run_method("logistic", seal, 2026, z=2.39).headline("r")
    assert 0.08 < r.lower < 0.12 < r.upper
    assert "dolphin_defaults" in codes(run_method("age", seal, 2026, draws=4000))
    assert run_method("backcalc", seal, 2026, draws=1000, grid_draws=100).values["rmax"] == 0.12


@pytest.mark.parametrize("method", ["logistic", "bayes-backcalc"])
def test_a_cetacean_that_outgrows_the_default_prior_is_flagged(method):
    assert run_method(method, fast_grower("cetacean"), 2026).status == "flagged"


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_a_report_gives_a_determination_that_rests_on_the_surveys_alone(style):
    text = text_of(report(case("index-collapse"), case("steady-decline"), style=style))
    assert "The stock is found depleted as of 2026." in text
    assert "falling faster than the kills on record explain" in text


@pytest.mark.parametrize(
    ("kill", "slope", "cv", "finding"),
    [
        (1200, -0.006, 0.2, "inconclusive"),
        (1200, 0.001, 0.2, "within OSP"),
        (1200, -0.002, 0.05, "within OSP"),
        (300, -0.006, 0.2, "within OSP"),
    ],
    ids=["heavy and sloping down", "not sloping down", "a fall is ruled out", "a light kill"],
)
def test_under_a_heavy_kill_the_surveys_must_rule_out_a_slow_fall(kill, slope, cv, finding):
    surveys = [survey(year, 100_000 * np.exp(slope * (year - 2012)), cv) for year in range(2000, 2025, 4)]
    data = stock_data(*surveys, *kills(1980, [kill] * 46), exploitation_start=1980)
    advice = run_of(data, ["drift", "bayes-backcalc"], 2026, {"bayes-backcalc.draws": 4000}).advice
    assert advice.determination == finding
    assert ("took 1.2% of the stock a year" in advice.determination_reason.en) == (finding == "inconclusive")


@pytest.mark.parametrize(("kill", "finding"), [(2800, "undetermined"), (300, "within OSP")])
def test_within_osp_lapses_once_the_kills_since_could_have_ended_it(kill, finding):
    surveys = [survey(year, 10_000, 0.15) for year in range(2004, 2021, 4)]
    data = stock_data(*surveys, *kills(1990, [5] * 31 + [kill] * 3), exploitation_start=1990)
    advice = run_of(data, ["backcalc"], 2024, {"backcalc.grid": False}).advice
    assert advice.determination == finding
    assert ("“within OSP” as of 2020" in advice.determination_reason.en) == (finding == "undetermined")
