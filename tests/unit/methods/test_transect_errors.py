"""Binned distances, the two standard errors, and surveys that cannot give one."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize

from assess.methods.transect import METHOD
from assess.records.inputs import Sighting
from benchmarks.transect_errors import estimates
from tests.helpers.data import codes, read_csv, shared_file
from tests.helpers.reproduction import message, part_values
from tests.helpers.transects import hazard_rate, leg, sightings, stratum
from tests.unit.methods.test_transect import DISTANCES, run, small_survey

EDGES, COUNTS = (0, 0.5, 1, 2, 3, 5), (30, 28, 35, 12, 6)


def binned(edges=EDGES, counts=COUNTS):
    bins = zip(edges, edges[1:], counts, strict=False)
    return [row for a, b, n in bins for row in sightings([(a + b) / 2] * n, distance_begin=a, distance_end=b)]


@pytest.mark.parametrize("exact", [[], DISTANCES[:20]])
def test_a_binned_fit_matches_a_direct_maximum_of_the_likelihood(exact):
    def area(begin, end, logs):
        return quad(hazard_rate, begin, end, args=tuple(np.exp(logs)))[0]

    def cost(logs):
        masses = [area(a, b, logs) for a, b in pairwise(EDGES)]
        seen = np.log(masses) @ COUNTS + np.log(hazard_rate(np.array(exact), *np.exp(logs))).sum()
        return (sum(COUNTS) + len(exact)) * np.log(area(0, 5, logs)) - seen

    best = minimize(cost, [0.5, 1], method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10})
    fit = part_values(run(*binned(), *sightings(exact)), "fit")
    assert (fit["scale"], fit["shape"]) == pytest.approx(np.exp(best.x), rel=1e-4)
    assert fit["log_likelihood"] == pytest.approx(-best.fun)


def test_the_histogram_keeps_the_surveys_bins_and_a_truncation_never_splits_one():
    result = run(*binned(), truncation=4)
    assert (result.values["truncation"], "truncation_at_edge" in codes(result)) == (3, True)
    assert [row.value for row in result.part("histogram", "histogram_observed")] == list(COUNTS[:4])


def test_two_bins_can_fit_one_parameter_but_not_two():
    assert codes(run(*binned((0, 2, 5), (30, 9)))) == {"too_few_bins"}
    assert run(*binned((0, 2, 5), (30, 9)), key="half-normal").status != "skipped"


def test_bins_that_begin_off_the_trackline_are_flagged():
    assert message(run(*binned(EDGES[1:], COUNTS[1:])), "no_near_bin").kind == "flag"


def test_one_leg_gives_no_error_for_its_stratum_or_the_total():
    lone = [stratum("b", 500), leg("b", 0, 240), *sightings(DISTANCES, "b", 0, size=1)]
    for rows in (lone, [*small_survey(), *lone]):
        result = run(*rows)
        assert [result.values.get(name) for name in ("se", "cv", "analytic_cv")] == [None] * 3
        assert (result.headline("n").lower, result.part("strata", "strata_cv")[-1].value) == (None, None)
        assert ("one_leg" in codes(result), "with no CV" in METHOD.summarise(result)[0]) == (True, True)


def test_a_truncation_in_metres_is_flagged():
    rows = [replace(r, distance=r.distance / 100) if isinstance(r, Sighting) else r for r in small_survey()]
    assert "50 km, is far beyond" in message(run(*rows, truncation=50), "truncation_far").text.en
    assert "truncation_far" not in codes(run(*rows, truncation=0.05))


def test_the_analytic_cv_adds_the_variance_between_legs_to_that_of_detection():
    values = run(*small_survey()).values
    between = np.std([20, 20, 20, 0], ddof=1) / 2 / 15
    detection = values["detection_probability_analytic_se"] / values["detection_probability"]
    assert values["analytic_cv"] == pytest.approx(np.hypot(between, detection), rel=1e-4)


def test_the_dolphin_sightings_give_the_published_analytic_error():
    distances = [row["distance"] for row in read_csv(shared_file("data/dolphin_sightings.csv"))]
    se = run(*sightings(distances)).values["detection_probability_analytic_se"]
    assert se == pytest.approx(0.036, abs=0.0005)


def test_a_few_resamples_with_no_shoulder_do_not_set_the_cv():
    near = [0, 0, 0.01, 0.02, 0.03, 0.05, 0.1, 0.3]
    rows = [stratum("a", 5000), *(leg("a", at, 100) for at in range(13)), *sightings(near, "a", 12, size=1)]
    rows += [row for at in range(12) for row in sightings(DISTANCES[at::12], "a", at, size=1)]
    cvs = [run(*rows, seed=seed, bootstraps=1000).values["cv"] for seed in range(5)]
    assert max(cvs) < 1.25 * min(cvs)


@pytest.mark.parametrize("bins", [None, 6])
def test_both_errors_match_the_spread_of_simulated_surveys(bins):
    n, bootstrap, analytic = estimates(60, bins).T
    assert n.mean() == pytest.approx(1, abs=3 * n.std() / 60**0.5)
    assert [bootstrap.mean(), analytic.mean()] == pytest.approx([n.std()] * 2, rel=0.25)
