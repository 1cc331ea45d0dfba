"""Chooses a survey's strata, legs and sightings, checks that they belong together, and makes arrays."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from assess.language.grammar import some_of
from assess.language.messages import with_remedy
from assess.language.text import Text, join, phrase, span
from assess.methods.engine.method import Context, Findings, SkipError
from assess.methods.engine.parameters import Parameter
from assess.methods.transect.distances import check_bins, choose_truncation, distances_of, is_within
from assess.records.inputs import Leg, Sighting, Stratum
from assess.records.names import fold
from assess.records.stock_data import StockData
from assess.science.transect import Design

ALL = "all"
FEWEST_TO_FIT = 5

_NO_SIGHTINGS = phrase(
    "Needs line-transect sightings with their distances, and for abundance the effort and stratum areas."
)
_NO_PERIOD = phrase("Needs sightings within {period}; those on record are of {known}.")
_OVERLAP = with_remedy(
    phrase("Needs surveys that do not overlap, but those of {periods} do."),
    phrase("Set transect.period to one of them."),
)
_TWO_AREAS = phrase("Needs one area for each stratum throughout {period}, but {names} has several.")
_NO_STRATUM = phrase("Needs the area of each stratum with effort in {period}; there is none for {names}.")
_NO_LEG = phrase(
    "Needs the effort of each leg with sightings in {period}; there is none for {names} (stratum/leg)."
)
_UNKNOWN_POOL = with_remedy(
    phrase("Needs the pooled strata to be of this survey, each named once, not {names}."),
    phrase("Set `transect.pooling` from these: {known}."),
)
_TOO_FEW = with_remedy(
    phrase(
        "Needs at least {fewest} sightings within the truncation distance for each detection function, not "
        "all at one distance; '{pool}' has {count}."
    ),
    phrase("Pool more strata or years."),
)


def _parse_period(text: str) -> str:
    years = re.fullmatch(r"(\d{4})(?:\s*[-:]\s*(\d{4}))?", text)
    if years is None or years[1] > (years[2] or years[1]):
        raise ValueError(text)
    return span(int(years[1]), int(years[2] or years[1]))


PERIOD = Parameter(
    "period",
    None,
    "The survey to analyse, by default the latest. A span that holds several surveys pools them.",
    "a year, or a span such as 1986-1990",
    _parse_period,
)


@dataclass(frozen=True)
class Survey:
    """`sightings` are those within the truncation. `strata` are those with effort, in the design's order."""

    first: int
    last: int
    strata: tuple[Stratum, ...]
    unsurveyed: tuple[Stratum, ...]
    legs: tuple[Leg, ...]
    sightings: tuple[Sighting, ...]
    truncated: int
    pools: tuple[str, ...]
    design: Design


def some_names(names: Iterable[str]) -> Text:
    return some_of(sorted(set(names)))


def choose_survey(context: Context, findings: Findings) -> Survey:
    data = context.data
    periods = _periods(data, context["period"])
    first, last = periods[0][0], periods[-1][1]
    if context["period"] is None:
        findings.derived["period"] = span(first, last)
    seen = [row for row in data.sightings if (row.year_start, row.year_end) in periods]
    legs = [row for row in data.effort if (row.year_start, row.year_end) in periods]
    areas = _areas(data.strata, periods)
    _check_links(areas, legs, seen, span(first, last))
    legs = legs if areas else []
    surveyed = sorted({leg.stratum for leg in legs})
    fitted = {"stock"} if context["detection_from"] == "stock" else {"stock", "other", "unidentified"}
    truncation = choose_truncation([row for row in seen if row.identity in fitted], context, findings)
    within = [row for row in seen if is_within(row, truncation)]
    names = sorted({*areas, *(row.stratum for row in seen)} - {""})
    pool_of = _pools(context["pooling"], names, [row for row in within if row.identity in fitted])
    pools = sorted(set(pool_of.values()))
    number = {stratum: pools.index(pool) for stratum, pool in pool_of.items()}
    categories, of_stock, candidates = _categories(within)
    design = Design(
        truncation=truncation,
        area=np.array([areas[name].area for name in surveyed]),
        stratum_pool=np.array([number[name] for name in surveyed], dtype=np.intp),
        effort=np.array([leg.effort for leg in legs]),
        leg_stratum=np.searchsorted(surveyed, [leg.stratum for leg in legs]),
        distance=np.minimum(distances_of(within), truncation),
        size=np.array([row.size or context["school_size"] or np.nan for row in within]),
        unit=_units(legs, within),
        category=categories,
        pool=np.array([number.get(row.stratum, -1) if row.identity in fitted else -1 for row in within]),
        of_stock=of_stock,
        candidates=candidates,
    )
    check_bins(design, pools, context, findings)
    strata = tuple(areas[name] for name in surveyed)
    unsurveyed = tuple(areas[name] for name in sorted(areas.keys() - surveyed))
    return Survey(
        first,
        last,
        strata,
        unsurveyed,
        tuple(legs),
        tuple(within),
        len(seen) - len(within),
        tuple(pools),
        design,
    )


def _periods(data: StockData, asked: str | None) -> list[tuple[int, int]]:
    known = {(row.year_start, row.year_end) for row in data.sightings}
    if not known:
        raise SkipError("no_sightings", _NO_SIGHTINGS)
    if asked is None:
        return [max(known, key=lambda period: (period[1], -period[0]))]
    first, last = int(asked[:4]), int(asked[-4:])
    if (first, last) in known:
        return [(first, last)]
    searched = known | {(row.year_start, row.year_end) for row in data.effort}
    periods = sorted(period for period in searched if first <= period[0] and period[1] <= last)
    if known.isdisjoint(periods):
        raise SkipError("no_sightings", _NO_PERIOD, period=asked, known=some_names(span(*p) for p in known))
    for earlier, later in pairwise(periods):
        if later[0] <= earlier[1]:
            raise SkipError("periods_overlap", _OVERLAP, periods=join([span(*earlier), span(*later)]))
    return periods


def _areas(strata: Sequence[Stratum], periods: Sequence[tuple[int, int]]) -> dict[str, Stratum]:
    """Each period's own strata, or failing those the strata of any span that holds it."""
    rows: list[Stratum] = []
    for first, last in periods:
        holding = [row for row in strata if row.year_start <= first and last <= row.year_end]
        rows += [row for row in holding if (row.year_start, row.year_end) == (first, last)] or holding
    areas = {row.stratum: row for row in rows}
    if differing := [row.stratum for row in rows if row.area != areas[row.stratum].area]:
        period = span(periods[0][0], periods[-1][1])
        raise SkipError("areas_differ", _TWO_AREAS, period=period, names=some_names(differing))
    return areas


def _place(row: Leg | Sighting) -> tuple[int, str, str]:
    return row.year_start, row.stratum, row.leg


def _check_links(
    areas: dict[str, Stratum], legs: Sequence[Leg], seen: Sequence[Sighting], period: str
) -> None:
    if areas and (missing := {leg.stratum for leg in legs} - areas.keys()):
        raise SkipError("unknown_stratum", _NO_STRATUM, period=period, names=some_names(missing))
    places = set(map(_place, legs))
    lost = [row for row in seen if (row.stratum or row.leg) and _place(row) not in places]
    if legs and lost:
        names = some_names(f"{row.stratum or '?'}/{row.leg or '?'}" for row in lost)
        raise SkipError("unknown_leg", _NO_LEG, period=period, names=names)


def _pools(pooling: str, strata: Sequence[str], fitted: Sequence[Sighting]) -> dict[str, str]:
    """Each stratum's detection function. One with nothing to fit takes that with the most sightings."""
    pool_of = dict.fromkeys(["", *strata], ALL)
    if pooling.lower() != ALL and strata:
        pool_of = {name: name for name in strata}
        if pooling.lower() != "none":
            groups = [[name.strip() for name in group.split("+")] for group in pooling.split(",")]
            named = Counter(name for group in groups for name in group)
            if wrong := [f"'{name}'" for name, times in named.items() if times > 1 or name not in strata]:
                raise SkipError(
                    "unknown_pool", _UNKNOWN_POOL, names=some_names(wrong), known=some_names(strata)
                )
            pool_of |= {name: "+".join(group) for group in groups for name in group}
    distances: dict[str, list[float]] = {}
    for row in fitted:
        if row.stratum in pool_of:
            distances.setdefault(pool_of[row.stratum], []).append(row.distance)
    for pool, own in (distances or {ALL: []}).items():
        if len(own) < FEWEST_TO_FIT or len(set(own)) < 2:
            raise SkipError("too_few_sightings", _TOO_FEW, fewest=FEWEST_TO_FIT, pool=pool, count=len(own))
    largest = max(distances, key=lambda pool: len(distances[pool]))
    return {name: pool if pool in distances else largest for name, pool in pool_of.items()}


def _units(legs: Sequence[Leg], sightings: Sequence[Sighting]) -> np.ndarray:
    number = {_place(leg): at for at, leg in enumerate(legs)}
    units = np.array([number.get(_place(row), -1) for row in sightings], dtype=np.intp)
    loose = units < 0
    units[loose] = len(legs) + np.arange(loose.sum())
    return units


def _categories(sightings: Sequence[Sighting]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each sighting's category, the stock's categories, and which each unidentified one may be."""
    groups = {
        text: tuple(sorted({fold(name) for name in (text or "").split(";")} - {""}))
        for text in {row.groups for row in sightings}
    }
    labels = [(row.identity, groups[row.groups]) for row in sightings]
    kinds = {kind: at for at, kind in enumerate(sorted(set(labels)))}
    candidates = [
        [
            identity == "unidentified" and other != "unidentified" and (not wider or set(known) <= set(wider))
            for other, wider in kinds
        ]
        for identity, known in kinds
    ]
    of_stock = [identity == "stock" for identity, _ in kinds]
    return np.array([kinds[label] for label in labels]), np.array(of_stock), np.array(candidates)
