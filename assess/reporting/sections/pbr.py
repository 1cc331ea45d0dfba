"""Potential biological removal. The NMFS style builds its sections from these same sentences."""

from assess.language.text import Text, join, joined, phrase, span
from assess.records.rounding import pbr_decimals
from assess.records.runs import MethodRun
from assess.reporting.document.numbers import decimals, exact, whole
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.method_section import MethodSection

_PBR = phrase(
    "PBR is {pbr} a year, from an Nmin of {nmin}, a maximum net productivity rate (Rmax) of {rmax} and a "
    "recovery factor (Fr) of {fr}."
)
_GUIDELINES = phrase("The NMFS guidelines set a different limit, PBR, from an Nmin of their own.")
_UNDETERMINED = phrase("PBR is undetermined.")
_MORTALITY = phrase("Human-caused mortality and serious injury averaged {kill} a year in {years}{cv}.")
_CV = phrase(" (CV {cv})")
_STRATEGIC = phrase("The stock is strategic, because {grounds}.")
_GROUNDS = {
    "exceeds_pbr": phrase("mortality exceeds PBR"),
    "listed": phrase("it is listed as threatened or endangered"),
    "designated_depleted": phrase("it is designated as depleted"),
}
_NOT_STRATEGIC = phrase(
    "The stock is not strategic: mortality does not exceed PBR, and no listing or designation is on record."
)
_UNKNOWN = phrase(
    "Whether the stock is strategic cannot be determined, since mortality cannot be compared with PBR."
)


def places(method: MethodRun) -> tuple[int, int]:
    """The guidelines' decimals for PBR and for mortality."""
    return pbr_decimals(method.values["pbr"], method.values["mean_kill"])


def limit(method: MethodRun) -> Text:
    values = method.values
    if values["pbr"] is None:
        return _UNDETERMINED
    pbr = decimals(places(method)[0])(values["pbr"])
    return _PBR.format(
        pbr=pbr, nmin=whole(values["nmin"]), rmax=exact(values["rmax"]), fr=exact(values["fr"])
    )


def mortality(method: MethodRun) -> Text | None:
    values = method.values
    if values["mean_kill"] is None:
        return None
    return _MORTALITY.format(
        kill=decimals(places(method)[1])(values["mean_kill"]),
        years=span(values["first_kill_year"], values["last_kill_year"]),
        cv=_CV.format(cv=decimals(2)(values["mean_kill_cv"])) if values["mean_kill_cv"] else "",
    )


def status(method: MethodRun) -> Text:
    values = method.values
    if values["strategic"]:
        return _STRATEGIC.format(grounds=join(ground for name, ground in _GROUNDS.items() if values[name]))
    return _UNKNOWN if values["strategic"] is None else _NOT_STRATEGIC


def _finding(own: Assessment, method: MethodRun) -> Text:
    return joined([_GUIDELINES, limit(method), mortality(method), status(method)])


SECTION = MethodSection(method="pbr", topic="limits", finding=_finding, cites=(sources.NMFS,))
