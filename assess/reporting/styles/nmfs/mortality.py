"""What a chapter says of mortality and serious injury, and each source as the run stored it."""

from dataclasses import dataclass
from typing import Any

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.inline import reference
from assess.reporting.sections import pbr
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.pbr_figures import figures, of_one_year

MINIMA = ("logbook", "self-report", "stranding", "cases")

_MEAN = phrase(
    "This is the sum of each source's unweighted mean, since true mortality varies from year to year."
)
_PART_PUBLISHED = phrase("Part of it is carried forward from the summary table of {year}.")
_UNDETECTED = phrase("It includes {undetected_kill} a year that went undetected.")
_COMPLETE = {
    True: phrase("It is taken to cover every significant source over the stock's whole range."),
    False: phrase("The record is incomplete, so the true total may be higher."),
}
_NOT_CORRECTED = phrase("With no correction for undetected deaths, it is a minimum.")
_COUNTED = phrase(
    "Part or all of this figure is a count of verified cases, and should be considered a minimum."
)
_FISHERIES = phrase("U.S. commercial fisheries account for {fishery_kill} a year{cv}{table}.")
_NO_FISHERIES = phrase("The mortality and serious injury in U.S. commercial fisheries is unknown.")
_UNNAMED = phrase(
    "Deaths with no stated source are charged to U.S. commercial fisheries, which then have {fishery_kill} a "
    "year{cv}{table}."
)
_OTHER = phrase("{table} gives the other sources, and the total.")
_UNDIVIDED = phrase("The record does not divide deaths by source. {table} gives the totals.")
_NO_OTHER = phrase("No other source of human-caused mortality is on record.")
_IN_TABLE = phrase(" ({table})")


@dataclass(frozen=True)
class Source:
    """`facts` are the `sources_` quantities, and the others are by year."""

    name: str
    facts: dict[str, Any]
    kills: dict[int, float]
    observed: dict[int, float]
    coverage: dict[int, float]

    @property
    def in_fishery_table(self) -> bool:
        return bool(self.name and self.facts["fishery"])

    @property
    def counted(self) -> bool:
        return self.facts.get("counted", True)

    @property
    def floor(self) -> bool:
        return "lower" in self.facts and self.facts["upper"] is None


def sources_of(own: Assessment, method: MethodRun) -> list[Source]:
    sources: dict[str, Source] = {}
    for row in (*method.part("sources"), *method.part("yearly")):
        name = str(row.dimensions["source"])
        source = sources.setdefault(name, Source(name, {}, {}, {}, {}))
        part, _, quantity = row.quantity.partition("_")
        if part == "sources":
            source.facts[quantity] = row.plain
        else:
            by_year = {"kill": source.kills, "observed": source.observed, "coverage": source.coverage}
            by_year[quantity][row.year or 0] = row.value or 0.0
    if sources and "status_case" not in method.values:  # The first release stored no yearly figures.
        for kill in own.data.kills:
            kills = sources.get(kill.source, next(iter(sources.values()))).kills
            if kill.year >= method.values["first_kill_year"]:
                kills[kill.year] = kills.get(kill.year, 0.0) + kill.kill
    return list(sources.values())


def overall(method: MethodRun, sources: list[Source]) -> Text:
    values, written = method.values, figures(method.values)
    types = {source.facts.get("data_type") for source in sources if source.counted}
    own_years = "kill_years" in written
    complete = values.get("mortality_complete")
    counts = not complete and any(s.floor and s.facts["data_type"] in MINIMA for s in sources if s.counted)
    sentences = [
        pbr.mortality(method),
        _MEAN if own_years and not of_one_year(values) else None,
        _PART_PUBLISHED if own_years and "published" in types else None,
        _UNDETECTED if "undetected_kill" in written else None,
        _COUNTED if counts else _COMPLETE[complete] if own_years and complete is not None else None,
        _NOT_CORRECTED if own_years and "undetected_kill" not in written and not counts else None,
    ]
    return joined(sentences).format(**written | {"year": values.get("baseline_year")})


def fisheries(own: Assessment, method: MethodRun | None, sources: list[Source]) -> Text:
    written = figures(method.values) if method else {}
    if "fishery_kill" not in written:
        return _NO_FISHERIES
    tabled = any(source.in_fishery_table for source in sources)
    table = _IN_TABLE.format(table=reference(own.key("mortality", "fisheries"))) if tabled else ""
    unnamed = any(not source.name and source.facts["fishery"] for source in sources)
    return (_UNNAMED if unnamed else _FISHERIES).format(
        cv=pbr.with_cv(written, "fishery_kill"), table=table, fishery_kill=written["fishery_kill"]
    )


def other(own: Assessment, sources: list[Source]) -> Text:
    if all(source.in_fishery_table for source in sources):
        return _NO_OTHER
    named = any(source.name for source in sources)
    return (_OTHER if named else _UNDIVIDED).format(table=reference(own.key("mortality", "sources")))
