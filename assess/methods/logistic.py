"""The Bayesian logistic model that the 2005 technical meeting recommended."""

from functools import partial

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.fitted import parameters
from assess.methods.common.fitted.assessment import assess_with
from assess.methods.common.fitted.checks import MOST_COLLAPSED
from assess.methods.common.fitted.fit import Fit, if_shaped, left_at_default, posterior_of
from assess.methods.common.fitted.history import capacity_prior, depletion_prior, history
from assess.methods.common.fitted.options import check_growth_prior, growth_prior, options_for
from assess.methods.common.fitted.process import examine_process
from assess.methods.common.fitted.results import summarise
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.engine.parameters import number
from assess.science.population import weights
from assess.science.population.logistic import FLOOR, PROCESS_VARIANCE, Logistic, process_errors, project
from assess.science.population.priors import InverseGamma, Marginal

_COLLAPSE = with_remedy(
    phrase(
        "The kills are more than the stock can bear: with probability {p:.2f} they wipe it out, and the "
        "model then holds it at 0.1% of K."
    ),
    phrase("Check the kills and the surveys, and their units."),
)
_PROCESS_ERROR = (
    number("precision_shape", PROCESS_VARIANCE.shape, "The shape of the gamma prior on 1/sigma2.", 1, 100),
    number(
        "precision_rate",
        PROCESS_VARIANCE.rate,
        "The rate of that prior. The defaults put sigma between 0.04 and 0.08 with 80% probability; "
        "four times the rate doubles sigma.",
        1e-5,
        10,
    ),
)


def fit_model(context: Context, findings: Findings) -> Fit:
    past = history("logistic", context, findings)
    model = Logistic(
        past.observations,
        z=context["z"],
        k=capacity_prior(context, past, findings),
        r=growth_prior(context.parameters, "r_prior"),
        initial_depletion=depletion_prior(context, past, findings),
        sigma2=InverseGamma(context["precision_shape"], context["precision_rate"]),
        options=options_for(context, past, findings),
    )
    priors: dict[str, Marginal] = {"k": model.k, "r": model.r, "sigma2": model.sigma2.tabulated()}
    if model.initial_depletion:
        priors["initial_depletion"] = model.initial_depletion
    defaults = left_at_default(context, parameters.R_PRIOR, _PROCESS_ERROR[1])
    return Fit(
        past,
        model,
        posterior_of(model, context),
        priors | model.options.reported,
        partial(project, model.z),
        defaults,
        partial(process_errors, past.observations, model.z, FLOOR),
        if_shaped(r=model.r),
    )


def _examine(fit: Fit, context: Context, findings: Findings) -> dict[str, float]:
    posterior = fit.posterior
    collapsed = weights.mean(posterior.draws["collapsed"], posterior.weights)
    if collapsed > MOST_COLLAPSED:
        findings.flag("kills_exceed_stock", _COLLAPSE, p=collapsed)
    sigma2 = posterior.sample["sigma2"]
    p_values = {"process_variance": 1 - float(fit.priors["sigma2"].position(sigma2).mean())}
    return p_values | examine_process(fit, np.sqrt(sigma2), context, findings)


METHOD = Method(
    name="logistic",
    title=phrase("Logistic model"),
    description="Nmin and depletion from a Bayesian logistic model with process and survey error.",
    order=30,
    parameters=(
        parameters.shape(1.0),
        parameters.R_PRIOR,
        *parameters.R_SHAPE,
        parameters.K_PRIOR,
        parameters.INITIAL_DEPLETION,
        *_PROCESS_ERROR,
        parameters.START_YEAR,
        *parameters.COMMON,
    ),
    run=partial(assess_with, fit_model, _examine),
    corrections=(parameters.FALLING_STOCKS, parameters.EXACT_KILLS, AREAS_ADDED),
    check=partial(check_growth_prior, "logistic", "r_prior"),
    summarise=summarise,
)
