from dataclasses import dataclass, field

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from assess.science.population import weights
from assess.science.population.capacity import around, solve_capacity
from assess.science.population.logistic import PROCESS_VARIANCE
from assess.science.population.priors import Uniform
from assess.science.population.sampler import Batch, NoFitError, sample


@dataclass
class Toy:
    log_likelihood: object
    priors: dict = field(default_factory=lambda: {"n": Uniform(1, 1e6, log=True), "r": Uniform(0, 1)})
    block: int = 8192
    most_draws: int = 80_000

    def evaluate(self, values, rng):
        return Batch(self.log_likelihood(np.log(values["n"]), values["r"], rng), values, values["r"][None])

    def adapted(self, *learned):
        return self


def fitted(log_likelihood, seed=0, draws=None, sobol=False):
    return sample(Toy(log_likelihood), np.random.default_rng(seed), draws, sobol=sobol)


either_sampling = pytest.mark.parametrize("sobol", [False, True])


def normal(log_n, r, rng):
    return -0.5 * ((log_n - 7) / 0.2) ** 2


@either_sampling
def test_a_posterior_that_fills_a_millionth_of_the_prior_is_found(sobol):
    posterior = fitted(
        lambda log_n, r, rng: -0.5 * ((log_n - 7) / 1e-3) ** 2 - 0.5 * ((r - 0.3) / 1e-3) ** 2, sobol=sobol
    )
    assert posterior.reliable
    assert posterior.interval("r") == pytest.approx((0.3, 0.29804, 0.30196), abs=1.5e-4)
    assert np.log(posterior.nmin) == pytest.approx(7 - 0.8416e-3, abs=6e-5)


@either_sampling
def test_two_modes_get_their_due_shares(sobol):
    def two_modes(log_n, r, rng):
        return np.logaddexp(np.log(0.3) + normal(log_n + 3, r, rng), np.log(0.7) + normal(log_n - 2, r, rng))

    posterior = fitted(two_modes, sobol=sobol)
    assert weights.mean(posterior.draws["n"] < 500, posterior.weights) == pytest.approx(0.3, abs=0.015)
    assert np.mean(posterior.sample["n"] < 500) == pytest.approx(0.3, abs=0.025)


def test_the_stated_errors_are_those_seen_between_seeds():
    posteriors = [fitted(normal, seed, draws=2000) for seed in range(50)]
    errors = [posterior.nmin / np.exp(7 - 0.8416 * 0.2) - 1 for posterior in posteriors]
    stated = np.mean([posterior.nmin_error for posterior in posteriors])
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(stated, rel=0.3)
    means = [weights.mean(posterior.draws["r"], posterior.weights) for posterior in posteriors]
    ess = np.mean([posterior.parameter_ess["r"] for posterior in posteriors])
    # Each component gets a fixed number of draws, which the stated size takes no credit for.
    assert 0.3 < np.std(means) / np.sqrt(1 / 12 / ess) < 1.1


def test_sobol_points_are_more_precise_and_state_the_errors_seen_between_seeds():
    posteriors = [fitted(normal, seed, draws=32_000, sobol=True) for seed in range(50)]
    errors = [posterior.nmin / np.exp(7 + stats.norm.ppf(0.2) * 0.2) - 1 for posterior in posteriors]
    stated = np.mean([posterior.nmin_error for posterior in posteriors])
    assert np.sqrt(np.mean(np.square(errors))) == pytest.approx(stated, rel=0.3)
    misses = [weights.mean(posterior.draws["r"], posterior.weights) - 0.5 for posterior in posteriors]
    ess = stats.hmean([posterior.parameter_ess["r"] for posterior in posteriors])
    assert np.sqrt(np.mean(np.square(misses))) == pytest.approx(np.sqrt(1 / 12 / ess), rel=0.3)
    assert min(posterior.ess for posterior in posteriors) > 5 * 32_000


def test_more_is_drawn_when_nmin_is_imprecise():
    narrow, wide = fitted(lambda log_n, r, rng: 16 * normal(log_n, r, rng)), fitted(normal)
    assert wide.weights.size > narrow.weights.size
    assert wide.nmin_error < 0.002


@either_sampling
def test_weights_that_no_proposal_can_even_out_are_reported(sobol):
    assert not fitted(lambda log_n, r, rng: 6 * rng.standard_normal(r.size), draws=5000, sobol=sobol).reliable


def test_a_fixed_quantity_is_not_judged_as_a_parameter_where_some_draws_are_impossible():
    class Fixed(Toy):
        def evaluate(self, values, rng):
            return super().evaluate(values | {"process_sd": np.full_like(values["r"], 0.03)}, rng)

    model = Fixed(lambda log_n, r, rng: np.where(r < 0.9, normal(log_n, r, rng), -np.inf))
    assert sample(model, np.random.default_rng(0), 5000).parameter_ess.keys() == {"n", "r"}


def test_a_model_that_nothing_fits_is_refused():
    with pytest.raises(NoFitError):
        fitted(lambda log_n, r, rng: np.full(r.size, -np.inf))


@pytest.mark.parametrize("shape", [-0.3, 0.2, 0.9])
def test_pareto_k_recovers_the_shape_of_a_known_tail(shape):
    tails = stats.genpareto.rvs(shape, size=(20, 20_000), random_state=1)
    assert np.mean([weights.pareto_k(tail / tail.sum()) for tail in tails]) == pytest.approx(shape, abs=0.05)


@pytest.mark.parametrize(
    ("prior", "truth"),
    [
        (Uniform(0.2, 1), stats.uniform(0.2, 0.8)),
        (Uniform(10, 1e4, log=True), stats.loguniform(10, 1e4)),
        (PROCESS_VARIANCE, stats.invgamma(3.785518, scale=0.010223)),
    ],
)
def test_a_priors_draws_and_density_both_give_its_distribution(prior, truth):
    assert stats.kstest(prior.value(prior.draw(np.random.default_rng(1), 20_000)), truth.cdf).pvalue > 0.01
    points = np.linspace(-8, 8, 16_001)
    masses = np.exp(prior.log_density(points)) * 0.001
    assert masses.sum() == pytest.approx(1)
    assert masses[prior.value(points) < truth.ppf(0.3)].sum() == pytest.approx(0.3, abs=1e-3)


def test_the_default_prior_puts_sigma_between_4_and_8_percent_with_80_percent_probability():
    shares = PROCESS_VARIANCE.tabulated().position(np.array([0.04, 0.08]) ** 2)
    assert shares[1] - shares[0] == pytest.approx(0.8, abs=1e-3)


@given(root=st.floats(1.5, 900), steepness=st.floats(0.01, 1e5), guess=st.floats(0.1, 5000))
def test_capacity_is_found_however_steep_the_miss_and_is_missing_where_there_is_none(root, steepness, guess):
    roots = np.array([root, 2000.0])
    with np.errstate(all="ignore"):
        found = solve_capacity(
            lambda k, draws: np.tanh(steepness * (k / roots[draws] - 1)),
            np.ones(2),
            np.full(2, 1e3),
            4e-16,
            around(np.full(2, guess), 0.3),
        )
    assert abs(found[0] / root - 1) * steepness < 1.01e-6
    assert np.isnan(found[1])


@given(st.integers(1, 3000), st.integers(0, 10**6), st.sampled_from([0.0, 0.5]), st.sampled_from([1, 6]))
def test_quantiles_by_bins_are_those_of_a_full_sort(count, seed, weightless, digits):
    rng = np.random.default_rng(seed)
    values = rng.standard_cauchy(count).round(digits).astype(np.float32)
    shares = rng.lognormal(0, 2, count) * np.append(1, rng.random(count - 1) >= weightless)
    shares /= shares.sum()
    order = [at for at in np.argsort(values, kind="stable") if shares[at]]
    wanted = [0, 0.001, 0.2, 0.5, 0.975, 1]
    expected = np.interp(wanted, np.cumsum(shares[order]) - shares[order] / 2, values[order])
    assert weights.Ranked.of(values, shares).quantiles(wanted) == pytest.approx(expected, rel=1e-6, abs=1e-6)
