"""A published table's mortality, which stands until newer records of the same kind replace it."""

from collections.abc import Sequence
from dataclasses import replace

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.source import NONE, Source
from assess.records.categories import COMMERCIAL
from assess.records.regions import Summary
from assess.records.rounding import rounded
from assess.science.removals import Mortality

# A table's mean commonly ends two years before the table's own year.
_LAG = 2

_MUCH_LOWER = with_remedy(
    phrase(
        "Newer records replace a mortality of {published:,.10g} a year in the summary table of {year} with "
        "{mean:,.10g}. Some of its sources may be missing."
    ),
    phrase("Load them, or set `published_mortality` to keep or drop."),
)


def with_published(context: Context, findings: Findings, own: Sequence[Source]) -> list[Source]:
    """The fisheries' part and the rest are replaced separately, so one stranding cannot erase a bycatch."""
    table, choice = context.data.baseline, context["published_mortality"]
    sources = list(own)
    if table is None or choice == "drop":
        return sources
    newer = [source for source in own if source.rows[-1].year >= table.year - _LAG and choice is None]
    for part in _parts(table):
        rivals = [source for source in newer if _same_kind(source, part)]
        mean = sum(source.mean for source in rivals if source.counted)
        listed = any(source.origin == "cases" for source in newer) and part.mortality.variance is None
        total = any(not source.name and source.origin == "kills" for source in newer)
        if total or listed or any(not source.sporadic for source in rivals) or (rivals and mean >= part.mean):
            mean = sum(source.mean for source in newer) if total else mean
            if mean < part.mean / 2 and part.mean - mean >= (table.pbr or 10) / 10:
                findings.flag(
                    "published_replaced",
                    _MUCH_LOWER,
                    published=rounded(part.mean)[0],
                    year=table.year,
                    mean=rounded(mean)[0],
                )
        else:
            findings.use([table])
            sources = [
                replace(source, counted=False) if source in own and _same_kind(source, part) else source
                for source in sources
            ] + [part]
    return sources


def _same_kind(source: Source, part: Source) -> bool:
    return part.category is None or (source.category == COMMERCIAL) == (part.category == COMMERCIAL)


def _parts(table: Summary) -> list[Source]:
    total = _bounds(table.mean_kill, table.mean_kill_lower, table.mean_kill_upper)
    fishery = _bounds(table.fishery_kill, table.fishery_kill_lower, table.fishery_kill_upper)
    if fishery is None or (total and fishery[0] > total[0]):
        return [_part("all sources", None, *total)] if total else []
    cv = table.fishery_kill_cv
    variance = None if cv is None else (cv * fishery[0]) ** 2
    commercial = _part("commercial fisheries", COMMERCIAL, *fishery, variance)
    if total is None:  # The fisheries' figure is then a floor on the whole.
        return [commercial, _part("other sources", "other", 0.0, 0.0, None)] if fishery[0] else []
    mean, lower = (round(max(total[at] - fishery[at], 0.0), 10) for at in (0, 1))  # type: ignore[operator]
    upper = None if total[2] is None else round(max(total[2] - (fishery[2] or fishery[0]), 0.0), 10)
    return [commercial, _part("other sources", "other", mean, lower, upper)]


def _bounds(
    mean: float | None, lower: float | None, upper: float | None
) -> tuple[float, float, float | None] | None:
    if mean is None:
        return None
    return (mean, mean, mean) if lower is None and upper is None else (mean, lower or 0.0, upper)


def _part(
    name: str,
    category: str | None,
    mean: float,
    lower: float,
    upper: float | None,
    variance: float | None = None,
) -> Source:
    mortality = Mortality(mean, variance)
    return Source(
        name=name,
        category=category,
        mortality=mortality,
        fishery=None if category is None else mortality if category == COMMERCIAL else NONE,
        lower=lower,
        upper=upper,
        origin="published",
        data_type="published",
    )
