"""The steps that every fitted model goes through."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import replace
from functools import partial

from assess.methods.common import survey_rules
from assess.methods.common.fitted import checks, refits, results
from assess.methods.common.fitted.dolphin_defaults import check_trend
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.hindcast import hindcast
from assess.methods.engine.method import Context, Findings
from assess.science.population.diagnostics import survey_checks

# Stores what only one model has, and returns the p-values of its own predictive checks.
Examiner = Callable[[Fit, Context, Findings], dict[str, float]]


def assess_with(fitter: refits.Fitter, examine: Examiner, context: Context, findings: Findings) -> None:
    unused = replace(context, rng=deepcopy(context.rng))
    fit = fitter(context, findings)
    results.store_headlines(fit, context, findings)
    checks.check_sampler(fit.posterior, context, findings)
    checks.weigh_priors(fit, context, findings)
    seen = fit.history.observations
    p_values = survey_checks(seen, fit.log_n[seen.times], fit.posterior.sample, context.rng)
    p_values |= examine(fit, context, findings)
    checks.check_predictions(p_values, findings)
    checks.check_bounds(fit, findings)
    survey_rules.flag_if_outdated(fit.history.surveys, context.year, findings)
    survey_rules.flag_if_uninformative(fit.history.surveys, findings)
    check_trend(fit, findings)
    results.store_trajectory(fit, findings)
    results.store_residuals(fit, findings, context.rng)
    results.store_priors(fit, findings)
    results.store_kills(fit, findings)
    if context["retrospective"]:
        refits.retrospective(fitter, fit, unused, findings)
    if context["sensitivity"]:
        refits.sensitivity(fitter, fit, unused, findings)
    if context["hindcast"]:
        hindcast(partial(refits.predict, fitter), fit.history.surveys, unused, findings)
    findings.handover = fit
