"""The world of the base case, from the stock's own record."""

from dataclasses import dataclass, replace
from statistics import median
from typing import Any

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.advice.determination import is_overruled
from assess.methods.advice.obstacles import METHOD_NAMES
from assess.methods.common import survey_rules
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.kills import mean_multiplier
from assess.methods.common.surveys import independent_surveys
from assess.methods.common.witness import Witness, witness
from assess.methods.engine.method import Context, Findings, SkipError
from assess.records.inputs import Survey
from assess.science.population.options import shape_at
from assess.science.reference_points import stock_mortality_limit
from assess.science.removals import recovery_factor
from assess.science.trials.loop import Stocks, World

MODELS = ("logistic", "age", "bayes-backcalc")
# Wade's.
_INTERVAL, _DEPLETION = 4, 0.3
_RECENT_SURVEYS = 6
_RECENT_KILL_YEARS = 10
_LONGEST_INTERVAL = 40
_MOST_OVERLAP = 0.8

_NO_CV = with_remedy(
    phrase("Needs a survey of absolute abundance, whose CV the simulated surveys take."),
    phrase("Load one, or set `cv`."),
)
_ONE_SURVEY = phrase(
    "The record shows no interval between surveys, so they are taken to be four years apart."
)
_LAPSED = phrase(
    "The trials assume a survey at intervals of {interval} years, but there has been none since {last}."
)
_COUNTS = phrase(
    "The latest figures are direct counts, which the trials do not use: they try a limit that is set from "
    "surveys."
)
_FROM_FIT = phrase("The stock's growth and relative size are the medians of {method}.")
_PRIOR_GROWTH = phrase("The data say little about growth, so the trials' rate is mostly the prior's.")
_NO_FIT = phrase(
    "No fitted model shows this stock's growth and depletion, so the trials are those of a stock like it, "
    "and no forecast."
)
_MULTIPLIED = phrase(
    "As in recent years, {factor:.2f} animals are taken to die for each that counts against the SML."
)
_FALLING = phrase("{fall} The trials assume that nothing else holds the stock back, and are too hopeful.")


@dataclass(frozen=True)
class Basis:
    """`rates` are each rule's limit as a share of Nmin, and `multiplier` the true kill over the limit.

    `stocks` are a sound fit's draws. `k` is in animals, and unknown with no survey.
    """

    world: World
    rates: dict[str, float]
    rmax: float
    multiplier: float
    k: float | None
    stocks: Stocks | None


def setting(context: Context, findings: Findings, name: str, otherwise: Any) -> Any:
    if context[name] is not None:
        return context[name]
    findings.derived[name] = otherwise
    return otherwise


def basis_of(context: Context, findings: Findings) -> Basis:
    surveys = independent_surveys((s for s in context.data.surveys if s.kind == "absolute"), findings)
    cv, interval = _schedule(surveys[-_RECENT_SURVEYS:], context, findings)
    usual = survey_rules.default_rmax(context.data.stock)
    seen = witness(context.data, context.year, None, Findings()) if surveys else None
    fit = _sound_fit(context, seen, findings) if context["r"] is None else None
    stocks = _stocks(fit) if fit else None
    typical = {"r": usual, "z": 1.0, "depletion": _DEPLETION}
    if stocks:
        medians = (round(float(np.median(own)), 4) for own in (stocks.r, stocks.z, stocks.start))
        typical = dict(zip(typical, medians, strict=True))
    r, z, start = (setting(context, findings, name, value) for name, value in typical.items())
    world, n = World(r, z, start, cv, cv, interval), surveys[-1].estimate if surveys else None
    if fit:
        n = fit.posterior.interval("n")[0]
        extra = np.median(fit.extra_cv)
        world = replace(world, true_cv=float(np.sqrt((1 + cv**2) * (1 + extra**2) - 1)) if extra else cv)
    if seen and (fall := seen.unexplained_fall(context.data.kills)):
        findings.flag("unexplained_fall", _FALLING, fall=fall)
    rmax, fr = _pbr_terms(context, findings, usual)
    rates = {"sml": stock_mortality_limit(1e6, context.year) / 1e6, "pbr": rmax / 2 * fr}
    as_fitted = context["z"] is None and context["depletion"] is None
    return Basis(
        world, rates, rmax, _multiplier(context, findings), n and n / start, stocks if as_fitted else None
    )


def _schedule(surveys: list[Survey], context: Context, findings: Findings) -> tuple[float, int]:
    if not surveys and context["cv"] is None:
        raise SkipError("no_survey", _NO_CV)
    findings.use(surveys)
    cv = setting(context, findings, "cv", median([s.relative_error for s in surveys] or [0]))
    gaps = np.diff(sorted({survey.year for survey in surveys}))
    if not gaps.size and context["interval"] is None:
        findings.assume("survey_interval", _ONE_SURVEY)
    usual = min(int(gaps.mean() + 0.5), _LONGEST_INTERVAL) if gaps.size else _INTERVAL
    interval = setting(context, findings, "interval", usual)
    last = surveys[-1].year_end if surveys else 0
    if any(survey.kind == "count" and survey.year_end > last for survey in context.data.surveys):
        findings.note("counts_not_tried", _COUNTS)
    elif surveys and context.year - last > max(interval, survey_rules.CURRENT_YEARS):
        findings.note("surveys_lapsed", _LAPSED, interval=interval, last=last)
    return cv, interval


def _sound_fit(context: Context, seen: Witness | None, findings: Findings) -> Fit | None:
    for name in (name for name in MODELS if name in context.handovers):
        result = context.earlier[name]
        informed = not result.values["mostly_prior"] and result.values["determination"] != "undetermined"
        if result.status == "ok" and informed and not (seen and is_overruled(result, context.data, seen)):
            findings.headline("fitted_by", name)
            findings.assume("from_fit", _FROM_FIT, method=METHOD_NAMES[name])
            rate = "r" if "r" in result.values else "lambda_max"
            (overlap,) = result.part("parameters", "parameters_overlap", parameter=rate)
            if (overlap.value or 0) > _MOST_OVERLAP:
                findings.note("growth_from_prior", _PRIOR_GROWTH)
            return context.handovers[name]
    findings.note("no_sound_fit", _NO_FIT)
    return None


def _stocks(fit: Fit) -> Stocks:
    """z is the one that gives the fit's MNPL, whatever its model. Neighbouring draws are often copies."""
    sample = fit.posterior.sample
    r = sample["r"] if "r" in sample else sample["lambda_max"] - 1
    order = np.argsort(np.arange(r.size) * 0.6180339887 % 1)
    return Stocks(r[order], shape_at(sample["mnpl"][order]), sample["relative_size"][order])


def _pbr_terms(context: Context, findings: Findings, usual: float) -> tuple[float, float]:
    known = context.earlier["pbr"].values if "pbr" in context.earlier else {}
    rmax = max(known.get("rmax") or usual, context["r"] or 0)
    fr = known.get("fr") or recovery_factor(context.data.stock.designation == "endangered", None)
    return setting(context, findings, "rmax", rmax), setting(context, findings, "fr", fr)


def _multiplier(context: Context, findings: Findings) -> float:
    recent = [kill for kill in context.data.kills if kill.year >= context.year - _RECENT_KILL_YEARS]
    if (multiplier := mean_multiplier(recent)) != 1:
        findings.use(recent)
        findings.assume("kills_multiplied", _MULTIPLIED, factor=multiplier)
    return multiplier
