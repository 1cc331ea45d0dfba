import pytest

from assess.language.text import as_text
from assess.methods import advice as rules
from assess.methods.engine.method import Findings
from assess.records.runs import MethodRun
from tests.helpers.data import kills, stock_data

COMPLETE = stock_data(*kills(1959, [10]), exploitation_start=1959)


def advise(data, methods):
    return rules.advise(data, methods, 2005)


def ran(name, status="ok", **values):
    findings = Findings()
    for quantity, value in ({"nmin": 1000} | values).items():
        findings.headline(quantity, value, year=2005)
    return {name: MethodRun(name, as_text(name), status, {}, (), tuple(findings.results))}


@pytest.mark.parametrize(
    ("logistic", "recommended", "reason"),
    [
        (ran("logistic", nmin=5000, mostly_prior=False), "logistic", "2005 technical meeting"),
        (ran("logistic", nmin=5000, mostly_prior=True), "average", "the logistic model is mostly prior"),
        (ran("logistic", "flagged", nmin=5000), "average", "the logistic model has a flagged result"),
        (ran("logistic", "skipped"), "average", "the logistic model lacks data"),
        ({}, "average", "the logistic model and the age-structured model were not run"),
    ],
)
def test_the_logistic_model_is_recommended_unless_it_is_unsound(logistic, recommended, reason):
    advice = advise(COMPLETE, ran("average", nmin=4000) | logistic)
    assert advice.recommended_method == recommended
    assert reason in advice.recommendation_reason.en


def test_nothing_is_recommended_when_every_option_is_in_doubt():
    advice = advise(
        COMPLETE, ran("average", "flagged", nmin=4000) | ran("logistic", nmin=5000, mostly_prior=True)
    )
    assert advice.recommended_method is None


def test_the_determination_names_its_method_and_those_that_disagree():
    methods = (
        ran("bayes-backcalc", determination="depleted", relative_size=0.4)
        | ran("logistic", determination="inconclusive", relative_size=0.6)
        | ran("age", determination="depleted", relative_size=0.4)
    )
    advice = advise(COMPLETE, methods)
    assert (advice.determination, advice.determination_method, advice.dissenting) == (
        "depleted",
        "bayes-backcalc",
        ("logistic",),
    )
    assert "disagrees with the logistic model (inconclusive, 2005)" in advice.determination_reason.en


def test_a_flagged_or_undetermined_method_settles_nothing():
    methods = ran("backcalc", "flagged", determination="depleted") | ran(
        "logistic", determination="undetermined"
    )
    advice = advise(COMPLETE, methods)
    assert advice.determination == "undetermined"
    assert "Depletion is suggested by the back-calculation, though flagged" in advice.determination_reason.en


def test_an_incomplete_history_is_given_as_the_reason():
    advice = advise(stock_data(*kills(1999, [10]), exploitation_start=1959), {})
    assert "1959-1998" in advice.determination_reason.en
    assert "1959-1998" in advice.determination_reason.es


def test_sound_methods_with_opposite_findings_are_inconclusive():
    advice = advise(
        COMPLETE, ran("logistic", determination="within OSP") | ran("age", determination="depleted")
    )
    assert (advice.determination, advice.dissenting) == ("inconclusive", ("logistic", "age"))
    assert "opposite findings" in advice.determination_reason.en
