"""Potential biological removal and strategic status (NMFS Procedure 02-204-01, 2023)."""

from collections.abc import Mapping
from typing import Any

from assess.errors import ParameterError
from assess.language.messages import about_population as about_population
from assess.language.messages import with_remedy
from assess.language.text import Text as Text
from assess.language.text import as_text as as_text
from assess.language.text import phrase, span
from assess.language.text import phrase_for as phrase_for
from assess.language.text import plural as plural
from assess.methods.common import survey_rules
from assess.methods.common.surveys import absolute_surveys
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import choice, integer, number, words
from assess.methods.pbr.mortality import RecentMortality, recent_mortality
from assess.records.rounding import pbr_decimals
from assess.records.runs import MethodRun
from assess.science.averaging import weighted_average
from assess.science.intervals import lognormal_interval
from assess.science.removals import potential_biological_removal, projected_nmin, recovery_factor

_INSIGNIFICANT_SHARE = 0.1

_NO_DATA = phrase(
    "Needs a survey estimate of absolute abundance for PBR, and recent kills to compare with it."
)
_NO_SURVEY = with_remedy(
    phrase("PBR is undetermined, which is not zero: there is no estimate of absolute abundance."),
    phrase("Load a survey."),
)
_OUTDATED = with_remedy(
    phrase(
        "PBR is undetermined, which is not zero: the latest survey ended in {last}, more than eight years "
        "before {year}."
    ),
    phrase("Load a newer survey, or project Nmin by setting `growth_rate` and `growth_rate_sd`."),
)
_PROJECTED = phrase(
    "Nmin is projected from {since} to {year} at a growth rate of {rate:g} a year (SD {sd:g})."
)
_GIVEN = phrase("Nmin is set to {nmin:,.0f} by a parameter and is not computed from the surveys.")
_NO_TAXON = with_remedy(
    phrase(
        "The stock has no taxon, so Rmax is taken as 0.04, the default for cetaceans; for pinnipeds it is "
        "0.12."
    ),
    phrase("Give the stock's taxon, or set rmax."),
)
_SHARE = phrase("PBR is {share:.0%} of the whole stock's, for the time that it spends in these waters.")


def run(context: Context, findings: Findings) -> None:
    surveyed = any(survey.kind == "absolute" for survey in context.data.surveys)
    if not surveyed and context["nmin"] is None and not context.data.kills:
        raise SkipError("no_survey", _NO_DATA)
    findings.use([context.data.stock])
    rmax = _rmax(context, findings)
    nmin = _surveyed_nmin(context, findings) if surveyed else context["nmin"]
    if context["nmin"] is not None:
        findings.assume("nmin_given", _GIVEN, nmin=nmin)
    elif not surveyed:
        findings.flag("no_survey", _NO_SURVEY)
    mortality = recent_mortality(context, findings)
    fr = context["fr"]
    if fr is None:
        endangered = context.data.stock.designation == "endangered"
        fr = findings.derived["fr"] = recovery_factor(endangered, mortality.cv)
    pbr = None if nmin is None else potential_biological_removal(nmin, rmax, fr) * context["share"]
    if context["share"] < 1:
        findings.assume("pbr_share", _SHARE, share=context["share"])
    for quantity, value in {"nmin": nmin, "rmax": rmax, "fr": fr, "pbr": pbr}.items():
        findings.headline(quantity, value, year=context.year)
    _store_status(context, findings, pbr, mortality)


def _rmax(context: Context, findings: Findings) -> float:
    if context["rmax"] is not None:
        return context["rmax"]
    taxon = context.data.stock.taxon
    if taxon is None:
        findings.flag("no_taxon", _NO_TAXON)
    findings.derived["rmax"] = survey_rules.DEFAULT_RMAX[taxon or "cetacean"]
    return findings.derived["rmax"]


def _surveyed_nmin(context: Context, findings: Findings) -> float | None:
    """Store the estimate in use, and return its Nmin, or None if it is too old to give one."""
    window = survey_rules.CURRENT_YEARS if context["abundance"] == "average" else 0
    surveys = survey_rules.recent(absolute_surveys(context.data, findings), window)
    findings.use(surveys)
    average = weighted_average(*survey_rules.estimates_and_cvs(surveys), inverse_variance=True)
    n, cv = average.n, average.se1 / average.n
    since = round(sum(weight * survey.year for weight, survey in zip(average.weights, surveys, strict=True)))
    last = survey_rules.last_year(surveys)
    lower, upper = lognormal_interval(n, cv)
    findings.headline("n", n, lower=lower, upper=upper, year=since)
    findings.headline("cv", cv, year=since)
    survey_rules.store_span(surveys, findings)

    if context["nmin"] is not None:
        return context["nmin"]
    if (rate := context["growth_rate"]) is not None:
        sd = context["growth_rate_sd"]
        findings.assume("nmin_projected", _PROJECTED, since=since, year=context.year, rate=rate, sd=sd)
        nmin = projected_nmin(n, cv, context.year - since, rate, sd)
    elif context.year - last > survey_rules.CURRENT_YEARS:
        findings.flag("survey_outdated", _OUTDATED, last=last, year=context.year)
        return None
    else:
        nmin = projected_nmin(n, cv)
    survey_rules.flag_if_overtaken(context, findings, n, surveys[-1].year, nmin)
    return nmin


def _exceeds(kill: float | None, limit: float | None) -> bool | None:
    """None where it cannot be known. No kill at all exceeds no limit, even an undetermined one."""
    if kill == 0:
        return False
    return None if kill is None or limit is None else kill > limit


def _store_status(
    context: Context, findings: Findings, pbr: float | None, mortality: RecentMortality
) -> None:
    designation = context.data.stock.designation
    exceeds = _exceeds(mortality.mean, pbr)
    significant = _exceeds(mortality.fishery, None if pbr is None else _INSIGNIFICANT_SHARE * pbr)
    status = {
        "strategic": True if designation else exceeds,
        "exceeds_pbr": exceeds,
        "listed": designation in ("threatened", "endangered"),
        "designated_depleted": designation == "depleted",
        "fishery_insignificant": None if significant is None else not significant,
    }
    for quantity, value in status.items():
        findings.headline(quantity, value, year=context.year)


def check(parameters: Mapping[str, Any]) -> None:
    if (parameters["growth_rate"] is None) != (parameters["growth_rate_sd"] is None):
        raise ParameterError("A projection of Nmin needs both pbr.growth_rate and pbr.growth_rate_sd.")
    if parameters["growth_rate"] is not None and parameters["nmin"] is not None:
        raise ParameterError("Set pbr.nmin or pbr.growth_rate, not both: a given Nmin is not projected.")


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    pbr, kill = values["pbr"], values["mean_kill"]
    pbr_places, kill_places = pbr_decimals(pbr, kill)
    limit = "PBR undetermined" if pbr is None else f"PBR {pbr:,.{pbr_places}f}"
    mortality = "mortality unknown"
    if kill is not None:
        years = span(values["first_kill_year"], values["last_kill_year"])
        mortality = f"mortality {kill:,.{kill_places}f} a year in {years}"
    lines = [f"{limit}; {mortality}.", _status_line(values)]
    if pbr is not None:
        lines.append(f"From Nmin {values['nmin']:,.0f}, Rmax {values['rmax']:g} and Fr {values['fr']:g}.")
    return lines


def _status_line(values: Mapping[str, Any]) -> str:
    grounds = {
        "exceeds_pbr": "mortality exceeds PBR",
        "listed": "listed as threatened or endangered",
        "designated_depleted": "designated depleted",
    }
    if values["strategic"]:
        return f"Strategic: {'; '.join(ground for name, ground in grounds.items() if values[name])}."
    return "Strategic status unknown." if values["strategic"] is None else "Not strategic."


METHOD = Method(
    name="pbr",
    title=phrase("Potential biological removal"),
    description="PBR, mean mortality and strategic status, by the NMFS guidelines.",
    order=70,
    parameters=(
        number(
            "rmax",
            None,
            "Maximum net productivity: 0.04 for cetaceans and manatees, 0.12 for pinnipeds and sea otters.",
            0.001,
            0.5,
        ),
        number(
            "fr",
            None,
            "Recovery factor: 0.1 if endangered, else 0.5, lowered as far as 0.4 by the CV of mortality.",
            0.1,
            1,
        ),
        choice(
            "abundance",
            "latest",
            "Use the latest survey, or the inverse-variance average of those within eight years of it.",
            "latest",
            "average",
        ),
        number("nmin", None, "A direct count or an Nmin from elsewhere, in place of the surveys' own.", 1),
        number(
            "growth_rate",
            None,
            "If set, project Nmin to the assessment year at this annual exponential rate.",
            -0.5,
            0.5,
        ),
        number(
            "growth_rate_sd", None, "The standard deviation of growth_rate, which a projection needs.", 0, 0.5
        ),
        number(
            "share",
            1.0,
            "The share of PBR for a stock that spends part of its time in other waters.",
            0.01,
            1,
        ),
        integer("years", 5, "How many years of kills to average, ending at the latest on record.", 1, 50),
        words(
            "non_fishery_sources",
            None,
            "The sources of kills that are not fisheries, separated by commas. Unset, all are fisheries.",
        ),
    ),
    run=run,
    summarise=summarise,
    check=check,
)
