import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.records.rounding import pbr_decimals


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
def test_values_show_as_integers_above_ten_to_one_decimal_above_one_and_else_to_two(pbr, mortality, decimals):
    assert pbr_decimals(pbr, mortality) == decimals


@pytest.mark.parametrize(
    ("pbr", "mortality", "decimals"),
    [(14.2, 14.4, (1, 1)), (5.21, 5.24, (2, 2)), (10.4, 9.97, (1, 1)), (0.5001, 0.5004, (4, 4))],
)
def test_values_that_would_look_equal_get_more_digits(pbr, mortality, decimals):
    assert pbr_decimals(pbr, mortality) == decimals


def test_equal_values_get_no_more_digits():
    assert pbr_decimals(14.0, 14.0) == (0, 0)


@given(st.floats(0.01, 30), st.floats(1e-6, 1))
def test_a_mortality_above_pbr_is_shown_above_it(pbr, excess):
    pbr_places, kill_places = pbr_decimals(pbr, pbr + excess)
    assert float(f"{pbr + excess:.{kill_places}f}") > float(f"{pbr:.{pbr_places}f}")
