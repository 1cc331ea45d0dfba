"""The power of ten that a column is written in."""

import re
from collections.abc import Callable, Sequence
from itertools import islice

from assess.ingest.common.cells import text_of
from assess.ingest.common.choices import either
from assess.ingest.common.clues import topics, words_of
from assess.ingest.common.columns import Column
from assess.ingest.common.problems import quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.raw_table import Table
from assess.ingest.values.scales import Scale, scale_in

_LONGEST_UNIT_NOTE = 6  # words
_MOST_REMARKS = 30
_BOUNDS = ("lower", "upper", "lcl", "ucl")
_CLAUSE_END = re.compile(r"[.,;:()\[\]\n]|\b(?:by|for|from|with|and|in|por|y|con)\b", re.IGNORECASE)
_A_QUANTITY = re.compile(r"(?:\b\d{1,3}|\b(?:nearest|a|one|two|many|several|few|un|varios)) $", re.IGNORECASE)
_IN_WEIGHT = re.compile(r"(?:\b(?:in|en) |\()(?:metric )?(?:t|tons|tonnes|toneladas|kg)\b", re.IGNORECASE)
_LENGTHS = {
    "km",
    "km2",
    "nmi",
    "nm",
    "square",
    "sq",
    "kilometres",
    "kilometers",
    "kilometros",
    "miles",
    "hectares",
}

Say = Callable[[str], None]


def power_of(column: Column, table: Table, flags: Flags, *, warn: Say, refuse: Say) -> int:
    """The header, else the flag, else the text around the table."""
    stated = table.sources[column.name].meaning.scale
    if column.measure in ("area", "effort") and stated is None:
        said = [scale for scale in _scales(table.title) if _LENGTHS & set(words_of(scale.after)[:2])]
        if said and flags.scale is None:
            refuse(f"The title says {quoted(said[0].words)}. Put that in its header, with --scale 1.")
    if column.measure != "animals":
        if stated and column.measure not in ("area", "effort"):
            refuse(f"This column cannot be in units of {10**stated:,}.")
        return stated or 0
    if stated and flags.scale not in (None, stated):
        refuse(f"The header says units of {10**stated:,}, and the flag does not.")
    if stated or table.sources[column.name].meaning.unit:
        return stated or 0
    if flags.scale is not None:
        return flags.scale
    amount = table.sources.get("estimate") or table.sources.get("kill")
    if column.name in _BOUNDS and amount and amount.meaning.scale:  # they must lie about it, which is checked
        return amount.meaning.scale
    return _implied(table, warn, refuse)


def _scales(text: str) -> list[Scale]:
    found = []
    while scale := scale_in(text):
        found.append(scale)
        text = scale.after
    return found


def _counts(scale: Scale) -> bool | None:
    """Whether a scale is of animals, of something else, or (None) unclear."""
    if _A_QUANTITY.search(scale.before) and not scale.words.lower().startswith(("in ", "en ", "x", "×")):
        return False
    words = words_of(_CLAUSE_END.split(scale.after)[0])[:3]
    about = topics(*words)
    if about & {"animals", "kills"} and not topics(*words[:1]) & {"measure", "weight"}:
        return True
    if about & {"measure", "weight"} or _LENGTHS & set(words):
        return False
    return None if words or "measure" in topics(*words_of(scale.before)[-1:]) else True


def _possible_scales(texts: Sequence[str]) -> list[Scale]:
    return [scale for text in texts for scale in _scales(text) if _counts(scale) is not False]


def _implied(table: Table, warn: Say, refuse: Say) -> int:
    """A title or a short note speaks for the table. A header or a longer note may not."""
    short = [note for note in table.notes if len(note.split()) <= _LONGEST_UNIT_NOTE]
    near = "\n".join([table.title, *short])
    sure = {scale.power: scale for scale in _scales(near) if _counts(scale)}
    remarks = table.sources["note"].distinct if "note" in table.sources else {}
    beside = [
        text
        for text in map(text_of, islice(remarks, _MOST_REMARKS))
        if len(text.split()) <= _LONGEST_UNIT_NOTE
    ]
    unsure = _possible_scales([table.title, *table.notes, *beside])
    where = "The text beside the table" if unsure else "The file's name or a cell's comment"
    unsure = unsure or _possible_scales(table.hints[:_MOST_REMARKS])
    headed = [source.meaning.scale for source in table.sources.values() if source.meaning.scale]
    for weight in _IN_WEIGHT.finditer(near):
        if topics(*words_of(near[: weight.start()])[-2:]) & {"kills", "surveys"}:
            doubt = f"The text beside the table says {quoted(weight[0].strip('('))}, and animals are needed."
            refuse(either(doubt, [("these are numbers of animals", "--scale 1")]))
    if len(sure) == 1:
        ((power, scale),) = sure.items()
        warn(f"Multiplied by {10**power:,}, as the text beside the table says {quoted(scale.words)}.")
        return power
    if headed or unsure:
        power = headed[0] if headed else unsure[0].power
        flag = "--thousands" if power == 3 else f"--scale {10**power}"
        if headed:
            refuse(
                f"Another column is in units of {10**power:,}. Give {flag} if this one is too; "
                "if not, add (animals) to its header."
            )
        else:
            readings = [(f"multiply by {10**power:,}", flag), ("these are single animals", "--scale 1")]
            refuse(either(f"{where} says {quoted(unsure[0].words)}.", readings))
    return 0
