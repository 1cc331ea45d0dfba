"""What one header cell names, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from assess.ingest.common.cells import Cell
from assess.ingest.common.vocabulary import LOOSE_SYNONYMS, SYNONYMS
from assess.ingest.flags import Flags, header_key
from assess.ingest.values.units import UNIT_NAMES
from assess.records.names import fold

_LONGEST = 120
_MARKUP = re.compile(r"</?[a-z]+>|(?<![mi])[¹²³⁴⁵⁶⁷⁸⁹]+$|[ᵃᵇᶜᵈᵉ]")
_WORD_BREAK = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_UNIT = re.compile(rf"(?:^| )(?:(?:in|en) )?({'|'.join(sorted(UNIT_NAMES, key=len, reverse=True))})(?= |$)")

_FIELDS: dict[str, list[str]] = {}
for _field, _words in SYNONYMS.items():
    for _word in _words:
        _FIELDS.setdefault(_word.replace(" ", ""), []).append(_field)


@dataclass(frozen=True)
class Meaning:
    """The fields that a header may stand for, in one kind of table or another."""

    fields: tuple[str, ...] = ()
    loose: tuple[str, ...] = ()
    unit: str | None = None
    words: str = ""


def meaning_of(cell: Cell, flags: Flags) -> Meaning:
    if not isinstance(cell, str) or not cell or len(cell) > _LONGEST:
        return Meaning()
    meaning = _read(cell)
    if flags.renamed and (field := flags.renamed.get(header_key(cell))):
        return Meaning((field,), unit=meaning.unit, words=field.replace("_", " "))
    return meaning


@lru_cache(maxsize=4096)
def _read(text: str) -> Meaning:
    marked = _WORD_BREAK.sub(" ", _MARKUP.sub("", text)).replace("×", " x ")
    words = fold(marked.replace("%", " percent "))
    if fields := _fields(words):
        return Meaning(fields, _loose(words), words=words)
    units = {UNIT_NAMES[spelling] for spelling in _UNIT.findall(words)}
    if len(units) > 1:
        units.discard("animals")
    if len(units) != 1:
        return Meaning(loose=_loose(words), words=words)
    rest = re.sub(r"^(?:of|de) | (?:of|de)$", "", _UNIT.sub("", words).strip())
    return Meaning(_fields(rest), _loose(rest), units.pop(), rest)


def _fields(words: str) -> tuple[str, ...]:
    """A bilingual header says the same thing twice: `Year / Año`."""
    parts = words.split()
    if known := _FIELDS.get("".join(parts)):
        return tuple(sorted(known, key=lambda field: field != "_".join(parts)))
    for cut in range(1, len(parts)):
        first, second = (_FIELDS.get("".join(half), []) for half in (parts[:cut], parts[cut:]))
        if both := tuple(field for field in first if field in second):
            return both
    return ()


def _loose(words: str) -> tuple[str, ...]:
    return tuple(field for field, spellings in LOOSE_SYNONYMS.items() if words in spellings)
