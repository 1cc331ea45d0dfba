"""Completing each row's key, and finding rows that repeat one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import Any

import numpy as np

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.repeats import settle_repeats
from assess.ingest.common.columnwise import look_up, take, varies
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
    if np.bincount(frame.ids(kind.key, places)).max(initial=0) > 1:
        flat = frame.kind != frame.table.kinds[-1]
        for name in PROVENANCE if flat else ():
            if varies(frame.columns.get(name, ())):  # it is about the sightings
                del frame.columns[name]
        settle_repeats(frame, places, _rows(frame, kind.key, places), flat=flat)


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
