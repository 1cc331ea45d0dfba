"""Each column's head, from the header's rows and the headings that span several columns."""

from dataclasses import replace
from itertools import takewhile

from assess.ingest.common.cells import label_of, text_of
from assess.ingest.common.clues import only_about
from assess.ingest.files.grid import Grid
from assess.ingest.flags import Flags
from assess.ingest.tables.header_cell import Meaning, meaning_of, settled_as
from assess.ingest.tables.heads import ERRORS, Head, with_evidence
from assess.records.kinds import PROVENANCE

# What may be written over a group of years, stocks or sources.
GROUPS = {"kill", "sml", "estimate"}
_ROWS_SAMPLED = 100
_WIDEST_SPAN = 60


def placed_fields(grid: Grid, flags: Flags) -> dict[int, str]:
    """The fields that --column gives by a column's number, or by a letter that is no header."""
    placed = {}
    for key, field in flags.renamed.items():
        if key.isdecimal() and len(key) < 4:
            placed[int(key) - 1] = field
        elif len(key) == 1 and not any(
            text_of(cell).lower() == key for c in grid.columns for cell in c[:_ROWS_SAMPLED]
        ):
            placed[ord(key) - ord("a")] = field
    return {index: field for index, field in placed.items() if 0 <= index < len(grid.columns)}


def heads_of(grid: Grid, start: int, anchor: int, end: int, flags: Flags) -> list[Head]:
    tops = [label_of(column[start]) if end - start > 1 else "" for column in grid.columns]
    below = [
        any(cell not in ("", column[start]) for cell in column[start + 1 : end]) for column in grid.columns
    ]
    placed, heads, first = placed_fields(grid, flags), [], 0
    for index, column in enumerate(grid.columns):
        first = index if tops[index] else first
        cells = tuple(
            dict.fromkeys(filter(None, map(label_of, [*column[anchor:end], *column[start:anchor]])))
        )
        meanings = [meaning_of(cell, flags) for cell in cells]
        group = meaning_of(tops[first], flags)
        if (
            below[index]
            and tops[first]
            and (first < index or (tops[index + 1 : index + 2] == [""] and below[index + 1]))
        ):
            cells = tuple(sorted(cells, key=tops[first].__eq__))
            meaning = _under(
                group,
                _is_alone(grid, tops, first, index, end, flags),
                [meaning_of(cell, flags) for cell in cells if cell != tops[first]],
                meanings,
            )
        else:
            meaning = _combined(meanings)
        if index in placed:
            meaning = settled_as(placed[index], meaning)
        heads.append(Head(index, cells, meaning, tops[first], column[end : end + _ROWS_SAMPLED]))
    return with_evidence(heads, flags)


def _is_alone(grid: Grid, tops: list[str], first: int, index: int, end: int, flags: Flags) -> bool:
    """Whether the other columns under a column's heading are all its errors."""
    span = [
        first,
        *takewhile(lambda at: not tops[at], range(first + 1, min(len(tops), first + _WIDEST_SPAN))),
    ]
    others = (meaning_of(grid.columns[at][end - 1], flags) for at in span if at != index)
    return index == first and all(set(meaning.fields) & {*ERRORS, *PROVENANCE} for meaning in others)


def _under(group: Meaning, alone: bool, own: list[Meaning], every: list[Meaning]) -> Meaning:
    """A heading gives the columns under it its scale and level, and its field to the plain one."""
    meaning = _combined(own)
    if not meaning.words and not meaning.fields and meaning.unit != "animals":
        return _combined(every)
    if group.fields == ("ci",) and meaning.fields in (("lower",), ("upper",)) and not meaning.settled:
        return replace(meaning, fields=("lcl" if meaning.fields == ("lower",) else "ucl",), level=group.level)
    plain = only_about(meaning.words, "middle") or set(meaning.loose) & set(group.fields)
    if (
        (plain and set(group.fields) & GROUPS) or (alone and group.fields and not meaning.fields)
    ) and not meaning.settled:
        meaning = replace(meaning, fields=group.fields, loose=group.loose, words=group.words)
    if meaning.fields == group.fields or set(meaning.fields) & set(group.fields):
        meaning = replace(meaning, unit=meaning.unit or group.unit)
    if meaning.scale is None and meaning.fields != ("cv",) and not {"year", "stock"} & set(meaning.fields):
        return replace(meaning, scale=group.scale)
    return meaning


def _combined(meanings: list[Meaning]) -> Meaning:
    named = min(meanings, key=lambda meaning: (not meaning.settled, not meaning.fields), default=Meaning())
    return replace(
        named,
        unit=next((meaning.unit for meaning in meanings if meaning.unit), None),
        scale=next((meaning.scale for meaning in meanings if meaning.scale), None),
    )
