"""The mean annual human-caused mortality that PBR is compared with (section 3.3)."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from assess.language.messages import with_remedy
from assess.language.text import join, phrase, year_list
from assess.methods.common.kills import annual_kills
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.carried import with_published
from assess.methods.pbr.cases import case_sources
from assess.methods.pbr.source import Source
from assess.methods.pbr.windows import kill_sources, note_unknown
from assess.records.categories import COMMERCIAL
from assess.records.inputs import Kill
from assess.records.kill_means import unwatched
from assess.records.names import fold
from assess.records.regions import Case
from assess.science.removals import Mortality, total_mortality

# Estimates of mortality commonly run two or three years behind the assessment.
_LONGEST_LAG = 5

_NO_KILLS = phrase("No kills are on record, so mortality is unknown and cannot be compared with PBR.")
_OLD = with_remedy(
    phrase("The latest kill on record is from {last}, so the mean may not describe {year}."),
    phrase("Load the recent kills."),
)
_ABOVE_EVERY_YEAR = with_remedy(
    phrase(
        "The sources' means add up to {mean:,.1f}, more than any year's total ({highest:,.1f}), because a "
        "year with no record counts as unmonitored."
    ),
    phrase("Load a zero where a source killed none, and give each source one name."),
)
_UNOBSERVED = phrase("No observers covered {sources}, so that mortality is unknown.")
_NO_CV = phrase("Kills of {years} have no CV and are taken as exact counts.")
_SPLIT = phrase(
    "Some deaths cannot be assigned to a stock and are divided with {stocks}, so this stock's mortality may "
    "be over- or understated."
)
_IN_FULL = phrase(
    "Some deaths may belong to {stocks}. They are charged in full to each stock, which overstates this one's "
    "mortality."
)


@dataclass(frozen=True)
class RecentMortality:
    """`mean` is None with nothing on record, and `upper` also where the mean is a floor.

    `ended` is what the sources that have ended would add, were they still going.
    """

    sources: Sequence[Source] = ()
    mean: float | None = None
    cv: float | None = None
    lower: float | None = None
    upper: float | None = None
    fishery: float | None = None
    fishery_lower: float = 0.0
    fishery_upper: float | None = None
    complete: bool = False
    ended: float = 0.0

    @property
    def published(self) -> bool:
        return all(source.origin == "published" for source in self.sources)


def recent_mortality(context: Context, findings: Findings) -> RecentMortality:
    """Work out each source's mean and their sum, and store them."""
    every, ended = _sources(context, findings)
    if not every:
        findings.note("no_kills", _NO_KILLS)
        table = None if context["published_mortality"] == "drop" else context.data.baseline
        none = 0.0 if table and table.fishery_kill == 0 else None
        _store(findings, "mean_kill", None, 0, 0, None)
        _store(findings, "fishery_kill", None if none is None else Mortality(none, None), 0, 0, None)
        return RecentMortality(fishery=none, fishery_upper=none)
    sources = [source for source in every if source.counted]
    years = {row.year for source in sources for row in source.rows}
    last = max(years, default=None)
    total = _total([source.mortality for source in sources])
    lower, upper = _bounds(sources)
    parts = [source.fishery for source in sources if source.fishery]
    fishery = _total(parts) if len(parts) == len(sources) else None
    commercial = [source for source in sources if source.category == COMMERCIAL]
    least, most = _bounds(commercial)
    if fishery and any(source.fishery != source.mortality for source in commercial):  # pooled with others
        least, most = fishery.mean, most and fishery.mean
    _store(findings, "mean_kill", total, lower, upper, last)
    _store(findings, "fishery_kill", fishery, least, most, last)
    if last:
        findings.headline("first_kill_year", min(years))
        findings.headline("last_kill_year", last)
        _describe(context, findings, sources, total.mean, last)
        _store_earlier(context, findings, min(years))
    if undetected := math.fsum(source.undetected for source in sources):
        findings.headline("undetected_kill", undetected)
    for source in every:
        _store_source(findings, source)
    unassigned = _note_shared(context, findings, years)
    unknown = _note_unwatched(context, findings, sources)
    stated = context["mortality"]
    complete = stated == "complete" if stated else upper is not None and not (unassigned or unknown)
    findings.headline("mortality_complete", complete)
    fishery_mean = fishery.mean if fishery else None
    most = None if unknown else most
    return RecentMortality(
        sources, total.mean, total.cv, lower, upper, fishery_mean, least, most, complete, ended
    )


def _sources(context: Context, findings: Findings) -> tuple[list[Source], float]:
    kills, ended = kill_sources(context, findings)
    own = _largest_of_each(context, findings, [*kills, *case_sources(context, findings)])
    sources = with_published(context, findings, own)
    names = Counter(source.name for source in sources)
    kinds = Counter((source.name, source.origin) for source in sources)

    def label(source: Source) -> str:
        if names[source.name] == 1 or source.origin == "kills":
            return source.name
        aside = source.category if kinds[source.name, source.origin] > 1 else source.origin
        return f"{source.name} ({aside})".strip()

    return [replace(source, name=label(source)) for source in sources], ended


def _largest_of_each(context: Context, findings: Findings, sources: list[Source]) -> list[Source]:
    """Section 3.3.1. Kills and cases under one name are also two records of the same deaths."""
    groups = [group.split("=") for group in (context["same_sources"] or "").split(";") if group.strip()]
    on_record = {fold(source.name) for source in sources}
    note_unknown(findings, "same_sources", (n.strip() for g in groups for n in g if fold(n) not in on_record))
    leaders = {fold(name): fold(group[0]) for group in groups for name in group}
    records: dict[str, dict[tuple[str, str], float]] = {}
    for source in sources:
        name = fold(source.name)
        rivals = records.setdefault(leaders.get(name, name), {})
        rivals[name, source.origin] = rivals.get((name, source.origin), 0.0) + source.mean
    largest = {max(rivals, key=rivals.__getitem__) for rivals in records.values()}
    return [replace(source, counted=(fold(source.name), source.origin) in largest) for source in sources]


def _total(parts: Sequence[Mortality]) -> Mortality:
    """Rounding keeps a sum of decimals from passing a PBR that it equals."""
    total = total_mortality(parts)
    return replace(total, mean=round(total.mean, 12)) if len(parts) > 1 else total


def _bounds(sources: Sequence[Source]) -> tuple[float, float | None]:
    uppers = [source.upper for source in sources if source.upper is not None]
    upper = round(math.fsum(uppers), 12) if len(uppers) == len(sources) else None
    return round(math.fsum(source.lower for source in sources), 12), upper


def _store(
    findings: Findings,
    name: str,
    total: Mortality | None,
    lower: float,
    upper: float | None,
    year: int | None,
) -> None:
    findings.headline(name, total.mean if total else None, year=year)
    findings.headline(f"{name}_cv", total.cv if total else None, year=year)
    if total and lower != upper:
        findings.headline(f"{name}_lower", lower, year=year)
        findings.headline(f"{name}_upper", upper, year=year)


def _store_source(findings: Findings, source: Source) -> None:
    facts = {
        "mean_kill": source.mean,
        "mean_kill_cv": source.mortality.cv,
        "years": len(source.rows) or None,
        "fishery": source.category == COMMERCIAL,
        "category": source.category,
        "data_type": source.data_type,
        "counted": source.counted,
    }
    if source.lower != source.upper:
        facts |= {"lower": source.lower, "upper": source.upper}
    for name, value in facts.items():
        findings.add("sources", f"sources_{name}", value, source=source.name)
    for row in source.rows:
        for name, value in (("kill", row.kill), ("observed", row.observed_count), ("coverage", row.coverage)):
            if value is not None:
                findings.add("yearly", f"yearly_{name}", value, year=row.year, source=source.name)


def _store_earlier(context: Context, findings: Findings, first: int) -> None:
    """The same mean as it stood before these years, which shows which way mortality is going."""
    before = replace(context.data.until(first), baselines=())
    sources = [source for source in _sources(replace(context, data=before), Findings())[0] if source.counted]
    if years := [row.year for source in sources for row in source.rows]:
        findings.headline("earlier_kill", math.fsum(source.mean for source in sources), year=max(years))
        findings.headline("earlier_kill_years", len(set(years)))


def _describe(
    context: Context, findings: Findings, sources: Sequence[Source], mean: float, last: int
) -> None:
    rows = [row for source in sources for row in source.rows]
    exact = [
        row.year
        for source in sources
        if source.upper is not None and (source.mortality.variance is None or any(r.se for r in source.rows))
        for row in (source.rows if source.origin == "kills" else ())
        if row.kill > 0 and row.se is None and row.lower == row.upper
    ]
    if exact:
        findings.assume("kills_without_cv", _NO_CV, years=year_list(exact))
    own = mean - math.fsum(source.mean for source in sources if not source.rows)
    if own > (highest := max(annual_kills(map(_plain, rows)).values())) * (1 + 1e-9) + 1e-9:
        findings.flag("mean_above_every_year", _ABOVE_EVERY_YEAR, mean=own, highest=highest)
    if context.year - last > _LONGEST_LAG:
        findings.flag("kills_outdated", _OLD, last=last, year=context.year)


def _plain(row: Kill) -> Kill:
    """A charged row, with nothing left that could be applied to it again."""
    return Kill(stock=row.stock, year=row.year, kill=row.kill)


def _note_unwatched(context: Context, findings: Findings, sources: Sequence[Source]) -> bool:
    """Whether a source that is still on record has had no observers in all the years of the mean."""
    first = min((row.year for source in sources for row in source.rows), default=0)
    names = {row.source for row in context.data.kills if unwatched(row) and row.year >= first}
    if unknown := sorted(names - {source.name for source in sources}):
        findings.note("source_unobserved", _UNOBSERVED, sources=join(f"'{name}'" for name in unknown))
    return bool(unknown)


def _note_shared(context: Context, findings: Findings, years: set[int]) -> bool:
    """Whether any mortality is charged in full to several stocks, which makes it incomplete (3.4.2.1 d)."""
    rows: list[Kill | Case] = [*context.data.kills, *context.data.cases]
    shared = [(row.shared_with, row.share) for row in rows if row.shared_with and row.year in years]
    for text, in_full in ((_SPLIT, False), (_IN_FULL, True)):
        names = (others.split(";") for others, share in shared if (share is None) == in_full)
        if stocks := sorted({name.strip() for others in names for name in others}):
            findings.assume("mixed_stocks", text, stocks=join(stocks))
    return any(share is None for _, share in shared)
