import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.records.rounding import mortality_decimals, pbr_decimals, rounded


@pytest.mark.parametrize(
    ("pbr", "mortality", "decimals"),
    [
        (649.2, 144.6, (0, 0)),
        (11.1, 2.05, (0, 1)),
        (0.734, 14.8, (2, 0)),
        (10.0, 1.0, (1, 2)),
        (None, 0.4, (0, 2)),
        (6.2, None, (1, 0)),
    ],
)
def test_appendix_a_values_show_as_integers_above_ten_to_one_decimal_above_one_and_else_to_two(
    pbr, mortality, decimals
):
    assert pbr_decimals(pbr, mortality) == decimals


@pytest.mark.parametrize(
    ("pbr", "mortality", "decimals"),
    [(14.2, 14.4, (1, 1)), (5.21, 5.24, (2, 2)), (10.4, 9.97, (1, 1)), (0.5001, 0.5004, (4, 4))],
)
def test_appendix_a_values_that_would_look_equal_get_more_digits(pbr, mortality, decimals):
    assert pbr_decimals(pbr, mortality) == decimals


def test_equal_values_get_no_more_digits():
    assert pbr_decimals(14.0, 14.0) == (0, 0)


@given(st.floats(0.01, 30), st.floats(1e-6, 1))
def test_a_mortality_above_pbr_is_shown_above_it(pbr, excess):
    pbr_places, kill_places = pbr_decimals(pbr, pbr + excess)
    assert float(f"{pbr + excess:.{kill_places}f}") > float(f"{pbr:.{pbr_places}f}")


@pytest.mark.parametrize(
    ("figures", "decimals"),
    [
        ((102, 10.4, 10.4), (0, 1, 1)),
        ((103.6, 50, 10.38), (1, 0, 2)),
        ((19.7, 35.4, 0.4), (0, 0, 2)),
        ((50, 0.004, 0), (0, 3, 2)),
    ],
)
def test_appendix_a_each_mortality_has_its_own_digits_and_never_looks_like_a_tenth_of_pbr(figures, decimals):
    assert mortality_decimals(*figures) == decimals


def test_a_half_is_rounded_up():
    assert [rounded(value)[0] for value in (1.45, 2.05, 10.5, 0.125)] == [1.5, 2.1, 11, 0.13]
