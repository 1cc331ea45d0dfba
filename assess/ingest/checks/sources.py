"""Rows of kills that would be added up as sources, and are something else."""

import math
import re
from collections import Counter
from itertools import accumulate

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.totals import CERTAIN
from assess.ingest.common.choices import column_flag, either, flag
from assess.ingest.common.clues import only_about, topics, topics_of_word, words_of
from assess.ingest.common.columnwise import look_up, varies
from assess.ingest.common.problems import listed, quoted
from assess.records.names import fold

_CITATION = re.compile(r"[^\W\d]{3}\.?,? ?\(?(?:19|20)\d\d[a-z]?\b|\bet al\b|\bpers\.? ?com")
_MOST_ROWS_FOR_SORTINGS = 2000


def doubt_sources(frame: Frame) -> None:
    source = frame.table.sources.get("source")
    if frame.kind != "kills" or source is None or source.meaning.settled or not source.name:
        return
    column, add = frame.columns["source"], ("add them", column_flag(source.name, "source"))
    if not varies(column):
        return
    blanks = frame.where("source", {""}) if column[0] else []
    frame.warn_once(blanks, "source", "This has no source. If it is the one above, write it in each row.")
    names = set(column) - {None, ""}
    _doubt_other_quantities(frame, names, add)
    _doubt_alternatives(frame, names, add, source.name)
    if len(frame) <= _MOST_ROWS_FOR_SORTINGS:
        _doubt_two_sortings(frame, add)


def _is_other_quantity(name: str) -> bool:
    """`PBR`, `Released alive` and `Number of sets` are. `Dolphin sets` and `Area 1` are sources."""
    found = topics(name)
    counts_effort = found == {"middle", "measure"} and only_about(name, "middle", "measure")
    return counts_effort or ("not deaths" in found and not found & {"cause", "gear", "kills"})


def _doubt_other_quantities(frame: Frame, names: set[str], add: tuple[str, str]) -> None:
    if places := frame.where("source", set(filter(_is_other_quantity, names))):
        odd = list(dict.fromkeys(look_up(frame.columns["source"], places)))
        doubt = (
            f"{listed(map(quoted, odd))} would be added to the other sources, but may not be further deaths."
        )
        frame.refuse(places[0], "source", either(doubt, [_leaving_out(odd), add]))


def _leaving_out(names: list[str]) -> tuple[str, str]:
    return f"leave out {listed(map(quoted, names))}", " ".join(flag("total", name) for name in names)


def _doubt_two_sortings(frame: Frame, add: tuple[str, str]) -> None:
    """Males and females, then gillnets and trawls: in every year the first rows add up to the rest."""
    halves = [_halves(frame, group) for group in frame.groups(("stock", "year"), frame.places())]
    for first in halves[0] if halves else ():
        equal = {own.get(first, 0) for own in halves}
        beyond_chance = sum(map(math.log1p, equal)) > math.log(CERTAIN) and len(first) + len(equal) > 2
        if all(first in own for own in halves) and beyond_chance:
            doubt = (
                f"{listed(map(quoted, first))} and the rest come to the same, and may be the same animals."
            )
            frame.refuse(
                frame.where("source", {first[0]})[0],
                "source",
                either(doubt, [_leaving_out(list(first)), add]),
            )
            return


def _halves(frame: Frame, group: list[int]) -> dict[tuple[str, ...], float]:
    """The names and sum of each run of first rows that equals the rest. One against several is a total."""
    kills, names = (look_up(frame.columns[name], group) for name in ("kill", "source"))
    sums = list(accumulate(kills))
    cuts = [1] if len(group) == 2 else range(2, len(group) - 1)
    return {tuple(names[:cut]): sums[cut - 1] for cut in cuts if math.isclose(2 * sums[cut - 1], sums[-1])}


def _doubt_alternatives(frame: Frame, names: set[str], add: tuple[str, str], column: str) -> None:
    """Two citations, or `observed` and `estimated`, are two figures for the same animals."""
    cited = {name for name in names if _CITATION.search(name) and not topics(name) & {"cause", "gear"}}
    subjects = {name: ("citation",) if name in cited else _unqualified(name) for name in names}
    shared = {subject for subject, count in Counter(subjects.values()).items() if count > 1}
    doubtful = {name for name, subject in subjects.items() if subject in shared}
    if len({fold(name) for name in doubtful}) < 2:
        return
    places = frame.where("source", doubtful)
    for group in frame.groups(("stock", "year"), places):
        firsts: dict[tuple[str, ...], str] = {}
        for at, name in zip(group, look_up(frame.columns["source"], group), strict=True):
            if (first := firsts.setdefault(subjects[name], name)) != name:
                doubt = (
                    f"{quoted(first)} and {quoted(name)} would be added up as sources, "
                    "but look like two figures for the same animals. If they are, keep one row."
                )
                frame.refuse(at, "source", either(doubt, [add]))
                return
    if len(cited) > 1 and places:
        advice = column_flag(column, "reference")
        frame.warn(
            places[0], "source", f"These look like citations, not causes of death. If so, give {advice}."
        )


def _unqualified(name: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(name) if not topics_of_word(word) & {"final", "partial", "kills"})
