"""Warnings of values about a thousand times too large or too small."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median_low

from assess.errors import Problem
from assess.ingest.common.columnwise import look_up, varies
from assess.ingest.common.problems import also_in
from assess.records.loading import Batch

# Below 1,000, since a slip of units comes on top of real change.
_JUMP = 300
_AMOUNTS = {"surveys": "estimate", "kills": "kill", "limits": "sml"}
_ADVICE = "Check whether one is in thousands (--thousands) or has a misread separator (--decimal)."


def jump_warnings(batch: Batch, file: str, stored: Mapping[str, float]) -> list[Problem]:
    """One warning for each stock whose values are all far from its typical stored value.

    A batch that is only partly far from it has a jump of its own, or is a long history of real change.
    """
    name = _AMOUNTS.get(batch.kind)
    if name is None or stored.keys().isdisjoint(batch.columns["stock"]):
        return []
    values, kinds = batch.columns[name], batch.columns.get("kind")
    warnings = []
    for stock, places in _groups(batch.columns["stock"]).items():
        typical = stored.get(str(stock))
        own = [at for at in places if values[at] and (not kinds or kinds[at] == "absolute")]
        if not typical or not own:
            continue
        nearest = min(map(values.__getitem__, own), key=lambda value: _ratio(value, typical))
        if _ratio(nearest, typical) >= _JUMP:
            message = _message(
                stock, nearest, f"the stored {typical:,.10g}", typical, [batch.rows[at] for at in own]
            )
            warnings.append(Problem(message, file, batch.sheet, batch.rows[own[0]], name))
    return warnings


def jumps_within(batch: Batch, file: str) -> list[Problem]:
    """Surveys are compared with their series' median, and kills and limits with the year before."""
    name = _AMOUNTS.get(batch.kind)
    if name is None or not _spread(batch.columns[name]):
        return []
    values, stocks = batch.columns[name], batch.columns["stock"]
    within = batch.columns.get("series") or batch.columns.get("source") or stocks
    keys = zip(stocks, within, strict=True) if varies(within) else stocks
    warnings = []
    for group in _groups(keys).values():
        if _spread(look_up(values, group)) and (jumps := _jumps(batch, values, group)):
            other, at = jumps[0]
            beside = f"the {values[other]:,.10g} in row {batch.rows[other]}"
            rows = [batch.rows[at] for _, at in jumps]
            message = _message(stocks[at], values[at], beside, values[other], rows)
            warnings.append(Problem(message, file, batch.sheet, batch.rows[at], name))
    return warnings


def _jumps(batch: Batch, values: Sequence[float], group: list[int]) -> list[tuple[int, int]]:
    places = list(filter(values.__getitem__, group))
    pairs: Iterable[tuple[int, int]]
    if batch.kind == "surveys":
        _, middle = median_low((values[at], at) for at in places)
        pairs = ((middle, at) for at in places)
    else:
        pairs = pairwise(sorted(places, key=batch.columns["year"].__getitem__))
    return [(a, b) for a, b in pairs if not 1 / _JUMP < values[a] / values[b] < _JUMP]


def _spread(values: Sequence[float]) -> bool:
    return max(values, default=0) >= _JUMP * min(filter(None, values), default=1)


def _groups(keys: Iterable[Hashable]) -> dict[Hashable, list[int]]:
    groups = defaultdict(list)
    for at, key in enumerate(keys):
        groups[key].append(at)
    return groups


def _ratio(one: float, other: float) -> float:
    return max(one / other, other / one)


def _message(stock: object, value: float, described: str, other: float, rows: list[int]) -> str:
    size = f"{_ratio(value, other):,.0f} times {'larger' if value > other else 'smaller'}"
    jump = f"For {stock}, {value:,.10g} is {size} than {described}."
    return f"A thousandfold jump? {jump}{also_in(rows)} {_ADVICE}"
