"""Surveys of separate areas in one period are parts of one estimate, and add up."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from assess.language.messages import with_remedy
from assess.language.text import join, phrase
from assess.methods.engine.method import Findings
from assess.records.inputs import Survey
from assess.records.names import fold

AREAS_ADDED = "Surveys of separate areas in one period are now added."

_PLACE = re.compile(
    r"\b((north|south)?(east|west)(ern)?|(north|south)(ern)?|central|(in|off|near)shore|inner|outer|upper"
    r"|lower|inland|coast(al)?|shelf|slope|oceanic|pelagic|waters|eez|high seas|area|region|zone|sector|block"
    r"|strat(um|a)|bay|gulf|sound|sea|strait|inlet|bank|basin|islands?|river|lagoon|u ?s ?a?|united states"
    r"|canad(a|ian)|mexic(o|an)|alaska|california|oregon|washington|hawaii|florida|maine"
    r"|norte|sur|oeste|aguas|zona|estrato|bahia|golfo)\b"
)
_MEANS = re.compile(
    r"\b(aerial|air|ship(board)?|vessel|boat|acoustic|visual|photo( id)?|mark recapture|line transect|drone"
    r"|surveys?|estimate|model|revised|original|spring|summer|autumn|fall|winter)\b"
)
_WHOLE = re.compile(r"\b(total|whole|entire|all|combined|range ?wide|absolute)\b")
_NO_PLACE = {"and", "of", "the", "y", "de", "del", "waters", "aguas"}
# In standard errors.
_CLEAR_FALL = 2

_ADDED = with_remedy(
    phrase("The surveys of {years} cover separate areas ({areas}), and are added."),
    phrase("If they estimate the same animals, give each the extent whole."),
)
_NOT_ADDED = with_remedy(
    phrase(
        "The surveys of {years} ({areas}) are taken to estimate the same animals. If they cover separate "
        "areas, abundance is understated."
    ),
    phrase("Give each survey an extent, whole or part."),
)
_NESTED = with_remedy(
    phrase("By their names, some areas surveyed in {years} overlap ({areas})."),
    phrase("Keep one survey of each area, or give separate areas names of which none holds another."),
)
_FELL = phrase(
    "The surveys of {years} cover only part of the range, but show a fall there, so the other areas' last "
    "surveys are added to them."
)
INCOMPLETE = phrase("Surveys of {years} are left out because they cover only part of the range.")


@dataclass(frozen=True)
class Coverage:
    """The estimates of as much of the range as was ever surveyed at once, and those of less.

    `groups` holds the areas that are known to be separate: those of each period, and all that say so.
    """

    widest: list[Survey]
    narrower: list[Survey]
    groups: list[list[Survey]]

    def parts_beside(self, surveys: Sequence[Survey]) -> list[Survey]:
        """These, and the surveys of the other areas that were last known to be separate from theirs."""
        names = _areas(surveys)
        wider = [group for group in self.groups if names <= _areas(group)]
        return [*(wider[-1] if wider else ()), *surveys]


def latest_of_each(parts: Iterable[Survey]) -> list[Survey]:
    """By year. An area gives way to any that overlaps it and was surveyed later."""
    given = sorted(dict.fromkeys(parts), key=lambda survey: survey.year_end)
    return [
        survey
        for survey in given
        if not any(other.year_end > survey.year_end and _overlap(survey, other) for other in given)
    ]


def combine_areas(surveys: Iterable[Survey], findings: Findings) -> Coverage:
    """`extent` says which surveys are parts. Where it is blank, they are those named for different places."""
    periods: dict[tuple[int, int], list[Survey]] = {}
    for survey in sorted(surveys, key=lambda survey: survey.year_end):
        periods.setdefault((survey.year_start, survey.year_end), []).append(survey)
    periods = {period: _without_nested(own, findings) for period, own in periods.items()}
    parts = {period: _parts(own) for period, own in periods.items()}
    groups = (*parts.values(), _stated_parts(periods.values()))
    coverage = Coverage([], [], [own for own in groups if len(_areas(own)) > 1])
    sets = [_areas(own) for own in coverage.groups]
    has_whole = any(len(parts[period]) < len(own) for period, own in periods.items())
    for period, own in periods.items():
        wholes = [survey for survey in own if survey not in parts[period]]
        fewer = any(_areas(own) < other for other in sets) and all(s.extent != "whole" for s in own)
        if fewer or (has_whole and not wholes and len(own) == 1):
            coverage.narrower.extend(own)
        elif wholes:
            coverage.widest.extend(wholes)
            if len(wholes) > 1 and any(survey.extent is None and not _of_all(survey) for survey in wholes):
                findings.flag("areas_unclear", _NOT_ADDED, years=own[0].years, areas=_names(wholes))
        elif len(own) > 1:
            findings.use(own)
            findings.assume("areas_added", _ADDED, years=own[0].years, areas=_names(own))
            coverage.widest.append(added(own))
        else:
            coverage.widest.extend(own)
    return coverage


def _without_nested(surveys: list[Survey], findings: Findings) -> list[Survey]:
    """Of one period's surveys, `California` is left out beside `California and Oregon`."""
    places = {s: _words(place) for s in surveys if s.extent != "whole" and (place := _place(s.series))}
    inner = [survey for survey in places if any(places[survey] < other for other in places.values())]
    stated = [places[survey] for survey in places if survey.extent == "part"]
    if inner or len(set(stated)) < len(stated):
        findings.flag("areas_unclear", _NESTED, years=surveys[0].years, areas=_names(list(places)))
    return [survey for survey in surveys if survey not in inner]


def _stated_parts(periods: Iterable[list[Survey]]) -> list[Survey]:
    """Two divisions of the range that have no area in common are the same range, divided anew."""
    stated = [[survey for survey in own if survey.extent == "part"] for own in periods]
    last = next((_areas(own) for own in reversed(stated) if own[1:]), set())
    return [survey for own in stated if not own[1:] or _areas(own) & last for survey in own]


def other_places(survey: Survey, surveys: Sequence[Survey]) -> list[str]:
    """The places of earlier surveys, where this one names a place and does not give its extent."""
    if survey not in surveys or survey.extent or not (place := _place(survey.series)):
        return []
    earlier = (other for other in surveys if other.year_end < survey.year_end)
    return sorted({other.series for other in earlier if _place(other.series) not in ("", place)})


def whole_range(surveys: Iterable[Survey], findings: Findings) -> list[Survey]:
    """The surveys that can be compared with one another: areas added, and narrower periods left out."""
    given = list(surveys)
    coverage = combine_areas((survey for survey in given if survey.kind == "absolute"), findings)
    fallen = _fall_in_part(coverage, findings)
    if years := sorted({survey.years for survey in coverage.narrower} - {own.years for own in fallen}):
        findings.assume("surveys_partial", INCOMPLETE, years=join(years))
    return [*coverage.widest, *fallen, *(survey for survey in given if survey.kind != "absolute")]


def _fall_in_part(coverage: Coverage, findings: Findings) -> list[Survey]:
    """The latest period, filled out with earlier surveys, if it missed an area and shows a clear fall."""
    if not (coverage.narrower and coverage.widest):
        return []
    latest, before = coverage.narrower[-1], coverage.widest[-1].year_end
    own = [survey for survey in coverage.narrower if survey.years == latest.years]
    parts = coverage.parts_beside(own)
    earlier = [s for s in parts if s.year_end == before < latest.year_end and _areas([s]) <= _areas(own)]
    if _areas(earlier) != _areas(own):
        return []
    then, now = added(earlier), added(own)
    if math.log(then.estimate / now.estimate) < _CLEAR_FALL * math.hypot(
        then.relative_error, now.relative_error
    ):
        return []
    findings.use(parts := latest_of_each(parts))
    findings.assume("areas_carried", _FELL, years=latest.years)
    return [replace(added(parts), year_start=latest.year_start)]


def added(parts: Sequence[Survey]) -> Survey:
    """The errors of separate areas are independent."""
    error = math.hypot(*(survey.standard_error for survey in parts))
    return replace(
        parts[0],
        year_start=min(survey.year_start for survey in parts),
        year_end=max(survey.year_end for survey in parts),
        estimate=math.fsum(survey.estimate for survey in parts),
        cv=None,
        se=error or None,
        kind="absolute" if error else "count",
        series=" + ".join(survey.series for survey in parts),
        extent=None,
        quality="reported",
    )


def _parts(surveys: Sequence[Survey]) -> list[Survey]:
    """`US aerial` and `US ship` name one place, so they are not parts."""
    stated = [survey for survey in surveys if survey.extent == "part"]
    unstated = [s for s in surveys if s.extent is None and not _WHOLE.search(fold(s.series))]
    places = {_place(survey.series) for survey in unstated}
    separate = "" not in places and len(places) == len(unstated) and len(stated) + len(unstated) > 1
    return [*stated, *(unstated if separate else ())]


def _place(series: str) -> str:
    """The name less any word for how or when it was surveyed, or nothing if it is not a place's."""
    return " ".join(_MEANS.sub("", fold(series)).split()) if _PLACE.search(fold(series)) else ""


def _names(surveys: Sequence[Survey]) -> str:
    return "; ".join(survey.series for survey in surveys)


def _words(name: str) -> frozenset[str]:
    """`Northern waters` is `north`."""
    words = fold(name).split()
    return frozenset(word.removesuffix("ern") for word in set(words) - _NO_PLACE or words)


def _areas(surveys: Iterable[Survey]) -> set[frozenset[str]]:
    return {_words(survey.series) for survey in surveys}


def _overlap(one: Survey, other: Survey) -> bool:
    first, second = (_words(_place(survey.series) or survey.series) for survey in (one, other))
    return first <= second or second <= first


def _of_all(survey: Survey) -> bool:
    """Whether its name speaks only of the whole range, or of how it was surveyed."""
    return not _WHOLE.sub("", _MEANS.sub("", fold(survey.series))).strip()
