"""A table's columns of numbers: their decimal mark, their units and their limits."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from assess.ingest.checks.scaling import power_of
from assess.ingest.common.cells import Cell, Percent, Whole, label_of
from assess.ingest.common.columns import Column
from assess.ingest.common.problems import CellError, Log, quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.raw_table import Table
from assess.ingest.values import numbers, units

_LOWEST_PERCENT_CV = 1
_OF_ANY_QUANTITY = ("value", "lower", "upper")


class Amounts:
    """`distinct` holds each column's different cells, without those that mean "missing"."""

    def __init__(
        self,
        table: Table,
        columns: Mapping[str, Column],
        distinct: Mapping[str, list[Cell]],
        flags: Flags,
        log: Log,
    ) -> None:
        self.table = table
        self.columns = columns
        self.distinct = distinct
        self.flags = flags
        self.log = log
        self.units: dict[str, str] = {}
        self.texts = {name: [cell for cell in cells if type(cell) is str] for name, cells in distinct.items()}
        self.marks = {
            name: numbers.marks_shown(texts, below_thousand=columns[name].most < 1000)
            for name, texts in self.texts.items()
        }

    def read(self, name: str) -> dict[Cell, Any]:
        """Each different cell's value in the stored unit, or its `CellError`."""
        column, cells, mark = self.columns[name], self.distinct[name], self._mark(name)
        unit = self._unit(column) if cells else None
        warn, refuse = (partial(self._say, report, column) for report in (self.log.warn, self.log.problem))
        power = power_of(column, self.table, self.flags, warn=warn, refuse=refuse) if cells else 0
        scale = units.converter(column.measure, unit, power) if column.measure and unit else None
        if column.measure:
            self.units[name] = _described(column.measure, unit, power, cells)
        self._doubt_decimals(column, mark, None if power else unit)
        plain = numbers.read_plain(self.texts[name], mark) if len(cells) == len(self.texts[name]) else None
        if plain and column.form == "number":
            values = list(map(scale, plain)) if scale else plain
            if max(values) <= column.most and not (column.positive and 0 in values):
                return dict(zip(cells, values, strict=True))
        if marked := next(filter(numbers.TYPED_MARK.search, self.texts[name]), None):
            warn(f"The end of {quoted(marked)}, and of any like it, is taken for a footnote mark.")
        return {cell: _checked(cell, column, mark, scale) for cell in cells}

    def _mark(self, name: str) -> str | None:
        """The flag, else the column's own evidence, else that of the whole table if it is of one mind."""
        if self.flags.mark:
            return self.flags.mark
        if len(self.marks[name]) > 1:
            shown = [mark for text in self.texts[name] for mark in numbers.marks_shown([text])]
            return max(".,", key=shown.count)
        marks = self.marks[name] or set().union(*self.marks.values())
        return min(marks) if len(marks) == 1 else None

    def _doubt_decimals(self, column: Column, mark: str | None, unit: str | None) -> None:
        """Another column's evidence may make 1.145 a fraction in a column of whole animals."""
        if mark and unit == "animals" and not self.flags.mark and not self.marks[column.name]:
            doubtful = [text for text in self.texts[column.name] if mark in text and numbers.is_number(text)]
            if doubtful:
                self._say(
                    self.log.warn,
                    column,
                    f"{quoted(min(doubtful))} was read as a decimal, like the table's other numbers. If the "
                    "mark groups thousands, remove it.",
                )

    def _say(
        self, report: Callable[[str, int | None, str | None], None], column: Column, message: str
    ) -> None:
        report(message, self.table.row, self.table.sources[column.name].label)

    def _unit(self, column: Column) -> str | None:
        measure, stated = column.measure, self.table.sources[column.name].meaning.unit
        if measure is None:
            if stated not in (None, "animals", "fraction"):
                self._say(self.log.problem, column, f"This column cannot be in {stated}.")
            return None
        flagged = self.flags.units.get(measure)
        allowed = units.FACTORS[measure]
        if measure in units.NEVER_ASSUMED:
            return self._survey_unit(column, measure, stated if stated in allowed else None, flagged)
        if stated and stated not in allowed:
            self._say(
                self.log.problem, column, f"This column cannot be in {stated}. Use {' or '.join(allowed)}."
            )
            return None
        if measure == "animals":
            return "animals"
        if measure == "cv" and stated == "percent" and not flagged:
            self._doubt_percent(column)
        return flagged or stated

    def _survey_unit(
        self, column: Column, measure: str, stated: str | None, flagged: str | None
    ) -> str | None:
        flag, allowed = f"--{measure}-unit", units.FACTORS[measure]
        if stated and flagged and stated != flagged:
            self._say(self.log.problem, column, f"The header says {stated}, but {flag} says {flagged}.")
        elif not stated and not flagged:
            example = f"{column.name}_{units.stored_unit(measure)}"
            message = (
                f"The unit is not stated. Give {flag} ({', '.join(allowed)}), or a header such as {example}."
            )
            self._say(self.log.problem, column, message)
        return stated or flagged

    def _doubt_percent(self, column: Column) -> None:
        """A spreadsheet holds a cell that shows 36.5% as 0.365."""
        plain = [cell for cell in self.distinct[column.name] if not label_of(cell).endswith("%")]
        values = [_checked(cell, column, self._mark(column.name), None) for cell in plain]
        if values and all(isinstance(value, float) and value < _LOWEST_PERCENT_CV for value in values):
            self._say(
                self.log.problem,
                column,
                "The header says percent, but every CV is below 1. Settle it with --cv-unit fraction or "
                "--cv-unit percent.",
            )


def _described(measure: str, unit: str | None, power: int, cells: list[Cell]) -> str:
    """The unit as written, and as stored where they differ."""
    stored = units.stored_unit(measure)
    if stored == "fraction" and cells and label_of(cells[0]).endswith("%"):
        unit = "percent"
    written = f"{unit or stored} × {10**power:,}" if power else unit or stored
    return written if (unit or stored) == stored else f"{written}, stored as {stored}"


def _checked(
    cell: Cell, column: Column, mark: str | None, scale: Callable[[float], float] | None
) -> float | CellError:
    try:
        value = numbers.read_number(cell, mark) if isinstance(cell, str) else cell
    except CellError as error:
        return error.with_traceback(None)
    if isinstance(cell, Percent) and column.measure == "animals" and column.name not in _OF_ANY_QUANTITY:
        return CellError(f"{quoted(label_of(cell))} is a percentage, which {column.name} cannot be.")
    if isinstance(cell, Percent) or (isinstance(cell, Whole) and column.measure == "animals"):
        scale = None
    elif isinstance(cell, str) and "%" in cell:
        if column.measure not in ("cv", "proportion"):
            return CellError(f"{quoted(cell)} is a percentage, which {column.name} cannot be.")
        scale = units.converter(column.measure, "percent")
    value = (scale(value) if scale else value) + 0.0  # adding zero turns -0.0 into 0.0
    if fault := _fault(value, column):
        return CellError(f"{quoted(cell)} cannot be right: {column.name} must be {fault}.")
    return int(value) if column.form == "whole" else value


def _fault(value: float, column: Column) -> str | None:
    if column.positive and value <= 0:
        return "above zero"
    if value < column.least:
        return f"at least {column.least:,.0f}"
    if not value <= column.most:
        return f"at most {column.most:,.0f}"
    return "a whole number" if column.form == "whole" and not value.is_integer() else None
