import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from assess.science.backcalculation import historical_size_grid, historical_sizes, shape_for, trajectories
from assess.science.backcalculation_draws import Estimates, UncertainKill, data_sets
from assess.science.depletion import best_trajectory, depletion_grid

HISTORIES = {
    "one pulse": (5000, [0, 20_000, *[0] * 20]),
    "bottleneck": (20_000, [*[3000] * 8, *[30] * 50, *[0] * 50]),
    "collapse": (200, [*[600] * 25]),
    "four centuries": (18_000, [*[180] * 250, *[900] * 25, *[40] * 125]),
    "a hundred animals": (100, [3, 0, 8, 5, 2, 0, 9, 4]),
}


def last_size(historical, kills, rmax, z):
    n = historical
    for kill in kills:
        n = n - kill + rmax * (1 - (n / historical) ** z) * (n - kill / 2)
        if n <= 0:
            return 0.0
    return n


def solved_alone(survey, kills, rmax, z):
    return brentq(
        lambda size: last_size(size, kills, rmax, z) - survey, survey / 2, 2 * (survey + sum(kills))
    )


def test_z_is_2_3444_for_wades_best_values_and_smiths_with_no_recruitment():
    assert shape_for(0.6, 0.04) == pytest.approx(2.3444, abs=5e-5)
    assert shape_for([0.5, 0.65, 0.8], 0) == pytest.approx([1, 3.482, 11.216], abs=1e-3)


@given(st.floats(0.4, 0.9), st.floats(0.001, 0.3))
def test_z_puts_the_largest_sustainable_kill_at_mnpl(mnpl, rmax):
    z = float(shape_for(mnpl, rmax))

    def forgone(size):
        rate = rmax * (1 - size**z)
        return -rate * size / (1 + rate / 2)

    assert minimize_scalar(forgone, bounds=(0, 1), options={"xatol": 1e-9}).x == pytest.approx(mnpl, abs=1e-6)


@pytest.mark.parametrize("history", HISTORIES)
@pytest.mark.parametrize(("rmax", "mnpl"), [(0, 0.5), (0.04, 0.6), (0.06, 0.8), (0.05, 0.9), (0.12, 0.8)])
def test_the_solver_agrees_with_brents_method(history, rmax, mnpl):
    survey, kills = HISTORIES[history]
    z, surveys = float(shape_for(mnpl, rmax)), survey * np.array([0.3, 1.0, 3.0])
    columns = np.tile(np.array(kills, dtype=float)[:, None], 3)
    expected = [solved_alone(each, kills, rmax, z) for each in surveys]
    assert historical_sizes(surveys, columns, rmax, z)[0] == pytest.approx(expected, rel=2e-6)


@given(
    st.floats(10, 1e6),
    st.lists(st.floats(0, 1e5), min_size=1, max_size=60),
    st.floats(0, 0.06),
    st.floats(0.5, 0.8),
    st.floats(1, 1e8),
)
def test_any_history_is_solved_from_any_guess(survey, kills, rmax, mnpl, guess):
    z = float(shape_for(mnpl, rmax))
    solved = historical_sizes(np.array([survey]), np.array(kills)[:, None], rmax, z, guess)
    assert solved[0, 0] == pytest.approx(solved_alone(survey, kills, rmax, z), rel=2e-6)


@pytest.mark.parametrize("history", HISTORIES)
def test_the_interpolated_grid_agrees_with_brents_method(history):
    survey, kills = HISTORIES[history]
    rng = np.random.default_rng(1)
    surveys, columns = survey * rng.uniform(0.5, 1.5, 4), np.outer(kills, rng.uniform(0.7, 1.3, 4))
    rates, levels = np.linspace(0, 0.06, 13), np.linspace(0.5, 0.8, 31)
    grid = np.array(list(historical_size_grid(surveys, columns, rates, levels)))
    for row, column, draw in rng.integers(grid.shape, size=(60, 3)):
        z = float(shape_for(levels[column], rates[row]))
        expected = solved_alone(surveys[draw], columns[:, draw].tolist(), rates[row], z)
        assert grid[row, column, draw] == pytest.approx(expected, rel=2e-5)


def test_a_trajectory_follows_wades_equations():
    kills = [100.0, 300.0, 0.0]
    path = trajectories(np.array([1000.0]), np.array(kills)[:, None], 0.04, 2.0)[:, 0]
    assert path[:3] == pytest.approx([1000, 900, 600 + 0.04 * 0.19 * 750])
    assert path[-1] == pytest.approx(last_size(1000, kills, 0.04, 2.0))


def test_a_known_historical_size_is_recovered_through_a_deep_bottleneck():
    kills = [*[2480.0] * 10, *[0.0] * 80]
    path = trajectories(np.array([23_000.0]), np.array(kills)[:, None], 0.04, shape_for(0.6, 0.04))[:, 0]
    assert 2 < path.min() < 0.05 * 23_000
    assert best_trajectory(Estimates(path[-1], 1.0, np.array(kills)), 0.04, 0.6) == pytest.approx(
        path, rel=1e-8
    )


@pytest.mark.parametrize("kills", [[20_000, *[0] * 300], [20_000, *[30] * 900]])
def test_no_history_meets_a_survey_that_needs_a_fraction_of_an_animal_or_a_knife_edge(kills):
    assert best_trajectory(Estimates(1000, 100, np.array(kills, dtype=float)), 0.06, 0.6) is None


@pytest.mark.parametrize("cv", [0.1, 0.7])
def test_the_shortcut_for_fixed_kills_gives_the_grid_that_solving_every_draw_gives(cv):
    kills, axes = np.array([900.0] * 15), (np.linspace(0, 0.06, 4), np.linspace(0.5, 0.8, 4))
    fixed = Estimates(12_000, 12_000 * cv, kills)
    all_but_fixed = Estimates(12_000, 12_000 * cv, kills, (UncertainKill(0, 900, 1e-9, 0),))
    quick, full = (
        depletion_grid(each, *axes, 1000, np.random.default_rng(1)) for each in (fixed, all_but_fixed)
    )
    for one, other in zip(quick, full, strict=True):
        assert (one.lower, one.upper) == pytest.approx((other.lower, other.upper), rel=2e-5)
        assert one.p_below_mnpl == pytest.approx(other.p_below_mnpl, abs=0.0011)


def drawn(estimates, count=20_000):
    surveys, kills = zip(*data_sets(estimates, count, np.random.default_rng(1)), strict=True)
    return np.concatenate(surveys), np.concatenate(kills, axis=1)


def test_draws_have_the_stated_errors_and_only_a_group_is_correlated():
    parts = UncertainKill(0, 1000, 100, 0), UncertainKill(1, 500, 80, 0), UncertainKill(2, 600, 120, 1)
    surveys, kills = drawn(Estimates(5000, 400, np.array([1000.0, 500, 900, 70]), parts))
    assert (surveys.mean(), surveys.std()) == pytest.approx((5000, 400), rel=1e-3)
    assert kills.mean(axis=1) == pytest.approx([1000, 500, 900, 70], rel=5e-3)
    assert kills.std(axis=1) == pytest.approx([100, 80, 120, 0], rel=0.02)
    expected = np.array([[1, 0, 0, 0], [0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]])
    assert np.corrcoef([surveys, *kills[:3]]) == pytest.approx(expected, abs=0.02)


def test_negative_draws_are_raised_and_none_is_discarded():
    surveys, kills = drawn(Estimates(1000, 1000, np.array([150.0]), (UncertainKill(0, 100, 100, 0),)))
    assert (len(surveys), surveys.min(), kills.min()) == (20_000, 1, 50)
    assert (np.mean(surveys == 1), np.mean(kills == 50)) == pytest.approx((0.159, 0.159), abs=0.002)


def test_lognormal_draws_have_the_estimate_as_their_median_and_its_cv():
    surveys, kills = drawn(Estimates(1000, 600, np.array([100.0]), (UncertainKill(0, 100, 50, 0),), True))
    assert (np.median(surveys), np.median(kills)) == pytest.approx((1000, 100), rel=1e-3)
    assert (surveys.std() / surveys.mean(), kills.std() / kills.mean()) == pytest.approx((0.6, 0.5), rel=0.01)
