"""What a cell of a summary table means: `≥321`, `12.2–21.5`, `unk`, `439 (299 for U.S. only)`."""

import re
from dataclasses import dataclass, replace

from assess import ceilings
from assess.ingest.common.problems import CellError, quoted
from assess.ingest.values.years import read_years
from assess.records.names import fold

_MISSING = re.compile(r"(unk(nown)?|und(et(ermined)?)?|n ?a|n ?d|none|not (available|applicable))( .*)?|")
_NUMBER = r"(\d{1,3}(?:, ?\d{3})+(?:\.\d+)?|\d{1,3}(?: \d{3})+|\d*[.,]?\d+(?:e[-+]?\d+)?)"
_FOOTNOTES = r"(?:\s?[a-ln-z](?:,\s?[a-z])*|[*†‡§¹²³⁰⁴-⁹ᵃ-ᶻ]+)?"
_FIGURE = re.compile(
    rf"(?:(≥|>=?|at least)|(≤|<=?)|[~≈])?\s*{_NUMBER}"
    rf"(?:\s*(?:[-‐‑‒–—−]|to)\s*{_NUMBER})?\s*(%|\+|M\b)?{_FOOTNOTES}"
)
_ASIDE = re.compile(r"(.*?)\s*\(([^()]*)\)?\S{0,2}")
_US = re.compile(r"\s*(?:\b(?:in|for)\s+(?:the\s+)?)?\bU\.? ?S\b.*", re.IGNORECASE)
_YES, _NO = ("y", "yes", "s", "strategic", "true", "1"), ("n", "no", "ns", "non", "not", "false", "0")


@dataclass(frozen=True)
class Figure:
    """As for a kill, a floor has `lower` alone, a ceiling `upper` alone, and a range stands at its middle."""

    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    us: float | None = None
    cv: float | None = None
    undetermined: bool = False


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(fold(text)))


def read_figure(text: str, decimal_comma: bool = False) -> Figure:
    if is_missing(text):
        return Figure(undetermined=fold(text).startswith("und"))
    if not (aside := _ASIDE.fullmatch(text)):
        return _plain(text, text, decimal_comma)
    figure = _plain(aside[1], text, decimal_comma) if aside[1] else Figure()
    if _US.search(aside[2]):
        part = _US.sub("", aside[2])
        us = _plain(part, text, decimal_comma).value if part else figure.value
        return replace(figure, value=us if figure.value is None else figure.value, us=us)
    cv = re.sub(r"(?i)^cv\s*=?\s*", "", aside[2])
    return figure if is_missing(cv) else replace(figure, cv=_plain(cv, text, decimal_comma).value)


def _plain(text: str, cell: str, decimal_comma: bool) -> Figure:
    if not (match := _FIGURE.fullmatch(text.strip())):
        raise CellError(f"{quoted(cell)} is not a figure such as 12, ≥321, 12.2-21.5 or unk.")
    floor, ceiling, first, last, suffix = match.groups()
    scale = {"%": 0.01, "M": 1e6}.get(suffix, 1)
    value = _number(first, scale, decimal_comma, cell)
    if last:
        upper = _number(last, scale, decimal_comma, cell)
        if upper < value:
            raise CellError(f"The range {quoted(cell)} ends below its start.")
        return Figure(round((value + upper) / 2, 10), value, upper)
    return Figure(value, value if floor or suffix == "+" else None, value if ceiling else None)


def _number(text: str, scale: float, decimal_comma: bool, cell: str) -> float:
    grouped = re.fullmatch(r"[1-9]\d{0,2}(, ?\d{3})+(\.\d+)?", text) and not decimal_comma
    digits = text.replace(".", "") if decimal_comma and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text
    try:
        value = float(digits.replace(" ", "").replace(",", "" if grouped else ".")) * scale
    except ValueError:
        raise CellError(f"{quoted(cell)} is not a number with this decimal mark.") from None
    if value > 1e12:
        raise CellError(f"{quoted(cell)} is too large.")
    return round(value, 12)


def read_yes_or_no(text: str) -> bool | None:
    if is_missing(text):
        return None
    word = fold(text).split()[0]
    if word not in (*_YES, *_NO):
        raise CellError(f"{quoted(text)} is neither yes nor no.")
    return word in _YES


def read_survey_years(text: str) -> tuple[int, int] | None:
    """`2016`, `1980–2008` or `2017, 2018`."""
    if is_missing(text):
        return None
    spans = [read_years(piece.strip()) for piece in re.split(r"(?<=\d{4})\s*(?:[,;&]|and)+\s*|,\s+", text)]
    return min(first for first, _ in spans), max(last for _, last in spans)


def year_within(text: str) -> int | None:
    """The year in `N (2007)` or `New SAR in 2022`."""
    years = (int(digits) for digits in re.findall(r"(?<!\d)\d{4}(?!\d)", text))
    return next((year for year in years if ceilings.FIRST_YEAR <= year <= ceilings.LAST_YEAR), None)
