"""A table's header, with the first cells of each column as evidence of what it holds."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from assess.ingest.common.cells import Cell, letter, text_of
from assess.ingest.common.clues import only_about, topics, words_of
from assess.ingest.common.problems import CellError, shown
from assess.ingest.common.vocabulary import UNKNOWN
from assess.ingest.flags import IGNORE, Flags, header_key
from assess.ingest.tables.header_cell import Meaning
from assess.ingest.values.compounds import bounds_of, error_of
from assess.ingest.values.numbers import marks_shown, read_number
from assess.ingest.values.years import is_years

ERRORS = ("cv", "se", "lcl", "ucl", "ci", "lower", "upper")
_AMOUNTS = {"estimate", "kill"}
_ENDS = dict.fromkeys(("min", "minimum", "low", "lower"), "lower")
_ENDS |= dict.fromkeys(("max", "maximum", "high", "upper"), "upper")


@dataclass(frozen=True, eq=False)
class Head:
    """One column's header, a cell from each header row. `group` is the text that spans it from above.

    `name` is what --column calls it: its label, or its number where the label would not single it out.
    """

    index: int
    cells: tuple[str, ...]
    meaning: Meaning
    group: str = ""
    sample: Sequence[Cell] = ()
    name: str = ""

    @property
    def label(self) -> str:
        return shown(self.cells[0]) if self.cells else letter(self.index)

    @property
    def text(self) -> str:
        return " ".join(dict.fromkeys([self.group, *self.cells])).strip()

    @property
    def years(self) -> str | None:
        return next(filter(None, map(years_named, self.cells)), None)

    @property
    def ignored(self) -> bool:
        return self.meaning.fields == (IGNORE,)

    @cached_property
    def given(self) -> list[Cell]:
        return [cell for cell in self.sample if text_of(cell).lower() not in UNKNOWN]

    @cached_property
    def numbers(self) -> list[float | None]:
        """A rough reading, for evidence only."""
        marks = marks_shown(cell for cell in self.sample if isinstance(cell, str))
        return [_roughly(cell, min(marks) if len(marks) == 1 else None) for cell in self.sample]

    @property
    def is_numeric(self) -> bool:
        return 2 * (len(self.numbers) - self.numbers.count(None)) > len(self.given)

    @property
    def has_errors_within(self) -> bool:
        return any(error_of(cell) for cell in self.given if isinstance(cell, str))

    @property
    def error_field(self) -> str | None:
        """The error that the header names or mentions: `se` for `PopSE`."""
        words = ["se" if word == "sd" else "cv" if "cv" in word else word for word in words_of(self.label)]
        return next((word for word in (*self.meaning.fields, *words) if word in ERRORS), None)

    @property
    def is_amount(self) -> bool:
        """Whether the column might be a number of animals."""
        other = self.error_field or "measure" in topics(self.label) or not self.cells or self.ignored
        fields = set(self.meaning.fields) - {*_AMOUNTS, "population", "count", "value", "males", "immature"}
        return not other and not fields and bool(set(self.numbers) - {None}) and not self.counts_rows

    @property
    def counts_rows(self) -> bool:
        return self.index == 0 and self.numbers[:3] == [1, 2, 3][: len(self.numbers)]


@dataclass(frozen=True)
class Heading:
    """The header fills the grid's rows from `start` up to `end`, counted from 0."""

    start: int
    end: int
    heads: Sequence[Head]
    title: str

    @property
    def row(self) -> int:
        return self.start + 1


def _roughly(cell: Cell, mark: str | None) -> float | None:
    if not isinstance(cell, str):
        return cell
    beside, bounds = error_of(cell), bounds_of(cell)
    text = beside.value if beside else max(bounds.values()) if bounds else cell
    try:
        return read_number(text, mark or ("," if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else "."))
    except CellError:
        return None


def ratios(top: Head, bottom: Head) -> list[float]:
    return [a / b for a, b in zip(top.numbers, bottom.numbers, strict=True) if a is not None and b]


def same_sums(some: Sequence[Head], others: Sequence[Head]) -> bool:
    """Whether two sets of columns have the same sum in most rows, to within rounding."""
    sums = (
        [sum(filter(None, row)) for row in zip(*(h.numbers for h in own), strict=True)]
        for own in (some, others)
    )
    agree = [abs(one - other) <= 0.02 * one for one, other in zip(*sums, strict=True) if one and other]
    return sum(agree) > len(agree) / 2


def with_evidence(heads: Sequence[Head], flags: Flags) -> list[Head]:
    """The heads with their names, and with meanings that only their values or their neighbours settle."""
    keys = Counter(key for head in heads for key in {header_key(cell) for cell in head.cells})
    named = {field for head in heads for field in head.meaning.fields}
    dated = bool(named & {"year", "year_start"} or "year" in flags.fill or any(head.years for head in heads))
    found = []
    for head in heads:
        meaning = head.meaning
        if not dated and not meaning.fields and _holds_years(head):
            meaning, dated = replace(meaning, fields=("year",)), True
        elif meaning.inner and not meaning.settled and not head.has_errors_within:
            meaning = replace(meaning, fields=(meaning.inner,), loose=(), inner=None, unit=meaning.inner_unit)
        elif meaning.fields == ("population",) and not named & _AMOUNTS and head.is_numeric:
            meaning = replace(meaning, fields=("population", "estimate"), loose=())
        elif limit := _merged_limit(head, heads):
            meaning = limit
        elif not meaning.fields and (field := _implied(head, heads, named)):
            meaning = replace(meaning, fields=(field,))
        alone = head.cells and keys[header_key(head.cells[0])] == 1 and head.label == head.cells[0]
        found.append(replace(head, meaning=meaning, name=head.label if alone else str(head.index + 1)))
    return found


def _merged_limit(head: Head, heads: Sequence[Head]) -> Meaning | None:
    """`95% CI` merged over two columns of numbers."""
    for field, at in (("lcl", head.index), ("ucl", head.index - 1)):
        pair = heads[at : at + 2] if at >= 0 else ()
        if (
            pair[1:]
            and pair[0].meaning.fields == ("ci",)
            and not pair[1].cells
            and all(own.given and own.is_numeric for own in pair)
        ):
            return None if head.meaning.settled else replace(pair[0].meaning, fields=(field,))
    return None


def _implied(head: Head, heads: Sequence[Head], named: set[str]) -> str | None:
    """`PopSE` after `Population`, or `Catch min` and `Catch max` in place of a catch."""
    words, before = words_of(head.label), heads[head.index - 1]
    if head.error_field in ("cv", "se") and named.isdisjoint(("cv", "se")) and head.index:
        subject = [word for word in words if not topics(word) & {"error"} and word != "percent"]
        of_before = all(
            topics(word) & topics(before.label) - {"final"} or word in words_of(before.label)
            for word in subject
        )
        is_amount = {*_AMOUNTS, "population"} & set(before.meaning.fields) and head.is_numeric
        return head.error_field if subject and of_before and is_amount else None
    ends = {_ENDS[word] for word in words if word in _ENDS}
    if (
        len(ends) == 1
        and named.isdisjoint((*_AMOUNTS, *ERRORS))
        and only_about(head.label, "kills", "partial")
    ):
        paired = {_ENDS.get(word) for other in heads for word in words_of(other.label)} >= {"lower", "upper"}
        return ends.pop() if paired else None
    return None


def years_named(header: Cell) -> str | None:
    """R puts an X before a name that starts with a digit."""
    bare = header.removeprefix("X") if isinstance(header, str) else header
    return text_of(bare) if is_years(bare) else None


def is_date(header: str) -> bool:
    return not {"date", "dates", "fecha"}.isdisjoint(words_of(header))


def _holds_years(head: Head) -> bool:
    """Dates under a header that says so, or R's row names."""
    if head.cells:
        return is_date(head.label) and bool(head.given)
    return head.index == 0 and bool(head.given) and all(map(is_years, head.given))
