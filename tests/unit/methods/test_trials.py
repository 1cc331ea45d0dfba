from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from assess.cli.brief import brief
from assess.cli.details import comparison
from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.trials import METHOD
from tests.helpers.data import ROOT, bundled, codes, kills, read_csv, run_method, stock_data, survey

ALONE = {"compare": False, "solve": False}
WADE = {
    "0": "base",
    "1": "kill-x2",
    "2": "abundance-x2",
    "3a": "rmax-x2",
    "3b": "growth-half",
    "4": "survey-cv",
    "5": "kill-cv",
    "6": "interval-x2",
    "7": "mnpl-0.45",
    "8": "mnpl-0.70",
}
RULES = {"PBR Fr=1": {"rule": "pbr", "fr": 1}, "PBR Fr=0.5": {"rule": "pbr", "fr": 0.5}, "AIDCP 0.1%": {}}
COLUMNS = ("p05", "p50", "p95", "share_above_mnpl")


def trials(data=None, **settings):
    return run_method("trials", data or stock_data(), 2005, **settings)


def base_case(**settings):
    return trials(
        **{"cv": 0.2, "scenarios": "base", "compare": False, "replicates": 50_000} | settings
    ).values


@cache
def spinner():
    return trials(bundled("eastern-spinner"), replicates=2000, drift_replicates=200)


@pytest.mark.parametrize("cv", [0.2, 0.8])
@pytest.mark.parametrize("taxon", ["cetacean", "pinniped"])
@pytest.mark.parametrize("rule", RULES)
def test_wades_trials_match_the_recomputation(rule, taxon, cv):
    # Where stocks may collapse, the 5th percentile of 100,000 replicates has a standard error of 0.005.
    replicates = {"AIDCP 0.1%": 20_000}.get(rule, 1_000_000 if (taxon, cv) == ("pinniped", 0.8) else 200_000)
    result = trials(
        stock_data(taxon=taxon), cv=cv, scenarios="wade", replicates=replicates, **ALONE, **RULES[rule]
    )
    table = read_csv(ROOT / "tests" / "data" / "trials.csv")
    rows = [row for row in table if (row["rule"], row["taxon"], float(row["cv"])) == (rule, taxon, cv)]
    assert len(rows) == 20
    for row in rows:
        trial = row["trial"].split()[0]
        found = result.part("outcomes", scenario=WADE[trial], horizon=int(row["years"]))
        for column, own in zip(COLUMNS, found, strict=True):
            where = rule, taxon, cv, trial, row["years"], column
            assert own.value == pytest.approx(float(row[column]), abs=0.005), where


def test_halving_fr_undoes_a_doubling_exactly():
    half, whole = (trials(cv=0.2, rule="pbr", fr=fr, scenarios="wade", **ALONE) for fr in (0.5, 1))
    expected = [row.value for row in whole.part("outcomes", scenario="base")]
    for name in ("kill-x2", "abundance-x2", "rmax-x2"):
        assert [row.value for row in half.part("outcomes", scenario=name)] == expected


@pytest.mark.parametrize(("r", "times"), [(0.04, 19.6), (0.02, 7.4), (0.01, 0.9)])
def test_the_largest_hidden_kill_matches_the_recomputation(r, times):
    assert base_case(r=r)["largest_kill_multiple"] == pytest.approx(times, abs=0.1)


def test_ospars_goal_takes_an_fr_of_a_third():
    assert base_case(goal="ospar")["largest_fr"] == pytest.approx(0.34, abs=0.005)


@pytest.mark.parametrize("source", ["latest", "average", "drift"])
def test_the_largest_fr_and_percentile_just_meet_the_goal(source):
    shared = {"rule": "pbr", "nmin_from": source, "replicates": 2000, "interval": 10, "fr": 1.1}
    found = base_case(**shared)
    for name in ("fr", "percentile"):
        at = base_case(**shared | {name: found[f"largest_{name}"], "solve": False})
        assert at["p_goal"] == pytest.approx(0.95, abs=0.006)


def test_a_goal_that_no_rule_can_meet_leaves_no_room():
    values = base_case(r=0.005)
    assert (values["meets_goal"], values["largest_fr"], values["largest_percentile"]) == (False, 0, 0)


def test_exact_surveys_give_the_course_worked_by_hand():
    result = trials(cv=0.001, interval=1, rule="pbr", unseen_kill=0.005, die_off=0.4, **ALONE)
    for name, r, unseen, loss in [
        ("growth-0.01", 0.01, 0, 0),
        ("unseen-kill", 0.04, 0.005, 0),
        ("die-off", 0.04, 0, 0.4),
    ]:
        size = 0.3
        for year in range(100):
            size *= (1 + r * (1 - size) - 0.01 - unseen) * (1 - loss * (year == 50))
        found = result.part("outcomes", "outcomes_p50", scenario=name, horizon=100)[0]
        assert found.value == pytest.approx(size, abs=0.002)


def test_the_limit_and_its_jumps_are_those_of_lognormal_surveys():
    values = trials(stock_data(survey(2004, 1e6, 0.3)), depletion=0.975, scenarios="base", **ALONE).values
    sd = np.sqrt(np.log(1.09))
    assert values["typical_limit"] == pytest.approx(1000 * np.exp(-0.8416 * sd - sd**2 / 2), rel=0.015)
    assert values["limit_change"] == pytest.approx(0.6745 * np.sqrt(2) * sd, rel=0.04)


def test_averaging_and_drift_steady_the_limit():
    result = trials(cv=0.3, scenarios="base", solve=False, replicates=1000, drift_replicates=100)
    jump = {
        row.dimensions["option"]: row.value for row in result.part("comparison", "comparison_limit_change")
    }
    assert len(jump) == 6
    assert max(jump["pbr-average"], jump["pbr-drift"]) < 0.6 * jump["pbr-latest"]


def test_drift_meets_wades_bias_trials_only_when_it_is_on_trial():
    def tried(result):
        return {row.dimensions["scenario"] for row in result.part("comparison", option="pbr-drift")}

    assert tried(spinner()) == {"base", "growth-0.01", "growth-0.02", "unseen-kill", "die-off", "posterior"}
    on_trial = trials(cv=0.2, interval=20, nmin_from="drift", scenarios="wade", replicates=100, solve=False)
    assert tried(on_trial) == set(WADE.values())


def test_a_real_stock_takes_its_surveys_and_its_sound_fit():
    result, fit = spinner(), run_method("logistic", bundled("eastern-spinner"), 2005).values
    given = {name: parameter.effective for name, parameter in result.parameters.items()}
    assert (result.values["fitted_by"], given["interval"]) == ("logistic", 12)
    assert given["cv"] == pytest.approx(
        np.median([s.relative_error for s in bundled("eastern-spinner").surveys])
    )
    assert (given["r"], given["depletion"]) == pytest.approx((fit["r"], fit["relative_size"]), rel=0.03)
    assert not {"sml", "determination"} & result.values.keys()


def test_doubt_about_growth_lowers_the_chance():
    chances = spinner().part("comparison", "comparison_p_goal", option="sml-latest")
    chance = {row.dimensions["scenario"]: row.value for row in chances}
    assert chance["posterior"] < 0.9 < 0.99 < chance["base"]


def test_a_fit_that_is_mostly_prior_is_not_used():
    result = trials(bundled("whitebelly-spinner"), scenarios="base", **ALONE)
    assert {"no_sound_fit", "survey_interval"} <= codes(result)
    assert (result.parameters["r"].effective, result.parameters["depletion"].effective) == (0.04, 0.3)


def test_a_multiplier_on_the_recent_kills_acts_as_a_hidden_kill():
    data = stock_data(*kills(2000, [10.0] * 5, multiplier=2.0))
    doubled, plain = (trials(own, cv=0.2, scenarios="wade", **ALONE) for own in (data, None))
    expected = [replace(row, dimensions={}) for row in plain.part("outcomes", scenario="kill-x2")]
    assert [replace(row, dimensions={}) for row in doubled.part("outcomes", scenario="base")] == expected


def test_pbr_is_tried_with_its_own_percentile_and_already_counts_multiplied_kills():
    def outcome(data, **settings):
        tried = {"rule": "pbr", "fr": 0.5, "cv": 0.5, "scenarios": "base"} | ALONE
        settings |= {f"trials.{name}": value for name, value in tried.items()}
        return run_plan(data, 2005, make_plan(data, ["pbr", "trials"], settings))["trials"].part("outcomes")

    plain, multiplied = (stock_data(*kills(2000, [10.0] * 5, multiplier=own)) for own in (None, 10.0))
    assert outcome(multiplied) == outcome(plain)
    assert (
        outcome(plain, **{"pbr.percentile": 50})
        == outcome(plain, **{"trials.percentile": 50})
        != outcome(plain)
    )


def test_a_stock_that_is_falling_without_kills_is_flagged():
    data = stock_data(*(survey(1990 + 3 * at, 1e5 * 0.75**at, 0.1) for at in range(6)))
    result = trials(data, scenarios="base", **ALONE)
    assert "unexplained_fall" in codes(result)
    assert all(words in " ".join(METHOD.summarise(result)) for words in ("too hopeful", "no forecast"))


def test_a_fit_that_the_surveys_do_not_bear_out_is_not_used():
    surveys = (survey(1985, 1e5, 0.1), survey(1997, 98_000, 0.1), survey(2005, 55_000, 0.25))
    data = stock_data(*surveys, *kills(1980, [50] * 25), exploitation_start=1980)
    done = run_plan(data, 2005, make_plan(data, ["logistic", "trials"], {"trials.scenarios": "base"}))
    assert (done["logistic"].status, done["logistic"].values["determination"]) == ("ok", "within OSP")
    assert "no_sound_fit" in codes(done["trials"])


def test_growth_that_the_fit_owes_to_its_prior_is_named():
    data = stock_data(survey(2002, 40_000, 0.3), *kills(1990, [50] * 15), exploitation_start=1990)
    assert {"from_fit", "growth_from_prior"} <= codes(trials(data, scenarios="base", **ALONE))
    assert "growth_from_prior" not in codes(spinner())


def test_the_largest_fr_is_the_same_whichever_rule_is_on_trial():
    data = stock_data(*kills(2000, [10.0] * 5, multiplier=2.0))
    settings = {"cv": 0.2, "scenarios": "base", "compare": False}
    sml, pbr = (trials(data, rule=rule, **settings).values["largest_fr"] for rule in ("sml", "pbr"))
    assert sml == pytest.approx(pbr)


def test_a_goal_too_sure_for_the_replicates_is_flagged():
    settings = {"cv": 0.2, "scenarios": "base", "replicates": 100, **ALONE}
    assert trials(**settings).status == "ok"
    assert "too_few_replicates" in codes(trials(goal_probability=0.999, **settings))
    settings |= {"replicates": 5000, "goal_probability": 0.999, "interval": 20}
    assert trials(**settings).status == "ok"
    assert "too_few_replicates" in codes(trials(nmin_from="drift", **settings))


def test_later_counts_are_said_to_be_left_out():
    data = stock_data(survey(1985, 3000, 0.2), survey(2004, 300, None, kind="count"))
    assert {"counts_not_tried", "surveys_lapsed"} & codes(trials(data, scenarios="base", **ALONE)) == {
        "counts_not_tried"
    }


def test_a_fits_extra_cv_is_reported_and_a_changed_verdict_shows_in_diff(store, tmp_path):
    settings = {"trials.replicates": 500, "trials.compare": "off", "logistic.extra_cv": 0.3}
    methods = ["logistic", "trials"]
    (run,) = store.run("eastern-spinner", methods=methods, settings=settings)
    cv = run.methods["trials"].parameters["cv"].effective
    assert run.methods["trials"].values["true_cv"] == pytest.approx(np.sqrt((1 + cv**2) * 1.09 - 1))
    assert "is a CV of 0.32" in store.report(tmp_path / "report.html").path.read_text(encoding="utf-8")
    store.run("eastern-spinner", methods=methods, settings=settings | {"trials.r": 0.001})
    assert "  the trials' goal: met -> missed" in comparison(store.diff(1, 2))


def test_a_rule_that_wipes_the_stock_out_gives_numbers_and_fails():
    result = trials(cv=2, rule="pbr", fr=2, rmax=0.3, r=0, interval=20, replicates=200)
    assert result.values["trials_met"] == 0
    assert all(row.value is not None for row in result.part("comparison", "comparison_p_goal"))


def test_it_needs_a_survey_or_a_cv_and_runs_only_when_named():
    assert codes(trials()) == {"no_survey"}
    assert "trials" not in make_plan(bundled("eastern-spinner"))


def test_it_is_stored_verified_and_reported(store, tmp_path):
    settings = {"trials.replicates": 500, "trials.drift_replicates": 100, "logistic.hindcast": "all"}
    (run,) = store.run("eastern-spinner", methods=["logistic", "trials"], settings=settings)
    assert "sml-latest meets the goal" in "".join(brief(run))
    assert store.verify(1).verdict == "verified"
    query = "SELECT horizon FROM latest_results WHERE quantity = 'outcomes_p05' AND scenario = 'base'"
    assert sorted(store.sql(query).rows) == [(20,), (100,)]
    for style in ("aidcp", "nmfs"):
        text = store.report(tmp_path / f"{style}.html", style=style, appendices="all").path.read_text(
            encoding="utf-8"
        )
        assert "the AIDCP rule meets the goal" in text
        assert "from earlier data alone" in text
