"""Uncertain kills, extra survey variance and the priors, each against quadrature."""

from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss
from scipy import optimize, stats

import assess
from assess.errors import ParameterError
from assess.methods.engine.plan import make_plan, run_plan
from assess.science.population.life_history import LifeHistory
from tests.helpers.data import bundled, codes, kills, run_method, shared_file, stock_data, survey
from tests.helpers.populations import (
    FIRST,
    Case,
    age_quadrature,
    backcalculation_quadrature,
    grid_filter,
    midpoints,
    mixed,
)

CASE = Case([6000] * 6 + [100] * 6, [(6, 38_000, 0.1), (9, 52_000, 0.1), (12, 43_000, 0.1)])
K_RANGE = (3e4, 1.6e5)
QUADRATURE = {
    "logistic": partial(grid_filter, k_range=K_RANGE, lowest=0.2, nodes=(60, 4, 5)),
    "age": partial(age_quadrature, k_range=K_RANGE, nodes=(300, 12, 6, 1)),
    "bayes-backcalc": partial(backcalculation_quadrature, k_range=K_RANGE, count=600, rates=20),
}
every_model = pytest.mark.parametrize("name", QUADRATURE)


def normal_nodes(count):
    roots, weights = hermegauss(count)
    return list(zip(weights, roots, strict=True))


def uniform_nodes(low, high, count):
    roots, weights = leggauss(count)
    return list(zip(weights, np.interp(roots, [-1, 1], [low, high]), strict=True))


def with_early_kills(**fields):
    data = CASE.data()
    return replace(data, kills=tuple(replace(k, **fields) if k.kill == 6000 else k for k in data.kills))


def scaled(factor):
    return replace(CASE, kills=[kill * factor if kill == 6000 else kill for kill in CASE.kills])


def fitted(name, data=None, **settings):
    result = run_method(name, data or CASE.data(), CASE.year, **{"draws": 40_000} | settings)
    assert result.status == "ok", result.messages
    return result


def k_limits(expected):
    masses, _, k, _ = expected["grid"]
    order = np.argsort(k)
    return np.interp([0.025, 0.975], np.cumsum(masses[order]) / masses.sum(), k[order])


def assert_agrees(result, expected):
    assert result.values["nmin"] == pytest.approx(expected["nmin"], rel=0.006)
    k = result.headline("k")
    assert (k.value, k.lower, k.upper) == pytest.approx((expected["k"], *k_limits(expected)), rel=0.02)
    if result.method != "age":
        assert result.values["p_below_mnpl"] == pytest.approx(expected["p_below_mnpl"], abs=0.015)


@every_model
@pytest.mark.parametrize(
    ("fields", "factors"),
    [
        ({"cv": 0.25}, [(w, max(1 + 0.25 * x, 0)) for w, x in normal_nodes(11)]),
        ({"lower": 2400, "upper": 9600}, uniform_nodes(0.4, 1.6, 9)),
        ({"multiplier": 1.3, "multiplier_sd": 0.2}, [(w, 1.3 + 0.2 * x) for w, x in normal_nodes(9)]),
    ],
    ids=["CV", "range", "multiplier"],
)
def test_an_error_group_matches_quadrature(name, fields, factors):
    expected = mixed((weight, QUADRATURE[name](scaled(factor))) for weight, factor in factors)
    for sampling in ("independent", "sobol"):
        result = fitted(name, with_early_kills(error_group="early", **fields), sampling=sampling)
        assert_agrees(result, expected)
        assert {"kills_drawn", "kills_without_cv"} <= codes(result)


@pytest.mark.parametrize("name", [*QUADRATURE, "backcalc"])
@pytest.mark.parametrize("fields", [{"cv": 0.4}, {"lower": 2400, "upper": 9600}, {"multiplier_sd": 0.2}])
def test_the_years_of_a_mean_err_together(name, fields):
    grouped = with_early_kills(error_group="early", **fields)
    mean = replace(grouped.kills[5], first_year=FIRST, error_group=None)
    both = (grouped, replace(grouped, kills=(mean, *grouped.kills[6:])))
    first, second = (run_method(name, data, CASE.year, draws=2000) for data in both)
    assert first.results == second.results != ()


@pytest.mark.parametrize("name", [*QUADRATURE, "backcalc", "risk"])
def test_only_the_stocks_share_of_a_kill_is_removed(name):
    own = with_early_kills(se=1000.0, lower=1000.0, upper=11_000.0)
    amounts = {"se": 4000.0, "lower": 4000.0, "upper": 44_000.0}
    rows = (replace(k, kill=4 * k.kill, share=0.25, **amounts if k.se else {}) for k in own.kills)
    first, second = (run_method(name, data, CASE.year) for data in (own, replace(own, kills=tuple(rows))))
    assert first.results == second.results != ()
    assert name == "risk" or "kills_shared" in codes(second)


def test_kills_in_no_group_err_independently():
    total = fitted("bayes-backcalc", with_early_kills(cv=0.25)).headline("total_kill")
    assert total.upper - total.lower == pytest.approx(2 * 1.96 * 1500 * np.sqrt(6), rel=0.06)


@every_model
def test_fixed_kills_give_the_numbers_of_kills_with_no_errors(name):
    fixed = fitted(
        name, with_early_kills(cv=0.3, multiplier=2.0, multiplier_sd=0.2), fixed_kills=True, draws=5000
    )
    assert fixed.results == fitted(name, scaled(2).data(), draws=5000).results
    assert {"kills_fixed", "kills_multiplied"} <= codes(fixed)


@pytest.mark.parametrize(
    ("name", "nmin"), [("logistic", 520_979.0), ("age", 543_933.9), ("bayes-backcalc", 545_504.7)]
)
def test_fixed_kills_repeat_the_first_releases_numbers(name, nmin):
    result = run_method(name, bundled("eastern-spinner"), 2005, fixed_kills=True)
    assert result.values["nmin"] == pytest.approx(nmin, rel=1e-6)


@pytest.mark.parametrize(
    ("fields", "code"), [({"lower": 6000}, "kills_at_floor"), ({"upper": 6000}, "kills_at_ceiling")]
)
def test_a_floor_or_a_ceiling_is_taken_as_it_stands_and_named(fields, code):
    result = fitted("logistic", with_early_kills(**fields), draws=5000)
    assert result.results == fitted("logistic", draws=5000).results
    assert code in codes(result)


def test_the_humpbacks_reference_case_matches_zerbini(tmp_path):
    folder, store = shared_file("data/humpback_1830"), assess.init(tmp_path / "whales.duckdb")
    for kind in ("stocks", "surveys", "kills"):
        store.load(folder / f"{kind}.csv")
    settings = {"z": 2.39, "r_prior": "0:0.118", "n_prior": "500:40000", "target_year": 2008}

    def run(**more):
        named = {f"bayes-backcalc.{name}": value for name, value in (settings | more).items()}
        (done,) = store.run("humpback", year=2019, methods=["bayes-backcalc"], settings=named)
        return done.methods["bayes-backcalc"]

    drawn = run()
    k, n, fixed = drawn.headline("k"), drawn.headline("n"), run(fixed_kills=True).headline("k")
    assert (k.value, k.lower, k.upper) == pytest.approx((27_726, 25_296, 33_606), rel=0.02)
    assert (n.value, n.lower, n.upper) == pytest.approx((24_892, 23_088, 26_367), rel=0.01)
    assert (fixed.lower, fixed.upper) == pytest.approx((25_806, 32_360), rel=0.01)


@every_model
def test_a_fixed_extra_cv_matches_quadrature(name):
    result = fitted(name, extra_cv=0.15)
    assert_agrees(result, QUADRATURE[name](replace(CASE, extra_cv=0.15)))
    stated = result.part("fit", "fit_observed")[0]
    assert stated.upper / stated.value == pytest.approx(np.exp(1.96 * np.sqrt(np.log(1.01))))


@every_model
def test_an_estimated_extra_cv_matches_quadrature(name):
    result, grid = fitted(name, extra_cv="0:0.3", draws=80_000), midpoints(0, 0.3, 10)
    expected = mixed((1, QUADRATURE[name](replace(CASE, extra_cv=cv))) for cv in grid)
    assert_agrees(result, expected)
    median = np.interp(0.5, np.cumsum(expected["shares"]), grid + 0.015)
    assert result.values["extra_cv"] == pytest.approx(median, abs=0.004)


@every_model
def test_a_share_in_the_survey_area_that_varies_is_a_misfit_until_extra_cv_is_estimated(name):
    case = Case([0] * 12, [(at, 1000 * 1.8 ** (at % 2), 0.08) for at in range(12)])
    assert "poor_fit" in codes(run_method(name, case.data(), case.year, draws=4000))
    result = run_method(name, case.data(), case.year, draws=10_000, extra_cv="0:1")
    assert "poor_fit" not in codes(result)
    assert result.headline("extra_cv").lower < 0.3 < result.headline("extra_cv").upper


def test_an_indexs_scale_is_integrated_out_alike_by_sampling_and_by_formula():
    index = [
        survey(FIRST + at, n, 0.05, kind="index", series="shore") for at, n in enumerate([9, 14, 10, 15])
    ]
    case = Case([0] * 4, [(4, 1000, 0.1)])
    medians = [
        run_method(name, case.data(*index), case.year, extra_cv="0:1", draws=40_000, **settings).values[
            "extra_cv"
        ]
        for name, settings in (("logistic", {"precision_rate": 1e-5}), ("bayes-backcalc", {}))
    ]
    assert medians[0] == pytest.approx(medians[1], rel=0.02)


def _shape(name, mnpl, values):
    if name != "age":
        return optimize.brentq(lambda z: (1 + z) ** (-1 / z) - mnpl, 0.1, 50)
    typical = np.array([values["lambda_max"]]), np.array([values["adult_survival"]])
    selectivity = np.array([0.0] + [1.0] * 10)
    return optimize.brentq(lambda z: LifeHistory(0.8, z, selectivity).mnpl(*typical)[0] - mnpl, 0.05, 50)


@every_model
def test_a_prior_on_mnpl_matches_quadrature(name):
    result = fitted(name, mnpl_prior="0.5:0.8")
    nodes = uniform_nodes(0.5, 0.8, 7)
    assert_agrees(
        result,
        mixed((weight, QUADRATURE[name](CASE, z=_shape(name, at, result.values))) for weight, at in nodes),
    )
    assert result.values["z"] == pytest.approx(_shape(name, result.values["mnpl"], result.values), rel=0.05)


@every_model
@pytest.mark.parametrize(
    ("shape", "prior"),
    [
        ("normal", stats.norm(0.02, 0.01)),
        ("lognormal", stats.lognorm(np.sqrt(np.log(1.25)), scale=0.02 / np.sqrt(1.25))),
        ("beta", stats.beta(2.75, 8.25, scale=0.08)),
    ],
)
def test_a_prior_on_growth_that_is_not_uniform_matches_quadrature(name, shape, prior):
    own, origin = ("lambda_prior", 1) if name == "age" else ("r_prior", 0)
    result = fitted(name, **{f"{own}_shape": shape, f"{own}_mean": origin + 0.02, f"{own}_sd": 0.01})
    edges = np.linspace(0, 0.08, 17)
    one = {
        "logistic": lambda ends: {"r_range": ends, "nodes": (60, 1, 5)},
        "age": lambda ends: {"growth_range": 1 + ends, "nodes": (300, 1, 6, 1)},
        "bayes-backcalc": lambda ends: {"r_range": ends, "rates": 1},
    }[name]
    expected = mixed(
        (mass, QUADRATURE[name](CASE, **one(edges[at : at + 2])))
        for at, mass in enumerate(np.diff(prior.cdf(edges)))
    )
    assert_agrees(result, expected)
    median = origin + np.interp(0.5, np.cumsum(expected["shares"]), edges[1:])
    assert result.values["lambda_max" if origin else "r"] == pytest.approx(median, abs=4e-4)


def test_a_prior_that_the_data_contradict_is_flagged():
    case = Case([45_000] + [0] * 12, [(at, 5000 * 1.06**at, 0.03) for at in range(1, 13)])
    result = run_method("bayes-backcalc", case.data(), case.year, r_prior_mean=0.02, r_prior_sd=0.008)
    assert "prior_conflict" in codes(result)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"r_prior_mean": 0.03}, "needs both"),
        ({"r_prior_shape": "beta"}, "needs both"),
        ({"r_prior_mean": 0.1, "r_prior_sd": 0.01}, "must lie inside"),
        ({"r_prior_mean": 0.04, "r_prior_sd": 0.05, "r_prior_shape": "beta"}, "must be under 0.04"),
        ({"r_prior_mean": 0.04, "r_prior_sd": 0.01, "r_prior_shape": "uniform"}, "takes no"),
        ({"extra_cv": "0.3:0.1"}, "extra_cv must be"),
        ({"mnpl_prior": "0.2:0.8"}, "mnpl_prior must be"),
    ],
)
def test_impossible_priors_are_refused(settings, words):
    with pytest.raises(ParameterError, match=words):
        fitted("logistic", **settings)


@pytest.mark.parametrize("given", [0.1, "0.02:0.15"])
def test_process_error_in_the_back_calculation_matches_quadrature(given):
    case = Case([9000, 9000], [(0, 62_000, 0.1), (1, 38_000, 0.1), (2, 36_000, 0.1)])
    sds = [(1, given)] if given == 0.1 else uniform_nodes(0.02, 0.15, 4)
    plain = partial(backcalculation_quadrature, case, (3e4, 1.2e5), count=300, rates=4)
    expected = mixed(
        (u * v * w, plain(errors=(sd * x, sd * y)))
        for (u, sd), (v, x), (w, y) in product(sds, normal_nodes(15), normal_nodes(15))
    )
    result = run_method("bayes-backcalc", case.data(), case.year, process_sd=given, draws=40_000)
    assert_agrees(result, expected)
    assert result.part("process", "process_error")[0].value < 0


def test_every_option_at_once_is_fitted_and_projected():
    each = {"draws": 4000, "extra_cv": "0:0.2", "mnpl_prior": "0.5:0.7"}
    settings = {f"{name}.{own}": value for name in QUADRATURE for own, value in each.items()}
    settings |= {"logistic.sensitivity": True, "bayes-backcalc.process_sd": 0.02}
    data = with_early_kills(cv=0.2, error_group="early")
    done = run_plan(data, CASE.year, make_plan(data, ["risk"], settings))
    for name in QUADRATURE:
        now, *_, later = done["risk"].part("outlook", model=name, scenario="no-kill")
        assert now.value == pytest.approx(done[name].values["relative_size"], rel=0.02)
        assert now.value < later.value < 1.02
    scenarios = {row.dimensions["scenario"] for row in done["logistic"].part("sensitivity", "sensitivity_k")}
    assert {"mnpl_prior=0.5:0.6", "mnpl_prior=0.6:0.7"} <= scenarios


def test_the_back_calculation_multiplies_the_kills_and_draws_their_ranges():
    def historical(**fields):
        data = stock_data(
            survey(1906, 40_000, 0.01), *kills(1900, [3000.0] * 6, **fields), exploitation_start=1900
        )
        return run_method("backcalc", data, 1906, rmax=0, grid=False).headline("historical_size")

    assert historical(multiplier=2.0).value == pytest.approx(40_000 + 36_000)
    ranged = historical(lower=1000, upper=5000, error_group="all", multiplier=2.0)
    assert (ranged.lower, ranged.upper) == pytest.approx((52_000 + 1200, 100_000 - 1200), rel=0.003)


def test_risk_compares_the_counted_kill_and_projects_the_whole():
    data = replace(CASE.data(), kills=tuple(replace(kill, multiplier=1.5) for kill in CASE.data().kills))
    result = run_method("risk", data, CASE.year, years=5)
    assert (result.values["recent_kill"], result.values["kill_multiplier"]) == (100, 1.5)
    assert result.part("scenario", scenario="recent-kill")[0].value == 150
    assert "kills_multiplied" in codes(result)


def test_unseen_kills_count_when_they_overtake_a_survey():
    def flags(multiplier):
        data = stock_data(survey(2000, 1000, 0.1), *kills(2000, [60.0] * 4, multiplier=multiplier))
        return codes(run_method("average", data, 2004))

    assert "kills_since_survey" in flags(3.0) - flags(None)
