"""Tables of years by stocks, either way round."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from assess.ingest.common.cells import text_of
from assess.ingest.common.choices import either
from assess.ingest.common.clues import subjects, topics
from assess.ingest.common.problems import UnreadableError, listed, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.flags import Flags
from assess.ingest.tables.data_rows import AVERAGE, TOTAL, Body
from assess.ingest.tables.header_cell import Meaning, meaning_of
from assess.ingest.tables.header_rows import filled
from assess.ingest.tables.heads import Head, Heading, same_sums
from assess.ingest.tables.kind_and_fields import match_kinds
from assess.ingest.tables.raw_table import Source
from assess.ingest.values.stock_names import Stocks
from assess.ingest.values.years import is_years

VALUE_FIELDS = {"kills": "kill", "limits": "sml", "composition": "count"}
_IN_A_NAME = {"animals", "place", "whole"}
_PER_ROW = ("stock", "year", "source", "quality", "reference", "note")


@dataclass(frozen=True)
class Wide:
    """`fields` label the rows. Each of `values` has its own year, stock, source or age: `across`."""

    kind: str
    fields: Mapping[str, Head]
    across: str
    values: Sequence[tuple[Head, str]]
    errors: Mapping[str, Mapping[int, Head]] = field(default_factory=dict)
    checked: Sequence[Head] = ()  # the parts of a total that is read in their place

    @property
    def heads(self) -> list[Head]:
        errors = (head for own in self.errors.values() for head in own.values())
        return [*self.fields.values(), *(head for head, _ in self.values), *errors, *self.checked]

    def repeat(self, source: Source) -> Source:
        return replace(source, cells=[cell for cell in source.cells for _ in self.values])

    def unpivot(
        self, body: Body, sources: Mapping[str, Source], flags: Flags
    ) -> tuple[dict[str, Source], list[int]]:
        """One row for each value, in reading order."""
        labels = [key if self.across == "year" else head.label for head, key in self.values] * len(body.rows)
        long = {name: self.repeat(source) for name, source in sources.items()}
        keys = [key for _, key in self.values]
        long[self.across] = Source(
            None, keys * len(body.rows), labels=labels, origin="the headers" * any(keys)
        )
        heads = [head for head, _ in self.values]
        long[VALUE_FIELDS[self.kind]] = replace(_gathered(heads, body, flags), labels=labels)
        for name, own in self.errors.items():
            long[name] = _gathered([own.get(head.index) for head in heads], body, flags)
        return long, [row for row in body.rows for _ in self.values]


def _gathered(heads: Sequence[Head | None], body: Body, flags: Flags) -> Source:
    """Several columns as one, a row at a time."""
    present = [head for head in heads if head]
    meanings = {
        Meaning(
            unit=head.meaning.unit if head.meaning.unit in ("percent", "tonnes") else None,
            scale=head.meaning.scale
            or (None if head.error_field == "cv" else meaning_of(head.group, flags).scale),
            inner=head.meaning.inner,
            inner_unit=head.meaning.inner_unit,
            level=head.meaning.level,
        )
        for head in present
    }
    if len(meanings) > 1:
        raise UnreadableError(
            "Only some of the columns are in thousands, or in another unit. Give them all the same."
        )
    by_row = zip(
        *(body.columns[head.index] if head else [""] * len(body.rows) for head in heads), strict=True
    )
    origin = listed(quoted(head.label) for head in present)
    return Source(None, [cell for row in by_row for cell in row], meanings.pop(), origin=origin)


def find_wide(
    grid: Grid, heading: Heading, flags: Flags, stocks: Stocks, names: Sequence[str]
) -> Wide | None:
    """`names` are the sheet's and the file's, which may tell what the numbers are."""
    heads = [head for head in heading.heads if not head.ignored]
    matched = match_kinds([head for head in heads if not head.years], ("kills",), flags, loosely=True).fields
    fields = {name: head for name, head in matched.items() if name in _PER_ROW}
    for name in fields.keys() & {"stock", "year"}:  # the corner may name what runs across
        if _holds(grid, heading, fields[name]) not in (name, None):
            del fields[name]
    others = [head for head in heads if head not in fields.values()]
    values = [(head, head.years) for head in others if head.years]
    across, down = ("year", "stock") if values and "year" not in fields else ("stock", "year")
    if across == "stock":
        nameless = "stock" not in flags.fill and not stocks.find(names[0])
        values = [] if "stock" in fields else _stock_columns(others, heading, stocks, nameless)
    if not values:
        return None
    if across == "year":
        _label_rows(fields, heads[: heads.index(values[0][0])], flags, stocks)
    elif down not in fields and (side := _side_column(grid, heading, values[0][0], down)):
        fields[down] = side
    if down not in fields and down not in flags.fill:
        return None
    groups = {head.index: subjects(head.group) for head, _ in values}
    side = fields.get(down) or fields.get("source")
    corner = " ".join(side.cells) if side else ""
    kind = flags.kind or _subject(
        [set().union(*groups.values()), *map(subjects, (corner, heading.title, *names))]
    )
    if kind not in VALUE_FIELDS or (kind == "composition") != ("age" in fields):
        doubt = (
            "This is a wide table, and nothing says what it holds. Surveys need a row each, with a CV or SE."
        )
        readings = [("animals killed", "--kind kills"), ("mortality limits", "--kind limits")]
        raise UnreadableError(either(doubt, readings), heading.row)
    if any(groups.values()) and kind != "composition":
        values = [(head, key) for head, key in values if groups[head.index] == {kind}]
    if not values:
        return None
    _refuse_other_groups(values, across, heading)
    return Wide(
        kind, {n: head for n, head in fields.items() if n != "source" or kind == "kills"}, across, values
    )


def _label_rows(fields: dict[str, Head], before: Sequence[Head], flags: Flags, stocks: Stocks) -> None:
    """Beside years that run across, labels are stocks or, once the stock is known, sources or ages."""
    for head in before:
        if head in fields.values() or not head.given:
            continue
        if flags.kind == "composition" and "age" not in fields:
            fields["age"] = head
        elif any(map(is_years, head.given)):
            continue
        elif "stock" not in fields and (
            "stock" not in flags.fill or any(stocks.find(text_of(cell)) for cell in head.given)
        ):
            fields["stock"] = head
        elif "stock" not in fields and "source" not in fields and len(set(head.given)) > 1:
            fields["source"] = head


def _subject(clues: list[set[str]]) -> str | None:
    """The nearest clue decides, unless it points both ways."""
    nearest = next(filter(None, clues), set())
    return min(nearest) if len(nearest) == 1 else None


def _refuse_other_groups(values: Sequence[tuple[Head, str]], across: str, heading: Heading) -> None:
    groups = list(dict.fromkeys(head.group for head, _ in values if not is_years(head.group)))
    if across == "year" and len(groups) > 1:
        raise UnreadableError(
            f"There are years under both {quoted(groups[0])} and {quoted(groups[1])}. Keep only one.",
            heading.row,
        )


def _stock_columns(
    heads: Sequence[Head], heading: Heading, stocks: Stocks, nameless: bool
) -> list[tuple[Head, str]]:
    """If any column is a stock's, one that is not known is taken for a misspelt stock.

    All may be new stocks in a table that is otherwise `nameless`, unless they name something else.
    """
    named = [
        head for head in heads if head.cells and not (TOTAL.match(head.label) or AVERAGE.match(head.label))
    ]
    found = {head.index: _stock_of(head, heading, stocks) for head in named}
    if not any(found.values()):
        return _new_stock_columns(named) if stocks.add and nameless else []
    own = [head for head in named if found[head.index]]
    named = [head for head in named if head in own or len(own) < 2 or not same_sums([head], own)]
    first = min(index for index, stock in found.items() if stock)
    return [
        (head, found[head.index] or head.cells[-1])
        for head in named
        if found[head.index] or (not head.meaning.fields and (head.index > 0 or head.index > first))
    ]


def _new_stock_columns(heads: Sequence[Head]) -> list[tuple[Head, str]]:
    new = [head for head in heads if head.is_amount]
    plain = all(not head.meaning.fields and topics(head.label) <= _IN_A_NAME for head in new)
    return [(head, head.cells[-1]) for head in new] if plain and len(new) > 1 else []


def _stock_of(head: Head, heading: Heading, stocks: Stocks) -> str | None:
    labels = [*head.cells, head.meaning.words]
    found = [
        *map(stocks.find, labels),
        *(stocks.find_under(label, above, heading.title) for above in (head.group, "") for label in labels),
    ]
    return next(filter(None, found), None)


def _side_column(grid: Grid, heading: Heading, first_value: Head, field: str) -> Head | None:
    """The row labels, where the corner above them is blank or says something else."""
    before = [head for head in heading.heads[: first_value.index] if not head.ignored]
    return next((head for head in before if _holds(grid, heading, head) == field), None)


def _holds(grid: Grid, heading: Heading, head: Head) -> str | None:
    """Whether a column of labels starts with years or stocks."""
    cells = filled(grid.columns[head.index][heading.end : heading.end + 20])
    if not cells:
        return None
    return "year" if any(map(is_years, cells)) else "stock"
