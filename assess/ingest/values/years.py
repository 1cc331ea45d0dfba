"""Years, spans of years and ages."""

import re

from assess import ceilings
from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.problems import CellError, quoted
from assess.ingest.common.vocabulary import STAGES
from assess.ingest.values.numbers import FOOTNOTE_MARKS
from assess.records.names import fold

_TO = r"\s*(?:[-‐‑‒–—−/]+|to|al?)\s*"
# A scan may split a year (`19 81`), and a spreadsheet may format it as an amount (`1,981`, `1981.0`).
_YEARS = re.compile(
    rf"'?((?:1[.,]9|2[.,]0|\d ?\d) ?\d ?\d)(?:[.,]0+)?(?:{_TO}(\d\d|\d{{4}})|(?<=[.,]\d{{3}})[eE]\+0?3)?",
    re.ASCII,
)
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}\b.*")
_AGES = re.compile(rf"(\d{{1,3}})(?:[.,]0+)?(?:{_TO}(\d{{1,3}})|\s*(\+))?", re.ASCII)
_LONGEST_SHORT_SPAN = 50


def read_years(cell: Cell) -> tuple[int, int]:
    """The first and last year of `2003`, `1998-2003` or `1986-90`."""
    text = text_of(cell)
    match = _YEARS.fullmatch(text.rstrip(f"{FOOTNOTE_MARKS} "))
    if not match:
        _refuse_date(text, "a year")
        raise CellError(f"{quoted(text)} is not a year such as 2003, or a span such as 1998-2003.")
    first = int(re.sub(r"\D", "", match[1]))
    last = int(match[2] or first)
    if match[2] and len(match[2]) == 2:
        last += first // 100 * 100
        if last < first and last + 100 - first <= _LONGEST_SHORT_SPAN:
            last += 100
    if last < first:
        raise CellError(f"The span {quoted(text)} ends before it starts.")
    if first < ceilings.FIRST_YEAR or last > ceilings.LAST_YEAR:
        raise CellError(f"{quoted(text)} is outside the years {ceilings.FIRST_YEAR}-{ceilings.LAST_YEAR}.")
    return first, last


def read_year(cell: Cell) -> int:
    first, last = read_years(cell)
    if first != last:
        raise CellError(f"{quoted(cell)} is a span, and one year is needed here. Give each year its own row.")
    return first


def is_years(cell: Cell) -> bool:
    try:
        read_years(cell)
    except CellError:
        return False
    return True


def read_age_class(cell: Cell) -> str:
    text = text_of(cell)
    if stage := STAGES.get(fold(text)):
        return stage
    match = _AGES.fullmatch(text)
    if not match or int(match[2] or match[1]) < int(match[1]):
        _refuse_date(text, "an age")
        raise CellError(f"{quoted(text)} is not an age (3, 2-5, 10+) or a stage (calf, juvenile, mature).")
    first, last = int(match[1]), int(match[2] or match[1])
    return f"{first}-{last}" if last > first else f"{first}{match[3] or ''}"


def _refuse_date(text: str, wanted: str) -> None:
    if _DATE.fullmatch(text):
        raise CellError(
            f"{quoted(text)} is a date, not {wanted}. A spreadsheet may turn a span into a date: "
            "format the column as text and type it again."
        )
