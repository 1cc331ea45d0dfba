"""The authors' judgements, each printed as one, with its reason, in the section that it bears on."""

from collections.abc import Iterator
from typing import Any

from assess.language.text import Text, as_text, joined, phrase, phrase_for
from assess.records.judgements import JUDGEMENTS, reason_for
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.inline import quoted
from assess.reporting.document.numbers import exact, limits
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.wording import run_in

_HEADING = phrase("Authors' judgement")
_REASON = phrase("Reason: {reason}")
_NO_REASON = phrase("No reason is on record.")

# By section, then by parameter or by parameter and value.
_STATEMENTS: dict[str, dict[Any, Text]] = {
    "population-size": {
        ("abundance", "average"): phrase("Recent estimates are averaged, weighted by inverse variance."),
        ("abundance", "geometric"): phrase("Recent estimates are combined by their geometric mean."),
        "correction": phrase("The estimate is multiplied by {value} to correct its bias."),
    },
    "minimum-population": {
        "nmin": phrase("Nmin is taken as {value}."),
        "percentile": phrase("Nmin is taken at percentile {value}."),
        ("nmin_extent", "whole"): phrase("Nmin covers the whole range."),
        ("nmin_extent", "part"): phrase("Nmin covers only part of the range."),
        ("projection", "trend"): phrase("The past trend has continued."),
        ("projection", "stable"): phrase("The stock is stable, so Nmin needs no adjustment for age."),
        ("projection", "unknown"): phrase("There is no reliable basis for projecting Nmin."),
        "growth_rate": phrase("The yearly growth rate since the survey is {value}."),
        "growth_range": phrase("The yearly growth rate since the survey is {value}."),
    },
    "trend": {"trend": phrase("The trend is taken as {value}.")},
    "productivity": {"rmax": phrase("Rmax is taken as {value}.")},
    "limits": {
        "fr": phrase("Fr is taken as {value}."),
        "share": phrase("The share of the stock in U.S. waters is {value}."),
    },
    "mortality": {
        "years": phrase("The number of years averaged is {value}."),
        "source_years": phrase("Some sources are averaged over other periods: {value}."),
        "same_sources": phrase("Some sources record the same deaths, and the largest counts: {value}."),
        ("missing_years", "zero"): phrase("Years with no record had no deaths."),
        ("missing_years", "unmonitored"): phrase("Years with no record were not monitored."),
        ("kills_without_cv", "counts"): phrase("Figures with no CV are exact counts."),
        ("kills_without_cv", "estimates"): phrase(
            "Figures with no CV are estimates, as uncertain as they vary."
        ),
        "carcass_recovery": phrase("The share of deaths that is detected is {value}."),
        ("published_mortality", "keep"): phrase("The published mortality stands in place of newer records."),
        ("published_mortality", "drop"): phrase("The published mortality no longer applies."),
        ("mortality", "complete"): phrase(
            "The record covers every significant source, over the whole range."
        ),
        ("mortality", "incomplete"): phrase("The record misses some mortality."),
        ("mortality", "us-only"): phrase("The record covers U.S. waters only."),
    },
    "status": {
        ("osp", "below"): phrase("The stock is probably below its OSP."),
        ("osp", "within"): phrase("The stock is probably within its OSP."),
        ("osp", "unknown"): phrase("The stock's status relative to its OSP is unknown."),
        ("strategic", True): phrase("The stock is strategic."),
        ("strategic", False): phrase("The stock is not strategic."),
    },
}
TRENDS = {
    "increasing": phrase("increasing"),
    "stable": phrase("stable"),
    "declining": phrase("declining"),
    "unknown": phrase_for("of a trend", "unknown"),
}


def reason(own: Assessment, method: MethodRun, name: str) -> str | None:
    """A value that was set for one run is not the one that the stored reason defends."""
    return reason_for(own.data, name) if method.parameters[name].source == "stock" else None


def made(method: MethodRun) -> list[str]:
    stated = (
        name for name, own in method.parameters.items() if own.source != "default" and own.value is not None
    )
    return [name for name in stated if name in JUDGEMENTS]


def judgements(own: Assessment, method: MethodRun, section: str) -> Iterator[Paragraph]:
    statements = _STATEMENTS.get(section, {})
    for name in made(method):
        value = method.parameters[name].value
        if statement := statements.get(name) or statements.get(
            (name, str(value) if name == "growth_range" else value)
        ):
            why = reason(own, method, name)
            because = _REASON.format(reason=quoted(why)) if why else _NO_REASON
            yield Paragraph(
                run_in(_HEADING, joined([statement.format(value=_written(value)), because])), "notice"
            )


def _written(value: Any) -> Text:
    if isinstance(value, list | tuple):
        return limits(value[0], value[1], exact)
    return TRENDS.get(value, as_text(value)) if isinstance(value, str) else exact(value)
