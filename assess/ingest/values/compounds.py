"""A number written with its bounds or its error."""

import re
from typing import NamedTuple

from assess.ingest.common.vocabulary import UNKNOWN
from assess.ingest.values.numbers import is_number

_BOUNDS = (
    re.compile(r"(?:≥|>=?|at least|al menos)\s*(?P<lower>.+)", re.IGNORECASE),
    re.compile(r"(?P<lower>.+?)\s*\+"),
    re.compile(r"(?:≤|<=?|at most|up to|hasta)\s*(?P<upper>.+)", re.IGNORECASE),
    re.compile(r"(?P<lower>[^-–—]+?)(?:\s*[-–—]\s*|\s+(?:to|a)\s+)(?P<upper>[^-–—]+)"),
)
_ERROR_LABELS = {"cv": "cv", "se": "se", "ee": "se", "sd": "se", "ci": "ci", "ic": "ci", "cl": "ci"}
_LABEL = r"c\.?v\.?|s\.?[ed]\.?|ee|c\.?i\.?|ic|cl"
_WITH_ERROR = re.compile(
    r"(?P<value>[^(\[±+]+?)\s*(?:(?:±|\+/?-|[(\[]±)(?P<spread>.+?)[)\]]?|[(\[](?P<inner>.+)[)\]][*†‡ᵃᵇᶜᵈᵉ¹²³]*)"
)
_LABELLED = re.compile(
    rf"(?:(?:(?P<level>\d\d) ?% ?)?(?P<before>{_LABEL})\s*[=:]?\s*)?(?P<error>.+?)\s*(?P<after>{_LABEL})?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"\s*[-–—;]\s*|,\s+|\s+(?:to|a)\s+")
_LONGEST = 80


class Beside(NamedTuple):
    """A value and its error, or its two limits. `field` and `level` are as the cell labels them."""

    value: str
    error: tuple[str, ...]
    field: str | None
    level: float | None
    spread: bool  # written with ±


def bounds_of(text: str) -> dict[str, str] | None:
    """`≥321`, `12.2–21.5` or `<0.1` as the cells of the fields `kill`, `lower` and `upper`."""
    for pattern in _BOUNDS if len(text) <= _LONGEST and not is_number(text) else ():
        if (match := pattern.fullmatch(text)) and all(map(is_number, match.groups())):
            return {"kill": "", **match.groupdict()}
    return None


def error_of(text: str) -> Beside | None:
    """`12,345 (0.23)`, `45 ± 5`, `900 (CV = 23%)` or `900 [700, 1200]`."""
    match = _WITH_ERROR.fullmatch(text) if len(text) <= _LONGEST else None
    if not match or not is_number(match["value"]) or is_number(text):
        return None
    inner = _LABELLED.fullmatch((match["inner"] or match["spread"]).strip())
    if not inner:
        return None
    label = inner["before"] or inner["after"]
    field = label and _ERROR_LABELS[label.lower().replace(".", "")]
    level = float(inner["level"]) if inner["level"] else None
    if limits := limits_of(inner["error"]):
        return Beside(match["value"], limits, "ci", level, spread=False) if field in (None, "ci") else None
    if not is_number(inner["error"]) and inner["error"].lower() not in UNKNOWN:
        return None
    return Beside(match["value"], (inner["error"],), field, level, bool(match["spread"]))


def limits_of(text: str) -> tuple[str, str] | None:
    """`8,000–18,000` or `(8000, 18000)`. A comma with no space after it may be within a number."""
    ends = _BETWEEN.split(text.strip("()[] "))
    return (ends[0], ends[1]) if len(ends) == 2 and all(map(is_number, ends)) else None
