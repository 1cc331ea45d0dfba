"""The mean annual human-caused mortality that PBR is compared with."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from assess.language.messages import with_remedy
from assess.language.text import join, phrase, span, year_list
from assess.methods.common.kills import annual_kills
from assess.methods.engine.method import Context, Findings
from assess.records.inputs import Kill
from assess.records.names import fold
from assess.science.removals import Mortality, source_mortality, total_mortality

# Estimates of mortality commonly run two or three years behind the assessment.
_LONGEST_LAG = 5

_NO_KILLS = phrase("No kills are on record, so mortality is unknown and cannot be compared with PBR.")
_OLD = with_remedy(
    phrase("The latest kill on record is from {last}, so the mean may not describe {year}."),
    phrase("Load the recent kills."),
)
_UNMONITORED = phrase("The kills of {years} are not on record and drop out of the mean.")
_SOURCE_UNMONITORED = phrase(
    "The source '{source}' has no record for {years}; its mean is that of the other years."
)
_SOURCE_ENDED = phrase("The source '{source}' has no record in {years} and adds nothing to the mean.")
_POOLED = phrase(
    "The kills of {years} name no source and are taken as totals, so the mean is that of each year's total."
)
_ABOVE_EVERY_YEAR = with_remedy(
    phrase(
        "The sources' means add up to {mean:,.1f}, more than any year's total ({highest:,.1f}), because a "
        "year with no record counts as unmonitored."
    ),
    phrase("Load a zero where a source killed none, and give each source one name."),
)
_NO_CV = phrase("Kills of {years} have no CV and are taken as exact counts.")
_UNKNOWN_SOURCE = with_remedy(
    phrase("`non_fishery_sources` names {names}, which no kill on record has as its source."),
    phrase("Check the spelling."),
)


@dataclass(frozen=True)
class RecentMortality:
    """The values are None for a stock with no kills on record."""

    mean: float | None = None
    cv: float | None = None
    fishery: float | None = None


def recent_mortality(context: Context, findings: Findings) -> RecentMortality:
    """Work out the mean over the years that end at the latest kill on record, and store it."""
    kills = context.data.kills
    if not kills:
        findings.note("no_kills", _NO_KILLS)
        for quantity in ("mean_kill", "mean_kill_cv", "fishery_kill", "fishery_kill_cv"):
            findings.headline(quantity, None)
        return RecentMortality()
    last = max(kill.year for kill in kills)
    years = range(max(last - context["years"] + 1, min(kill.year for kill in kills)), last + 1)
    recorded = [kill for kill in kills if kill.year in years]
    findings.use(recorded)
    rows = _totals_if_partly_unnamed(recorded, findings)
    other = _non_fishery_sources(context, findings)
    sources = {source: _mean_of(rows, source) for source in sorted({kill.source for kill in rows})}
    total = total_mortality(list(sources.values()))
    fishery = total_mortality([own for source, own in sources.items() if fold(source) not in other])

    for quantity, mortality in (("mean_kill", total), ("fishery_kill", fishery)):
        findings.headline(quantity, mortality.mean, year=last)
        findings.headline(f"{quantity}_cv", mortality.cv, year=last)
    findings.headline("first_kill_year", years[0])
    findings.headline("last_kill_year", last)
    for source, own in sources.items():
        findings.add("sources", "sources_mean_kill", own.mean, source=source)
        findings.add("sources", "sources_mean_kill_cv", own.cv, source=source)
        findings.add("sources", "sources_years", sum(kill.source == source for kill in rows), source=source)
        findings.add("sources", "sources_fishery", fold(source) not in other, source=source)

    _describe_coverage(kills, years, rows is not recorded, findings)
    if total.mean > (highest := max(annual_kills(rows).values())) * (1 + 1e-9):
        findings.flag("mean_above_every_year", _ABOVE_EVERY_YEAR, mean=total.mean, highest=highest)
    if context.year - last > _LONGEST_LAG:
        findings.flag("kills_outdated", _OLD, last=last, year=context.year)
    return RecentMortality(total.mean, total.cv, fishery.mean)


def _totals_if_partly_unnamed(rows: list[Kill], findings: Findings) -> list[Kill]:
    """A year whose only kill has no source is a total. Adding the named sources' means would count twice."""
    named = {kill.year for kill in rows if kill.source}
    totals = {kill.year for kill in rows} - named
    if not (named and totals):
        return rows
    findings.assume("sources_pooled", _POOLED, years=year_list(totals))

    def pooled(year: int, total: float) -> Kill:
        errors = [
            kill.standard_error for kill in rows if kill.year == year and kill.standard_error is not None
        ]
        return Kill(stock=rows[0].stock, year=year, kill=total, se=math.hypot(*errors) if errors else None)

    return [pooled(year, total) for year, total in annual_kills(rows).items()]


def _mean_of(rows: Sequence[Kill], source: str) -> Mortality:
    own = [kill for kill in rows if kill.source == source]
    return source_mortality([kill.kill for kill in own], [kill.standard_error for kill in own])


def _non_fishery_sources(context: Context, findings: Findings) -> set[str]:
    listed = (context["non_fishery_sources"] or "").replace(";", ",").split(",")
    named = {fold(name): name.strip() for name in listed if fold(name)}
    on_record = {fold(kill.source) for kill in context.data.kills}
    if unknown := [f"'{name}'" for folded, name in named.items() if folded not in on_record]:
        findings.note("unknown_source", _UNKNOWN_SOURCE, names=join(unknown))
    return set(named)


def _describe_coverage(kills: Sequence[Kill], years: range, pooled: bool, findings: Findings) -> None:
    rows = [kill for kill in kills if kill.year in years]
    monitored = {kill.year for kill in rows}
    if gaps := set(years) - monitored:
        findings.assume("unmonitored_years", _UNMONITORED, years=year_list(gaps))
    for source in () if pooled else sorted({kill.source for kill in kills} - {""}):
        gaps = monitored - {kill.year for kill in rows if kill.source == source}
        if gaps == monitored:
            findings.assume("source_ended", _SOURCE_ENDED, source=source, years=span(years[0], years[-1]))
        elif gaps:
            findings.note("unmonitored_years", _SOURCE_UNMONITORED, source=source, years=year_list(gaps))
    if exact := [kill.year for kill in rows if kill.kill > 0 and kill.standard_error is None]:
        findings.assume("kills_without_cv", _NO_CV, years=year_list(exact))
