"""Potential biological removal. The NMFS style builds its sections from these same sentences."""

from assess.language.text import Text, join, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.pbr_figures import figures, of_one_year

_PBR = phrase(
    "PBR is {pbr} a year, from an Nmin of {nmin}, a maximum net productivity rate (Rmax) of {rmax} and a "
    "recovery factor (Fr) of {fr}."
)
_US_PBR = phrase("For U.S. waters alone it is {us_pbr}.")
_GUIDELINES = phrase(
    "The NMFS guidelines set a different limit, PBR, from an Nmin of their own, whose rules for combining "
    "and rounding can make it differ a little from the weighted average's."
)
_UNDETERMINED = phrase("PBR is undetermined.")
_MORTALITY = phrase("Human-caused mortality and serious injury averaged {kill} a year in {years}{cv}.")
_ONE_YEAR = phrase("Human-caused mortality and serious injury was {kill} in {years}{cv}.")
_PUBLISHED = phrase(
    "Human-caused mortality and serious injury averaged {kill} a year, as published in the summary table of "
    "{year}."
)
_CV = phrase(" (CV {cv})")
_STATUS = {
    True: phrase("The stock is strategic, because {grounds}."),
    False: phrase("The stock is not strategic: {grounds}, and no listing or designation makes it so."),
}
_LEGAL = {
    "listed": phrase("it is listed as threatened or endangered"),
    "designated_depleted": phrase("it is designated as depleted"),
    "declining_proposed": phrase("it is declining and proposed for listing"),
}
_GROUNDS = {
    "exceeds_pbr": phrase("mortality exceeds PBR"),
    "within_pbr": phrase("mortality does not exceed PBR"),
    "minimum_within_pbr": phrase("the known mortality, which is a minimum, does not exceed PBR"),
    "below_critical_nmin": phrase("it is probably smaller than the critical Nmin of {critical_nmin}"),
    "above_critical_nmin": phrase("it is probably larger than the critical Nmin of {critical_nmin}"),
    "no_abundance": phrase("nothing shows it to be smaller than the critical Nmin of {critical_nmin}"),
    "no_kill": phrase("no human-caused mortality is known"),
    "no_mortality_data": phrase("a lack of information on mortality is no ground for that status"),
    "judgement": phrase("the authors judge it so"),
    "published": phrase("that status is carried forward from the summary table of {year}"),
}
_UNKNOWN = phrase(
    "Whether the stock is strategic cannot be determined, since mortality cannot be compared with PBR."
)


def limit(method: MethodRun) -> Text:
    written = figures(method.values)
    if "pbr" not in written:
        return _UNDETERMINED
    return joined([_PBR, _US_PBR if "us_pbr" in written else None]).format(**written)


def with_cv(written: dict[str, Text], quantity: str) -> Text | str:
    return _CV.format(cv=written[f"{quantity}_cv"]) if f"{quantity}_cv" in written else ""


def mortality(method: MethodRun) -> Text | None:
    written = figures(method.values)
    if "mean_kill" not in written:
        return None
    if "kill_years" not in written:
        return _PUBLISHED.format(kill=written["mean_kill"], year=method.values["baseline_year"])
    return (_ONE_YEAR if of_one_year(method.values) else _MORTALITY).format(
        kill=written["mean_kill"], years=written["kill_years"], cv=with_cv(written, "mean_kill")
    )


def status(method: MethodRun) -> Text:
    values = method.values
    if values["strategic"] is None:
        return _UNKNOWN
    first_release = "exceeds_pbr" if values["exceeds_pbr"] else "" if values["strategic"] else "within_pbr"
    ground = _GROUNDS.get(values.get("status_ground", first_release))
    grounds = [*([ground] if ground else []), *(words for name, words in _LEGAL.items() if values.get(name))]
    fields = {"critical_nmin": figures(values).get("critical_nmin"), "year": values.get("baseline_year")}
    return _STATUS[values["strategic"]].format(grounds=join(grounds).format(**fields))


def _finding(own: Assessment, method: MethodRun) -> Text:
    return joined([_GUIDELINES, limit(method), mortality(method), status(method)])


SECTION = MethodSection(method="pbr", topic="limits", finding=_finding, cites=(sources.NMFS,))
