"""Completing each row's key, and finding rows that repeat one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, filterfalse, repeat
from typing import Any

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.columnwise import look_up, take, varies
from assess.ingest.common.problems import listed, quoted
from assess.records.kinds import KINDS, PROVENANCE, SERIAL_MARK


def settle_keys(frame: Frame) -> None:
    kind = KINDS[frame.kind]
    for name in kind.key:
        if name not in frame.columns and name != kind.serial:
            frame.columns[name] = [kind.defaults.get(name, "")] * len(frame)
    if kind.serial and kind.serial not in frame.columns:
        frame.columns[kind.serial] = _numbered(frame, [None] * len(frame))
        return
    if kind.serial and None in frame.columns[kind.serial]:
        frame.columns[kind.serial] = _numbered(frame, frame.columns[kind.serial])
    places = frame.places()
    different = len(set(_rows(frame, kind.key, places)))
    if different < len(places):
        _drop_repeats(frame, places, different)


def _rows(frame: Frame, names: Iterable[str], places: Sequence[int]) -> Iterable[Any]:
    """Values that are equal just where the named columns are. Columns that never vary are left out."""
    varying = [take(frame.columns[name], places) for name in names if varies(frame.columns[name])]
    if len(varying) == 1:
        return varying[0]
    return zip(*varying, strict=True) if varying else repeat((), len(places))


def _numbered(frame: Frame, given: Sequence[str | None]) -> list[str | None]:
    kind = KINDS[frame.kind]
    places = frame.places()
    if any(given):
        places = [at for at in places if given[at] is None]
    counters: dict[Any, Iterator[int]] = defaultdict(count)
    groups = _rows(frame, (name for name in kind.key if name != kind.serial), places)
    numbers = list(map(next, map(counters.__getitem__, groups)))
    labels = look_up([f"{SERIAL_MARK}{n + 1}" for n in range(max(numbers, default=0) + 1)], numbers)
    if len(labels) == len(given):
        return list(labels)
    serials = list(given)
    for at, label in zip(places, labels, strict=True):
        serials[at] = label
    return serials


def _drop_repeats(frame: Frame, places: Sequence[int], different_keys: int) -> None:
    """A flat file repeats each stratum and leg on every sighting, which needs no warning."""
    flat = frame.kind != frame.table.kinds[-1]
    for name in PROVENANCE if flat else ():
        if varies(frame.columns.get(name, ())):  # it is about the sightings
            del frame.columns[name]
    backwards = list(reversed(places))
    firsts = set(dict(zip(_rows(frame, frame.columns, backwards), backwards, strict=True)).values())
    if len(firsts) > different_keys:
        _refuse_conflicts(frame, sorted(firsts))
    same = list(filterfalse(firsts.__contains__, places))
    frame.dropped.update(same)
    if not flat:
        frame.warn_once(same, None, "This repeats an earlier row, and is read once.")


def _refuse_conflicts(frame: Frame, places: list[int]) -> None:
    first_places: dict[Any, int] = {}
    for at, key in zip(places, _rows(frame, KINDS[frame.kind].key, places), strict=True):
        first = first_places.setdefault(key, at)
        if first != at:
            name = next(name for name, column in frame.columns.items() if column[at] != column[first])
            frame.refuse(at, name, _conflict(frame, name, first, at))


def _conflict(frame: Frame, name: str, first: int, at: int) -> str:
    key = ["year" if part.startswith("year") else part for part in KINDS[frame.kind].key]
    earlier, later = (frame.columns[name][place] for place in (first, at))
    return (
        f"Rows {frame.table.rows[first]} and {frame.table.rows[at]} have the same {listed(key)}, "
        f"but {name} is {_value(earlier)} in one and {_value(later)} in the other."
    )


def _value(value: object) -> str:
    return "blank" if value is None else quoted(value)
