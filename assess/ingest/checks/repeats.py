"""Rows that share a key: one fact written twice, or several animals."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.totals import is_total, leave_out_totals_of_repeats
from assess.ingest.common.cells import text_of
from assess.ingest.common.choices import column_flag, either
from assess.ingest.common.problems import listed, quoted
from assess.ingest.tables.raw_table import Source
from assess.records.kinds import KINDS, PROVENANCE

_SUMMED = {"kills": "kill", "composition": "count"}
_OF_ONE_ROW = ("cv", "se", "lower", "upper")
_SPLIT_BY = {"kills": "source", "surveys": "series", "reproduction": "population", "growth": "population"}


def settle_repeats(frame: Frame, places: Iterable[int], keys: Iterable[Any], *, flat: bool) -> None:
    """A flat file repeats each stratum and leg on every sighting, which needs no warning."""
    by_key = defaultdict(list)
    for at, key in zip(places, keys, strict=True):
        by_key[key].append(at)
    groups = [group for group in by_key.values() if len(group) > 1]
    amount, choice = _SUMMED.get(frame.kind), frame.flags.repeats
    if amount and (choice == "sum" or (choice is None and _lists_animals(frame, groups))):
        if labels := _labels(frame, groups):
            leave_out_totals_of_repeats(frame, labels)
        _add_up(
            frame,
            [own for group in groups if (own := [at for at in group if at not in frame.dropped])[1:]],
            amount,
        )
        return
    columns, same = list(frame.columns.items()), []
    for first, *others in groups:
        for at in others:
            if name := next((name for name, column in columns if column[at] != column[first]), None):
                frame.refuse(at, name, _conflict(frame, name, first, at))
            elif not flat and choice != "once" and (doubt := _doubt(frame, first, at)):
                frame.refuse(at, amount, doubt)
            else:
                same.append(at)
    frame.dropped.update(same)
    if not flat:
        frame.warn_once(sorted(same), None, "This repeats an earlier row, and is read once.")


def _differing(frame: Frame, first: int, at: int) -> list[Source]:
    return [source for source in frame.table.unread if source.cells[first] != source.cells[at]]


def _labels(frame: Frame, groups: list[list[int]]) -> list[str]:
    """The column that tells the repeats of a kill apart, such as the month. One that names a total leads."""
    sources = (
        source
        for source in frame.table.unread
        if any(source.cells[own[0]] != source.cells[own[-1]] for own in groups)
    )
    columns = [list(map(text_of, source.cells)) for source in sources] if frame.kind == "kills" else []
    return max(columns, key=lambda labels: any(map(is_total, set(labels))), default=[])


def _lists_animals(frame: Frame, groups: list[list[int]]) -> bool:
    """Every row is one animal, and the repeats are too many, or too unlike, to be slips."""
    if frame.kind != "kills" or any(row[1:] != (1, None, None) for row in frame.standing("kill", "cv", "se")):
        return False
    return any(len(group) > 2 or _differing(frame, *group) for group in groups)


def _add_up(frame: Frame, groups: list[list[int]], amount: str) -> None:
    frame.columns[amount] = list(frame.columns[amount])
    alike = {name: cells for name, cells in frame.columns.items() if name not in (amount, *PROVENANCE)}
    for group in groups:
        for name, cells in alike.items():
            if (name in _OF_ONE_ROW and any(cells[at] for at in group)) or len(
                {cells[at] for at in group}
            ) > 1:
                frame.refuse(group[1], name, f"Rows that each have their own {name} cannot be added up here.")
        frame.update(group[0], **{amount: math.fsum(frame.columns[amount][at] for at in group)})
        frame.dropped.update(group[1:])
    if not frame.flags.repeats:
        message = (
            "Each row is taken for one animal, and a year's rows are added up. If not, give --repeats once."
        )
        frame.warn_once(sorted(at for group in groups for at in group[1:]), amount, message)


def _readings(frame: Frame, differing: list[Source]) -> list[tuple[str, str]]:
    readings = [("add the rows up", "--repeats sum")] if frame.kind in _SUMMED else []
    if (field := _SPLIT_BY.get(frame.kind)) and field not in frame.table.sources:
        named = [
            source for source in differing if source.name and (field != "series" or not source.meaning.fields)
        ][:3]
        readings += [(f"{quoted(s.label)} is the {field}", column_flag(s.name, field)) for s in named]
    return readings


def _doubt(frame: Frame, first: int, at: int) -> str | None:
    differing = _differing(frame, first, at)
    if not differing and not (frame.kind == "kills" and frame.columns["kill"][at] == 1):
        return None
    doubt = "This row is like an earlier one, but may be another animal."
    if differing:
        doubt = f"This row differs from an earlier one only in {listed(quoted(s.label) for s in differing)}."
    return either(doubt, [*_readings(frame, differing), ("read it once", "--repeats once")])


def _conflict(frame: Frame, name: str, first: int, at: int) -> str:
    key = ["year" if part.startswith("year") else part for part in KINDS[frame.kind].key]
    earlier, later = (frame.columns[name][place] for place in (first, at))
    message = (
        f"Rows {frame.table.rows[first]} and {frame.table.rows[at]} have the same {listed(key)}, "
        f"but {name} is {_value(earlier)} in one and {_value(later)} in the other."
    )
    readings = _readings(frame, _differing(frame, first, at))
    return either(f"{message} Correct one, unless both are right.", readings) if readings else message


def _value(value: object) -> str:
    return "blank" if value is None else quoted(value)
