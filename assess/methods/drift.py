"""Abundance and trend from the surveys and indices alone, which can see a fall whatever its cause."""

import math

import numpy as np

from assess import ceilings
from assess.language.messages import with_remedy
from assess.language.text import phrase, span, year_list
from assess.methods.common import survey_rules
from assess.methods.common.hindcast import with_hindcast
from assess.methods.common.surveys import as_arrays
from assess.methods.common.witness import FEWEST_YEARS, MNPL, Witness, witness
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import THRESHOLD, integer, number
from assess.records.runs import MethodRun
from assess.science.drift import Mixture
from assess.science.intervals import Z_95
from assess.science.reference_points import NMIN_PERCENTILE, stock_mortality_limit

_LARGEST_RESIDUAL = 4
# No marine mammal grows by more between two surveys, in the logarithm: at once, and in each year.
_LARGEST_JUMP, _FASTEST_GROWTH = 0.5, 0.25

_TOO_FEW = phrase(
    "Needs surveys or indices from at least {needed} different years, one of them of absolute abundance; it "
    "has {count}."
)
_MISSED = with_remedy(
    phrase("No course of the stock that the method allows comes near the surveys of {years}."),
    phrase("Check them, their units and their CVs."),
)


def run(context: Context, findings: Findings) -> None:
    seen = witness(context.data, context.year, context["start_year"], findings)
    if seen is None or not seen.shows_trend:
        raise SkipError(
            "too_few_surveys", _TOO_FEW, needed=FEWEST_YEARS, count=len(seen.survey_years) if seen else 0
        )
    findings.use(seen.surveys)
    log_n, year = seen.drift.log_n, context.year
    bands, nmins = _bands(log_n), np.exp(log_n.quantile(NMIN_PERCENTILE))
    findings.headline("n", **bands[-1], year=year)
    findings.headline("nmin", nmins[-1], year=year)
    findings.headline("sml", stock_mortality_limit(nmins[-1], year), year=year)
    _store_change(seen, context, findings)
    for at, band, nmin in zip(seen.years, bands, nmins, strict=True):
        findings.add("trajectory", "trajectory_n", **band, year=at)
        findings.add("trajectory", "trajectory_nmin", nmin, year=at)
    _check_fit(seen, np.log([band["value"] for band in bands]), findings)

    survey_rules.store_span(seen.surveys, findings)
    survey_rules.flag_if_outdated(seen.surveys, year, findings)
    survey_rules.flag_if_uninformative(seen.surveys, findings)
    survey_rules.flag_if_overtaken(context, findings, seen.abundance(seen.last, 0.5), seen.last, nmins[-1])
    if fall := seen.unexplained_fall(context.data.kills):
        findings.note("unexplained_fall", fall)


def _bands(logs: Mixture, power: float = 1, less: float = 0) -> list[dict[str, float]]:
    """The median and the 95% limits of `exp(logs) ** power - less`, as the arguments of `Findings.add`."""
    with np.errstate(over="ignore"):  # Centuries past the last survey.
        rows = np.exp([power * logs.quantile(share) for share in (0.5, 0.025, 0.975)]).T - less
    return [dict(zip(("value", "lower", "upper"), row, strict=True)) for row in rows]


def _store_change(seen: Witness, context: Context, findings: Findings) -> None:
    """A fall can show depletion. Its absence shows nothing, since the first survey may be far below K."""
    recent, years = seen.recent_change()
    findings.headline("growth_rate", **_bands(recent, 1 / years, 1)[0], year=seen.last)
    findings.headline("p_falling", seen.p_falling, year=seen.last)
    findings.headline("change", **_bands(seen.change(seen.years[:1], context.year))[0], year=context.year)
    # Carrying a fall forward shows nothing, so it must have happened by the end of the last survey's year.
    mnpl, threshold, date = context["mnpl"], context["threshold"], min(seen.last + 1, context.year)
    if seen.p_below(mnpl, date) >= threshold and not seen.outdated:
        date = context.year if seen.p_below(mnpl, context.year) >= threshold else date
    below = seen.p_below(mnpl, date)
    findings.headline("mnpl", mnpl)
    findings.headline("p_below_mnpl", below, year=date)
    findings.headline("determination", "depleted" if below >= threshold else "undetermined", year=date)


def _check_fit(seen: Witness, log_n: np.ndarray, findings: Findings) -> None:
    times, estimates, variances, series = as_arrays(seen.surveys, seen.years[0])
    extra = float(seen.drift.weights @ seen.drift.extra_sds**2)
    findings.headline("extra_cv", math.sqrt(math.expm1(extra)))
    errors, precision = np.log(estimates) - log_n[times], 1 / (variances + extra)
    scales = (np.bincount(series, precision * errors) / np.bincount(series, precision))[series] * (series > 0)
    residuals = (errors - scales) * np.sqrt(precision)
    for survey, scale, variance, residual in zip(seen.surveys, scales, variances, residuals, strict=True):
        n, lower, upper = survey.estimate * np.exp(np.array([0, -Z_95, Z_95]) * math.sqrt(variance) - scale)
        findings.add(
            "fit", "fit_observed_n", n, lower=lower, upper=upper, year=survey.year, series=survey.series
        )
        findings.add("fit", "fit_residual", residual, year=survey.year, series=survey.series)
    impossible = np.diff(log_n[times], prepend=log_n[0]) > _LARGEST_JUMP + _FASTEST_GROWTH * np.diff(
        times, prepend=0
    )
    if missed := [
        seen.surveys[at].year for at in np.flatnonzero(impossible | (np.abs(residuals) > _LARGEST_RESIDUAL))
    ]:
        findings.flag("poor_fit", _MISSED, years=year_list(missed))


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    return [
        f"Nmin {values['nmin']:,.0f} and SML {values['sml']:,}.",
        f"N {values['n']:,.0f}, {values['change']:.2f} of that at the first survey; changing by "
        f"{values['growth_rate']:+.1%} a year "
        f"({span(values['first_survey_year'], values['last_survey_year'])}).",
    ]


_PLAIN = Method(
    name="drift",
    title=phrase("Survey-only model"),
    description="Nmin, the trend and any fall to depletion, from the surveys and indices alone.",
    order=25,
    parameters=(
        number("mnpl", MNPL, "A fall to this share of an earlier abundance shows depletion.", 0.1, 0.9),
        THRESHOLD,
        integer(
            "start_year",
            None,
            "If set, earlier surveys are left out, here and where the advice tests the other methods.",
            ceilings.FIRST_YEAR,
            ceilings.LAST_YEAR,
        ),
    ),
    run=run,
    summarise=summarise,
)
METHOD = with_hindcast(_PLAIN)
