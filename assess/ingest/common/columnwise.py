"""Operations on a whole column, with no Python step for each row."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import compress, count, filterfalse
from operator import itemgetter
from typing import Any, TypeVar

T = TypeVar("T")


def positions(cells: Sequence[T], wanted: Collection[T]) -> Iterator[int]:
    if len(wanted) == 1 and next(iter(wanted)) not in cells:  # far quicker than hashing each cell
        return iter(())
    return compress(count(), map(wanted.__contains__, cells)) if wanted else iter(())


def remaining(length: int, dropped: Collection[int]) -> Sequence[int]:
    """The places not dropped: a range, where only the first ones are."""
    if max(dropped, default=-1) < len(dropped):
        return range(len(dropped), length)
    return list(filterfalse(dropped.__contains__, range(length)))


def take(cells: Sequence[T], places: Sequence[int]) -> Sequence[T]:
    if isinstance(places, range):
        return cells[places.start : places.stop] if len(places) < len(cells) else cells
    return look_up(cells, places)


def look_up(values: Mapping[Any, T] | Sequence[T], keys: Sequence[Any]) -> list[T]:
    return list(itemgetter(*keys)(values)) if len(keys) > 1 else [values[key] for key in keys]


def varies(cells: Sequence[T]) -> bool:
    return bool(cells) and (cells[0] != cells[-1] or cells.count(cells[0]) < len(cells))
