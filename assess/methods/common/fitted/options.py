"""The uncertainty that any fitted model can carry: kills, survey variance, MNPL, and the shape of a prior."""

from collections.abc import Mapping
from typing import Any

from assess.errors import ParameterError
from assess.language.text import phrase, year_list
from assess.methods.common.fitted.history import History
from assess.methods.common.kill_errors import is_uncertain, uncertain_kills, years_without_error
from assess.methods.engine.method import Context, Findings
from assess.science.population.deviates import KillErrors
from assess.science.population.options import Options
from assess.science.population.priors import Shaped, Uniform

_DRAWN = phrase(
    "The kills of {years} are drawn from their stated errors. Those of one error group err together, and the "
    "rest independently."
)
_NO_CV = phrase("Kills of {years} have no CV and are held fixed, so the limits leave out their error.")
_FIXED = phrase(
    "The kills of {years} are held fixed despite their stated errors, so the limits are too narrow."
)
_EXTRA = phrase("Each survey and index has a further CV of {cv:g}, besides its own.")


def options_for(context: Context, past: History, findings: Findings) -> Options:
    extra, mnpl = context["extra_cv"], context["mnpl_prior"]
    estimated = isinstance(extra, tuple | list)
    if extra and not estimated:
        findings.assume("extra_cv", _EXTRA, cv=extra)
    return Options(
        _kill_errors(context, past, findings),
        Uniform(*extra) if estimated else None,
        Uniform(*mnpl) if mnpl else None,
    )


def _kill_errors(context: Context, past: History, findings: Findings) -> KillErrors | None:
    if not (years := {kill.year for kill in past.kills.rows if is_uncertain(kill)}):
        return None
    if context["fixed_kills"]:
        findings.assume("kills_fixed", _FIXED, years=year_list(years))
        return None
    findings.assume("kills_drawn", _DRAWN, years=year_list(years))
    if exact := years_without_error(past.kills):
        findings.assume("kills_without_cv", _NO_CV, years=year_list(exact))
    return KillErrors(past.observations, uncertain_kills(past.kills))


def growth_prior(values: Mapping[str, Any], name: str) -> Uniform:
    """`name` is `r_prior`, or `lambda_prior`, whose lognormal is that of λ - 1."""
    low, high = values[name]
    mean, sd, family = (values[f"{name}_{part}"] for part in ("mean", "sd", "shape"))
    if mean is None:
        return Uniform(low, high)
    return Shaped(low, high, family=family or "normal", mean=mean, sd=sd, origin=float(name != "r_prior"))


def check_growth_prior(method: str, name: str, values: Mapping[str, Any]) -> None:
    low, high = values[name]
    mean, sd, family = (values[f"{name}_{part}"] for part in ("mean", "sd", "shape"))
    own = f"{method}.{name}"
    if mean is None and sd is None and family in (None, "uniform"):
        return
    if family == "uniform":
        raise ParameterError(f"A uniform {own} takes no {own}_mean or {own}_sd.")
    if mean is None or sd is None:
        raise ParameterError(f"A prior that is not uniform needs both {own}_mean and {own}_sd.")
    if not low < mean < high:
        raise ParameterError(f"{own}_mean, {mean:g}, must lie inside {own}, {low:g}:{high:g}.")
    if family == "beta" and sd >= (widest := ((mean - low) * (high - mean)) ** 0.5):
        raise ParameterError(
            f"For a beta prior with this mean and range, {own}_sd must be under {widest:.3g}."
        )
