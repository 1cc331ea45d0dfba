"""Completing each row's key, and finding rows that repeat one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import Any

from assess.ingest.body import without
from assess.ingest.frame import Frame
from assess.ingest.log import listed, quoted
from assess.kinds import KINDS, SERIAL_MARK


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
    if len(set(_keys(frame, kind.key))) < len(frame) - len(frame.dropped):
        _drop_repeats(frame)


def _keys(frame: Frame, names: Iterable[str]) -> Iterable[Any]:
    """The keys of the standing rows. Columns that never vary are left out, for speed."""
    columns = [without(frame.columns[name], frame.dropped) for name in names]
    varying = [column for column in columns if column and (column[0] != column[-1] or len(set(column)) > 1)]
    if len(varying) == 1:
        return varying[0]
    return zip(*varying, strict=True) if varying else repeat((), len(frame) - len(frame.dropped))


def _numbered(frame: Frame, given: Sequence[str | None]) -> list[str | None]:
    kind = KINDS[frame.kind]
    counters: dict[Any, Iterator[int]] = defaultdict(lambda: count(1))
    groups = _keys(frame, (name for name in kind.key if name != kind.serial))
    labels: dict[int, str] = {}
    serials = list(given)
    for at, group in zip(without(range(len(frame)), frame.dropped), groups, strict=True):
        if serials[at] is None:
            number = next(counters[group])
            serials[at] = labels.get(number) or labels.setdefault(number, f"{SERIAL_MARK}{number}")
    return serials


def _drop_repeats(frame: Frame) -> None:
    """A flat file repeats each stratum and leg on every sighting, which needs no warning."""
    kind = KINDS[frame.kind]
    flat = frame.kind != frame.table.kinds[-1]
    values = {name: column for name, column in frame.columns.items() if name not in kind.key}
    if flat:  # the provenance is that of each sighting
        for name in ("note", "quality", "reference"):
            if len(set(values.get(name, ()))) > 1:
                del values[name], frame.columns[name]
    first_places: dict[Any, int] = {}
    same = []
    for at, key in zip(without(range(len(frame)), frame.dropped), _keys(frame, kind.key), strict=True):
        first = first_places.setdefault(key, at)
        if first == at:
            continue
        for name, column in values.items():
            if column[at] != column[first]:
                frame.refuse(at, name, _conflict(frame, name, first, at))
                break
        else:
            same.append(at)
    frame.dropped.update(same)
    if not flat:
        frame.warn_once(same, None, "This repeats an earlier row, and is read once.")


def _conflict(frame: Frame, name: str, first: int, at: int) -> str:
    key = ["year" if part.startswith("year") else part for part in KINDS[frame.kind].key]
    earlier, later = (frame.columns[name][place] for place in (first, at))
    return (
        f"Rows {frame.table.rows[first]} and {frame.table.rows[at]} have the same {listed(key)}, "
        f"but {name} is {_value(earlier)} in one and {_value(later)} in the other."
    )


def _value(value: object) -> str:
    return "blank" if value is None else quoted(value)
