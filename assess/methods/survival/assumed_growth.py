"""Sets the largest feasible λ beside the growth that the population models assume."""

from typing import Any, NamedTuple

import numpy as np

from assess.language.messages import about_population, with_remedy
from assess.language.text import phrase
from assess.methods.common.survey_rules import default_rmax
from assess.methods.engine.method import Context, Findings
from assess.records.runs import MethodRun

# Each entry is a method, the name of its rate, and what turns that rate into a λ.
_RATES = (
    ("logistic", "r_prior", 1),
    ("logistic", "r", 1),
    ("age", "lambda_max", 0),
    ("bayes-backcalc", "r_prior", 1),
    ("bayes-backcalc", "r", 1),
    ("backcalc", "rmax", 1),
    ("pbr", "rmax", 1),
)

_FALLBACK = phrase(
    "No population model gave a growth rate, so λ is set beside the default maximum of {rmax:.0%} a year."
)
_DECLINE = with_remedy(
    about_population(
        phrase(
            "the reproductive data allow only a decline (λ at most {best:.3f}), while the assessment assumes "
            "that the stock can grow by {rate:.1%} a year. That is a maximum, and λ is the rate when "
            "sampled, kills included."
        )
    ),
    phrase("If kills and density cannot explain the gap, check the samples for bias and the assumed rate."),
)
_NONE_FEASIBLE = with_remedy(
    about_population(
        phrase(
            "no survival rates that meet the criteria fit the reproductive data, while the assessment "
            "assumes that the stock can grow by {rate:.1%} a year."
        )
    ),
    phrase("Check the samples for bias, and the age at maturity."),
)
_SLOWER = about_population(
    phrase(
        "the reproductive data allow λ of at most {best:.3f}, short of the {assumed:.3f} that the assessment "
        "assumes as a maximum. That is to be expected near carrying capacity or under heavy kills, but not "
        "otherwise."
    )
)


class Assumed(NamedTuple):
    """A model's maximum growth as a λ: a fixed value, a range, or an estimate with its limits."""

    model: str
    parameter: str
    value: float | None
    lower: float | None = None
    upper: float | None = None

    @property
    def least(self) -> float:
        return min(bound for bound in (self.value, self.lower) if bound is not None)


def assumed_growth(context: Context, findings: Findings) -> list[Assumed]:
    found = (_read(context.earlier.get(method), name, shift) for method, name, shift in _RATES)
    rates = [rate for rate in found if rate]
    rmax = context["rmax"]
    if rmax is None and not rates:
        rmax = findings.derived["rmax"] = default_rmax(context.data.stock)
        findings.assume("default_rmax", _FALLBACK, rmax=rmax)
    return rates if rmax is None else [*rates, Assumed("survival", "rmax", 1 + rmax)]


def _read(method: MethodRun | None, name: str, shift: float) -> Assumed | None:
    if method is None or not method.has_result:
        return None
    bounds: tuple[float | None, ...] = (None,)
    if row := method.headline(name):
        bounds = row.value, row.lower, row.upper
    elif name in method.parameters:
        value = method.parameters[name].effective
        bounds = (None, *value) if isinstance(value, tuple | list) else (value,)
    if all(bound is None for bound in bounds[:2]):
        return None
    return Assumed(method.method, name, *(None if bound is None else bound + shift for bound in bounds))


def compare_growth(best: float, rates: list[Assumed], findings: Findings, **at: Any) -> None:
    """A rate conflicts when even its lowest value is above the largest feasible λ."""
    conflicting = [rate for rate in rates if not best >= rate.least]
    for rate in rates:
        where: dict[str, Any] = {"model": rate.model, "parameter": rate.parameter, **at}
        findings.add(
            "growth", "growth_assumed_lambda", rate.value, lower=rate.lower, upper=rate.upper, **where
        )
        findings.add("growth", "growth_out_of_reach", rate in conflicting, **where)
    findings.headline("growth_conflict", bool(conflicting), **at)
    if not conflicting:
        return
    fixed = [rate.least for rate in conflicting if rate.lower is None]
    assumed = max(fixed or [rate.value or rate.upper or rate.least for rate in conflicting])
    fields = {"population": at["population"], "best": best, "assumed": assumed, "rate": assumed - 1}
    if best >= 1:
        findings.note("growth_conflict", _SLOWER, **fields)
    else:
        findings.flag("growth_conflict", _NONE_FEASIBLE if np.isnan(best) else _DECLINE, **fields)
