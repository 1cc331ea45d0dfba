"""Names the derived and suspect rows that a result rests on."""

from collections.abc import Iterable

from assess.language.text import Text, join, phrase, year_list
from assess.records.inputs import Kill, Limit, Period, Row
from assess.records.kinds import kind_of
from assess.records.runs import Message

_RESTS_ON = {
    "derived": phrase("Rests on derived data: {what}."),
    "suspect": phrase("Rests on suspect data: {what}."),
}
_DATED = phrase("{kind} of {years}")
_KINDS = {
    "stocks": phrase("the stock's definition"),
    "surveys": phrase("surveys"),
    "kills": phrase("kills"),
    "reproduction": phrase("reproductive samples"),
    "specimens": phrase("specimens"),
    "growth": phrase("the growth curve"),
    "rates": phrase("published rates"),
    "composition": phrase("the age composition"),
    "strata": phrase("strata"),
    "effort": phrase("effort"),
    "sightings": phrase("sightings"),
    "settings": phrase("settings"),
    "published": phrase("published values"),
    "limits": phrase("the limit"),
    "summaries": phrase("the summary table"),
    "cases": phrase("cases"),
}


def quality_messages(used: Iterable[Row]) -> list[Message]:
    doubtful: dict[str, dict[str, set[int]]] = {quality: {} for quality in _RESTS_ON}
    for row in used:
        if row.quality in doubtful:
            doubtful[row.quality].setdefault(kind_of(row).name, set()).update(_years(row))
    return [
        Message("data", quality, _RESTS_ON[quality].format(what=join(map(_described, kinds.items()))))
        for quality, kinds in doubtful.items()
        if kinds
    ]


def _years(row: Row) -> Iterable[int]:
    if isinstance(row, Period):
        return range(row.year_start, row.year_end + 1)
    return [row.year] if isinstance(row, Kill | Limit) else []


def _described(entry: tuple[str, set[int]]) -> Text:
    kind, years = entry
    return _DATED.format(kind=_KINDS[kind], years=year_list(years)) if years else _KINDS[kind]
