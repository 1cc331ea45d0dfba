"""Stores each detection function with its histogram, its curve and its goodness of fit."""

import math
from typing import Any

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase, plural
from assess.methods.engine.method import Context, Findings
from assess.methods.transect.distances import shared_edges
from assess.methods.transect.survey import ALL, Survey
from assess.science import detection
from assess.science.bracketing import Array
from assess.science.detection import KEYS, Fit, Key

FEWEST_SIGHTINGS = 40
FEWEST_TO_COMPARE = 20
POOR_FIT = 0.01
_ROUNDING = 1e-9

_THE_FUNCTION = phrase("The detection function")
_OF_POOL = phrase("The detection function of {pool}")
_FEW = with_remedy(
    plural("{which} rests on only one sighting.", "{which} rests on only {count} sightings."),
    phrase("Pool more strata or years."),
)
_POOR_FIT = with_remedy(
    phrase("{which} fits the distances poorly (χ² {statistic:.1f}, {freedom} degrees of freedom)."),
    phrase("Look for rounded distances, and try the other key or a shorter truncation."),
)
_STRATA_DIFFER = with_remedy(
    phrase("{which} pools strata in which detection differs, which can bias abundance."),
    phrase("Separate them with transect.pooling."),
)
_SPIKE = with_remedy(
    phrase("{which} has no shoulder: the fit rests on a bound."),
    phrase(
        "Look for distances rounded to zero, or a truncation far beyond the sightings, and compare the other "
        "key."
    ),
)
_UNCONVERGED = with_remedy(
    phrase("{which} did not converge."), phrase("Try the other key or another truncation.")
)


def spread_of(resampled: Array) -> float | None:
    """The standard deviation. Resamples that are all alike, as with one leg, have measured nothing."""
    spread = float(resampled.std(ddof=1))
    return None if spread < _ROUNDING * resampled.mean() else spread


def limits_of(resampled: Array) -> dict[str, Any]:
    if spread_of(resampled) is None:
        return {}
    lower, upper = np.quantile(resampled, [0.025, 0.975])
    return {"lower": lower, "upper": upper}


def add_detection(
    survey: Survey, pool: int, fit: Fit, resampled: Array, context: Context, findings: Findings
) -> None:
    key, truncation, name = KEYS[context["key"]], survey.design.truncation, survey.pools[pool]
    at: dict[str, Any] = {"stratum": name}
    fractions = survey.design.distance[survey.design.pool == pool] / truncation
    count, probability = len(fractions), float(fit.probability)
    test = _add_histogram(fractions, fit, truncation, context, findings, at)
    alike = _strata_alike(survey, pool, key)
    log_likelihood = float(fit.log_likelihood) - _count_exact(fractions) * math.log(truncation)
    findings.add("fit", "fit_key", context["key"], **at)
    findings.add("fit", "fit_detection_probability", probability, **limits_of(resampled), **at)
    facts = {
        "sightings": count,
        "scale": math.exp(fit.parameters[0]) * truncation,
        "shape": math.exp(fit.parameters[1]) if key.parameter_count == 2 else None,
        "effective_half_width": probability * truncation,
        "f0": 1 / (probability * truncation),
        "log_likelihood": log_likelihood,
        "aic": 2 * key.parameter_count - 2 * log_likelihood,
        "chi_square": test.statistic,
        "degrees_of_freedom": test.degrees_of_freedom,
        "p_value": test.p_value,
        "pooling_p_value": alike,
    }
    for quantity, value in facts.items():
        findings.add("fit", f"fit_{quantity}", value, **at)
    along = np.linspace(0, 1, 101)
    for fraction, g in zip(along, detection.detection(key, fit.parameters, along), strict=True):
        findings.add("curve", "curve_detection", g, distance=fraction * truncation, **at)
    which = _THE_FUNCTION if name == ALL else _OF_POOL.format(pool=name)
    if count < FEWEST_SIGHTINGS:
        findings.flag("few_sightings", _FEW, which=which, count=count)
    if test.p_value < POOR_FIT:
        findings.flag(
            "poor_fit", _POOR_FIT, which=which, statistic=test.statistic, freedom=test.degrees_of_freedom
        )
    if alike < POOR_FIT and len(survey.strata) > 1:
        findings.flag("strata_differ", _STRATA_DIFFER, which=which)
    if detection.is_spiked(key, fit.parameters):
        findings.flag("no_shoulder", _SPIKE, which=which)
    if not fit.converged:
        findings.flag("not_converged", _UNCONVERGED, which=which)


def _count_exact(fractions: Array) -> int:
    return len(fractions) if fractions.ndim == 1 else int((fractions[:, 0] == fractions[:, 1]).sum())


def _strata_alike(survey: Survey, pool: int, key: Key) -> float:
    """The p-value for one function across the pool's well-sampled strata, or NaN with fewer than two."""
    design, strata = survey.design, np.array([row.stratum for row in survey.sightings])
    samples = (
        design.distance[(design.pool == pool) & (strata == name)] for name in sorted(set(strata) - {""})
    )
    large = [sample / design.truncation for sample in samples if len(sample) >= FEWEST_TO_COMPARE]
    return detection.same_function_p_value(key, large) if len(large) > 1 else math.nan


def _add_histogram(
    fractions: Array, fit: Fit, truncation: float, context: Context, findings: Findings, at: dict[str, Any]
) -> detection.ChiSquare:
    key, count = KEYS[context["key"]], len(fractions)
    if _count_exact(fractions) < count:
        edges = shared_edges(fractions)
    else:
        bins = context["bins"] or min(max(round(2 / 3 * math.sqrt(count)), 5), 20)
        edges = np.arange(bins + 1) / bins
    # A distance recorded exactly on an edge goes in the farther bin, in any unit.
    middles = fractions.reshape(count, -1).mean(axis=1) + 1e-10
    observed = np.bincount(np.searchsorted(edges[1:-1], middles), minlength=len(edges) - 1)
    expected = count * np.diff(detection.area_under(key, fit.parameters, edges)) / fit.probability
    columns = {
        "from": edges[:-1] * truncation,
        "to": edges[1:] * truncation,
        "observed": observed,
        "expected": expected,
        "detection": observed / np.diff(edges) * fit.probability / count,
    }
    for name, values in columns.items():
        for middle, value in zip((edges[:-1] + edges[1:]) / 2 * truncation, values, strict=True):
            findings.add("histogram", f"histogram_{name}", value, distance=middle, **at)
    return detection.chi_square(observed.astype(float), expected, key.parameter_count)
