"""A number written with its bounds or its error."""

import re

from assess.ingest.values.numbers import is_number

_BOUNDS = (
    re.compile(r"(?:≥|>=?|at least|al menos)\s*(?P<lower>.+)", re.IGNORECASE),
    re.compile(r"(?P<lower>.+?)\s*\+"),
    re.compile(r"(?:≤|<=?|at most|up to|hasta)\s*(?P<upper>.+)", re.IGNORECASE),
    re.compile(r"(?P<lower>[^-–—]+?)(?:\s*[-–—]\s*|\s+(?:to|a)\s+)(?P<upper>[^-–—]+)"),
)
_LONGEST = 80


def bounds_of(text: str) -> dict[str, str] | None:
    """`≥321`, `12.2–21.5` or `<0.1` as the cells of the fields `kill`, `lower` and `upper`."""
    for pattern in _BOUNDS if len(text) <= _LONGEST else ():
        if (match := pattern.fullmatch(text)) and all(map(is_number, match.groups())):
            return {"kill": "", **match.groupdict()}
    return None
