"""The tables of mortality: the commercial fisheries (Appendix B, Table 7), other sources, and injuries."""

import re
from collections.abc import Iterator, Mapping

from assess.language.bundled import data_words
from assess.language.grammar import bracketed
from assess.language.text import Text, as_text, joined, phrase, span, year_list
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table
from assess.reporting.document.cells import blank, empty, number, words
from assess.reporting.document.numbers import DASH, decimals, exact, percent
from assess.reporting.sections.common import notes
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.pbr_figures import bounded, figures
from assess.reporting.styles.nmfs.mortality import Source

_MOST_YEARS = 8
_ACRONYM = re.compile("AK|CA|OR|WA|HI|MA|ME|EEZ|MMPA|[^AEIOUY]+")

_FISHERY_CAPTION = phrase("{stock}: mortality and serious injury in U.S. commercial fisheries, in animals.")
_OTHER_CAPTION = phrase("{stock}: human-caused mortality and serious injury, in animals.")
_INJURY_CAPTION = phrase("{stock}: non-serious injuries, which are not set against PBR.")
_AVERTED = phrase("In brackets, those that were serious until people intervened or the animal freed itself.")
_FLOORS = phrase("A mean in square brackets is a minimum.")
_BY_YEAR = phrase("Yearly figures run from the first year to the last, with a dash where there is none.")
_EARLIER = phrase("The mean also covers {years}, not shown here.")
_UNMONITORED = Note(phrase("Not on record, and left out of the mean."))
_NOT_COUNTED = Note(phrase("Not added to the total, since another estimate of the same deaths is used."))
_UNNAMED = phrase("Not stated")
_ALL = phrase("All sources")
_COMMERCIAL = phrase("U.S. commercial fisheries")
_FISHERY_TOTAL = {False: phrase("Total"), True: phrase("Minimum total")}
_SOURCE, _MEAN = phrase("Source"), phrase("Mean")
_DATA_TYPES = {
    "observer": phrase("Observers"),
    "estimate": phrase("Estimate"),
    "count": phrase("Count"),
    "logbook": phrase("Logbooks"),
    "self-report": phrase("Self-reports"),
    "stranding": phrase("Strandings"),
    "cases": phrase("Cases"),
    "published": phrase("Published"),
}
_CATEGORIES = {
    "recreational": phrase("Recreational"),
    "tribal": phrase("Tribal"),
    "foreign": phrase("Foreign"),
    "other-fishery": phrase("Other fishery"),
    "subsistence": phrase("Subsistence"),
    "vessel-strike": phrase("Vessel strike"),
    "other": phrase("Other"),
}
_NAMED_BY_THE_METHOD = {
    "cases": _DATA_TYPES["cases"],
    "commercial fisheries": _COMMERCIAL,
    "other sources": phrase("Other sources"),
    "all sources": _ALL,
}


def fishery_table(own: Assessment, method: MethodRun, sources: list[Source]) -> Iterator[Table]:
    """Estimates come first, and then the floors."""
    fisheries = sorted((source for source in sources if source.in_fishery_table), key=lambda s: s.floor)
    if not fisheries:
        return
    columns = [
        *(
            Column(label, numeric=False)
            for label in (phrase("Fishery"), phrase("Years"), phrase("Data type"))
        ),
        *map(Column, (phrase("Observer coverage"), phrase("Observed"), phrase("Estimated"), _MEAN)),
        Column("CV"),
    ]
    rows = [Row([_name(own, source), *_fishery_cells(source), *_mean_cells(source)]) for source in fisheries]
    floor = "fishery_kill_lower" in method.values and method.values["fishery_kill_upper"] is None
    rows.append(Row([words(_FISHERY_TOTAL[floor]), *[blank()] * 5, *_total(method, "fishery_kill")], "total"))
    yearly = any(source.kills for source in fisheries)
    remark = joined([_BY_YEAR if yearly else None, _FLOORS if any(s.floor for s in fisheries) else None])
    caption = _FISHERY_CAPTION.format(stock=own.name)
    yield Table(own.key("mortality", "fisheries"), caption, columns, rows, remark if remark.en else None)


def _fishery_cells(source: Source) -> list[Cell]:
    years = range(min(source.kills, default=0), max(source.kills, default=-1) + 1)

    def listed(by_year: Mapping[int, float]) -> Cell:
        each = (notes.kill_number(by_year[year]) if year in by_year else DASH for year in years)
        return words(joined(each, "; ")) if by_year else empty()

    data_type = _DATA_TYPES.get(source.facts.get("data_type") or ("observer" if source.coverage else ""))
    coverage = dict.fromkeys(
        percent(pick(source.coverage.values())) for pick in (min, max) if source.coverage
    )
    seen_only = source.floor and not source.observed
    return [
        words(span(years[0], years[-1])) if years else empty(),
        words(data_type) if data_type else empty(),
        words(joined(coverage, "–")) if coverage else empty(),
        listed(source.kills if seen_only else source.observed),
        empty() if seen_only else listed(source.kills),
    ]


def other_table(own: Assessment, method: MethodRun, sources: list[Source]) -> Iterator[Table]:
    others = [source for source in sources if not source.in_fishery_table]
    if not others:
        return
    order = list(_CATEGORIES)
    others.sort(key=lambda s: order.index(s.facts["category"]) if s.facts.get("category") in order else -1)
    every = sorted({year for source in others for year in source.kills})
    years = every[-_MOST_YEARS:]
    columns = [
        Column(_SOURCE, numeric=False),
        Column(phrase("Kind"), numeric=False),
        *(Column(str(year)) for year in years),
        Column(_MEAN),
        Column("CV"),
    ]
    rows = [
        Row(
            [
                _name(own, source, alone=len(sources) == 1),
                _kind(source),
                *(_kill_cell(source, year) for year in years),
                *(_total(method, "mean_kill") if len(sources) == 1 else _mean_cells(source)),
            ]
        )
        for source in others
    ]
    gap = [blank()] * (len(years) + 1)
    if len(others) < len(sources) and all(source.name or not source.facts["fishery"] for source in others):
        rows.append(Row([words(_COMMERCIAL), *gap, *_total(method, "fishery_kill")], "total"))
    if len(sources) > 1:
        rows.append(Row([words(_ALL), *gap, *_total(method, "mean_kill")], "total"))
    remark = joined(
        [
            _EARLIER.format(years=year_list(every[:-_MOST_YEARS])) if years != every else None,
            _FLOORS if len(sources) > 1 and any(source.floor for source in others) else None,
        ]
    )
    caption = _OTHER_CAPTION.format(stock=own.name)
    yield Table(own.key("mortality", "sources"), caption, columns, rows, remark if remark.en else None)


def injury_table(own: Assessment, method: MethodRun) -> Iterator[Table]:
    counts = {(r.dimensions["source"], r.year, r.quantity): r.value or 0 for r in method.part("injuries")}
    if not counts:
        return
    years = sorted({year or 0 for _, year, _ in counts})

    def cell(source: float | str, year: int) -> Cell:
        count, averted = (
            counts.get((source, year, f"injuries_{name}"), 0) for name in ("non_serious", "averted")
        )
        return Cell(bracketed(exact(count), exact(averted)) if averted else exact(count))

    rows = [
        Row(
            [
                words(_source_name(str(source)) if source else _UNNAMED),
                *(cell(source, year) for year in years),
            ]
        )
        for source in dict.fromkeys(source for source, _, _ in counts)
    ]
    columns = [Column(_SOURCE, numeric=False), *(Column(str(year)) for year in years)]
    yield Table(own.key("injuries"), _INJURY_CAPTION.format(stock=own.name), columns, rows, _AVERTED)


def _name(own: Assessment, source: Source, alone: bool = False) -> Cell:
    name: Text = _source_name(source.name) if source.name else _ALL if alone else _UNNAMED
    if source.facts.get("data_type") in ("published", "cases"):
        name = _NAMED_BY_THE_METHOD.get(source.name, name)
    rows = (k for k in own.data.kills if (alone or k.source == source.name) and k.year in source.kills)
    return words(name, *([] if source.counted else [_NOT_COUNTED]), *notes.quality_notes(rows))


def _source_name(name: str) -> Text:
    """A list of cases is often in capitals. Those of states and acronyms stay."""
    if not name.partition(" (")[0].isupper() or len(name) < len("TRAWL"):
        return data_words(name)
    quiet = re.sub(r"[A-Z]+", lambda word: word[0] if _ACRONYM.fullmatch(word[0]) else word[0].lower(), name)
    return as_text(quiet[0].upper() + quiet[1:])


def _kind(source: Source) -> Cell:
    published = source.facts.get("data_type") == "published"
    kind = _DATA_TYPES["published"] if published else _CATEGORIES.get(source.facts.get("category") or "")
    return words(kind) if kind and source.name else blank()


def _kill_cell(source: Source, year: int) -> Cell:
    if year in source.kills:
        return number(source.kills[year], notes.kill_number)
    return empty(_UNMONITORED) if source.kills else blank()


def _mean_cells(source: Source) -> list[Cell]:
    facts, mean = source.facts, source.facts["mean_kill"]
    text = bounded(mean, facts.get("lower"), facts.get("upper"))
    return [Cell(joined(["[", text, "]"], "") if source.floor else text, mean), _cv(facts["mean_kill_cv"])]


def _total(method: MethodRun, name: str) -> list[Cell]:
    values = method.values
    return [Cell(figures(values).get(name, as_text(DASH)), values[name]), _cv(values[f"{name}_cv"])]


def _cv(cv: float | None) -> Cell:
    return number(cv, decimals(2)) if cv else empty()
