"""The empirical trend: a smoothing spline through log abundance (AIDCP 2005, section 4)."""

import math
from collections.abc import Sequence

import numpy as np

from assess import ceilings
from assess.language.messages import with_remedy
from assess.language.text import phrase, span
from assess.methods.common import survey_rules
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.hindcast import with_hindcast
from assess.methods.common.surveys import independent_surveys
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import integer, number
from assess.records.inputs import Survey
from assess.records.runs import MethodRun
from assess.science.intervals import Z_95
from assess.science.reference_points import Z_80, stock_mortality_limit
from assess.science.smoothing import Spline, smoothing_spline

_LONG_SERIES = 20
_MISFIT_LEVEL = 0.001
# Residuals three times the CVs, and a latest survey that many CVs from the curve.
_LARGEST_SCALE = 9.0
_LARGEST_RESIDUAL = 3.0

_TOO_FEW = phrase(
    "Needs surveys of absolute abundance from at least {needed} different years; it has {count}."
)
_OUT_OF_RANGE = phrase("Needs a more recent survey: the curve cannot be carried as far as {year}.")
_FLOORED = phrase(
    "The surveys agree better than their CVs imply, so the scale is raised from {scale:.2f} to {floor:g}."
)
_SCATTERED = phrase(
    "The surveys scatter {times:.1f} times as much as their CVs imply, and the standard error allows for it."
)
_MISFIT = with_remedy(
    phrase(
        "The curve does not follow the surveys: they scatter {times:.1f} times as much as their CVs imply."
    ),
    phrase("Check the surveys, raise df, or use a population model."),
)
_LATEST_MISSED = with_remedy(
    phrase(
        "The curve gives {fitted:,.0f} in {year}, far from the survey's {estimate:,.0f}, and may have "
        "smoothed away a real change."
    ),
    phrase("Check that survey, raise df, or use a population model."),
)
_TOO_STEEP = with_remedy(
    phrase(
        "The curve is carried forward at {rate:.1%} a year, faster than the stock is likely to grow "
        "({most:.0%})."
    ),
    phrase("Lower df, or use the weighted average or a population model."),
)


def run(context: Context, findings: Findings) -> None:
    surveys, df = _series(context, findings)
    estimates, cvs = survey_rules.estimates_and_cvs(surveys)
    years = np.array([survey.year for survey in surveys], dtype=float)
    spline = smoothing_spline(years, np.log(estimates), cvs**-2.0, df)
    scale = max(spline.scale, context["min_scale"])
    nmin = _store_curve(spline, scale, range(surveys[0].year, context.year + 1), findings)

    slope, slope_se = spline.last_slope()
    margin = Z_95 * slope_se * math.sqrt(scale)
    rate, lower, upper = np.expm1([slope, slope - margin, slope + margin])
    findings.headline("annual_change", rate, lower=lower, upper=upper, year=surveys[-1].year)
    for quantity, value in {"df": df, "scale": scale, "residual_scale": spline.scale}.items():
        findings.headline(quantity, value)
    survey_rules.store_span(surveys, findings)

    _check_scatter(spline, context["min_scale"], findings)
    _check_residuals(spline, surveys, findings)
    survey_rules.flag_if_outdated(surveys, context.year, findings)
    survey_rules.flag_if_overtaken(context, findings, math.exp(spline.values[-1]), surveys[-1].year, nmin)
    most = survey_rules.fastest_growth(context.data.stock)
    if rate > most and context.year > surveys[-1].year:
        findings.flag("trend_too_steep", _TOO_STEEP, rate=rate, most=most)


def _series(context: Context, findings: Findings) -> tuple[list[Survey], float]:
    """The surveys to smooth and the degrees of freedom."""
    start = context["start_year"] or ceilings.FIRST_YEAR
    absolute = (s for s in context.data.surveys if s.kind == "absolute" and s.year_start >= start)
    surveys = independent_surveys(absolute, findings)
    years = {survey.year for survey in surveys}
    df = context["df"]
    if df is None:
        df = findings.derived["df"] = 3 if years and max(years) - min(years) > _LONG_SERIES else 2
    if len(years) < df + 2:
        raise SkipError("too_few_surveys", _TOO_FEW, needed=math.ceil(df + 2), count=len(years))
    findings.use(surveys)
    return surveys, df


def _store_curve(spline: Spline, scale: float, years: range, findings: Findings) -> float:
    """Store the trajectory and the last year's headlines, and return that year's Nmin."""
    log_n, se = spline.at(np.array(years, dtype=float))
    se *= math.sqrt(scale)
    # Centuries of extrapolation can overflow.
    with np.errstate(over="ignore"):
        n, lower, upper, nmin = (np.exp(log_n + z * se) for z in (0, -Z_95, Z_95, -Z_80))
        cv = np.sqrt(np.expm1(se[-1] ** 2))
    if not 0 < n[-1] < math.inf:
        raise SkipError("survey_outdated", _OUT_OF_RANGE, year=years[-1])
    findings.headline("n", n[-1], lower=lower[-1], upper=upper[-1], year=years[-1])
    findings.headline("cv", cv, year=years[-1])
    findings.headline("nmin", nmin[-1], year=years[-1])
    findings.headline("sml", stock_mortality_limit(nmin[-1], years[-1]), year=years[-1])
    for at, year in enumerate(years):
        findings.add("trajectory", "trajectory_n", n[at], lower=lower[at], upper=upper[at], year=year)
        findings.add("trajectory", "trajectory_nmin", nmin[at], year=year)
    return float(nmin[-1])


def _check_scatter(spline: Spline, floor: float, findings: Findings) -> None:
    from scipy.special import chdtrc

    if spline.scale < min(floor, 1):
        findings.note("scale_floored", _FLOORED, scale=spline.scale, floor=floor)
    elif spline.scale > _LARGEST_SCALE:
        findings.flag("poor_fit", _MISFIT, times=math.sqrt(spline.scale))
    elif chdtrc(spline.residual_df, spline.scale * spline.residual_df) < _MISFIT_LEVEL:
        findings.note("overdispersed", _SCATTERED, times=math.sqrt(spline.scale))


def _check_residuals(spline: Spline, surveys: Sequence[Survey], findings: Findings) -> None:
    fitted, _ = spline.at(np.array([survey.year for survey in surveys], dtype=float))
    for survey, log_n in zip(surveys, fitted, strict=True):
        residual = (math.log(survey.estimate) - log_n) / survey.relative_error
        findings.add("residuals", "residuals_z", residual, year=survey.year, series=survey.series)
        if survey.year == surveys[-1].year and abs(residual) > _LARGEST_RESIDUAL:
            fields = {"fitted": math.exp(log_n), "year": survey.year, "estimate": survey.estimate}
            findings.flag("latest_survey_missed", _LATEST_MISSED, **fields)


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    years = span(values["first_survey_year"], values["last_survey_year"])
    return [
        f"Nmin {values['nmin']:,.0f} and SML {values['sml']:,}.",
        f"N {values['n']:,.0f}, changing by {values['annual_change']:+.1%} a year, from "
        f"{values['survey_count']} surveys of {years} (df {values['df']:g}).",
    ]


_PLAIN = Method(
    name="trend",
    title=phrase("Empirical trend"),
    description="Nmin and the SML from a smoothing spline through the surveys.",
    order=20,
    parameters=(
        number(
            "df",
            None,
            "Degrees of freedom beyond the intercept: 3 if the surveys span over 20 years, else 2.",
            1,
            30,
        ),
        number("min_scale", 1.0, "The least scale of the variance. 0 takes the residuals' as it is.", 0, 100),
        integer(
            "start_year",
            None,
            "If set, leave out the surveys that began before this year.",
            ceilings.FIRST_YEAR,
            ceilings.LAST_YEAR,
        ),
    ),
    run=run,
    summarise=summarise,
    corrections=(AREAS_ADDED,),
)
METHOD = with_hindcast(_PLAIN)
