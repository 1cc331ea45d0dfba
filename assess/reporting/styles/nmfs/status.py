"""The five kinds of status that a chapter must give (section 3.4)."""

from collections.abc import Iterator

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun, Result
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.numbers import percent
from assess.reporting.sections import pbr
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.pbr_figures import figures, of_one_year
from assess.reporting.styles.common import findings
from assess.reporting.styles.nmfs.abundance import direction

_LISTINGS = {
    "endangered": phrase("The stock is listed as endangered under the Endangered Species Act (ESA)."),
    "threatened": phrase("The stock is listed as threatened under the Endangered Species Act (ESA)."),
    "proposed": phrase("The stock is proposed for listing under the Endangered Species Act (ESA)."),
}
_NOT_LISTED = phrase("No listing under the Endangered Species Act (ESA) is on record.")
_DEPLETED = {
    True: phrase("It is designated as depleted under the Marine Mammal Protection Act (MMPA)."),
    False: phrase("No designation as depleted under the Marine Mammal Protection Act (MMPA) is on record."),
}
_NEITHER = phrase(
    "No Endangered Species Act (ESA) listing or Marine Mammal Protection Act (MMPA) depleted designation is "
    "on record."
)
_OSP = {
    "below": phrase("It is probably below its optimum sustainable population (OSP)."),
    "within": phrase("It is probably within its optimum sustainable population (OSP)."),
    "unknown": phrase("Its status relative to its optimum sustainable population (OSP) is unknown."),
}
_OSP_EVIDENCE = {
    ("below", "surveys"): phrase("The latest estimate is {size} of that of {year}."),
    ("below", "backcalc"): phrase("In {year} it stood at {size} of its back-calculated historical size."),
    ("within", "surveys"): phrase("It has returned to where it stood before its decline."),
}
_CASES = {
    "I": phrase("Nmin covers the whole range and mortality is complete"),
    "II": phrase("Nmin covers the whole range but mortality is incomplete"),
    "III": phrase("Nmin covers the whole range but nothing is known of mortality"),
    "IV": phrase("there is no Nmin for the whole range, but mortality is complete"),
    "V": phrase("there is no Nmin for the whole range, and mortality is incomplete"),
    "VI": phrase("there is no Nmin for the whole range, and nothing is known of mortality"),
}
_CASE = phrase("This is case {case} of the guidelines: {meaning}.")
_CRITICAL = phrase("Mortality would exceed PBR at any Nmin below {critical_nmin}, the critical Nmin.")
_LAST = phrase("The last survey gave an Nmin of {last_nmin}.")
_GOAL = {
    True: phrase(
        "Commercial fishery mortality and serious injury, {fishery_kill} a year, is no more than 10% of "
        "PBR, so it can be considered insignificant and approaching a zero rate."
    ),
    False: phrase(
        "Commercial fishery mortality and serious injury, {fishery_kill} a year, is above 10% of PBR, so it "
        "cannot be considered insignificant and approaching a zero rate."
    ),
    None: phrase(
        "It is unknown whether commercial fishery mortality and serious injury is insignificant and "
        "approaching a zero rate."
    ),
}
_EARLIER = phrase("Mortality averages {mean_kill} a year, against {earlier_kill} in {period}.")
_EARLIER_THAN_ONE = phrase("Mortality was {mean_kill} in {kill_years}, against {earlier_kill} in {period}.")
_YEARS_TO = phrase("the years to {year}")
_NO_EARLIER = phrase("The record is too short to show a trend in mortality.")
_REVIEW = phrase("This report is due for review by {year}.")


def status(own: Assessment, method: MethodRun | None) -> Iterator[Paragraph]:
    designations = own.stock.designations
    listing = next((text for name, text in _LISTINGS.items() if name in designations), _NOT_LISTED)
    legal = [listing, _DEPLETED["depleted" in designations]] if designations else [_NEITHER]
    yield Paragraph(joined([*legal, *_osp(own, method)]))
    if method is None:
        return
    values, written = method.values, figures(method.values)
    case = values.get("status_case")
    doubtful = case in ("IV", "V") or any(message.code == "survey_outdated" for message in method.messages)
    sentences = [
        pbr.status(method),
        _CASE.format(case=case, meaning=_CASES[case]) if case else None,
        _CRITICAL if doubtful and values.get("critical_nmin") else None,
        _LAST if doubtful and "last_nmin" in written and "nmin" not in written else None,
        _GOAL[None if values["pbr"] is None else values["fishery_insignificant"]],
    ]
    yield Paragraph(joined(sentences).format(**written))
    earlier = method.headline("earlier_kill")
    review = values.get("next_review")
    trends = [
        direction(method),
        _against(method, earlier) if earlier else _NO_EARLIER if case else None,
        _REVIEW.format(year=review) if review else None,
    ]
    yield Paragraph(joined(trends))


def _against(method: MethodRun, earlier: Result) -> Text:
    alone = method.values.get("earlier_kill_years") == 1
    return (_EARLIER_THAN_ONE if of_one_year(method.values) else _EARLIER).format(
        period=earlier.year if alone else _YEARS_TO.format(year=earlier.year), **figures(method.values)
    )


def _osp(own: Assessment, method: MethodRun | None) -> list[Text | None]:
    """A model's determination, where the run has one, says more than the guidelines' rule of thumb."""
    if own.stock.regime != "nmfs" and own.determining:
        return [findings.determination(own)]
    values = method.values if method else {}
    standing = values.get("osp", "below" if "depleted" in own.stock.designations else "unknown")
    evidence = _OSP_EVIDENCE.get((standing, values.get("osp_basis", "")))
    if evidence and method and (size := method.headline("osp_relative_size")):
        evidence = evidence.format(size=percent(size.value or 0), year=size.year)
    return [_OSP[standing], evidence]
