"""Finding the header of a region's table, and reading its rows by field."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.problems import CellError, Log, listed, quoted
from assess.ingest.files.grid import Grid
from assess.records.kinds import KINDS
from assess.records.loading import Batch
from assess.records.names import fold

IGNORED = "ignore"
_HEADER_ROWS = 30
_WITH_ITS_CV = re.compile(r"(?<=\S)\s*\(cv\)", re.IGNORECASE)
# These may have several columns.
_REPEATED = ("surveys", "note", IGNORED)


class Vocabulary:
    """Each field's pattern for a header, folded and with no spaces. The first that fits decides."""

    def __init__(self, patterns: Mapping[str, str]) -> None:
        self.patterns = {name: re.compile(pattern) for name, pattern in patterns.items()}

    def field(self, header: str, renamed: Mapping[str, str]) -> str | None:
        if renamed and (key := squeezed(header)) in renamed:
            return renamed[key]
        key = squeezed(_WITH_ITS_CV.sub("", header))
        return next((name for name, pattern in self.patterns.items() if pattern.fullmatch(key)), None)


def squeezed(text: str) -> str:
    """What is left of a name however it is punctuated, spaced or capitalised. The ʻokina is a letter."""
    return fold(re.sub("[ʻʼ]", "", text)).replace(" ", "")


@dataclass(frozen=True)
class Sheet:
    """`places` gives each field's columns, and `start` is the index of the first row under the header."""

    grid: Grid
    headers: Sequence[str]
    places: Mapping[str, Sequence[int]]
    start: int

    def rows(self, log: Log) -> Iterator["Line"]:
        read = {at for own in self.places.values() for at in own}
        unread = [
            at for at, column in enumerate(self.grid.columns) if at not in read and any(column[self.start :])
        ]
        if unread:
            names = listed(quoted(self.headers[at]) for at in unread)
            log.warn(f"Not read: {names}. --column HEADER=FIELD says what a column holds.", self.start)
        for name, own in self.places.items():
            if len(own) > 1 and name not in _REPEATED:
                both = listed(quoted(self.headers[at]) for at in own)
                log.problem(
                    f"{both} could each be {name}. Set one aside with --column HEADER=ignore.", self.start
                )
                return
        header = self.grid.row(self.start - 1)
        for at in range(self.start, self.grid.height):
            cells = self.grid.row(at)
            if any(cell != "" for cell in cells) and cells != header:
                yield Line(self, cells, at + 1, log)


@dataclass(frozen=True)
class Line:
    sheet: Sheet
    cells: Sequence[Cell]
    number: int
    log: Log

    def texts(self, name: str) -> list[str]:
        written = (" ".join(text_of(self.cells[at]).split()) for at in self.sheet.places.get(name, ()))
        return [text for text in written if text]

    def text(self, name: str) -> str:
        return next(iter(self.texts(name)), "")

    def header(self, name: str) -> str | None:
        return next((self.sheet.headers[at] for at in self.sheet.places.get(name, ())), None)

    def read(self, name: str, reader: Callable[[str], Any], *, needed: bool = True) -> Any:
        """None for a blank cell, or one that cannot be read. That is only a warning if it is not `needed`."""
        try:
            return reader(text) if (text := self.text(name)) else None
        except CellError as error:
            if needed:
                self.problem(str(error), name)
            else:
                self.log.warn(
                    f"{error} It is kept as printed, with no value.", self.number, self.header(name)
                )
            return None

    def problem(self, message: str, name: str | None = None) -> None:
        self.log.problem(message, self.number, name and self.header(name))


def find_sheet(
    grid: Grid, vocabulary: Vocabulary, renamed: Mapping[str, str], suits: Callable[[set[str]], bool]
) -> Sheet | None:
    """The first row that names enough fields, joined with the next if that is part of the header."""
    for at in range(min(grid.height, _HEADER_ROWS)):
        upper = [" ".join(text_of(cell).split()) for cell in grid.row(at)]
        single = _sheet(grid, upper, at + 1, vocabulary, renamed)
        if len(single.places) < 2:
            continue
        below = grid.row(at + 1) if at + 1 < grid.height else []
        double = None
        if below and not any(re.search(r"\d", text_of(cell)) for cell in below):
            double = _sheet(grid, _stacked(upper, below, vocabulary), at + 2, vocabulary, renamed)
        best = double if double and len(double.places) > len(single.places) else single
        if suits(set(best.places)):
            return best
    return None


def _stacked(upper: Sequence[str], below: Sequence[Cell], vocabulary: Vocabulary) -> list[str]:
    headers, group = [], ""
    for over, under in zip(upper, map(text_of, below), strict=True):
        group = over or group
        both = f"{group} {under}" if under else over
        headers.append(both if vocabulary.field(both, {}) or not under else under)
    return headers


def _sheet(
    grid: Grid, headers: Sequence[str], start: int, vocabulary: Vocabulary, renamed: Mapping[str, str]
) -> Sheet:
    places: dict[str, list[int]] = {}
    last = None
    for at, header in enumerate(headers):
        # One heading often stands over three columns of survey years.
        last = vocabulary.field(header, renamed) if header else last if last == "surveys" else None
        last = renamed.get(str(at + 1), last)
        if last:
            places.setdefault(last, []).append(at)
    return Sheet(grid, headers, places, start)


@dataclass
class Rows:
    """The rows of one kind, gathered for a batch. Each states every field that any does."""

    kind: str
    rows: list[tuple[int, dict[str, Any]]] = field(default_factory=list)

    def add(self, line: int, /, **values: Any) -> None:
        self.rows.append((line, values))

    def batches(self, sheet: str | None) -> list[Batch]:
        defaults = KINDS[self.kind].defaults
        names = dict.fromkeys(name for _, row in self.rows for name in row)
        columns = {name: [row.get(name, defaults.get(name)) for _, row in self.rows] for name in names}
        return [Batch(self.kind, columns, [line for line, _ in self.rows], sheet)] if self.rows else []
