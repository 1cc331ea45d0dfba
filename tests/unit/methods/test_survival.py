from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from assess.methods.engine.method import Context, Findings
from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.survival import METHOD
from assess.records.runs import MethodRun, ParameterValue, Result
from assess.science.reproduction import Counts, corrected
from tests.helpers.data import ROOT, bundled, codes, read_csv, run_method, stock_data
from tests.helpers.reproduction import message, part_values, rates, sample


def run(*rows, **parameters):
    return run_method("survival", stock_data(*rows), 2005, **parameters)


@pytest.fixture(scope="module")
def whitebelly():
    return run_method("survival", bundled("whitebelly-spinner"), 2005)


def test_the_northern_whitebelly_has_no_viable_solution(whitebelly):
    assert METHOD.summarise(whitebelly)[:2] == [
        "northern-whitebelly-spinner: no viable solution meets both criteria (matrix I)",
        "λ 0.888 at adult survival 0.80; largest λ 0.905, limited by juvenile survival",
    ]
    assert [row.plain for row in whitebelly.part("verdict", "verdict_viable")] == [False] * 4
    criteria = [row.text for row in whitebelly.part("table", "criteria", matrix="I", pregnancy_method=1)]
    assert criteria[-3:] == ["both met", "juvenile above adult", "juvenile above 1"]


def test_the_southern_whitebelly_is_not_lent_an_age_at_maturity(whitebelly):
    assert {row.dimensions["population"] for row in whitebelly.results} == {"northern-whitebelly-spinner"}
    assert (
        "age at maturity for southern-whitebelly-spinner" in message(whitebelly, "incomplete_rates").text.en
    )
    assert METHOD.summarise(whitebelly)[3] == "Needs an age at maturity for southern-whitebelly-spinner."
    both = run_method("survival", bundled("whitebelly-spinner"), 2005, age_at_maturity=7, draws=100)
    assert both.part("inputs", source="proportions", population="southern-whitebelly-spinner")
    assert len(METHOD.summarise(both)) == 4


def test_the_stored_tables_hold_every_reference_cell(whitebelly):
    others = (
        run_method("survival", bundled(s), 2005, draws=100)
        for s in ("eastern-spinner", "northeastern-spotted")
    )
    runs = {run.results[0].dimensions["population"]: run for run in (whitebelly, *others)}
    for cell in read_csv(ROOT / "tests/data/survival.csv"):
        result = runs[cell["population"]]
        inputs = result.part("inputs", "inputs_pregnancy_rate")
        (method,) = (
            r.dimensions["pregnancy_method"] for r in inputs if r.value == float(cell["pregnancy_rate"])
        )
        at = {"matrix": cell["version"], "adult_survival": float(cell["adult_survival"])}
        found = part_values(result, "table", pregnancy_method=method, **at)
        if cell["agreement"] == "no_solution":
            assert found == {"juvenile_survival": None, "lambda": None, "criteria": "no solution"}
        else:
            assert found["lambda"] == pytest.approx(float(cell["lambda"]), abs=1e-4)


def test_the_spotted_dolphin_is_viable_only_with_very_high_adult_survival():
    data = bundled("northeastern-spotted")
    result = run_method("survival", data, 2005, draws=100)
    assert (result.values["viable"], result.values["binding_limit"]) == (True, "adult survival")
    assert result.values["smallest_b2"] == 0
    assert "λ = 1 needs an adult survival of 0.968" in METHOD.summarise(result)[2]
    assert not run_method("survival", data, 2005, draws=100, adult_survival_limit=0.96).values["viable"]
    assert not run_method("survival", data, 2005, draws=100, matrix="III").values["viable"]


def test_the_curves_of_no_growth_meet_each_criterion_where_they_are_marked(whitebelly):
    for matrix in ("I", "II"):
        at = {"matrix": matrix, "fecundity": 0.178}
        equal = part_values(whitebelly, "stationary_limit", scenario="equal_survival", **at)
        full = part_values(whitebelly, "stationary_limit", scenario="juvenile_survival_one", **at)
        assert equal["juvenile_survival"] == pytest.approx(equal["adult_survival"])
        assert full["juvenile_survival"] == pytest.approx(1)


def test_headline_names_appear_in_no_other_part(whitebelly):
    assert not {row.quantity for row in whitebelly.results if row.part != "summary"} & set(whitebelly.values)


def test_counts_lead_published_rates_unless_the_source_is_chosen():
    rows = sample(), rates(6, 0.522, 0.356)
    assert part_values(run(*rows, draws=100), "inputs", source="counts")["pregnancy_rate"] == 0.4
    assert (
        part_values(run(*rows, source="published"), "inputs", source="published")["pregnancy_rate"] == 0.356
    )


def test_the_sample_is_the_one_that_reproduction_chose():
    data = stock_data(sample(1999, pregnant=90), sample(2000), rates(6))
    plan = make_plan(
        data, ["survival"], {"reproduction.first_year": 2000, "reproduction.gestation_months": 6}
    )
    assert part_values(run_plan(data, 2005, plan)["survival"], "inputs")["pregnancy_rate"] == 0.8


@pytest.mark.parametrize(
    ("rows", "needed"),
    [
        ([], "Needs an age at maturity, with"),
        ([sample()], "an age at maturity for test"),
        ([rates(6)], "a reproductive sample for test"),
        ([rates(6, 0.5, 0.4, pregnancy_method=2)], "a reproductive sample for test"),
        ([rates(6), sample(gestation_months=None)], "the length of gestation"),
        ([rates(6), sample(immature=0)], "both immature and pregnant"),
        ([rates(1, 0.5, 0.4)], "of 2 to 40 years"),
    ],
)
def test_a_skip_says_what_is_needed(rows, needed):
    result = run(*rows)
    assert result.status == "skipped"
    assert needed in result.messages[0].text.en


def test_a_fractional_age_is_rounded_openly():
    result = run(rates(6.5, 0.522, 0.356))
    assert part_values(result, "inputs")["age_at_maturity"] == 7
    assert "age_rounded" in codes(result)


def test_rates_with_no_standard_errors_get_no_probability():
    result = run(rates(6, 0.522, 0.356))
    assert result.values["p_viable"] is None
    assert result.headline("largest_lambda").lower is None
    assert {"no_sampling_error", "b1_needs_sample"} <= codes(result)


def test_the_probability_follows_the_error_in_the_pregnancy_rate():
    # Where juvenile survival binds, matrix I has λ = F u / (1 - u^(1/m)).
    needed = 2 * (1 - 0.522 ** (1 / 6)) / 0.522
    row = rates(
        6, 0.522, needed - 0.005, proportion_mature_se=0, pregnancy_rate_se=0.005, age_at_maturity_sd=0
    )
    assert run(row, draws=10_000).values["p_viable"] == pytest.approx(norm.sf(1), abs=0.012)


def test_the_probability_follows_the_doubt_about_the_age():
    row = rates(6, 0.522, 0.356, proportion_mature_se=0, pregnancy_rate_se=0)
    result = run(row, draws=10_000)
    assert min(r.dimensions["age_at_maturity"] for r in result.part("ages") if r.value >= 1) == 7
    assert result.values["p_viable"] == pytest.approx(norm.sf(0.5), abs=0.015)
    assert message(result, "age_at_maturity_sd").kind == "assumption"
    assert run(row, age_at_maturity_sd=0).values["p_viable"] == 0


def test_more_counts_make_the_verdict_surer():
    doubt = [
        run(sample(times=times, immature=83 * times), rates(5, age_at_maturity_sd=0), draws=1000).values[
            "p_viable"
        ]
        for times in (1, 100)
    ]
    assert 0.2 < doubt[0] < 0.8
    assert doubt[1] < 0.05


@pytest.mark.parametrize("bias", ["b1", "b2"])
def test_the_smallest_bias_is_where_the_corrected_sample_becomes_viable(bias):
    row = sample(
        immature=87, pregnant=29, resting=24, lactating=45, pregnant_lactating=2, gestation_months=10.6
    )
    smallest = run(row, rates(6), draws=100).values[f"smallest_{bias}"]
    counts = Counts(*(getattr(row, state) for state in Counts._fields))
    for step, viable in ((-1e-4, False), (1e-4, True)):
        fixed = corrected(counts, **{"b1": 0, "b2": 0, bias: smallest + step})
        unbiased = replace(row, **{state: float(count) for state, count in fixed._asdict().items()})
        assert run(unbiased, rates(6), draws=100).values["viable"] is viable


def test_a_viable_population_on_the_other_root_is_not_called_declining():
    result = run(rates(2, 0.5, 1.22))
    assert result.values["viable"]
    assert "other_root" in codes(result)


def test_data_that_no_feasible_rates_fit_are_flagged():
    result = run(rates(6, 0.95, 0.6))
    assert (result.values["viable"], result.values["largest_lambda"]) == (False, None)
    assert message(result, "growth_conflict").kind == "flag"
    assert "no survival rates meet both criteria" in METHOD.summarise(result)[1]


@pytest.mark.parametrize(
    ("row", "rmax", "kind"),
    [
        (rates(6, 0.522, 0.356), 0.04, "flag"),
        (rates(8, 0.561, 0.376), 0.04, "note"),
        (rates(8, 0.561, 0.376), 0.03, None),
    ],
)
def test_only_a_decline_is_flagged_as_a_conflict_with_the_assumed_growth(row, rmax, kind):
    result = run(row, rmax=rmax)
    assert result.values["growth_conflict"] is (kind is not None)
    assert [each.kind for each in result.messages if each.code == "growth_conflict"] == (
        [kind] if kind else []
    )


def test_the_assumed_growth_is_read_from_the_models_that_gave_a_result():
    def model(name, status, parameters, *results):
        values = {key: ParameterValue(value) for key, value in parameters.items()}
        return MethodRun(name, METHOD.title, status, values, results=results)

    earlier = [
        model("logistic", "ok", {"r_prior": (0, 0.08)}, Result("summary", "r", 0.05, 0.02, 0.07)),
        model("age", "flagged", {}, Result("summary", "lambda_max", 1.06, 1.05, 1.07)),
        model("backcalc", "skipped", {"rmax": 0.04}),
    ]
    defaults = {parameter.name: parameter.default for parameter in METHOD.parameters}
    data, findings = stock_data(rates(8, 0.561, 0.376)), Findings()
    METHOD.run(
        Context(data, 2005, defaults, np.random.default_rng(1), {m.method: m for m in earlier}), findings
    )
    compared = {
        r.dimensions["parameter"]: r.plain for r in findings.results if r.quantity == "growth_out_of_reach"
    }
    assert compared == {"r_prior": False, "r": False, "lambda_max": True}


def test_a_whole_run_compares_with_the_pbrs_maximum_rate():
    data = bundled("whitebelly-spinner")
    result = run_plan(data, 2005, make_plan(data, ["pbr", "survival"], {"pbr.rmax": 0.05}))["survival"]
    assert part_values(result, "growth", model="pbr") == {"assumed_lambda": 1.05, "out_of_reach": True}
    assert "5.0% a year" in message(result, "growth_conflict").text.en
