"""Years, spans of years and ages."""

import re

from assess import ceilings
from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.problems import CellError, quoted
from assess.ingest.common.vocabulary import STAGES
from assess.ingest.values.numbers import without_footnote
from assess.records.names import fold

_TO = r"\s*(?:[-‐‑‒–—−/]+|to|al?)\s*"
# A scan may split a year (`19 81`), and a spreadsheet may format it as an amount (`1,981`, `1981.0`).
_YEARS = re.compile(
    rf"'?((?:1[.,]9|2[.,]0|\d ?\d) ?\d ?\d)(?:[.,]0+)?(?:{_TO}(\d\d|\d{{4}})|(?<=[.,]\d{{3}})[eE]\+0?3)?",
    re.ASCII,
)
_DATE = re.compile(r"\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}\b.*")
_AGES = re.compile(rf"(\d{{1,3}})(?:[.,]0+)?(?:{_TO}(\d{{1,3}})|\s*(\+))?", re.ASCII)
_AND = re.compile(r"\s*[,;&]\s*|\s+(?:and|y)\s+")
_YEAR_MONTH = re.compile(r"\d{4}[-/](?:0[1-9]|1[0-2])")
_MONTH = r"(?:jan|ene|feb|mar|apr|abr|may|jun|jul|aug|ago|sep|oct|nov|dec|dic)[a-z]*\.?"
_DAY, _GAP = r"[0-3]?\d(?:st|nd|rd|th)?", r"(?:[-/.]|,? (?:de )?)"
_FULL_DATE = re.compile(
    rf"(?:(\d{{4}}){_GAP}(?:[01]?\d|{_MONTH}){_GAP}{_DAY}|(\d{{4}})(?:0[1-9]|1[0-2])[0-3]\d"
    rf"|(?:{_DAY}{_GAP}(?:{_DAY}|{_MONTH})|{_MONTH}(?:{_GAP}{_DAY})?|[01]?\d(?=/)){_GAP}(\d{{4}}))"
    r"(?:[ T]\d\d?:\d\d.*)?",
    re.ASCII | re.IGNORECASE,
)
_LONGEST_SHORT_SPAN = 50


def read_years(cell: Cell) -> tuple[int, int]:
    """The first and last year of `2003`, `1998-2003` or `1986-90`."""
    text = text_of(cell)
    match = _YEARS.fullmatch(_listed_as_span(without_footnote(text)))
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


def _listed_as_span(text: str) -> str:
    """`2017, 2018`, where no year is skipped."""
    years = _AND.split(text)
    if len(years) > 1 and all(re.fullmatch("[0-9]{4}", year) for year in years):
        first = int(years[0])
        if list(map(int, years)) == list(range(first, first + len(years))):
            return f"{first}-{years[-1]}"
    return text


def year_of_date(cell: Cell) -> str | None:
    """The year of a date that gives it in full. Whether the day or the month comes first does not matter."""
    match = _FULL_DATE.fullmatch(without_footnote(text_of(cell)))
    return match and next(filter(None, match.groups()))


def may_be_month(cell: Cell) -> bool:
    """`2001-07` is a span of seven years, or July."""
    return _YEAR_MONTH.fullmatch(text_of(cell)) is not None


def read_year(cell: Cell) -> int:
    first, last = read_years(cell)
    if first != last:
        raise CellError(f"{quoted(cell)} is a span, and one year is needed here. Give each year its own row.")
    return first


def is_years(cell: Cell) -> bool:
    if not _YEARS.match(text_of(cell)):  # far quicker than an error
        return False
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
            + (" If the dates are meant, --column HEADER=year takes their years." * (wanted == "a year"))
        )
