"""CSV and its relatives as a grid."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice, zip_longest

from assess.ingest.grid import Grid, check_extent, tidy
from assess.ingest.log import UnreadableError

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 60
_CHUNK_ROWS = 512
_CHUNK_CHARACTERS = 1 << 16
_DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*\n', re.IGNORECASE)


def read_delimited(text: str, is_header: Callable[[str], bool]) -> Grid:
    text = tidy(text)
    check_extent(text.count("\n"), 1)
    declared = _DECLARED.match(text)
    if declared and declared[1] in _DELIMITERS:
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        sample = text.lstrip()[:_CHUNK_CHARACTERS].split("\n")[:_SAMPLE_LINES]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate, is_header))
    try:
        return _split(text, delimiter, strict=True)
    except _QuotingError:
        # A stray quote is harmless as long as it cannot swallow the lines after it.
        if any(line.count('"') % 2 for line in _lines(text)):
            raise
        return _split(text, delimiter, strict=False)


class _QuotingError(UnreadableError):
    pass


def _fit(lines: list[str], delimiter: str, is_header: Callable[[str], bool]) -> tuple[int, int]:
    """The most column names on a line that the delimiter splits, then the lines of its commonest width."""
    rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines if line]
    if rows and len(rows[0]) == 1 and is_header(rows[0][0]) and all(map(_is_numeric, lines[1:])):
        return 0, 0
    split = [row for row in rows if len(row) > 1]
    names = max((sum(is_header(cell.strip()) for cell in row[:50]) for row in split), default=0)
    widths = [len(row) for row in split]
    return names, max(map(widths.count, widths), default=0)


def _is_numeric(line: str) -> bool:
    return not line.strip('0123456789.," ')


def _lines(text: str) -> Iterator[str]:
    """A piece at a time, so that the text is never held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        yield from re.findall(".*\n|.+", text[start:end])
        start = end


def _split(text: str, delimiter: str, *, strict: bool) -> Grid:
    """Equal cells share one string, which keeps a large file small in memory and quick to look up."""
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    columns: list[list[str]] = []
    shared: list[dict[str, str]] = []
    widths: list[int] = []
    while chunk := _next_rows(reader, len(widths)):
        before = len(widths)
        widths += map(len, chunk)
        width = max(len(columns), *widths[before:])
        check_extent(len(widths), width)
        while len(columns) < width:
            columns.append([""] * before)
            shared.append({})
        parts = zip_longest(*chunk, fillvalue="")
        for column, known in zip(columns, shared, strict=True):
            cells = list(map(str.strip, next(parts, [""] * len(chunk))))
            column += map(known.setdefault, cells, cells)
    return Grid(columns, widths=widths)


def _next_rows(reader: Iterator[list[str]], done: int) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(islice(reader, _CHUNK_ROWS))
    except csv.Error as error:
        row = done + len(rows) + 1
        if "limit" in str(error):
            message = f"A cell is longer than {csv.field_size_limit():,} characters. Is a quote left open?"
            raise UnreadableError(message, row) from None
        raise _QuotingError(
            'A quoted cell is not closed properly. Close it, and write a quote inside it as "".', row
        ) from None
    return rows
