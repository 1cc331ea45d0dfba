import pytest

from tests.helpers.data import bundled, codes, run_method, whale
from tests.helpers.populations import Case, backcalculation_quadrature

NAME = "bayes-backcalc"
ONE_SURVEY = Case([1000] * 5, [(5, 20_000, 0.3)])


def test_the_humpback_matches_zerbini():
    settings = {"z": 2.39, "r_prior": "0:0.118", "n_prior": "500:40000", "target_year": 2008}
    result = run_method(NAME, whale("humpback"), 2019, **settings)
    k, r = result.headline("k"), result.headline("r")
    assert result.status == "ok"
    assert (k.value, k.lower, k.upper) == pytest.approx((23_152, 22_246, 25_501), rel=0.01)
    assert (r.value, r.lower, r.upper) == pytest.approx((0.096, 0.055, 0.117), abs=0.002)
    assert (k.value, r.value) == pytest.approx((23_162, 0.0958), rel=0.01)
    assert result.values["lowest_n"] < 0.03 * k.value
    assert result.values["determination"] == "within OSP"
    assert "prior_bound" in codes(result)


@pytest.mark.parametrize(
    ("case", "k_range"),
    [
        (
            Case([3000] * 10 + [100] * 20, [(9, 40_000, 0.15), (22, 45_000, 0.1), (29, 60_000, 0.25)]),
            (3e4, 1.2e5),
        ),
        (Case([0] * 8, [(2, 1000, 0.1), (7, 1100, 0.1)]), (600, 2000)),
        (Case([14_000] * 7 + [0] * 5, [(9, 2100, 0.1), (11, 2300, 0.1)]), (8e4, 1.03e5)),
    ],
    ids=["irregular gaps", "zero kills", "collapse to 2%"],
)
def test_the_fit_matches_dense_quadrature(case, k_range):
    result, expected = run_method(NAME, case.data(), case.year), backcalculation_quadrature(case, k_range)
    assert result.status == "ok"
    for name in ("nmin", "n", "k"):
        assert result.values[name] == pytest.approx(expected[name], rel=0.01)
    assert result.values["p_below_mnpl"] == pytest.approx(expected["p_below_mnpl"], abs=0.01)


def test_a_lone_survey_gives_the_lognormal_nmin_and_a_uniform_prior_raises_it():
    lognormal = 20_000 / 1.2803
    default = run_method(NAME, ONE_SURVEY.data(), ONE_SURVEY.year)
    uniform = run_method(NAME, ONE_SURVEY.data(), ONE_SURVEY.year, n_prior="1000:200000")
    assert default.values["nmin"] == pytest.approx(lognormal, rel=0.007)
    assert uniform.values["nmin"] == pytest.approx(lognormal * 1.09, rel=0.007)
    assert default.parameters["target_year"].effective == ONE_SURVEY.year


def test_an_incomplete_history_is_skipped_with_the_missing_years():
    result = run_method(NAME, bundled("whitebelly-spinner"), 2005)
    assert result.status == "skipped"
    assert "1959-1998" in result.messages[0].text.en


def test_a_target_year_outside_the_data_is_skipped():
    assert codes(run_method(NAME, ONE_SURVEY.data(), ONE_SURVEY.year, target_year=1850)) == {"target_year"}


def test_a_history_too_unstable_to_solve_is_flagged():
    case = Case([50_000] + [100] * 110, [(111, 1000, 0.1)])
    assert "capacity_unsolved" in codes(run_method(NAME, case.data(), case.year, r_prior="0:0.3", draws=1000))
