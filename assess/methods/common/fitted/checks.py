"""Reasons to doubt a fit: the sampler, the priors, and data that the model could not have given."""

import math
from collections.abc import Mapping

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import Number, Text, join, phrase, phrase_for
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.fitted.parameters import UNKNOWN_DEPLETION
from assess.methods.engine.method import Context, Findings
from assess.science.population import diagnostics
from assess.science.population.posterior import Posterior
from assess.science.population.priors import Uniform
from assess.science.population.sampler import PROMISED_ERROR
from assess.science.reference_points import determination

WORST_ERROR = 0.01
LEAST_P_VALUE = 0.01
MOST_COLLAPSED = 0.05

_SAMPLER = with_remedy(
    phrase(
        "The sampler failed its checks even with extra effort (effective draws: {ess:,.0f}; Pareto k: "
        "{k:.2f}), so these numbers may be wrong."
    ),
    phrase("Look for surveys that conflict with the kills, or ask for more draws."),
)
_BARELY_SURVIVES = with_remedy(
    phrase(
        "The kills are about as many as the stock can bear: with probability {p:.2f} it falls under two "
        "animals, or ends under one year's kill. The result then hangs on the kills being exact."
    ),
    phrase("Check them, the surveys and their units."),
)
_MORE_PRECISE = phrase("Set `sampling=sobol`, or ask for more draws.")
_IMPRECISE = with_remedy(phrase("Nmin has a Monte Carlo error of {error:.2%}."), _MORE_PRECISE)
_MOSTLY_PRIOR = phrase("This option is mostly prior: the data do not show how fast the stock is growing.")
_MORE_DATA = {True: phrase("More surveys would."), False: phrase("More surveys, or the early kills, would.")}
_UNDETERMINED = phrase(
    "Depletion is undetermined: relative size owes more to the priors than to the data (prior share "
    "{share:.0%})."
)
_BORDERLINE = with_remedy(
    phrase(
        "The probability of being below MNPL, {p:.3f}, is within Monte Carlo error of the threshold, so "
        "another seed could change the determination."
    ),
    _MORE_PRECISE,
)
_PRESSES = phrase("The posterior of {name} presses on the {side} bound of its prior, {bound}. {advice}")
_SIDES = {False: phrase("lower"), True: phrase("upper")}
_WIDEN = with_remedy(
    phrase("The result depends on that bound."), phrase("Widen `{setting}` unless it is known to hold.")
)
_NO_GROWTH = phrase("The stock shows little or no growth, and the model cannot decline without kills.")
_AT_CAPACITY = phrase("The stock may have begun at or above carrying capacity.")
_NATURAL_BOUNDS: dict[tuple[str, float], Text] = {
    ("r", 0): _NO_GROWTH,
    ("lambda_max", 1): _NO_GROWTH,
    ("initial_depletion", 1): _AT_CAPACITY,
}
_BOUNDED = {
    "k": (phrase("K"), "k_prior"),
    "target_n": (phrase("abundance in the target year"), "n_prior"),
    "r": (phrase("r"), "r_prior"),
    "lambda_max": (phrase("the maximum growth rate"), "lambda_prior"),
    "adult_survival": (phrase_for("with its article", "adult survival"), "adult_survival_prior"),
    "extra_cv": (phrase("the surveys' extra CV"), "extra_cv"),
    "process_sd": (phrase("the process error"), "process_sd"),
    "initial_depletion": (
        phrase("the first year's relative size"),
        "initial_depletion",
    ),
}
_ERRORS = ("extra_cv", "process_sd")
_CONFLICT = with_remedy(
    phrase(
        "The data pull {name} to {median:.3f}, outside the 95% limits of its prior, {low:.3f} to {high:.3f}."
    ),
    phrase("Check the prior, or widen it."),
)
_MISFIT = with_remedy(
    phrase("The data contradict the model: {faults} (posterior predictive p = {p:.3f})."),
    phrase("Check the data and the CVs, look for kills not on record, or prefer a method that fits."),
)
_FAULTS = {
    "survey_spread": phrase("the surveys stray further than their CVs allow"),
    "survey_outlier": phrase("at least one survey lies far from the fit"),
    "survey_runs": phrase("the residuals come in runs"),
    "process_drift": phrase("the stock keeps changing in a way that growth and kills do not explain"),
    "process_jump": phrase("abundance jumps within one year"),
    "process_variance": phrase("the process error is larger than its prior allows"),
    "composition": phrase("the kill's age composition does not fit the selectivity and life history"),
}


def check_sampler(posterior: Posterior, context: Context, findings: Findings) -> None:
    error = posterior.nmin_error
    if not posterior.reliable:
        findings.flag("sampler_failed", _SAMPLER, ess=posterior.least_ess, k=posterior.pareto_k)
    elif error > PROMISED_ERROR:
        accepted = context["draws"] is not None and error <= WORST_ERROR
        (findings.note if accepted else findings.flag)("nmin_imprecise", _IMPRECISE, error=error)


def check_survival(fit: Fit, findings: Findings) -> None:
    """A model with no process error keeps only the stocks that survive, however narrowly."""
    last_kill = fit.history.observations.kills[-1:].sum()
    narrow = (fit.log_n.min(axis=0) < math.log(2)) | (fit.posterior.sample["n"] < last_kill)
    if narrow.mean() > MOST_COLLAPSED:
        findings.flag("kills_exceed_stock", _BARELY_SURVIVES, p=float(narrow.mean()))


def weigh_priors(fit: Fit, context: Context, findings: Findings) -> None:
    """Decide whether the option is mostly prior, and whether the fit can speak to depletion."""
    depletion = fit.priors.get("initial_depletion")
    unknown = depletion if isinstance(depletion, Uniform) else Uniform(*UNKNOWN_DEPLETION)
    rate = "r" if "r" in fit.priors else "lambda_max"
    z = fit.posterior.interval("z")[0] if "mnpl" in fit.priors else context["z"]
    of_size, of_growth = diagnostics.prior_shares(fit.posterior, fit.priors, rate, z, unknown)
    findings.headline("growth_prior_share", of_growth)
    findings.headline("relative_size_prior_share", of_size)
    since = fit.history.observations.times[-1]
    carried = diagnostics.carried_share(fit.posterior, fit.priors, fit.log_n[since], fit.log_n[-1])
    findings.headline("carried_prior_share", carried)
    findings.headline("mostly_prior", max(of_growth, carried) > 0.5)
    if max(of_growth, carried) > 0.5:
        findings.note("mostly_prior", with_remedy(_MOSTLY_PRIOR, _MORE_DATA[fit.history.complete]))
    finding = determination(fit.posterior.p_below_mnpl, context["threshold"])
    if of_size > 0.5:
        finding = "undetermined"
        findings.note("status_undetermined", _UNDETERMINED, share=of_size)
    elif fit.posterior.margin(context["threshold"]) < 2:
        findings.note("determination_borderline", _BORDERLINE, p=fit.posterior.p_below_mnpl)
    findings.headline("determination", finding, year=context.year)


def check_bounds(fit: Fit, findings: Findings) -> None:
    """Priors on abundance are meant to be vague, so any cut counts, as does one by a default for dolphins.

    The others may bind a little.
    """
    for name in (name for name in fit.priors if name in _BOUNDED):
        label, setting = _BOUNDED[name]
        vague = name in ("k", "target_n")
        prior = fit.priors[name]
        if shaped := fit.shaped.get(name):
            _check_tails(fit, name, shaped, findings)
            prior = shaped.flat
        for at in diagnostics.pressures(fit.posterior.draws[name], fit.posterior.weights, prior):
            if not at.cut or not (vague or at.share > 0.25) or (name in _ERRORS and at.bound == 0):
                continue
            natural = _NATURAL_BOUNDS.get((name, at.bound))
            firm = vague or at.share > 0.5 or (at.upper and setting in fit.dolphin_defaults)
            report = findings.flag if firm and not natural else findings.note
            bound = Number(at.bound, ",.0f" if vague else ".4g")
            advice = natural or _WIDEN.format(setting=setting)
            report("prior_bound", _PRESSES, name=label, side=_SIDES[at.upper], bound=bound, advice=advice)


def _check_tails(fit: Fit, name: str, prior: Uniform, findings: Findings) -> None:
    low, high = prior.quantile(np.array([0.025, 0.975]))
    if not low <= (median := fit.posterior.interval(name)[0]) <= high:
        findings.flag("prior_conflict", _CONFLICT, name=_BOUNDED[name][0], median=median, low=low, high=high)


def check_predictions(p_values: Mapping[str, float], findings: Findings) -> None:
    findings.headline("predictive_p", p_values["survey_spread"])
    for name, p in p_values.items():
        findings.add("checks", "checks_p", p, check=name)
    if failed := {name: p for name, p in p_values.items() if p < LEAST_P_VALUE}:
        findings.flag(
            "poor_fit", _MISFIT, faults=join(_FAULTS[name] for name in failed), p=min(failed.values())
        )
