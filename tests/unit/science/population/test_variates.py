import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from assess.science.population.logistic import Logistic
from assess.science.population.observations import Observations
from assess.science.population.priors import Uniform
from assess.science.population.variates import SobolSet, normal_deviates, student_blocks, yearly_deviates


def test_the_fast_deviates_are_independent_and_normal():
    deviates = normal_deviates(np.random.default_rng(1), (2, 200_001)).astype(float)
    assert stats.kstest(deviates.ravel(), "norm").pvalue > 0.01
    assert np.mean(np.abs(deviates) > 3) == pytest.approx(0.0027, rel=0.1)
    assert abs(np.corrcoef(deviates**2)[0, 1]) < 0.01


@given(st.integers(0, 10**6), st.integers(1, 9), st.lists(st.integers(1, 70), min_size=1, max_size=3))
def test_a_sobol_set_deals_each_coordinate_once_with_a_point_in_every_slice(seed, power, deals):
    points = SobolSet(np.random.default_rng(seed), 2**power)
    bits = np.vstack([points.bits(rows) for rows in deals])
    assert (np.sort(bits >> (32 - power)) == np.arange(2**power)).all()
    at_once = SobolSet(np.random.default_rng(seed + 1), 2**power).bits(sum(deals))
    assert ((bits ^ bits[:, :1]) == (at_once ^ at_once[:, :1])).all()


@pytest.mark.parametrize("years", [1, 4, 7])
def test_one_point_of_many_sobol_sets_is_an_independent_draw(years):
    rng = np.random.default_rng(1)
    sets = [SobolSet(rng, 5) for _ in range(3000)]
    student = np.array([student_blocks(own, 2, [1, 3], 8)[1][:, 2] for own in sets])
    normal = np.array([yearly_deviates(own, years, 5)[:, 3] for own in sets])
    assert normal.shape == (3000, years)
    assert stats.kstest(np.square(student).sum(axis=1) / 2, stats.f(2, 8).cdf).pvalue > 0.01
    assert stats.kstest(np.square(normal).sum(axis=1), stats.chi2(years).cdf).pvalue > 0.01
    assert np.corrcoef(student.T, normal.T) == pytest.approx(np.eye(2 + years), abs=0.07)


def test_every_point_of_a_sobol_set_has_the_likelihood_as_its_mean_weight():
    """With one survey, in the first year, the likelihood is a normal density."""
    seen = Observations(np.zeros(0), np.array([0]), np.array([1100.0]), np.array([0.002]), np.array([0]))
    model, rng = Logistic(seen, 1.0, Uniform(100, 1e4, log=True), Uniform(0, 0.08)), np.random.default_rng(1)
    values = {"k": np.full(3, 1000.0), "r": np.full(3, 0.04), "sigma2": np.full(3, 0.01)}
    found = np.mean(
        [np.exp(model.evaluate(values, SobolSet(rng, 3)).log_weight) for _ in range(2000)], axis=0
    )
    expected = stats.norm.pdf(np.log(1.1), 0, np.sqrt(0.012)) * np.sqrt(2 * np.pi * 0.002)
    assert found == pytest.approx(expected, rel=0.015)
