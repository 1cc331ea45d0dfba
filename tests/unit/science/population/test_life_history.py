import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.science.population.life_history import Herd, LifeHistory

WHALE = LifeHistory(0.944, 2.39, np.array([0.0] + [1.0] * 18))


def herd_at(life, size, growth, survival):
    survival = np.atleast_1d(survival)
    least, most = life.births(1.0, survival), life.births(growth, survival)
    return Herd(
        life, size * life.stable_ages(most - (most - least) * size**life.z, survival), survival, least, most
    )


def test_births_at_capacity_and_mnpl_match_the_recomputed_values():
    assert WHALE.births(1.0, np.array([0.99])) == pytest.approx(0.01256694, abs=5e-9)
    assert WHALE.mnpl(np.array([1.04]), np.array([0.99])) == pytest.approx(0.669, abs=5e-4)


@given(
    maturity=st.integers(1, 40),
    growth=st.floats(1, 1.1),
    survival=st.floats(0.8, 0.999),
    calves=st.floats(0.3, 1),
)
def test_an_untouched_stock_stays_at_capacity_and_a_tiny_one_grows_at_lambda(
    maturity, growth, survival, calves
):
    life = LifeHistory(calves, 2.39, np.ones(maturity + 2))
    full, tiny = herd_at(life, 1.0, growth, survival), herd_at(life, 1e-9, growth, survival)
    for _ in range(3):
        full.advance(np.zeros(1))
        tiny.advance(np.zeros(1))
    assert full.size == pytest.approx(1, rel=1e-6)
    assert tiny.size * 1e9 == pytest.approx(growth**3, rel=1e-6)


@pytest.mark.parametrize(
    "selectivity", [[0, 1, 1, 1, 1, 1], [1, 0.5, 0.2, 0.2, 0.2, 0.2], [0, 0, 0, 0, 1, 1]]
)
def test_mnpl_is_where_a_long_projection_gives_the_largest_kill(selectivity):
    life, rates = LifeHistory(0.8, 2.39, np.array(selectivity, dtype=float)), np.linspace(0, 0.2, 801)
    herd = herd_at(life, 1.0, 1.06, np.full(rates.size, 0.95))
    for _ in range(600):
        kill = rates * (life.selectivity @ herd.numbers)
        herd.advance(kill)
    assert life.mnpl(np.array([1.06]), np.array([0.95])) == pytest.approx(herd.size[kill.argmax()], abs=0.003)


@pytest.mark.parametrize("calves_taken", [0.0, 0.5])
def test_a_kill_that_cannot_be_taken_ends_the_stock(calves_taken):
    herd = herd_at(LifeHistory(0.8, 1, np.array([calves_taken, 1, 1, 1])), 1.0, 1.04, 0.96)
    herd.advance(np.array([1.5]))
    herd.advance(np.zeros(1))
    assert not herd.numbers.any()
