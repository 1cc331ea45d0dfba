from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from assess.errors import ParameterError
from assess.methods.backcalc import summarise
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey, whale

SPINNER = bundled("eastern-spinner")


@pytest.fixture(scope="module")
def spinner():
    return run_method("backcalc", SPINNER, 2005)


def quick(data, year=2005, **parameters):
    return run_method("backcalc", data, year, **{"grid": False, "draws": 4000, **parameters})


def stock(*rows, start=1990):
    return stock_data(*rows, exploitation_start=start)


def cell(result, quantity, rmax, mnpl):
    (row,) = result.part("grid", f"grid_{quantity}", rmax=rmax, mnpl=mnpl)
    return row


def test_the_eastern_spinner_was_depleted_as_of_1988(spinner):
    values, size = spinner.values, spinner.headline("relative_size")
    assert (spinner.status, values["determination"], size.year) == ("ok", "depleted", 1988)
    assert values["historical_size"] == pytest.approx(1_434_710, abs=1)
    assert (size.lower, size.upper) == (values["lower"], values["upper"])
    assert (round(size.value, 2), round(values["relative_size_cv"], 2)) == (0.44, 0.19)
    # Wade's 1,000 draws give his limits standard errors of about 0.006 and 0.008.
    assert (size.lower, size.upper) == pytest.approx((0.29, 0.62), abs=0.008)


def probability_below(relative_size, rmax=0.04, z=2.34444, draws=4000):
    """By another route: find the Nh that ends at this relative size, then the survey's error is analytic."""
    rng = np.random.default_rng(1)
    shared = norm.ppf((np.arange(draws) + 0.5) / draws)
    history = [
        np.maximum(
            row.kill * (1 + (row.cv or 0) * (shared if row.error_group else rng.normal(size=draws))), 0
        )
        for row in SPINNER.until(1988).kills
    ]
    low, high = np.full(draws, 1e3), np.full(draws, 1e7)
    for _ in range(24):
        n = historical = (low + high) / 2
        for kill in history:
            n = np.maximum(n - kill + rmax * (1 - (n / historical) ** z) * (n - kill / 2), 0)
        above = n / historical > relative_size
        low, high = np.where(above, low, historical), np.where(above, historical, high)
    return norm.cdf(relative_size * historical, 632_700, 105_700).mean()


def test_the_limits_and_the_probability_agree_with_an_independent_calculation(spinner):
    values = spinner.values
    found = [probability_below(size) for size in (values["lower"], values["upper"], 0.6)]
    assert found == pytest.approx([0.025, 0.975, values["p_below_mnpl"]], abs=3e-4)


@pytest.mark.parametrize("seed", [2, 3, 4, 5])
def test_any_seed_prints_the_same_two_digits(seed, spinner):
    other = run_method("backcalc", SPINNER, 2005, seed, grid=False)
    assert other.values["upper"] != spinner.values["upper"]
    assert summarise(other)[0] == "In 1988 the stock was at 0.44 (0.29-0.63) of its 1959 size, 1,434,710."


@pytest.mark.parametrize(
    ("rmax", "mnpl", "historical", "relative"),
    [
        (0.04, 0.6, 1_434_710, 0.4410),
        (0, 0.6, 1_956_484, 0.3234),
        (0.06, 0.8, 1_100_870, 0.5747),
        (0.03, 0.65, 1_492_460, 0.4239),
    ],
)
def test_the_grid_reproduces_wades_cases(spinner, rmax, mnpl, historical, relative):
    assert cell(spinner, "historical_size", rmax, mnpl).value == pytest.approx(historical, abs=5)
    assert cell(spinner, "relative_size", rmax, mnpl).value == pytest.approx(relative, abs=5e-5)


def test_the_grid_has_wades_limits_and_no_cell_above_mnpl(spinner):
    assert summarise(spinner)[2].endswith("0.32 to 0.57, below MNPL in 961 of 961 cells.")
    still, best = cell(spinner, "relative_size", 0, 0.6), cell(spinner, "relative_size", 0.04, 0.6)
    assert (still.lower, still.upper) == pytest.approx((0.23, 0.44), abs=0.012)
    assert (best.lower, best.upper) == pytest.approx(
        (spinner.values["lower"], spinner.values["upper"]), abs=0.006
    )
    assert cell(spinner, "p_below_mnpl", 0.04, 0.6).value == pytest.approx(0.9565, abs=0.005)


def test_the_trajectory_runs_from_the_historical_size_to_the_survey_within_its_limits(spinner):
    path = spinner.part("trajectory")
    assert [row.year for row in path] == list(range(1959, 1989))
    assert (path[0].value, path[-1].value) == pytest.approx((spinner.values["historical_size"], 632_700))
    assert all(row.lower < row.value < row.upper for row in path)
    assert (path[-1].lower, path[-1].upper) == pytest.approx(norm.interval(0.95, 632_700, 105_700), rel=0.005)


def test_wades_three_scenarios_are_stored(spinner):
    starts = {row.dimensions["scenario"]: row.value for row in spinner.part("scenarios") if row.year == 1959}
    assert starts == pytest.approx({"low": 1_956_484, "base": 1_434_710, "high": 1_100_870}, abs=5)


def test_the_run_says_what_it_assumed_and_why_it_stops_at_1988(spinner):
    said = {message.code: message.text.en for message in spinner.messages}
    assert set(said) == {"survey_out_of_reach", "kills_without_cv", "negative_kill_draws", "derived"}
    assert "kills of 1992-1998" in said["survey_out_of_reach"]
    assert "1986-1987 have no CV and are held fixed" in said["kills_without_cv"]


def test_filling_the_gap_reaches_the_later_survey():
    result = quick(SPINNER, missing_kills="interpolate")
    assert (result.headline("relative_size").year, result.values["survey_n"]) == (2000, 542_259)
    assert "kills_interpolate" in codes(result)


def test_the_same_seed_gives_the_same_result_with_or_without_the_grid(spinner):
    again = run_method("backcalc", SPINNER, 2005, grid=False)
    assert again.results == tuple(row for row in spinner.results if row.part != "grid")


def test_multiplying_all_numbers_by_a_thousand_leaves_relative_size_unchanged():
    larger = replace(
        SPINNER,
        kills=tuple(replace(row, kill=1000 * row.kill) for row in SPINNER.kills),
        surveys=tuple(
            replace(row, estimate=1000 * row.estimate, se=1000 * row.se) for row in SPINNER.surveys
        ),
    )
    before, after = quick(SPINNER).values, quick(larger).values
    for name in ("relative_size", "lower", "upper", "p_below_mnpl"):
        assert after[name] == pytest.approx(before[name], rel=1e-6)


def test_an_error_group_widens_the_limits():
    def width(**fields):
        values = quick(
            stock(survey(2000, 5000, 0.02), *kills(1990, [500] * 10, cv=0.3, **fields)), rmax=0
        ).values
        return 5000 / values["lower"] - 5000 / values["upper"]

    assert width(error_group="all") == pytest.approx(2 * 1.96 * 1500, rel=0.02)
    assert width() == pytest.approx(2 * 1.96 * np.hypot(150 * 10**0.5, 50), rel=0.02)


@pytest.mark.parametrize(
    ("kill", "threshold", "finding"),
    [(1000, 0.9, "depleted"), (360, 0.9, "inconclusive"), (360, 0.7, "depleted"), (100, 0.9, "within OSP")],
)
def test_the_determination_follows_the_threshold(kill, threshold, finding):
    values = quick(
        stock(survey(2000, 5000, 0.1), *kills(1990, [kill] * 10)), rmax=0, threshold=threshold
    ).values
    assert values["p_below_mnpl"] == pytest.approx(norm.cdf(15 * kill, 5000, 500), abs=1e-3)
    assert values["determination"] == finding


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (bundled("whitebelly-spinner"), "incomplete_history"),
        (stock(survey(2000, 500, 0.1), *kills(1990, [5] * 10), start=None), "incomplete_history"),
        (stock(survey(2000, 500, 0.1), *kills(1990, [5] * 9)), "missing_kills"),
        (stock(*kills(1990, [5] * 10)), "no_survey"),
        (stock(survey(1985, 500, 0.1), survey(1992, 500, 0.1), *kills(1990, [0, 0, 90])), "survey_too_early"),
        (stock(survey(2000, 50, 0.1), *kills(1700, [20_000, *[0] * 299]), start=1700), "no_history"),
    ],
)
def test_data_that_cannot_answer_are_skipped_with_what_is_needed(data, code):
    result = quick(data)
    assert (result.status, codes(result)) == ("skipped", {code})
    assert result.messages[0].text.en.startswith("Needs ")


def test_a_stock_with_only_zero_kills_is_at_its_historical_size_by_assumption():
    result = run_method(
        "backcalc", stock(survey(2000, 500, 0.2), *kills(1990, [0] * 10)), 2005, grid_draws=100
    )
    assert [result.values[name] for name in ("relative_size", "lower", "upper")] == pytest.approx([1, 1, 1])
    assert [row.value for row in result.part("grid", "grid_relative_size")] == pytest.approx([1] * 961)
    assert (result.values["determination"], codes(result)) == ("within OSP", {"no_kills"})


def test_grid_cells_that_no_history_meets_are_empty():
    data = stock(survey(2000, 500, 0.1), *kills(1880, [20_000, *[0] * 119]), start=1880)
    result = quick(data, grid=True, grid_draws=100)
    assert cell(result, "relative_size", 0.04, 0.6).value == pytest.approx(0.025, abs=1e-4)
    assert cell(result, "relative_size", 0.06, 0.6).value is None
    assert (result.part("scenarios", scenario="high"), "empty_cells" in codes(result)) == ([], True)


def test_the_humpback_passes_through_its_bottleneck_to_the_survey():
    result = quick(whale("humpback"), 2019, rmax=0.096)
    assert result.part("trajectory")[-1].value == pytest.approx(20_389)
    assert result.values["lowest_n"] < 0.03 * result.values["historical_size"]
    # Zerbini et al. 2019 give K as 22,246-25,501 at this growth rate.
    assert 22_246 < result.values["historical_size"] < 25_501


def test_a_four_hundred_year_history_is_solved():
    gray = whale("gray-whale")
    result = quick(replace(gray, stock=replace(gray.stock, exploitation_start=1600)), 2010, draws=500)
    path = result.part("trajectory")
    assert (len(path), path[-1].value) == (408, pytest.approx(19_126))
    assert result.values["lower"] < result.values["relative_size"] < result.values["upper"]


def test_an_earlier_survey_that_contradicts_the_trajectory_is_flagged():
    history = survey(2000, 5000, 0.1), *kills(1990, [500] * 10)
    assert quick(stock(survey(1985, 9000, 0.1), *history)).status == "ok"
    assert "surveys_conflict" in codes(quick(stock(survey(1985, 90_000, 0.1), *history)))


def test_a_very_imprecise_survey_is_flagged_unless_its_errors_are_lognormal():
    data = stock(survey(2000, 5000, 1.5), *kills(1990, [500] * 10))
    assert "survey_imprecise" in codes(quick(data))
    result = quick(data, errors="lognormal", rmax=0)
    low = 5000 * np.exp(-1.96 * np.sqrt(np.log(3.25)))
    assert (result.status, result.values["lower"]) == ("ok", pytest.approx(low / (low + 5000), rel=0.01))


def test_two_estimates_of_one_year_are_combined():
    rows = survey(2000, 100_000, 0.1), survey(2000, 150_000, 0.2, series="aerial"), *kills(1990, [50] * 10)
    assert quick(stock(*rows)).values["survey_n"] == pytest.approx(110_000)


@pytest.mark.parametrize("parameters", [{"rmax": 0.2, "mnpl": 0.9}, {"grid_rmax": "0:0.3"}])
def test_a_model_with_no_stable_equilibrium_is_refused(parameters):
    with pytest.raises(ParameterError, match="never settles"):
        quick(SPINNER, **parameters)
