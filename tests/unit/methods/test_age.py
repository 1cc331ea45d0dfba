import numpy as np
import pytest

from assess.errors import ParameterError
from assess.records.inputs import Composition
from benchmarks.coverage import trial
from benchmarks.stocks import K_PRIOR
from tests.helpers.data import bundled, codes, run_method
from tests.helpers.populations import FIRST, Case, age_quadrature

FISHED = Case([4000] * 6 + [100] * 4, [(2, 52_000, 0.15), (6, 38_000, 0.1), (9, 41_000, 0.1)])


def ages(time, counts, **fields):
    year = FIRST + time
    return [
        Composition(stock="test", year_start=year, year_end=year, age=age, count=count, **fields)
        for age, count in counts.items()
    ]


def assert_agrees(result, expected):
    assert result.status == "ok"
    assert result.values["nmin"] == pytest.approx(expected["nmin"], rel=0.01)
    assert result.values["k"] == pytest.approx(expected["k"], rel=0.02)


@pytest.mark.parametrize(
    ("case", "k_range", "nodes"),
    [
        (FISHED, (4e4, 9e4), (200, 16, 10, 1)),
        (Case([200] * 4, [(1, 50_000, 0.2)], complete=False), (2e4, 6e5), (80, 10, 6, 16)),
        (Case([14_000] * 7 + [0] * 3, [(9, 2100, 0.1)]), (8e4, 9.8e4), (900, 10, 6, 1)),
    ],
    ids=["complete history", "incomplete history", "collapse to 2%"],
)
def test_the_fit_matches_dense_quadrature(case, k_range, nodes):
    assert_agrees(run_method("age", case.data(), case.year), age_quadrature(case, k_range, nodes=nodes))


def test_composition_and_selectivity_match_dense_quadrature_and_so_does_the_best_fit():
    counts = np.array([9.0, 120, 171])
    data = FISHED.data(
        *ages(5, dict(zip(("calf", "juvenile", "mature"), 2 * counts, strict=True)), effective_n=300)
    )
    result = run_method("age", data, FISHED.year, selectivity="0.4,0.8,1")
    expected = age_quadrature(FISHED, (4e4, 9e4), (0.4, 0.8) + (1,) * 9, {5: counts}, (150, 24, 30, 1))
    assert_agrees(result, expected)
    least_deviance = 2 * (counts @ np.log(counts / 300) - expected["best"])
    assert least_deviance - 0.05 < result.values["ml_deviance"] <= least_deviance
    assert result.values["ml_identified"]
    observed = result.part("composition", "composition_observed")
    assert {row.dimensions["age"]: row.value for row in observed} == pytest.approx(
        {"0": 0.03, "1-8": 0.4, "9+": 0.57}
    )


def test_classes_within_the_plus_group_are_merged_and_calves_are_left_out():
    split = ages(5, {"0": 4, "1-9": 45, "10-19": 30, "20+": 25})
    detailed, plain = (
        run_method("age", FISHED.data(*rows), FISHED.year, draws=2000)
        for rows in (split, ages(5, {"1-9": 45, "10+": 55}))
    )
    assert detailed.results == plain.results
    assert codes(detailed) - codes(plain) == {"ages_not_selected"}
    assert "effective_n" in codes(plain)


def test_a_composition_that_the_model_cannot_give_is_flagged():
    rows = ages(5, {"1-2": 10, "3-9": 180, "10+": 10}, effective_n=200)
    result = run_method("age", FISHED.data(*rows), FISHED.year, draws=2000)
    assert result.status == "flagged"
    assert result.part("checks", check="composition")[0].value < 0.01


def test_an_incomplete_history_gives_a_marked_option_and_no_determination():
    result = run_method("age", bundled("whitebelly-spinner"), 2005)
    assert (result.status, result.values["mostly_prior"]) == ("ok", True)
    assert result.values["determination"] == "undetermined"
    assert not result.values["ml_identified"]
    assert {"life_history", "initial_depletion", "status_undetermined"} <= codes(result)


def test_the_stated_life_history_is_the_users_own_once_it_is_changed():
    result = run_method("age", FISHED.data(), FISHED.year, age_at_maturity=5, draws=2000)
    (stated,) = (message.text.en for message in result.messages if message.code == "life_history")
    assert "maturity at 5 years" in stated
    assert "Wade" not in stated


@pytest.mark.parametrize(
    "settings",
    [
        {"selectivity": "0,0"},
        {"selectivity": "0,1,1,1", "age_at_maturity": 1},
        {"adult_survival_prior": "0.6:0.7"},
    ],
)
def test_an_impossible_life_history_is_refused(settings):
    with pytest.raises(ParameterError, match=r"age\."):
        run_method("age", FISHED.data(), FISHED.year, **settings)


def test_the_true_abundance_is_above_nmin_80_percent_of_the_time():
    above, within = np.mean([trial("age", 8, K_PRIOR, seed) for seed in range(100)], axis=0)
    assert above == pytest.approx(0.8, abs=2.5 * np.sqrt(0.8 * 0.2 / 100))
    assert within == pytest.approx(0.95, abs=2.5 * np.sqrt(0.95 * 0.05 / 100))
