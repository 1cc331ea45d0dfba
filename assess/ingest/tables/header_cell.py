"""What one header cell names, and in which unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from assess.ingest.common.cells import Cell, Percent, label_of
from assess.ingest.common.vocabulary import LOOSE_SYNONYMS, SYNONYMS
from assess.ingest.flags import Flags, header_key
from assess.ingest.values.confidence import limit_named
from assess.ingest.values.scales import scale_in
from assess.ingest.values.units import UNIT_NAMES
from assess.records.names import fold, spaced

_LONGEST = 120
_MARKUP = re.compile(r"</?[a-z]+>|(?<![mi])[¹²³⁴⁵⁶⁷⁸⁹]+$|[ᵃᵇᶜᵈᵉ]|\[(?:\d\d?|[a-f])\]$|\([a-f1-9]\)$")
_WITH_INNER = re.compile(r"(.+?)\s*(?:[(\[]((?:[^()]|\(%\))+)[)\]]|(?:±|\+/-)(.+))")
_LENGTHS = {"distance", "distance_begin", "distance_end", "effort", "area", "length"}
_UNIT = re.compile(rf"(?:^| )(?:(?:in|en) )?({'|'.join(sorted(UNIT_NAMES, key=len, reverse=True))})(?= |$)")

_FIELDS: dict[str, list[str]] = {}
for _field, _words in SYNONYMS.items():
    for _word in _words:
        _FIELDS.setdefault(_word.replace(" ", ""), []).append(_field)


@dataclass(frozen=True)
class Meaning:
    """The fields that a header may stand for, in one kind of table or another.

    `scale` is a power of ten, and `level` that of confidence limits. `inner` is the error that shares the
    cells, as under `Abundance (CV)`. A `settled` field was named with --column.
    """

    fields: tuple[str, ...] = ()
    loose: tuple[str, ...] = ()
    unit: str | None = None
    words: str = ""
    scale: int | None = None
    level: float | None = None
    inner: str | None = None
    inner_unit: str | None = None
    settled: bool = False


def meaning_of(cell: Cell, flags: Flags) -> Meaning:
    if isinstance(cell, Percent):
        cell = label_of(cell)
    if not isinstance(cell, str) or not cell or len(cell) > _LONGEST:
        return Meaning()
    meaning = _read(cell)
    if flags.renamed and (field := flags.renamed.get(header_key(cell))) and not cell.isdecimal():
        meaning = settled_as(field, meaning)
    if meaning.unit == "miles" and not set(meaning.fields) & _LENGTHS:
        return replace(meaning, unit=None, scale=3)
    return meaning


def settled_as(field: str, meaning: Meaning) -> Meaning:
    if meaning.inner == field:
        meaning = replace(meaning, inner=None, unit=meaning.inner_unit)
    return replace(meaning, fields=(field,), loose=(), words=field.replace("_", " "), settled=True)


@lru_cache(maxsize=4096)
def _read(text: str) -> Meaning:
    if scale := scale_in(text):
        return replace(
            _read(re.sub(r"[(\[]\s*[)\]]", "", f"{scale.before} {scale.after}").strip()), scale=scale.power
        )
    text = _MARKUP.sub("", text).strip()
    if pair := _WITH_INNER.fullmatch(text):
        outer, inner = _read(pair[1]), _read((pair[2] or pair[3]).strip("± "))
        field = "se" if inner.words == "sd" else next(iter(inner.fields), None)
        if field in ("cv", "se", "ci") and not {"lower", "upper", "lcl", "ucl"} & set(outer.fields):
            return replace(outer, inner=field, inner_unit=inner.unit, level=inner.level)
    words = fold(spaced(text).replace("%", " percent "))
    if fields := _fields(words):
        return Meaning(fields, _loose(words), words=words)
    if limit := limit_named(spaced(text)):
        return Meaning(limit[:1], words=words, level=limit[1])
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
