"""How likely each limit is to be exceeded, and where the fitted models say that the stock is heading."""

from itertools import islice
from typing import Any

import numpy as np

from assess.language.text import join, phrase, year_list
from assess.methods.advice.obstacles import METHOD_NAMES
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.fitted.results import spread
from assess.methods.common.kills import annual_kills, kills_during, mean_multiplier
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import integer
from assess.records.runs import MethodRun
from assess.science.exceedance import FEWEST_YEARS, Forecast, forecast_kill
from assess.science.population.diagnostics import bands

OPTIONS = ("average", "trend", "drift", "logistic", "age", "bayes-backcalc")
IN_FORCE = "in-force"
HORIZONS = (20, 50, 100)
_BAND_STEP = 5
_MODELS = ("logistic", "age", "bayes-backcalc")

_NO_KILLS = phrase("Needs a kill on record for {years}.")
_NO_LIMIT = phrase("Needs a limit in force, or a survey from which to work out an option.")
_FEW_KILLS = phrase("The chance of exceeding a limit needs the kills of at least three of the years {years}.")
_RISING = phrase(
    "The kills are rising, to {kill:,.0f} in {last}. The chance of exceeding each limit allows for that, but "
    "a projection at the recent mean of {mean:,.0f} is too hopeful."
)
_MULTIPLIED = phrase(
    "The limits are compared with the kills on record. Counting animals lost or unseen, the stock loses "
    "{factor:.2f} times as many, and every projection allows for that."
)
_FLOORS = phrase("Kills of {years} are known only as a minimum, so the risks may be higher.")
_NOT_PROJECTED = phrase("No projection is made from {models}, since a flagged fit cannot support one.")
_FROM_PRIORS = phrase(
    "The projections from {models} owe more to the priors than to the data, and are illustrations only."
)


def _run(context: Context, findings: Findings) -> None:
    window = range(context.year - context["years"], context.year)
    rows = kills_during(context.data, window, findings)
    if not rows:
        raise SkipError("no_recent_kills", _NO_KILLS, years=year_list(window))
    limits, kills = _limits(context, findings), annual_kills(rows)
    amounts = np.array(list(kills.values()))
    findings.headline("recent_kill", amounts.mean())
    findings.headline("recent_kill_sd", amounts.std(ddof=1) if amounts.size > 1 else None)
    findings.headline("kill_years", amounts.size)
    findings.headline("first_kill_year", min(kills))
    findings.headline("last_kill_year", max(kills))
    forecast = None
    if amounts.size < FEWEST_YEARS:
        findings.note("few_recent_kills", _FEW_KILLS, years=year_list(window))
    else:
        forecast = forecast_kill(np.array(list(kills), dtype=float), amounts, context.year)
        findings.headline("kills_rising", forecast.rising)
        findings.headline("expected_kill", max(forecast.centre, 0) ** 2, year=context.year)
        if forecast.rising:
            findings.note("kills_rising", _RISING, kill=amounts[-1], last=max(kills), mean=amounts.mean())
    for option, limit in limits.items():
        _compare(option, limit, kills, forecast, context, findings)
    if (multiplier := mean_multiplier(rows)) != 1:
        findings.headline("kill_multiplier", multiplier)
        findings.note("kills_multiplied", _MULTIPLIED, factor=multiplier)
    if floors := {kill.year for kill in rows if kill.lower is not None and kill.upper is None}:
        findings.note("kills_at_floor", _FLOORS, years=year_list(floors))
    _project_all(context, float(amounts.mean()), limits, multiplier, findings)


def _limits(context: Context, findings: Findings) -> dict[str, float]:
    limits = {}
    if in_force := context.data.limit_in(context.year):
        findings.use([in_force])
        limits[IN_FORCE] = in_force.sml
    for name in OPTIONS:
        if name in context.earlier and (sml := context.earlier[name].values.get("sml")) is not None:
            limits[name] = sml
    if not limits:
        raise SkipError("no_limit", _NO_LIMIT)
    return limits


def _compare(
    option: str,
    limit: float,
    kills: dict[int, float],
    forecast: Forecast | None,
    context: Context,
    findings: Findings,
) -> None:
    over = {year: kill for year, kill in kills.items() if kill > limit}
    p = forecast.exceeds(limit) if forecast else None
    findings.add("exceedance", "exceedance_limit", limit, year=context.year, option=option)
    findings.add("exceedance", "exceedance_count", len(over), option=option)
    findings.add("exceedance", "exceedance_probability", p, year=context.year, option=option)
    for year, kill in over.items():
        findings.add("exceeded", "exceeded_kill", kill, year=year, option=option)
    if option == IN_FORCE:
        findings.headline("limit", limit, year=context.year)
        findings.headline("years_over_limit", len(over))
        findings.headline("p_exceed_limit", p, year=context.year)


def _project_all(
    context: Context, recent_kill: float, limits: dict[str, float], multiplier: float, findings: Findings
) -> None:
    flagged, from_priors = [], []
    # Each model has its own stream, so that its projection does not depend on which others ran.
    for name, rng in zip(_MODELS, context.rng.spawn(len(_MODELS)), strict=True):
        if name not in context.handovers:
            continue
        result, title = context.earlier[name], METHOD_NAMES[name]
        if result.status != "ok":
            flagged.append(title)
            continue
        scenarios = {
            "no-kill": 0.0,
            "recent-kill": recent_kill,
            "limit": limits.get(IN_FORCE),
            "option": limits[name],
        }
        kills = {scenario: kill * multiplier for scenario, kill in scenarios.items() if kill is not None}
        doubtful = result.values["mostly_prior"] or result.values["determination"] == "undetermined"
        findings.add("basis", "basis_mostly_prior", doubtful, model=name)
        _project(name, context.handovers[name], kills, context.year, rng, findings)
        if doubtful:
            from_priors.append(title)
    if flagged:
        findings.note("not_projected", _NOT_PROJECTED, models=join(flagged))
    if from_priors:
        findings.note("projection_mostly_prior", _FROM_PRIORS, models=join(from_priors))


def _project(
    model: str, fit: Fit, kills: dict[str, float], year: int, rng: np.random.Generator, findings: Findings
) -> None:
    sample = fit.posterior.sample
    for scenario, kill in kills.items():
        findings.add("scenario", "scenario_kill", kill, model=model, scenario=scenario)
    future = fit.project(sample, np.array(list(kills.values()), dtype=float), rng)
    for step, sizes in enumerate(islice(future, 0, HORIZONS[-1] + 1, _BAND_STEP)):
        horizon = step * _BAND_STEP
        for scenario, row, band in zip(kills, sizes, bands(sizes), strict=True):
            where: dict[str, Any] = {
                "year": year + horizon,
                "model": model,
                "scenario": scenario,
                "horizon": horizon,
            }
            findings.add("outlook", "outlook_relative_size", **spread(band), **where)
            if horizon in HORIZONS:
                findings.add("projection", "projection_p_above_mnpl", np.mean(row >= sample["mnpl"]), **where)


def _summarise(result: MethodRun) -> list[str]:
    values, lines = result.values, []
    rows = result.part("exceedance", "exceedance_probability")
    chances = {row.dimensions["option"]: row.value for row in rows if row.value is not None}
    if "limit" in values:
        count = f"{values['years_over_limit']} of {values['kill_years']} years"
        chance = f"; chance next year {_percent(chances.pop(IN_FORCE))}" if chances else ""
        lines.append(f"Kills exceeded the limit in force, {values['limit']:,.0f}, in {count}{chance}.")
    if chances:
        option = max(chances, key=chances.__getitem__)
        lines.append(f"The option most likely to be exceeded is {option}: {_percent(chances[option])}.")
    if sound := [row.dimensions["model"] for row in result.part("basis") if not row.value]:
        rows = result.part("projection", model=sound[0], scenario="recent-kill")
        odds = ", ".join(f"{row.value:.2f}" for row in rows)
        lines.append(f"P(above MNPL) in 20, 50, 100 years at the recent kill: {odds} ({sound[0]}).")
    return lines or [f"The recent kill averages {values['recent_kill']:,.1f} a year."]


def _percent(p: float) -> str:
    return "under 0.1%" if p < 0.001 else "over 99.9%" if p > 0.999 else f"{p:.1%}"


METHOD = Method(
    name="risk",
    title=phrase("Risk"),
    description="The chance that kills exceed each limit, and projections from the fitted models.",
    order=80,
    parameters=(integer("years", 10, "How many years before the assessment count as recent.", 1, 100),),
    run=_run,
    summarise=_summarise,
    builds_on=OPTIONS,
    corrections=("The chance of exceeding a limit ignored a rise in the kills.",),
)
