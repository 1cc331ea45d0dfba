"""An age-structured model of the family that the 2005 technical meeting used."""

from collections.abc import Mapping
from functools import partial
from typing import Any, cast

import numpy as np

from assess.errors import ParameterError
from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.age.composition import age_samples, store_composition
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.fitted import parameters
from assess.methods.common.fitted.assessment import assess_with
from assess.methods.common.fitted.checks import check_survival
from assess.methods.common.fitted.fit import Fit, if_shaped, left_at_default, posterior_of
from assess.methods.common.fitted.history import capacity_prior, depletion_prior, history
from assess.methods.common.fitted.options import check_growth_prior, growth_prior, options_for
from assess.methods.common.fitted.results import summarise
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.engine.parameters import integer, interval, number, numbers
from assess.science.population.age import AgeModel, composition_check, maximum_likelihood
from assess.science.population.life_history import MOST_BIRTHS, LifeHistory
from assess.science.population.priors import Marginal, Uniform

_GROWTH = interval(
    "lambda_prior", (1.0, 1.08), "The range of the prior on the maximum yearly growth factor.", 1, 1.3
)
_LIFE_HISTORY = (
    integer("age_at_maturity", 9, "The age at sexual maturity. First birth is a year later.", 1, 40),
    number("calf_survival", 0.8, "Survival through the first year.", 0.05, 1),
    interval("adult_survival_prior", (0.93, 0.99), "The uniform prior on survival from age 1.", 0.5, 0.999),
)
_SPINNER = phrase(
    "The life history is that of a spinner dolphin (Wade 1993): maturity at 9 years, calf survival 0.80, and "
    "adult survival within 0.03 of 0.96."
)
_NOT_A_DOLPHIN = with_remedy(
    phrase("The stock is no cetacean, yet the life history is a dolphin's."),
    phrase(
        "Set `age_at_maturity`, `calf_survival`, `adult_survival_prior` and `lambda_prior` for this species."
    ),
)
_OWN = phrase(
    "The life history has maturity at {age} years, calf survival {calf:g}, and adult survival from {low:g} "
    "to {high:g}."
)
_NOT_IDENTIFIED = phrase(
    "The maximum-likelihood fit has more parameters than data, so others may fit as well."
)


def _life_history(values: Mapping[str, Any]) -> LifeHistory:
    given = np.array(values["selectivity"], dtype=float)
    by_age = np.pad(given, (0, values["age_at_maturity"] + 2 - given.size), mode="edge")
    return LifeHistory(values["calf_survival"], values["z"], by_age / by_age.max())


def _check(values: Mapping[str, Any]) -> None:
    check_growth_prior("age", "lambda_prior", values)
    ages = values["age_at_maturity"] + 2
    if len(values["selectivity"]) > ages or not any(values["selectivity"]):
        raise ParameterError(
            f"age.selectivity takes at most {ages} numbers, for ages 0 to {ages - 1}, not all zero."
        )
    fewest = _life_history(values).births(
        values["lambda_prior"][0], np.array(values["adult_survival_prior"][1])
    )
    if fewest >= MOST_BIRTHS:
        raise ParameterError(
            f"This life history needs at least {fewest:.2f} births per breeding animal a year, and more than "
            f"{MOST_BIRTHS} is impossible. Lower age.lambda_prior or age.age_at_maturity, or raise "
            "age.calf_survival or age.adult_survival_prior."
        )


def fit_model(context: Context, findings: Findings) -> Fit:
    past, life = history("age", context, findings), _life_history(context.parameters)
    low, high = context["adult_survival_prior"]
    spinner = len(left_at_default(context, *_LIFE_HISTORY)) == len(_LIFE_HISTORY)
    stated = {"age": context["age_at_maturity"], "calf": life.calf_survival, "low": low, "high": high}
    findings.assume("life_history", _SPINNER if spinner else _OWN, **stated)
    if spinner and context.data.stock.taxon not in (None, "cetacean"):
        findings.flag("dolphin_defaults", _NOT_A_DOLPHIN)
    model = AgeModel(
        past.observations,
        life,
        k=capacity_prior(context, past, findings),
        lambda_max=growth_prior(context.parameters, "lambda_prior"),
        adult_survival=Uniform(low, high),
        initial_depletion=depletion_prior(context, past, findings),
        samples=age_samples(context, past.first_year, life.selectivity, findings),
        options=options_for(context, past, findings),
    )
    priors: dict[str, Marginal] = {"k": model.k, **model.possible_priors()}
    if model.initial_depletion:
        priors["initial_depletion"] = model.initial_depletion
    posterior = posterior_of(model, context)
    defaults = left_at_default(context, _GROWTH, *(_LIFE_HISTORY if spinner else ()))
    return Fit(
        past,
        model,
        posterior,
        priors | model.options.reported,
        lambda sample, kills, rng: model.project(sample, kills),
        defaults,
        shaped=if_shaped(lambda_max=model.lambda_max),
    )


def _examine(fit: Fit, context: Context, findings: Findings) -> dict[str, float]:
    model = cast(AgeModel, fit.model)
    check_survival(fit, findings)
    _store_maximum_likelihood(model, fit, context, findings)
    if not model.samples:
        return {}
    expected = model.expected_composition(fit.posterior.sample)
    for sample, shares in zip(model.samples, expected, strict=True):
        store_composition(sample, shares, fit.history.first_year, findings)
    return {"composition": composition_check(model.samples, expected, context.rng)}


def _store_maximum_likelihood(model: AgeModel, fit: Fit, context: Context, findings: Findings) -> None:
    best, seen = maximum_likelihood(model, fit.posterior.sample, context.rng), model.observations
    for name in fit.priors:
        findings.headline(f"ml_{name}", best[name])
    for name in ("n", "relative_size"):
        findings.headline(f"ml_{name}", best[name], year=context.year)
    findings.headline("ml_deviance", -2 * best["log_likelihood"])
    data = seen.times.size - len(seen.indices) + sum(sample.counts.size - 1 for sample in model.samples)
    findings.headline("ml_identified", data >= len(fit.priors))
    if data < len(fit.priors):
        findings.note("ml_not_identified", _NOT_IDENTIFIED)


METHOD = Method(
    name="age",
    title=phrase("Age-structured model"),
    description="Nmin and depletion from an age-structured model, fitted to surveys and the kill's ages.",
    order=40,
    parameters=(
        parameters.shape(2.39),
        _GROWTH,
        *parameters.prior_shape("lambda_prior", 1, 1.3),
        *_LIFE_HISTORY,
        numbers(
            "selectivity",
            (0.0, 1.0),
            "The relative risk of being killed at ages 0, 1, 2, ... The last number holds for all older "
            "ages.",
            0,
        ),
        number("effective_n", 50.0, "The largest effective size of an age sample that states none.", 1, 1e6),
        parameters.K_PRIOR,
        parameters.INITIAL_DEPLETION,
        parameters.START_YEAR,
        *parameters.COMMON,
    ),
    run=partial(assess_with, fit_model, _examine),
    corrections=(parameters.FALLING_STOCKS, parameters.EXACT_KILLS, AREAS_ADDED),
    summarise=summarise,
    check=_check,
)
