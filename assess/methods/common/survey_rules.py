"""When the surveys behind an Nmin are recent enough, and when kills have overtaken them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common.kills import annual_removals
from assess.methods.engine.method import Context, Findings
from assess.records.inputs import Stock, Survey

CURRENT_YEARS = 8
_WORST_CV = 1.5
# The NMFS guidelines' default maximum rates of growth, and the top of the 2005 meeting's prior for dolphins.
DEFAULT_RMAX = {"cetacean": 0.04, "manatee": 0.04, "pinniped": 0.12, "sea-otter": 0.12}
_FASTEST_DOLPHINS = 0.08

_OUTDATED = with_remedy(
    phrase(
        "The latest survey ended in {last}, {age} years before {year}. An estimate more than eight years old "
        "may no longer describe the stock."
    ),
    phrase("Load a newer survey."),
)
_UNINFORMATIVE = with_remedy(
    phrase("Taken together the surveys have a CV of {cv:.1f}, and say next to nothing of abundance."),
    phrase("Check that the CVs are not percentages, or load a more precise survey."),
)
_OVERTAKEN = with_remedy(
    phrase(
        "The kills since {since} would leave fewer animals than Nmin, even if the stock grew by {growth:.0%} "
        "a year."
    ),
    phrase("Check the kills, load a newer survey, or use a population model."),
)


def last_year(surveys: Sequence[Survey]) -> int:
    """When abundance was last measured. An index counts if it began while abundance was still known."""
    last = max(survey.year_end for survey in surveys if survey.kind != "index")
    linked: set[str] = set()
    for survey in sorted((s for s in surveys if s.kind == "index"), key=lambda survey: survey.year):
        if survey.series in linked:
            last = max(last, survey.year_end)
        elif survey.year - last <= CURRENT_YEARS:
            linked.add(survey.series)
    return last


def recent(surveys: Sequence[Survey], window: int) -> list[Survey]:
    """The surveys that ended within `window` years of the latest."""
    earliest = last_year(surveys) - window
    return [survey for survey in surveys if survey.year_end >= earliest]


def estimates_and_cvs(surveys: Sequence[Survey]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    return (
        np.array([survey.estimate for survey in surveys], dtype=float),
        np.array([survey.relative_error for survey in surveys], dtype=float),
    )


def store_span(surveys: Sequence[Survey], findings: Findings) -> None:
    findings.headline("survey_count", len(surveys))
    findings.headline("first_survey_year", min(survey.year_start for survey in surveys))
    findings.headline("last_survey_year", last_year(surveys))


def default_rmax(stock: Stock) -> float:
    return DEFAULT_RMAX[stock.taxon or "cetacean"]


def fastest_growth(stock: Stock) -> float:
    return max(default_rmax(stock), _FASTEST_DOLPHINS)


def flag_if_outdated(surveys: Sequence[Survey], year: int, findings: Findings) -> None:
    last = last_year(surveys)
    if year - last > CURRENT_YEARS:
        findings.flag("survey_outdated", _OUTDATED, last=last, age=year - last, year=year)


def flag_if_uninformative(surveys: Sequence[Survey], findings: Findings) -> None:
    _, cvs = estimates_and_cvs([survey for survey in surveys if survey.kind == "absolute"])
    cv = float(np.sqrt(np.expm1(1 / np.sum(1 / np.log1p(cvs**2)))))
    if cv > _WORST_CV:
        findings.flag("surveys_uninformative", _UNINFORMATIVE, cv=cv)


def flag_if_overtaken(context: Context, findings: Findings, n: float, since: int, nmin: float) -> None:
    """Flag an Nmin that `n` animals in the year `since` cannot have sustained through the kills on record."""
    kills = annual_removals(context.data.kills)
    growth = fastest_growth(context.data.stock)
    left = n
    for year in range(since, context.year):
        left = left * (1 + growth) - kills.get(year, 0.0)
    if left < min(n, nmin):
        findings.flag("kills_since_survey", _OVERTAKEN, since=since, growth=growth)
