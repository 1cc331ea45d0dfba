"""Telling a table's rows of data from blank rows, headings, notes and totals."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.common.cells import Cell, letter, text_of
from assess.ingest.common.columnwise import positions, remaining, take
from assess.ingest.common.problems import Log, also_in, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.tables.header_rows import count_numbers, filled
from assess.ingest.tables.heads import Head, Heading
from assess.ingest.values.stock_names import Stocks

TOTAL = re.compile(r"(?:grand? |sub-? ?)?total(?:s|es)?\b.*|(?:sum|suma)\W*", re.IGNORECASE)
AVERAGE = re.compile(r"(?:mean|average|promedio|media)\b.*|(?:all|todos)(?: (?:los )?stocks)?", re.IGNORECASE)
_NOTE = re.compile(r"[#*†‡¹²³⁴⁵⁶⁷⁸⁹]|//|(?:not[ea]s?|sources?|fuentes?)\s*:", re.IGNORECASE)
_SEPARATORS = re.compile(r"\s*[;,|]\s*|\s+")
_MOST_NOTES = 200


@dataclass(frozen=True)
class Body:
    """The rows of data. `asides` holds the text of the headings and notes among them, by row number."""

    columns: Sequence[Sequence[Cell]]
    rows: Sequence[int]
    asides: Mapping[int, str]

    def headings(self) -> list[str]:
        """For each row, the nearest aside above it."""
        places = sorted(self.asides)
        texts = ["", *(self.asides[place] for place in places)]
        return [texts[bisect(places, row)] for row in self.rows]


class BodyFinder:
    """`fields` are the columns that label the rows or hold their values."""

    def __init__(
        self, grid: Grid, heading: Heading, fields: Mapping[str, Head], stocks: Stocks, log: Log
    ) -> None:
        self.grid = grid
        self.heading = heading
        self.fields = fields
        self.stocks = stocks
        self.log = log
        self.named = [head for head in heading.heads if head.cells or head in fields.values()]

    def find(self, *, numeric: bool) -> Body:
        """`numeric` says that a row of data always holds a number."""
        self._check_above()
        blank, asides = self._sparse_rows(numeric)
        asides |= self._marked_notes()
        if numeric:
            asides |= self._closing_notes(blank | asides.keys())
        dropped = {*range(self.heading.end), *blank, *asides, *self._repeated_headers()}
        dropped |= self._totals(dropped)
        dropped |= self._overlong_rows(dropped)
        places = remaining(self.grid.height, dropped)
        return Body(
            [take(column, places) for column in self.grid.columns],
            take(range(1, self.grid.height + 1), places),
            {at + 1: asides[at] for at in sorted(asides)},
        )

    def _where(self, head: Head, wanted: set[Cell]) -> list[int]:
        present = {cell for cell in wanted if cell in self.grid.distinct[head.index]}
        below = self.grid.columns[head.index][self.heading.end :] if present else []
        return [self.heading.end + at for at in positions(below, present)]

    def _matching(self, head: Head, test: Callable[[str], object]) -> set[Cell]:
        """The column's texts that pass the test and name no stock."""
        passing = (cell for cell in self.grid.distinct[head.index] if isinstance(cell, str) and test(cell))
        return {text for text in passing if text[0] == "#" or not self.stocks.find(text)}

    def _line(self, at: int) -> str:
        return " ".join(map(text_of, filled(self.grid.row(at))))

    def _check_above(self) -> None:
        for at in range(self.heading.start):
            cells = filled(self.grid.row(at))
            numbers = 0 if cells and _NOTE.match(text_of(cells[0])) else count_numbers(cells)
            if numbers > 1 and len(cells) >= len(self.fields):
                message = f"This looks like data, but the header is below it, in row {self.heading.row}."
                self.log.problem(f"{message} Keep one table to a sheet, under its header.", at + 1)
            elif numbers and len(cells) > 1:
                self.log.warn(f"{quoted(self._line(at))} is above the header and was not read.", at + 1)

    def _sparse_rows(self, numeric: bool) -> tuple[set[int], dict[int, str]]:
        """Blank rows, and lone cells that cannot be data. Both leave a gap in one of any two columns."""
        blanks = {
            head.index: self.grid.columns[head.index].count("") if "" in self.grid.distinct[head.index] else 0
            for head in self.named
        }
        fullest = sorted(self.named, key=lambda head: blanks[head.index])[:2]
        blank, asides = set(), {}
        for at in {at for head in fullest for at in self._where(head, {""})}:
            cells = filled(self.grid.row(at))
            if not cells:
                blank.add(at)
            elif len(cells) == 1 and not self._could_be_data(text_of(cells[0]), numeric):
                asides[at] = text_of(cells[0])
        return blank, asides

    def _could_be_data(self, text: str, numeric: bool) -> bool:
        """A number, a stock, an id, or a whole row that was split on the wrong delimiter."""
        if _NOTE.match(text):
            return False
        parts = _SEPARATORS.split(text)
        if len(parts) == 1 and not numeric and text[0].isalnum():
            return True
        if self.stocks.find(text) or count_numbers(parts) > len(parts) / 2:
            return True
        return len(parts) > 1 and self.stocks.find(parts[0]) is not None and count_numbers(parts) > 0

    def _labels(self) -> list[Head]:
        """The columns in which no note or total could be a real value."""
        labels = [self.fields[name] for name in ("stock", "year") if name in self.fields]
        return labels if "name" not in self.fields else []

    def _marked_notes(self) -> dict[int, str]:
        """Notes that a delimiter has split, such as `Source: Wade, 1993`."""
        first = self.named[0]
        if first not in self._labels():
            return {}
        return {at: self._line(at) for at in self._where(first, self._matching(first, _NOTE.match))}

    def _closing_notes(self, set_aside: set[int]) -> dict[int, str]:
        """Prose after the last row of data."""
        notes: dict[int, str] = {}
        for at in range(self.grid.height - 1, self.heading.end, -1):
            if at in set_aside:
                continue
            cells = [text_of(cell) for cell in filled(self.grid.row(at))]
            prose = len(cells[0].split()) > 2 or cells[0].endswith(":")
            if (
                not prose
                or count_numbers(cells)
                or any(map(self.stocks.find, cells))
                or len(notes) > _MOST_NOTES
            ):
                break
            notes[at] = self._line(at)
        return notes

    def _repeated_headers(self) -> list[int]:
        first, header = (
            self.named[0],
            [self.grid.row(at) for at in range(self.heading.start, self.heading.end)],
        )
        return [at for at in self._where(first, set(first.cells)) if self.grid.row(at) in header]

    def _totals(self, dropped: set[int]) -> set[int]:
        totals: set[int] = set()
        for head in self._labels():
            words = self._matching(head, TOTAL.fullmatch) | self._matching(head, AVERAGE.fullmatch)
            totals.update(self._where(head, words))
        for head in (self.fields[name] for name in ("stratum", "age") if name in self.fields):
            words = self._matching(head, TOTAL.fullmatch)
            if words and set(self.grid.columns[head.index][self.heading.end :]) - {"", *words}:
                totals.update(self._where(head, words))  # on its own, Total is the one stratum's name
        totals.update(self._totals_in_first_column())
        if totals := totals - dropped:
            rows = sorted(at + 1 for at in totals)
            self.log.warn(f"A total or average is not read.{also_in(rows)}", rows[0])
        return totals

    def _totals_in_first_column(self) -> list[int]:
        """`Total` may be written in any first column, in a row that then lacks a stock or a year."""
        labels = [self.grid.columns[head.index] for head in self._labels()]
        rows = self._where(self.named[0], self._matching(self.named[0], TOTAL.fullmatch))
        return [at for at in rows if any(column[at] == "" for column in labels)]

    def _overlong_rows(self, dropped: set[int]) -> set[int]:
        """Lines with more cells than the header, as when a comma in a number is not quoted."""
        widths = self.grid.widths
        allowed = max(widths[self.heading.start : self.heading.end], default=0)
        if self.heading.start == self.heading.end and widths:
            allowed = Counter(filter(None, widths[self.heading.end :])).most_common(1)[0][0]
        if max(widths, default=0) <= allowed:
            return set()
        usual = Counter(take(widths, remaining(len(widths), dropped))).most_common(1)
        overlong = set()
        for at in set(positions(widths, range(allowed + 1, max(widths) + 1))) - dropped:
            row = self.grid.row(at)
            if filled(row[allowed:]) or (widths[at] != usual[0][0] and self._has_split_number(row)):
                overlong.add(at)
        for at in sorted(overlong):
            message = f"The row has {widths[at]} cells and the header has {allowed}."
            advice = 'Put quotes around any cell that holds the delimiter, such as "1,145".'
            self.log.problem(f"{message} {advice}", at + 1, letter(allowed))
        return overlong

    @staticmethod
    def _has_split_number(row: list[Cell]) -> bool:
        return re.search(r"(?:^|\n)\d{1,3}\n\d+(?:\.\d+)?\n", "\n".join(map(text_of, row))) is not None
