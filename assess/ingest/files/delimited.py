"""CSV and its relatives as a grid."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest

import numpy as np

from assess.ingest.common.cells import Cell, tidy
from assess.ingest.common.problems import UnreadableError
from assess.ingest.files.grid import MOST_CELLS, MOST_COLUMNS, Grid, check_extent
from assess.ingest.values.numbers import is_number
from assess.ingest.values.years import is_years

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 60
_CHUNK_ROWS = 512
_PIECE_CHARACTERS = 30_000
_PADDING = re.compile(r"^ +| +$", re.MULTILINE)
_DECLARED = re.compile(r'"?sep=(.)"?[ ,;\t]*\n', re.IGNORECASE)


def read_delimited(text: str, is_header: Callable[[str], bool]) -> Grid:
    text = tidy(text)
    end = text.find("\n", len(text.rstrip(f"{_DELIMITERS} \n")))  # Excel may add a million empty rows
    text = text[: end + 1] if end >= 0 else text
    height = text.count("\n") or 1
    check_extent(height, 1)
    declared = _DECLARED.match(text)
    if declared and declared[1] in _DELIMITERS:
        text, delimiter = text[declared.end() - 1 :], declared[1]
    else:
        sample = text.lstrip()[:_PIECE_CHARACTERS].split("\n")[:_SAMPLE_LINES]
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(sample, candidate, is_header))
        if _is_spaced(sample, delimiter, is_header):
            text, delimiter = _PADDING.sub("", text), " "
    if len(text) > MOST_CELLS and '"' not in text:
        check_extent(height, text.count(delimiter) // height + 1)
    return _with_row_names(_split_leniently(text, delimiter), text, delimiter)


def _split_leniently(text: str, delimiter: str) -> Grid:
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


def _is_spaced(lines: list[str], delimiter: str, is_header: Callable[[str], bool]) -> bool:
    """Whether spaces part the cells, as in R's write.table. All its rows are equally wide."""
    lines = [line.strip() for line in lines[: max(len(lines) - 1, 2)] if line.strip() and line[0] != "#"]
    if len(lines) < 2 or _fit(lines, delimiter, is_header)[0]:
        return False
    if is_header(lines[0]) and (" " not in lines[0] or all(map(is_number, lines[1:]))):
        return '"' in lines[0] and '" ' in lines[1]  # one column, with or without row names
    first, *rows = (next(csv.reader([line], delimiter=" ", skipinitialspace=True)) for line in lines)
    widths = set(map(len, rows))
    even = len(widths) == 1 and min(widths) > 1 and min(widths) - len(first) in (0, 1)
    return even and (any(map(is_header, first)) or not any(delimiter in line for line in lines))


def _with_row_names(grid: Grid, text: str, delimiter: str) -> Grid:
    """R writes no header over its row names. A comma within a number can look the same, but is not quoted."""
    widths = grid.widths
    if len(widths) < 2 or widths[1] != widths[0] + 1 or set(widths[1:]) - {0, widths[1]}:
        return grid
    names, last = ([cell for cell in grid.columns[at][1:] if cell != ""] for at in (0, -1))
    quoted = text.startswith('"') and text.startswith('"', text.find("\n") + 1)
    counted = names == [str(n + 1) for n in range(len(names))] and (delimiter != "," or len(names) > 2)
    if not last or len(set(names)) < len(names) or not (quoted or counted or delimiter == "\t"):
        return grid
    if not quoted and not counted and not all(map(is_years, names)):
        return grid
    header = ["", *grid.row(0)]
    columns = [[name, *column[1:]] for name, column in zip(header, grid.columns, strict=False)]
    return Grid(columns, list(map(set, columns)), widths=[widths[1], *widths[1:]])


def _is_numeric(line: str) -> bool:
    return not line.strip('0123456789.," ')


def _pieces(text: str) -> Iterator[str]:
    """Whole lines, a few at a time, so that the text is never held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE_CHARACTERS) + 1 or len(text)
        yield text[start:end]
        start = end


def _lines(text: str) -> Iterator[str]:
    return chain.from_iterable(map(io.StringIO, _pieces(text)))


def _split(text: str, delimiter: str, *, strict: bool) -> Grid:
    builder = _Builder()
    if '"' in text or delimiter == " ":
        builder.add_lines(_lines(text), delimiter, strict=strict)
        return builder.grid()
    for piece in _pieces(text):
        if not builder.add_even_lines(piece, delimiter):
            builder.add_lines(io.StringIO(piece), delimiter, strict=strict)
    return builder.grid()


def _may_be_padded(piece: str, delimiter: str) -> bool:
    if not piece.isascii() or any(space in piece for space in "\t\f\v" if space != delimiter):
        return True
    codes = np.frombuffer(f"\n{piece}\n".encode(), np.uint8)
    spaces, edges = codes == ord(" "), (codes == ord("\n")) | (codes == ord(delimiter))
    return bool((spaces[1:] & edges[:-1]).any() or (spaces[:-1] & edges[1:]).any())


class _Builder:
    """Equal cells share one string, which keeps a large file small in memory and quick to look up."""

    def __init__(self) -> None:
        self.columns: list[list[Cell]] = []
        self.shared: list[dict[Cell, Cell]] = []
        self.widths: list[int] = []

    def grid(self) -> Grid:
        return Grid(self.columns, self.shared, widths=self.widths)

    def add_even_lines(self, piece: str, delimiter: str) -> bool:
        """Add unquoted lines with one split, if they are all of one width."""
        height, width = piece.count("\n"), piece.partition("\n")[0].count(delimiter) + 1
        cells = piece.replace("\n", f"{delimiter}\n{delimiter}").split(delimiter)
        if cells.pop() or cells[width :: width + 1] != ["\n"] * height or len(cells) != (width + 1) * height:
            return False
        parts: list[Sequence[str]] = [cells[at :: width + 1] for at in range(width)]
        self._add(parts, [width] * height, padded=_may_be_padded(piece, delimiter))
        return True

    def add_lines(self, lines: Iterable[str], delimiter: str, *, strict: bool) -> None:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        while rows := _next_rows(reader, len(self.widths)):
            widths = list(map(len, rows))
            check_extent(len(self.widths) + len(rows), max(widths))
            self._add(list(zip_longest(*rows, fillvalue="")), widths, padded=True)

    def _add(self, parts: list[Sequence[str]], widths: list[int], *, padded: bool) -> None:
        check_extent(len(self.widths) + len(widths), max(len(parts), len(self.columns)))
        while len(self.columns) < len(parts):
            self.columns.append([""] * len(self.widths))
            self.shared.append({"": ""} if self.widths else {})
        self.widths += widths
        parts += [[""] * len(widths)] * (len(self.columns) - len(parts))
        for column, shared, part in zip(self.columns, self.shared, parts, strict=True):
            cells = list(map(str.strip, part)) if padded else part
            column.extend(map(shared.setdefault, cells, cells))


def _next_rows(reader: Iterator[list[str]], done: int) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        for cells in islice(reader, _CHUNK_ROWS):
            rows.append(cells)
            if len(cells) > MOST_COLUMNS:
                break
    except csv.Error as error:
        row = done + len(rows) + 1
        if "limit" in str(error):
            message = f"A cell is longer than {csv.field_size_limit():,} characters. Is a quote left open?"
            raise UnreadableError(message, row) from None
        raise _QuotingError(
            'A quoted cell is not closed properly. Close it, and write a quote inside it as "".', row
        ) from None
    return rows
