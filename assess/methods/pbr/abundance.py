"""The estimate of abundance that Nmin starts from (section 3.2.1 and Appendix A)."""

import math
from dataclasses import dataclass, replace

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common import survey_rules
from assess.methods.common.areas import (
    INCOMPLETE,
    Coverage,
    added,
    combine_areas,
    latest_of_each,
    other_places,
)
from assess.methods.common.surveys import independent_surveys
from assess.methods.engine.method import Context, Findings
from assess.records.inputs import Survey
from assess.records.regions import Summary
from assess.science.averaging import weighted_average
from assess.science.intervals import lognormal_interval
from assess.science.removals import geometric_mean

_CARRIED = phrase("The estimate adds the latest survey of each area, made in {years}.")
_LOW_COUNT = with_remedy(
    phrase(
        "The count of {year} is taken to be of the whole stock, but is under half the estimate of {earlier}."
    ),
    phrase("Give it an extent, whole or part."),
)
_ELSEWHERE = with_remedy(
    phrase("The latest survey is of one area ({area}). Earlier ones of {others} are not added to it."),
    phrase("Give each survey an extent, whole or part."),
)


@dataclass(frozen=True)
class Abundance:
    """`year` is where the estimate stands, and `last` is what its age counts from. Both may be unknown.

    `published` is the summary that it comes from, if it does.
    """

    n: float
    cv: float
    year: int | None
    last: int | None
    partial: bool = False
    published: Summary | None = None


@dataclass(frozen=True)
class Surveyed:
    """`series` holds the estimates that can be compared over the years."""

    latest: Abundance | None
    series: list[Survey]


def surveyed(context: Context, findings: Findings) -> Surveyed:
    own = [survey for survey in context.data.surveys if survey.kind != "index"]
    coverage = combine_areas(own, findings)
    series = independent_surveys(coverage.widest, findings)
    table = context.data.baseline
    if table and _stands(table, own):
        return Surveyed(_corrected(context, findings, _from_table(table, findings)), series)
    if not own:
        return Surveyed(None, [])
    if parts := _newer_parts(context, findings, coverage, series):
        abundance = _of_areas(parts, findings)
    else:
        abundance = _combined(context, findings, series)
        if others := other_places(series[-1], own):
            findings.flag("areas_unclear", _ELSEWHERE, area=series[-1].series, others="; ".join(others))
    earlier = [survey for survey in _dated(table) if series and survey.year_end < series[0].year_start]
    return Surveyed(_corrected(context, findings, abundance), [*earlier, *series])


def _stands(table: Summary, own: list[Survey]) -> bool:
    """A table that dates no survey is taken to rest on one that ended two years or more before it."""
    since = table.last_survey_year or table.year - 2
    return bool(table.n or table.nmin) and not any(survey.year_end >= since for survey in own)


def _dated(table: Summary | None) -> list[Survey]:
    if not (table and table.n and table.cv and table.first_survey_year and table.last_survey_year):
        return []
    first, last = table.first_survey_year, table.last_survey_year
    return [Survey(stock=table.stock, year_start=first, year_end=last, estimate=table.n, cv=table.cv)]


def _from_table(table: Summary, findings: Findings) -> Abundance:
    findings.use([table])
    first, last = table.first_survey_year, table.last_survey_year
    findings.headline("abundance_published", table.year)
    if first and last:
        findings.headline("survey_count", 1)
        findings.headline("first_survey_year", first)
        findings.headline("last_survey_year", last)
    year = (first + last) // 2 if first and last else None
    partial = table.us_nmin is not None and table.us_nmin == table.nmin
    return Abundance(table.n or 0.0, table.cv or 0.0, year, last, partial, table)


def _newer_parts(
    context: Context, findings: Findings, coverage: Coverage, series: list[Survey]
) -> list[Survey]:
    """Each area's last survey, if one is newer than the last of the whole range. One alone is not enough."""
    last = max((survey.year_end for survey in series), default=0)
    newest = [survey for survey in coverage.narrower if survey.year_end > last]
    parts = latest_of_each(coverage.parts_beside(newest)) if newest else []
    if len(parts) == 1 and context.year - last <= survey_rules.CURRENT_YEARS:
        findings.assume("surveys_partial", INCOMPLETE, years=parts[0].years)
        return []
    return parts


def _of_areas(parts: list[Survey], findings: Findings) -> Abundance:
    """The latest survey missed an area, so an earlier one of that area stands in while it is current."""
    last = survey_rules.last_year(parts)
    current = [survey for survey in parts if last - survey.year_end <= survey_rules.CURRENT_YEARS]
    findings.use(current)
    survey_rules.store_span(current, findings)
    whole = added(current) if current[1:] else current[0]
    if current[1:]:
        findings.assume("areas_carried", _CARRIED, years=whole.years)
    oldest = min(survey.year_end for survey in current)
    partial = len(current) < max(len(parts), 2)
    return Abundance(whole.estimate, whole.relative_error, whole.year, oldest, partial)


def _combined(context: Context, findings: Findings, series: list[Survey]) -> Abundance:
    window = 0 if context["abundance"] == "latest" else survey_rules.CURRENT_YEARS
    recent = survey_rules.recent(series, window)
    estimates = [survey for survey in recent if survey.kind == "absolute"]
    # A count has no variance to weight it by. It is a minimum, so the largest of a year says most.
    surveys = estimates or [max(recent, key=lambda survey: (survey.year_end, survey.estimate))]
    if not estimates:
        _doubt_count(surveys[0], series, findings)
    findings.use(surveys)
    survey_rules.store_span(surveys, findings)
    weights = [1 / len(surveys)] * len(surveys)
    if len(surveys) == 1:
        n, cv = surveys[0].estimate, surveys[0].relative_error
    elif context["abundance"] == "geometric":
        n, cv = geometric_mean([s.estimate for s in surveys], [s.relative_error for s in surveys])
    else:
        average = weighted_average(*survey_rules.estimates_and_cvs(surveys), inverse_variance=True)
        n, cv, weights = average.n, average.se1 / average.n, list(average.weights)
    since = round(sum(weight * survey.year for weight, survey in zip(weights, surveys, strict=True)))
    partial = any(survey.extent == "part" for survey in surveys)
    return Abundance(n, cv, since, survey_rules.last_year(surveys), partial)


def _doubt_count(count: Survey, series: list[Survey], findings: Findings) -> None:
    """A count of pups or of one haul-out looks like a collapse."""
    current = [s for s in survey_rules.recent(series, survey_rules.CURRENT_YEARS) if s.kind == "absolute"]
    if current and count.extent is None and count.estimate < current[-1].estimate / 2:
        findings.flag("count_below_estimate", _LOW_COUNT, year=count.years, earlier=current[-1].years)


def _corrected(context: Context, findings: Findings, abundance: Abundance) -> Abundance:
    if (factor := context["correction"]) is not None and abundance.n:
        cv = math.sqrt((1 + abundance.cv**2) * (1 + context["correction_cv"] ** 2) - 1)
        abundance = replace(abundance, n=abundance.n * factor, cv=cv)
    if abundance.n:
        lower, upper = lognormal_interval(abundance.n, abundance.cv) if abundance.cv else (None, None)
        findings.headline("n", abundance.n, lower=lower, upper=upper, year=abundance.year)
        findings.headline("cv", abundance.cv or None, year=abundance.year)
    return abundance
