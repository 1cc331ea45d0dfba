import numpy as np
import pytest

from assess.science.bracketing import bracketed_root, falling_root, first_true


def test_roots_are_found_to_full_precision_and_a_missing_one_is_nan():
    roots = bracketed_root(lambda x, target: np.exp(x) - target, -20, 20, np.array([1e-3, 2, 1e6, -1]))
    assert roots == pytest.approx([*np.log([1e-3, 2, 1e6]), np.nan], abs=1e-9, nan_ok=True)


def test_the_middle_root_of_a_cubic_is_the_falling_one():
    middle = np.array([0.5, 0.2001, 0.7999])
    assert falling_root(lambda x, m: (x - 0.2) * (x - m) * (x - 0.8), 0, 1, middle) == pytest.approx(middle)


def test_a_function_that_only_rises_through_zero_has_no_falling_root():
    assert np.isnan(falling_root(lambda x, root: x - root, 0, 1, np.array([0.3]))).all()


def test_the_first_of_several_stretches_is_found():
    assert first_true(lambda x: np.sin(4 * x) > 0.5, 5) == pytest.approx(np.pi / 24, abs=1e-6)
    assert first_true(lambda x: x < 1, 5) == 0
    assert np.isnan(first_true(lambda x: x > 6, 5))
