import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.science import leslie
from assess.science.leslie import MATRICES, Schedule
from benchmarks.survival import eigen_solution
from tests.helpers.data import ROOT, read_csv

WHITEBELLY = Schedule(6, 0.522, 0.178)
SPOTTED = Schedule(8, 0.561, 0.188)
EASTERN = Schedule(5, 0.432, 0.1695)

matrices = st.sampled_from(MATRICES)
ages = st.integers(2, 16)
fecundities = st.floats(0.05, 0.5)
schedules = st.builds(Schedule, ages, st.floats(0.25, 0.8), fecundities)
quick = settings(max_examples=120, derandomize=True, deadline=None)


def by_eig(matrix, schedule, adult, juvenile):
    return eigen_solution(matrix, schedule.age_at_maturity, schedule.fecundity, float(adult), float(juvenile))


def test_every_recomputed_cell_of_the_published_tables_is_reproduced():
    rows = read_csv(ROOT / "tests/data/survival.csv")
    assert len(rows) == 136
    for row in rows:
        rates = (
            float(row["age_at_maturity"]),
            float(row["proportion_mature"]),
            float(row["pregnancy_rate"]) / 2,
        )
        found = leslie.solve(row["version"], Schedule(*rates), float(row["adult_survival"]))
        expected = [float(row[name] or "nan") for name in ("juvenile_survival", "lambda")]
        assert np.array(found[1:]) == pytest.approx(expected, abs=1e-4, nan_ok=True), row
        if row["agreement"] == "agrees":
            printed = [float(row[f"printed_{name}"]) for name in ("juvenile_survival", "lambda")]
            assert np.array(found[1:]) == pytest.approx(printed, abs=0.0025), row


@pytest.mark.parametrize(
    ("point", "schedule", "expected"),
    [
        (leslie.equal_survival, WHITEBELLY, (0.812, 0.812, 0.905)),
        (leslie.full_juvenile_survival, WHITEBELLY, (0.910, 1, 1.046)),
        (leslie.stationary, WHITEBELLY, (0.879, 0.938, 1)),
        (leslie.largest_growth, WHITEBELLY, (0.812, 0.812, 0.905)),
        (leslie.largest_growth, SPOTTED, (1, 0.840, 1.035)),
    ],
)
def test_the_boundary_points_match_the_recomputed_ones(point, schedule, expected):
    assert np.array(point("I", schedule)) == pytest.approx(expected, abs=5e-4)


def test_the_spotted_dolphin_is_stationary_at_an_adult_survival_of_0_968():
    assert leslie.stationary("I", SPOTTED).adult_survival == pytest.approx(0.968, abs=5e-4)


@quick
@given(matrices, ages, fecundities, st.floats(0.5, 1), st.floats(0.3, 1.2))
def test_the_rates_of_a_known_matrix_are_recovered_from_its_eigenvector(
    matrix, age, fecundity, adult, juvenile
):
    growth, mature = eigen_solution(matrix, age, fecundity, adult, juvenile)
    slope = (eigen_solution(matrix, age, fecundity, adult, juvenile + 1e-4)[1] - mature) / 1e-4
    found = leslie.solve(matrix, Schedule(age, mature, fecundity), adult)
    if slope < -0.005:
        assert np.array(found) == pytest.approx([adult, juvenile, growth], abs=1e-6)
    elif slope > 0.005:
        assert not abs(found.juvenile_survival - juvenile) < 1e-4


@quick
@given(matrices, schedules, st.floats(0.4, 1))
def test_a_solution_balances_its_matrix_and_none_is_missed(matrix, schedule, adult):
    found = leslie.solve(matrix, schedule, adult)
    if np.isnan(found.growth):
        mature = np.array([by_eig(matrix, schedule, adult, sj)[1] for sj in np.geomspace(0.15, 3, 25)])
        above = mature > schedule.proportion_mature
        assert not (above[:-1] & ~above[1:]).any()
    else:
        expected = float(found.growth), schedule.proportion_mature
        assert by_eig(matrix, schedule, adult, found.juvenile_survival) == pytest.approx(expected, rel=1e-5)
        assert by_eig(matrix, schedule, adult, found.juvenile_survival * 1.0001)[1] < expected[1]


@quick
@given(matrices, schedules)
def test_each_boundary_point_balances_its_matrix(matrix, schedule):
    equal, full = leslie.equal_survival(matrix, schedule), leslie.full_juvenile_survival(matrix, schedule)
    level = leslie.stationary(matrix, schedule)
    assert equal.adult_survival == equal.juvenile_survival
    for point, held in ((equal, 1), (full, full.juvenile_survival), (level, level.growth)):
        if point.adult_survival > 0.05:
            assert held == pytest.approx(1)
            expected = float(point.growth), schedule.proportion_mature
            assert by_eig(matrix, schedule, *point[:2]) == pytest.approx(expected, rel=1e-5)


@quick
@given(matrices, ages, fecundities, st.floats(0.6, 0.99), st.floats(0.5, 1))
def test_no_feasible_matrix_grows_faster_than_the_largest_growth(matrix, age, fecundity, adult, share):
    growth, mature = eigen_solution(matrix, age, fecundity, adult, adult * share)
    schedule = Schedule(age, mature, fecundity)
    best = leslie.largest_growth(matrix, schedule)
    assert best.growth >= growth - 1e-7
    assert best.juvenile_survival <= best.adult_survival <= 1
    assert by_eig(matrix, schedule, *best[:2]) == pytest.approx((float(best.growth), mature), rel=1e-5)


@quick
@given(matrices, ages, fecundities, st.floats(0.8, 0.99))
def test_the_stationary_curves_have_an_eigenvalue_of_one(matrix, age, fecundity, adult):
    juvenile, mature = leslie.stationary_curve(matrix, age, fecundity, adult)
    assert eigen_solution(matrix, age, fecundity, adult, float(juvenile)) == pytest.approx((1, float(mature)))


def test_two_roots_that_almost_touch_are_told_from_none():
    x = np.linspace(1, 2, 200_001)
    highest = (0.1695 * (sum(x**i for i in range(5)) * 0.432 / 0.568 - x**5)).max()
    growth = leslie.solve("I", EASTERN, [highest - 1e-8, highest + 1e-8]).growth
    assert np.isnan(growth).tolist() == [False, True]


def test_a_cell_has_the_same_bits_alone_as_in_a_table():
    adult = np.linspace(0.5, 1, 11)
    alone = [leslie.solve("III", WHITEBELLY, each).growth for each in adult]
    np.testing.assert_array_equal(leslie.solve("III", WHITEBELLY, adult).growth, alone)


def test_animals_that_mature_past_the_life_span_have_no_solution():
    late = Schedule(30, 0.5, 0.15)
    assert np.isnan(leslie.largest_growth("III", late).growth)
    assert np.isfinite(leslie.largest_growth("I", late).growth)
