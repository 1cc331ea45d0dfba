from dataclasses import replace

import numpy as np
import pytest

from benchmarks.coverage import trial
from benchmarks.stocks import K_PRIOR
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey, whale
from tests.helpers.populations import FIRST, Case, grid_filter

STEADY = [10_000, 10_300, 9_800, 9_900, 10_400, 10_100, 9_700]


@pytest.mark.parametrize(
    ("data", "year", "settings", "k", "r", "n", "nmin", "finding"),
    [
        (
            lambda: bundled("eastern-spinner"),
            2005,
            {"k_prior": "1e5:1e7", "fixed_kills": True},
            1_693_500,
            0.0210,
            590_700,
            521_950,
            "depleted",
        ),
        (
            lambda: bundled("whitebelly-spinner"),
            2005,
            {"k_prior": "1e5:1e7"},
            946_000,
            0.0398,
            600_600,
            484_980,
            "undetermined",
        ),
        (
            lambda: whale("gray-whale"),
            2010,
            {"k_prior": "5000:100000", "start_year": 1968, "z": 2.39},
            21_640,
            0.0509,
            19_170,
            16_925,
            "inconclusive",
        ),
    ],
    ids=["eastern spinner", "whitebelly", "gray whale"],
)
def test_the_fit_matches_jags(data, year, settings, k, r, n, nmin, finding):
    result = run_method("logistic", data(), year, **settings)
    values = result.values
    assert result.status == "ok"
    assert (values["nmin"], values["n"]) == pytest.approx((nmin, n), rel=0.01)
    assert values["k"] == pytest.approx(k, rel=0.03)
    assert values["r"] == pytest.approx(r, abs=0.001)
    assert values["sml"] == int(values["nmin"] // 1000)
    assert values["nmin_mc_error"] < 0.003
    assert values["determination"] == finding
    assert values["mostly_prior"] == ("status_undetermined" in codes(result)) == (finding == "undetermined")


@pytest.mark.parametrize(
    ("case", "k_range", "grid"),
    [
        (Case([200] * 4, [(1, 50_000, 0.2)], complete=False), (2e4, 6e5), {"lowest": 0.1}),
        (
            Case([3000] * 8 + [100] * 7, [(7, 40_000, 0.15), (8, 35_000, 0.3), (14, 45_000, 0.1)]),
            (3e4, 1.2e5),
            {"lowest": 0.2},
        ),
        (Case([0] * 8, [(2, 1000, 0.1), (7, 1100, 0.1)]), (600, 2000), {"lowest": 0.4}),
        (Case([14_000] * 7 + [0] * 5, [(9, 2100, 0.1), (11, 2300, 0.1)]), (5e4, 2e5), {"lowest": 0.01}),
        (
            Case([2, 3, 0, 5, 1, 0], [(0, 100, 0.2), (5, 90, 0.2)], complete=False),
            (40, 1200),
            {"lowest": 0.1},
        ),
        (
            Case([300] * 6, [(at, n, 0.02) for at, n in enumerate(STEADY)], complete=False),
            (7e3, 8e4),
            {"lowest": 0.15, "step": 0.0125},
        ),
        (Case([10], [(0, 5000, 1.5)]), (40, 5e5), {"lowest": 0.4, "nodes": (200, 3, 6)}),
    ],
    ids=["one survey", "irregular gaps", "zero kills", "collapse to 2%", "100 animals", "CV 0.02", "CV 1.5"],
)
def test_hard_cases_match_a_grid_filter(case, k_range, grid):
    expected = grid_filter(case, k_range, **grid)
    for sampling in ("independent", "sobol"):
        result = run_method("logistic", case.data(), case.year, sampling=sampling)
        assert result.status == "ok"
        assert result.values["nmin"] == pytest.approx(expected["nmin"], rel=0.01)
        assert result.values["k"] == pytest.approx(expected["k"], rel=0.03)
        assert result.values["p_below_mnpl"] == pytest.approx(expected["p_below_mnpl"], abs=0.025)


def test_sobol_points_hold_nmin_to_a_thousandth():
    """JAGS gives 521,950. The stated error is that between the seeds."""
    settings = {"k_prior": "1e5:1e7", "fixed_kills": True, "sampling": "sobol"}
    runs = [run_method("logistic", bundled("eastern-spinner"), 2005, seed, **settings) for seed in range(12)]
    nmins = np.array([run.values["nmin"] for run in runs])
    assert nmins == pytest.approx(521_950, rel=0.002)
    stated = np.mean([run.values["nmin_mc_error"] for run in runs])
    assert 0.5 * stated < nmins.std(ddof=1) / nmins.mean() < 1.5 * stated < 0.001


def test_sobol_points_settle_the_gray_whales_determination():
    settings = {"k_prior": "5000:100000", "start_year": 1968, "z": 2.39, "sampling": "sobol"}
    result = run_method("logistic", whale("gray-whale"), 2010, **settings)
    assert result.values["p_below_mnpl"] == pytest.approx(0.104, abs=0.0015)
    assert result.values["ess"] > 2 * result.values["draws"]
    assert "determination_borderline" not in codes(result)


def test_uncertain_kills_match_jags_and_leave_the_eastern_spinner_in_doubt():
    """JAGS's standard errors are 0.2%, 0.9% and 0.01."""
    values = run_method("logistic", bundled("eastern-spinner"), 2005, k_prior="1e5:1e7").values
    assert values["nmin"] == pytest.approx(522_615, rel=0.01)
    assert values["k"] == pytest.approx(1_616_060, rel=0.03)
    assert values["p_below_mnpl"] == pytest.approx(0.821, abs=0.03)


@pytest.mark.parametrize(("largest_k", "p"), [(55_000, 0.087), (100_000, 0.103)])
def test_the_gray_whales_chance_of_depletion_lies_in_the_tail_of_k(largest_k, p):
    data = whale("gray-whale").until(2010)
    surveys = [(s.year - 1968, s.estimate, s.relative_error) for s in data.surveys]
    case = Case([kill.kill for kill in data.kills if kill.year >= 1968], surveys, complete=False)
    expected = grid_filter(case, (12_000, largest_k), z=2.39, nodes=(40, 6, 8), step=0.0125, lowest=0.15)
    settings = {"k_prior": f"5000:{largest_k}", "start_year": 1968, "z": 2.39, "draws": 150_000}
    found = run_method("logistic", data, 2010, **settings).values["p_below_mnpl"]
    assert (found, expected["p_below_mnpl"]) == pytest.approx((p, p), abs=0.003)


def test_the_gray_whales_chance_of_depletion_since_1600_matches_a_grid_filter():
    """The method's Monte Carlo error is 0.003."""
    data = whale("gray-whale").until(2010)
    surveys = [(s.year - 1600, s.estimate, s.relative_error) for s in data.surveys]
    case = Case([kill.kill for kill in data.kills], surveys, complete=False)
    expected = grid_filter(case, (8000, 1_036_000), nodes=(50, 5, 6))["p_below_mnpl"]
    assert expected == pytest.approx(0.092, abs=0.001)
    assert run_method("logistic", data, 2010).values["p_below_mnpl"] == pytest.approx(expected, abs=0.007)


def test_a_400_year_history_matches_a_grid_filter():
    case = Case([30] * 300 + [300] * 20 + [20] * 80, [(380, 8000, 0.15), (398, 9000, 0.1)])
    result = run_method("logistic", case.data(), case.year, r_prior="0.03:0.08")
    expected = grid_filter(case, (4e3, 3e4), r_range=(0.03, 0.08), nodes=(20, 3, 5), step=0.04, lowest=0.02)
    assert result.status == "ok"
    assert result.values["nmin"] == pytest.approx(expected["nmin"], rel=0.01)
    assert result.values["k"] == pytest.approx(expected["k"], rel=0.03)


def test_an_index_acts_as_absolute_surveys_once_its_scale_is_pinned():
    counts = {2: 9000, 4: 8200, 6: 8800, 8: 9600}
    case = Case([300] * 9, [(0, 10_000, 0.002), *((at, n, 0.08) for at, n in counts.items())])
    index = [survey(FIRST + at, n / 400, cv, kind="index", series="shore") for at, n, cv in case.surveys]
    indexed = run_method("logistic", replace(case, surveys=case.surveys[:1]).data(*index), case.year)
    absolute = run_method("logistic", case.data(), case.year)
    assert indexed.values["nmin"] == pytest.approx(absolute.values["nmin"], rel=0.01)
    (row,) = (row for row in indexed.part("fit", "fit_observed_n", series="shore") if row.year == FIRST + 8)
    assert row.value == pytest.approx(9600, rel=0.01)


def test_surveys_before_exploitation_began_need_no_kills():
    surveys = [survey(1900, 1000, 0.1), survey(1906, 800, 0.1)]
    implied = stock_data(*surveys, *kills(1903, [60.0] * 4), exploitation_start=1903)
    stated = stock_data(*surveys, *kills(1900, [0.0] * 3 + [60.0] * 4), exploitation_start=1903)
    assert run_method("logistic", implied, 1907).results == run_method("logistic", stated, 1907).results


@pytest.mark.parametrize(
    ("case", "check"),
    [
        (Case([10] * 4, [(2, 1000, 0.05), (3, 3000, 0.05), (4, 1000, 0.05)]), "process_variance"),
        (Case([0] * 15, [(at, 1e4 * 0.9**at, 0.1) for at in range(15)], complete=False), "process_drift"),
        (Case([0] * 12, [(at, 1000 * 2 ** (at % 2), 0.2) for at in range(12)]), "survey_spread"),
    ],
)
def test_surveys_that_contradict_the_model_are_flagged(case, check):
    result = run_method("logistic", case.data(), case.year, draws=4000)
    assert result.status == "flagged"
    assert "poor_fit" in codes(result)
    assert result.part("checks", check=check)[0].value < 0.01


def test_the_true_abundance_is_above_nmin_80_percent_of_the_time():
    above, within = np.mean([trial("logistic", 8, K_PRIOR, seed) for seed in range(150)], axis=0)
    assert above == pytest.approx(0.8, abs=2.5 * np.sqrt(0.8 * 0.2 / 150))
    assert within == pytest.approx(0.95, abs=2.5 * np.sqrt(0.95 * 0.05 / 150))
