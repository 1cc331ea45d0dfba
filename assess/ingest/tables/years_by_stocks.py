"""Tables of years by stocks, either way round."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from assess.ingest.common.problems import UnreadableError, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.flags import Flags
from assess.ingest.tables.data_rows import AVERAGE, TOTAL, Body
from assess.ingest.tables.header_cell import meaning_of
from assess.ingest.tables.header_rows import Head, Heading, filled
from assess.ingest.tables.kind_and_fields import match_kinds, subjects
from assess.ingest.tables.raw_table import Source
from assess.ingest.values.stock_names import Stocks
from assess.ingest.values.years import is_years

VALUE_FIELDS = {"kills": "kill", "limits": "sml"}
_PER_ROW = ("stock", "year", "source", "quality", "reference", "note")


@dataclass(frozen=True)
class Wide:
    """`fields` are the columns that label the rows. Each of `values` has its own year or stock, `across`."""

    kind: str
    fields: Mapping[str, Head]
    across: str
    values: Sequence[tuple[Head, str]]

    def unpivot(
        self, body: Body, sources: Mapping[str, Source], flags: Flags
    ) -> tuple[dict[str, Source], list[int]]:
        """One row for each value, in reading order."""
        width = len(self.values)
        labels = [key if self.across == "year" else head.label for head, key in self.values] * len(body.rows)
        by_row = zip(*(body.columns[head.index] for head, _ in self.values), strict=True)
        units = {head.meaning.unit or meaning_of(head.group, flags).unit for head, _ in self.values}
        if len({unit == "thousands" for unit in units}) > 1:
            raise UnreadableError("Only some of the columns are in thousands. Give them all the same unit.")
        long = {
            name: Source(source.label, [cell for cell in source.cells for _ in range(width)])
            for name, source in sources.items()
        }
        long[self.across] = Source(None, [key for _, key in self.values] * len(body.rows), labels=labels)
        unit = "thousands" if "thousands" in units else None
        long[VALUE_FIELDS[self.kind]] = Source(None, [cell for row in by_row for cell in row], unit, labels)
        return long, [row for row in body.rows for _ in range(width)]


def find_wide(
    grid: Grid, heading: Heading, flags: Flags, stocks: Stocks, names: Sequence[str]
) -> Wide | None:
    """`names` are the sheet's and the file's, which may tell what the numbers are."""
    heads = [head for head in heading.heads if not head.ignored]
    matched = match_kinds([head for head in heads if not head.years], ("kills",), loosely=True).fields
    fields = {name: head for name, head in matched.items() if name in _PER_ROW}
    for name in fields.keys() & {"stock", "year"}:  # the corner may name what runs across
        if _holds(grid, heading, fields[name]) not in (name, None):
            del fields[name]
    others = [head for head in heads if head not in fields.values()]
    values = [(head, head.years) for head in others if head.years]
    across, down = ("year", "stock") if values and "year" not in fields else ("stock", "year")
    if across == "stock":
        values = _stock_columns(others, heading, stocks) if "stock" not in fields else []
    if not values:
        return None
    if down not in fields and (side := _side_column(grid, heading, values[0][0], down)):
        fields[down] = side
    if down not in fields and down not in flags.fill:
        return None
    groups = {head.index: subjects(head.group) for head, _ in values}
    corner = " ".join(fields[down].cells) if down in fields else ""
    kind = flags.kind or _subject(
        [set().union(*groups.values()), *map(subjects, (corner, heading.title, *names))]
    )
    if kind not in VALUE_FIELDS:
        raise UnreadableError(
            "This is a table of years by stocks. Say what it holds with --kind kills or --kind limits. "
            "Surveys need a row each, with a CV or SE.",
            heading.row,
        )
    if any(groups.values()):
        values = [(head, key) for head, key in values if groups[head.index] == {kind}]
    if not values:
        return None
    _refuse_other_groups(values, across, heading)
    return Wide(
        kind, {n: head for n, head in fields.items() if n != "source" or kind == "kills"}, across, values
    )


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


def _stock_columns(heads: Sequence[Head], heading: Heading, stocks: Stocks) -> list[tuple[Head, str]]:
    """If any column is a stock's, one that is not known is taken for a misspelt stock."""
    named = [
        head for head in heads if head.cells and not (TOTAL.match(head.label) or AVERAGE.match(head.label))
    ]
    found = {head.index: _stock_of(head, heading, stocks) for head in named}
    if not any(found.values()):
        return []
    first = min(index for index, stock in found.items() if stock)
    return [
        (head, found[head.index] or head.cells[-1])
        for head in named
        if found[head.index] or (not head.meaning.fields and (head.index > 0 or head.index > first))
    ]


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
