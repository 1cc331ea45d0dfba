"""Names the derived and suspect rows that a result rests on."""

from collections.abc import Iterable

from assess.language.text import Text, join, year_list
from assess.records.inputs import Kill, Limit, Period, Row
from assess.records.kinds import kind_of
from assess.records.runs import Message

_RESTS_ON = {
    "derived": Text("Rests on derived data: {what}.", "Se basa en datos derivados: {what}."),
    "suspect": Text("Rests on suspect data: {what}.", "Se basa en datos dudosos: {what}."),
}
_DATED = Text("{kind} of {years}", "{kind} de {years}")
_KINDS = {
    "stocks": Text("the stock's definition", "la definición del stock"),
    "surveys": Text("surveys", "estudios"),
    "kills": Text("kills", "mortalidad"),
    "reproduction": Text("reproductive samples", "muestras reproductivas"),
    "specimens": Text("specimens", "ejemplares"),
    "growth": Text("the growth curve", "la curva de crecimiento"),
    "rates": Text("published rates", "tasas publicadas"),
    "composition": Text("the age composition", "la composición por edad"),
    "strata": Text("strata", "estratos"),
    "effort": Text("effort", "esfuerzo"),
    "sightings": Text("sightings", "avistamientos"),
    "settings": Text("settings", "ajustes"),
    "published": Text("published values", "valores publicados"),
    "limits": Text("the limit", "el límite"),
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
