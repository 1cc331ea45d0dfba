"""Depletion by back-calculation from one survey and the whole kill history (Wade 1993)."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import NDArray

from assess import ceilings
from assess.errors import ParameterError
from assess.language.messages import with_remedy
from assess.language.text import phrase, plural, year_list
from assess.methods.backcalc.estimates import estimates_for, surveys_reached
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.kills import MISSING_KILLS
from assess.methods.common.survey_rules import CURRENT_YEARS, estimates_and_cvs, last_year
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import (
    THRESHOLD,
    choice,
    for_fast_growers,
    integer,
    interval,
    number,
    switch,
)
from assess.records.inputs import Survey
from assess.records.runs import MethodRun
from assess.science.backcalculation import shape_for
from assess.science.backcalculation_draws import Estimates
from assess.science.depletion import best_trajectory, depletion, depletion_grid, trajectory_limits
from assess.science.intervals import Z_95
from assess.science.reference_points import determination, log_sd

Array = NDArray[np.float64]

GRID_POINTS = 31
_MOST_GRID_DRAWS = 20_000
_CONFLICT_LEVEL = 0.001
_FALL_LEVEL = 0.05

_NO_HISTORY = with_remedy(
    phrase(
        "Needs a survey and kills that one history can join. With Rm {rmax:g}, a stock that outlived these "
        "kills would number more than {n:,.0f} in {year}."
    ),
    phrase("Check the kills and the survey, or lower rmax."),
)
_CONFLICT = with_remedy(
    phrase("The trajectory misses the surveys of {years} by more than sampling error explains."),
    phrase("Check rmax and the kills, or use bayes-backcalc, which fits every survey."),
)
_HIGHER_BEFORE = with_remedy(
    phrase(
        "The earlier surveys are {times:.1f} times as high as the trajectory, which rests on that of {year}. "
        "The stock may have fallen further than its kills explain, and its historical size is then too low."
    ),
    phrase("Look for kills that are not on record, or for a change in the stock's range or habitat."),
)
_OUTDATED = phrase("The latest survey ended in {last}, so the result says little of the stock in {year}.")
_EMPTY_CELLS = plural(
    "In one cell of the grid no history meets the survey, and it is left empty.",
    "In {count} cells of the grid no history meets the survey, and they are left empty.",
)


def run(context: Context, findings: Findings) -> None:
    rmax, mnpl = context["rmax"], context["mnpl"]
    surveys = surveys_reached(context, findings)
    estimates = estimates_for(surveys, context, findings)
    year = surveys[-1].year
    path = best_trajectory(estimates, rmax, mnpl)
    if path is None:
        raise SkipError("no_history", _NO_HISTORY, rmax=rmax, n=estimates.survey, year=year)
    years = range(year - len(path) + 1, year + 1)
    # With a stream each, the number of draws in one part leaves the others as they were.
    for_headlines, for_band, for_grid = context.rng.spawn(3)
    _store_headlines(context, findings, estimates, path, years, for_headlines)
    band = trajectory_limits(estimates, rmax, mnpl, for_band)
    for at, n, lower, upper in zip(years, path, *band, strict=True):
        findings.add("trajectory", "trajectory_n", n, lower=lower, upper=upper, year=at)
    _check_earlier_surveys([s for s in surveys if s.year < year], path, band, years, findings)
    _check_pooled_surveys([s for s in surveys if s.year < year], path, band, years, findings)
    if context.year - (last := last_year(context.data.surveys)) > CURRENT_YEARS:
        findings.note("survey_outdated", _OUTDATED, last=last, year=context.year)
    _store_scenarios(context, findings, estimates, years)
    if context["grid"]:
        _store_grid(context, findings, estimates, year, for_grid)


def _store_headlines(
    context: Context,
    findings: Findings,
    estimates: Estimates,
    path: Array,
    years: range,
    rng: np.random.Generator,
) -> None:
    rmax, mnpl = context["rmax"], context["mnpl"]
    spread = depletion(estimates, rmax, mnpl, path[0], context["draws"], rng)
    lower, upper = spread.historical_limits
    findings.headline("historical_size", path[0], lower=lower, upper=upper, year=years[0])
    lower, upper = spread.limits
    findings.headline("relative_size", estimates.survey / path[0], lower=lower, upper=upper, year=years[-1])
    at_survey = {
        "lower": lower,
        "upper": upper,
        "relative_size_cv": spread.cv,
        "p_below_mnpl": spread.p_below_mnpl,
        "determination": determination(spread.p_below_mnpl, context["threshold"]),
        "survey_n": estimates.survey,
        "survey_cv": estimates.survey_se / estimates.survey,
    }
    for quantity, value in at_survey.items():
        findings.headline(quantity, value, year=years[-1])
    findings.headline("lowest_n", path.min(), year=years[int(path.argmin())])
    for quantity, value in {"rmax": rmax, "mnpl": mnpl, "z": float(shape_for(mnpl, rmax))}.items():
        findings.headline(quantity, value)


def _check_earlier_surveys(
    surveys: Sequence[Survey], path: Array, band: Array, years: range, findings: Findings
) -> None:
    """The method fits one survey, so the others are an independent test of its trajectory."""
    missed = []
    for survey in surveys:
        at = max(survey.year - years[0], 0)
        residual = math.log(survey.estimate / path[at])
        limit = band[1, at] if residual > 0 else band[0, at]
        path_sd = abs(math.log(limit / path[at])) / Z_95 if limit > 0 else math.inf
        residual /= math.hypot(log_sd(survey.relative_error), path_sd)
        findings.add("residuals", "residuals_z", residual, year=survey.year, series=survey.series)
        if 2 * NormalDist().cdf(-abs(residual)) < _CONFLICT_LEVEL / len(surveys):
            missed.append(survey.year)
    if missed:
        findings.flag("surveys_conflict", _CONFLICT, years=year_list(missed))


def _check_pooled_surveys(
    surveys: Sequence[Survey], path: Array, band: Array, years: range, findings: Findings
) -> None:
    """A fall that the kills do not explain lowers the whole trajectory, so no one survey need stand out."""
    if not surveys:
        return
    at = [max(survey.year - years[0], 0) for survey in surveys]
    estimates, cvs = estimates_and_cvs(surveys)
    precision = 1 / np.log1p(cvs**2)
    excess = np.average(np.log(estimates / path[at]), weights=precision)
    path_sd = np.average(np.log(band[1, at] / path[at]), weights=precision) / Z_95
    if NormalDist().cdf(-excess / math.hypot(precision.sum() ** -0.5, path_sd)) < _FALL_LEVEL:
        findings.flag("unexplained_fall", _HIGHER_BEFORE, times=math.exp(excess), year=years[-1])


def _store_scenarios(context: Context, findings: Findings, estimates: Estimates, years: range) -> None:
    """Wade's Figure 5: the grid's lowest corner, the chosen values, and its highest corner."""
    lowest, highest = zip(context["grid_rmax"], context["grid_mnpl"], strict=True)
    chosen = context["rmax"], context["mnpl"]
    for scenario, (rmax, mnpl) in {"low": lowest, "base": chosen, "high": highest}.items():
        path = best_trajectory(estimates, rmax, mnpl)
        for year, n in zip(years, () if path is None else path, strict=False):
            findings.add("scenarios", "scenarios_n", n, year=year, scenario=scenario, rmax=rmax, mnpl=mnpl)


def _store_grid(
    context: Context, findings: Findings, estimates: Estimates, year: int, rng: np.random.Generator
) -> None:
    ranges = context["grid_rmax"], context["grid_mnpl"]
    rates, levels = (np.linspace(low, high, GRID_POINTS) for low, high in ranges)
    cells = list(depletion_grid(estimates, rates, levels, context["grid_draws"], rng))
    first_year = year - len(estimates.kills)
    for cell in cells:
        at: dict[str, Any] = {"rmax": cell.rmax, "mnpl": cell.mnpl}
        limits: dict[str, Any] = {"lower": cell.lower, "upper": cell.upper}
        findings.add("grid", "grid_relative_size", cell.relative_size, year=year, **limits, **at)
        findings.add("grid", "grid_historical_size", cell.historical_size, year=first_year, **at)
        findings.add("grid", "grid_p_below_mnpl", cell.p_below_mnpl, year=year, **at)
    if empty := sum(math.isnan(cell.relative_size) for cell in cells):
        findings.note("empty_cells", _EMPTY_CELLS, count=empty)


def check(parameters: Mapping[str, Any]) -> None:
    """Past `Rm z = 2` the model has no stable equilibrium, so there is no historical size to find."""
    cases = {
        "backcalc.rmax and backcalc.mnpl": (parameters["rmax"], parameters["mnpl"]),
        "backcalc.grid_rmax and backcalc.grid_mnpl": (parameters["grid_rmax"][1], parameters["grid_mnpl"][1]),
    }
    for names, (rmax, mnpl) in cases.items():
        if rmax * shape_for(mnpl, rmax) >= 2:
            raise ParameterError(
                f"With Rm {rmax:g} and MNPL {mnpl:g} the stock never settles at its historical size. "
                f"Lower one of {names}."
            )


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    years = {row.quantity: row.year for row in result.part("summary")}
    lines = [
        f"In {years['relative_size']} the stock was at {values['relative_size']:.2f} "
        f"({values['lower']:.2f}-{values['upper']:.2f}) of its {years['historical_size']} size, "
        f"{values['historical_size']:,.0f}.",
        f"P(below MNPL {values['mnpl']:.2f}) is {values['p_below_mnpl']:.3f} at Rm {values['rmax']:g}: "
        f"{values['determination']}.",
    ]
    cells = [row for row in result.part("grid", "grid_relative_size") if row.value is not None]
    if sizes := [row.value or 0.0 for row in cells]:
        below = sum(size < float(row.dimensions["mnpl"]) for size, row in zip(sizes, cells, strict=True))
        lines.append(
            f"Over the Rm × MNPL grid: {min(sizes):.2f} to {max(sizes):.2f}, "
            f"below MNPL in {below} of {len(sizes)} cells."
        )
    return lines


METHOD = Method(
    name="backcalc",
    title=phrase("Back-calculation"),
    description="Historical and relative size from one survey and the whole kill history (Wade 1993).",
    order=60,
    parameters=(
        for_fast_growers(number("rmax", 0.04, "The maximum net recruitment rate, Rm.", 0, 0.3), 0.12),
        number("mnpl", 0.6, "The maximum net productivity level, as a share of historical size.", 0.4, 0.9),
        THRESHOLD,
        MISSING_KILLS,
        choice(
            "errors",
            "gaussian",
            "The distribution of the draws of abundance and kills. Wade's are Gaussian.",
            "gaussian",
            "lognormal",
        ),
        integer("draws", 50_000, "Monte Carlo draws for the headline limits.", 100, ceilings.DRAWS),
        switch("grid", True, f"Also solve a grid of {GRID_POINTS} values of Rm by {GRID_POINTS} of MNPL."),
        for_fast_growers(interval("grid_rmax", (0.0, 0.06), "The grid's range of Rm.", 0, 0.3), (0.0, 0.15)),
        interval("grid_mnpl", (0.5, 0.8), "The grid's range of MNPL.", 0.4, 0.9),
        integer("grid_draws", 1000, "Monte Carlo draws in each cell of the grid.", 100, _MOST_GRID_DRAWS),
    ),
    run=run,
    summarise=summarise,
    check=check,
    corrections=(
        "It is now flagged where the earlier surveys together lie above its trajectory.",
        AREAS_ADDED,
    ),
)
