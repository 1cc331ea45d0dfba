"""The flags of `assess load`, checked."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from assess.errors import AssessError
from assess.ingest.common.columns import COLUMNS
from assess.ingest.common.problems import CellError
from assess.ingest.common.vocabulary import SYNONYMS
from assess.ingest.values.numbers import MARKS
from assess.ingest.values.units import FACTORS, UNIT_NAMES
from assess.ingest.values.years import read_years
from assess.records.loading import ReadOptions
from assess.records.names import did_you_mean, fold

IGNORE = "ignore"


@dataclass(frozen=True)
class Flags:
    """`units` is by measure, `renamed` by `header_key`, and `fill` by the field whose blanks it fills.

    `scale` is a power of ten, and `confidence` a percentage.
    """

    kind: str | None
    sheet: str | None
    mark: str | None
    encoding: str | None
    units: Mapping[str, str]
    renamed: Mapping[str, str]
    fill: Mapping[str, str]
    scale: int | None
    cv: float | None
    error: str | None
    confidence: float | None
    season: str | None
    dashed_years: str | None
    repeats: str | None
    total: Sequence[str]
    hidden_rows: bool


def header_key(header: str) -> str:
    return fold(header.replace("%", " percent ")).replace(" ", "") or header


def check_options(options: ReadOptions) -> Flags:
    narrative = COLUMNS["narratives"]
    fill = {
        "stock": options.stock,
        "year": _years(options.year),
        "reference": options.reference and options.reference.encode(errors="replace").decode(),
        "section": _one_of("--section", options.section, narrative["section"].options),
        "lang": _one_of("--lang", options.lang, narrative["lang"].options),
        "series": options.index,
        "kind": options.index and "index",
    }
    mark = _one_of("--decimal", options.decimal, {name: name for name in MARKS})
    return Flags(
        kind=_one_of("--kind", options.kind, {k: kind for kind in COLUMNS for k in (kind, kind.rstrip("s"))}),
        sheet=options.sheet,
        mark=mark and MARKS[mark],
        encoding=_encoding(options.encoding),
        units=_units(options),
        renamed={header_key(header): _field(header, name) for header, name in options.columns.items()},
        fill={name: value.replace("\x00", "").strip() for name, value in fill.items() if value},
        scale=_scale(options),
        cv=_between("--cv", options.cv, 0, 5),
        error=_word("--error", options.error, "cv", "se", "ci", IGNORE),
        confidence=_between("--confidence", options.confidence, 50, 100),
        season=_word("--season", options.season, "first", "last"),
        dashed_years=_word("--dashed-years", options.dashed_years, "span", "month"),
        repeats=_word("--repeats", options.repeats, "sum", "once"),
        total=[options.total] if isinstance(options.total, str) else options.total,
        hidden_rows=options.hidden_rows,
    )


def _word(flag: str, value: str | None, *words: str) -> str | None:
    return _one_of(flag, value, {word: word for word in words})


def _between(flag: str, value: str | float | None, low: float, high: float) -> float | None:
    if value is None:
        return None
    with suppress(ValueError):
        if low < float(value) < high:
            return float(value)
    raise AssessError(f"{flag} takes a number above {low:g} and below {high:g}, not '{value}'.")


def _scale(options: ReadOptions) -> int | None:
    factor = _between("--scale", options.scale, 0, 1e10)
    if factor is None:
        return 3 if options.thousands else None
    power = round(math.log10(factor))
    if power < 0 or factor != 10**power or (options.thousands and power != 3):
        raise AssessError("--scale takes 1, 10, 100, 1000 and so on, and may not contradict --thousands.")
    return power


def _one_of(flag: str, value: str | None, spellings: Mapping[str, str]) -> str | None:
    if value is None:
        return None
    if fold(value) in spellings:
        return spellings[fold(value)]
    allowed = list(dict.fromkeys(spellings.values()))
    raise AssessError(
        f"{flag} cannot be '{value}'.{did_you_mean(value, allowed)} Use one of: {', '.join(allowed)}."
    )


def _years(text: str | None) -> str | None:
    if text is not None:
        try:
            read_years(text.strip())
        except CellError as error:
            raise AssessError(f"--year: {error}") from None
    return text


def _encoding(name: str | None) -> str | None:
    if name is not None:
        try:
            b"text".decode(name, "ignore")
        except (LookupError, ValueError):
            raise AssessError(f"--encoding cannot be '{name}'. Try utf-8, utf-16 or windows-1252.") from None
    return name


def _units(options: ReadOptions) -> dict[str, str]:
    stated = {
        "cv": options.cv_unit,
        "distance": options.distance_unit,
        "effort": options.effort_unit,
        "area": options.area_unit,
    }
    units = {}
    for measure, text in stated.items():
        spellings = {spelling: unit for spelling, unit in UNIT_NAMES.items() if unit in FACTORS[measure]}
        if unit := _one_of(f"--{measure}-unit", text, spellings):
            units[measure] = unit
    return units


def _field(header: str, name: str) -> str:
    field = fold(name).replace(" ", "_")
    if field in SYNONYMS or field == IGNORE:
        return field
    raise AssessError(
        f"--column {header}={name}: there is no field '{name}'.{did_you_mean(field, [*SYNONYMS, IGNORE])} "
        "`assess template KIND` shows the fields."
    )
