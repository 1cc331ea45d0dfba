"""Bayesian back-calculation, fitted to every survey and index."""

from functools import partial
from typing import cast

import numpy as np

from assess import ceilings
from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.fitted import parameters
from assess.methods.common.fitted.assessment import assess_with
from assess.methods.common.fitted.checks import check_survival
from assess.methods.common.fitted.fit import Fit, if_shaped, left_at_default, posterior_of
from assess.methods.common.fitted.history import History, at_widest, history
from assess.methods.common.fitted.options import check_growth_prior, growth_prior, options_for
from assess.methods.common.fitted.process import examine_process
from assess.methods.common.fitted.results import spread, summarise
from assess.methods.common.kills import require_complete_history
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import choice, integer, interval
from assess.science.population.backcalculation import Backcalculation
from assess.science.population.logistic import process_errors, project
from assess.science.population.priors import Uniform

_TARGET_OUTSIDE = with_remedy(
    phrase("Needs a target year from {first} to {last}, the years that the data cover, and not {target}."),
    phrase("Change `target_year`."),
)
_UNSOLVABLE = with_remedy(
    phrase(
        "Over so long a history, abundance is too sensitive to K for K to be solved at the higher growth "
        "rates, which are therefore left out."
    ),
    phrase("Use the logistic model."),
)


def fit_model(context: Context, findings: Findings) -> Fit:
    require_complete_history(context.data)
    past = history("bayes-backcalc", context, findings)
    target_time = _target_year(context, past, findings) - past.first_year
    r, target_n = growth_prior(context.parameters, "r_prior"), _abundance_prior(context, past, findings)
    options, given = options_for(context, past, findings), context["process_sd"]
    sd = Uniform(*given) if isinstance(given, tuple | list) else float(given)
    model = Backcalculation(past.observations, context["z"], r, target_n, target_time, options, sd)
    priors = {"r": r, "target_n": target_n, **options.reported}
    if isinstance(sd, Uniform):
        priors["process_sd"] = sd
    return Fit(
        past,
        model,
        posterior_of(model, context),
        priors,
        partial(project, model.z),
        left_at_default(context, parameters.R_PRIOR),
        partial(process_errors, past.observations, model.z, 1e-300) if sd else None,
        if_shaped(r=r),
    )


def _target_year(context: Context, past: History, findings: Findings) -> int:
    target = context["target_year"]
    if target is None:
        target = findings.derived["target_year"] = past.surveys[past.observations.latest_absolute].year
    if not past.first_year <= target <= context.year:
        raise SkipError(
            "target_year", _TARGET_OUTSIDE, first=past.first_year, last=context.year, target=target
        )
    return target


def _abundance_prior(context: Context, past: History, findings: Findings) -> Uniform:
    bounds, shape = context["n_prior"], context["n_prior_shape"]
    if shape is None:
        shape = findings.derived["n_prior_shape"] = "uniform" if bounds else "log-uniform"
    if bounds is None:
        bounds = findings.derived["n_prior"] = at_widest(context, past).abundance_range()
    return Uniform(bounds[0], bounds[1], log=shape == "log-uniform")


def _examine(fit: Fit, context: Context, findings: Findings) -> dict[str, float]:
    lowest = fit.years[int(np.median(fit.log_n, axis=1).argmin())]
    findings.headline("lowest_n", **spread(fit.posterior.interval("lowest_n")), year=lowest)
    check_survival(fit, findings)
    if not cast(Backcalculation, fit.model).solvable(fit.posterior.interval("target_n")[0]):
        findings.flag("capacity_unsolved", _UNSOLVABLE)
    sigma = fit.posterior.sample.get("process_sd")
    return {} if sigma is None else examine_process(fit, sigma, context, findings)


METHOD = Method(
    name="bayes-backcalc",
    title=phrase("Bayesian back-calculation"),
    description="Nmin and depletion from a back-calculation fitted to every survey and index.",
    order=50,
    parameters=(
        parameters.shape(2.39),
        parameters.R_PRIOR,
        *parameters.R_SHAPE,
        interval(
            "n_prior",
            None,
            "The prior on abundance in target_year. By default it is wide and scaled to the data.",
            1,
            1e15,
        ),
        choice(
            "n_prior_shape",
            None,
            "By default n_prior is uniform if it is given, and otherwise log-uniform.",
            "uniform",
            "log-uniform",
        ),
        integer(
            "target_year",
            None,
            "The year that n_prior refers to. By default, that of the latest survey of absolute abundance.",
            ceilings.FIRST_YEAR,
            ceilings.LAST_YEAR,
        ),
        parameters.fixed_or_estimated(
            "process_sd", "The standard deviation of the yearly error in ln N.", (0.0, 0.05), 0.2
        ),
        *parameters.COMMON,
    ),
    run=partial(assess_with, fit_model, _examine),
    corrections=(parameters.FALLING_STOCKS, parameters.EXACT_KILLS, AREAS_ADDED),
    check=partial(check_growth_prior, "bayes-backcalc", "r_prior"),
    summarise=summarise,
)
