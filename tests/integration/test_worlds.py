"""A quick version of the benchmark of the advice, with bounds that allow for its few stocks."""

import pytest

from benchmarks.worlds import QUICK, TEN_YEAR_FALL, assessed, score, stocks_of

METHODS = ["average", "trend", "drift", "logistic", "backcalc"]


def scored(name, folder, count=16):
    stocks = stocks_of(name, count, seed=1)
    settings = {name: value for name, value in QUICK["settings"].items() if name.split(".")[0] in METHODS}
    return score(stocks, assessed(stocks, folder, methods=METHODS, settings=settings))


def test_caution_is_not_silence(tmp_path):
    found = scored("Steady", tmp_path)
    assert (found.recommended, found.wrong) == (1, 0)
    assert found.median >= 0.78 and found.within_osp >= 0.75 and found.above <= 0.25


@pytest.mark.parametrize("name", [TEN_YEAR_FALL, "A fall that only an index shows"])
def test_a_fall_is_followed_and_found(name, tmp_path):
    found = scored(name, tmp_path)
    assert (found.recommended, found.wrong) == (1, 0)
    assert found.above <= 0.35 and found.depleted >= 0.75


def test_nothing_is_said_of_a_stock_that_has_not_been_surveyed_for_long(tmp_path):
    found = scored("A slow fall since the last survey, 17 years ago", tmp_path, 4)
    assert (found.recommended, found.within_osp) == (0, 0)
