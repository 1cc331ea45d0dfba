"""From a grid to a table of fields."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from assess.ingest.common.cells import Cell, letter, text_of
from assess.ingest.common.choices import column_flag, either
from assess.ingest.common.columns import field_names
from assess.ingest.common.problems import Log, UnreadableError, also_in, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.flags import IGNORE, Flags
from assess.ingest.tables.data_rows import Body, BodyFinder
from assess.ingest.tables.doubts import Doubts
from assess.ingest.tables.heads import Head, Heading
from assess.ingest.tables.kind_and_fields import Match, recognise
from assess.ingest.tables.left_out import check_left_out
from assess.ingest.tables.proposals import nearest_match, resembles, what_is_missing
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.tables.short_stock_names import complete_names
from assess.ingest.tables.years_by_parts import find_parts, is_part
from assess.ingest.tables.years_by_stocks import VALUE_FIELDS, Wide, find_wide
from assess.ingest.values.stock_names import Stocks

_WORDS_ONLY = ("stocks", "settings", "narratives", "specimens")
_COLUMN_ADVICE = "--column HEADER=FIELD reads a column, and HEADER=ignore drops it."


class Layout:
    def __init__(self, grid: Grid, heading: Heading, flags: Flags, stocks: Stocks, log: Log) -> None:
        self.grid = grid
        self.heading = heading
        self.flags = flags
        self.stocks = stocks
        self.log = log
        self.names = (grid.sheet or "", PurePath(log.file).stem)

    def table(self) -> Table | None:
        match = recognise(self.heading, self.flags)
        wide = None
        if match is None or self._may_be_wide(match):
            wide = find_wide(self.grid, self.heading, self.flags, self.stocks, self.names)
        if not wide and (match is None or any(name == "kill" for name, _ in match.repeated)):
            wide = find_parts(self.heading, self.flags, self.names)
        if wide:
            return self._wide_table(wide)
        match = match or nearest_match(self.heading, self.flags, self.names)
        if not self._is_sound(match):
            return None
        se_of = Doubts(match, self.heading, self.flags, self.names).check()
        table = self._read(match.kinds, match.fields, list(match.fields.values()))[0]
        return replace(table, se_of=next((s for s in table.unread if se_of and s.name == se_of.name), None))

    def _wide_table(self, wide: Wide) -> Table:
        side = wide.fields.get("source")
        if (
            side
            and not side.meaning.fields
            and (odd := [cell for cell in side.given if not is_part(text_of(cell))])
        ):
            doubt = (
                f"The rows would be added up as sources of mortality, but {quoted(odd[0])} may not be one."
            )
            raise UnreadableError(
                either(doubt, [("add them", column_flag(side.name, "source"))]), self.heading.row
            )
        table, body = self._read((wide.kind,), wide.fields, wide.heads, across=wide.across)
        sources, rows = wide.unpivot(body, table.sources, self.flags)
        return replace(table, sources=sources, rows=rows, unread=list(map(wide.repeat, table.unread)))

    def _may_be_wide(self, match: Match) -> bool:
        """`Mortality` may head a group of years or stocks, or stand in the corner."""
        value = match.fields.get(VALUE_FIELDS.get(match.kinds[0], ""))
        if value is None or {"stock", "year"} <= match.fields.keys():
            return False
        return len(value.cells) > 1 or "year" not in match.fields

    def _is_sound(self, match: Match) -> bool:
        for name in match.missing:
            self.log.problem(what_is_missing(match, name, self.heading), self.heading.row)
        for name in dict.fromkeys(name for name, _ in match.repeated):
            rivals = [match.fields[name], *(head for field, head in match.repeated if field == name)]
            readings = [
                (
                    f"it is {quoted(head.text)}, in column {letter(head.index)}",
                    self._choosing(head, name, rivals),
                )
                for head in rivals
            ]
            doubt = f"This column and {quoted(rivals[0].label)} both give {name}."
            self.log.problem(either(doubt, readings), self.heading.row, rivals[1].label)
        return not match.missing and not match.repeated

    @staticmethod
    def _choosing(head: Head, field: str, rivals: Sequence[Head]) -> str:
        if head.meaning.settled:
            return " ".join(
                column_flag(str(rival.index + 1), IGNORE) for rival in rivals if rival is not head
            )
        return column_flag(head.name, field)

    def _read(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], used: Sequence[Head], across: str = ""
    ) -> tuple[Table, Body]:
        finder = BodyFinder(self.grid, self.heading, fields, self.stocks, self.log)
        body = finder.find(numeric=kinds[0] not in _WORDS_ONLY)
        sources = {name: _source(head, body) for name, head in fields.items()}
        headings: set[Cell] = set()
        if "stock" in sources and kinds != ("stocks",):
            cells, headings = complete_names(
                sources["stock"].cells, body, self.heading, self.stocks, self.log
            )
            sources["stock"] = replace(sources["stock"], cells=cells)
        sheet_stock = self.stocks.find(self.names[0])
        if sheet_stock and "stock" not in (*sources, *self.flags.fill, across):
            sources["stock"] = Source(None, [sheet_stock] * len(body.rows), origin="the sheet's name")
        if notes := [row for row, text in body.asides.items() if text not in headings]:
            example = quoted(body.asides[notes[0]])
            self.log.warn(f"{example} is taken for a note, not data.{also_in(notes)}", notes[0])
        taken = {head.index for head in used}
        unread = [
            head
            for head in self.heading.heads
            if head.index not in taken and body.columns[head.index].count("") < len(body.rows)
        ]
        if kinds[0] not in _WORDS_ONLY:
            check_left_out(unread, self.heading, self.stocks, kinds[0], (*fields, across))
        self._warn_of_unread(kinds, fields, unread)
        title = "\n".join(filter(None, (self.heading.title, self.names[0])))
        left_out = [_source(head, body) for head in unread]
        # A scale with nothing under it is a note beside the table.
        beside = [
            head.text
            for head in self.heading.heads
            if head.index not in taken and head.meaning.scale and head not in unread
        ]
        around = [*body.asides.values(), *beside]
        table = Table(kinds, sources, body.rows, self.heading.row, title, around, left_out)
        # In a name, bare figures such as `_100` or `-000` only number the file.
        name = " ".join(word for word in re.split(r"[\s_.-]+", self.names[1]) if not word.isdecimal())
        return replace(table, hints=[name, *self.grid.comments]), body

    def _warn_of_unread(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], unread: Sequence[Head]
    ) -> None:
        vacant = [name for kind in kinds for name in field_names(kind) if name not in fields]
        unknown = []
        for head in (head for head in unread if not head.ignored and (head.cells or not head.counts_rows)):
            if not head.cells:
                self.log.warn("Not read (it has no header).", self.heading.row, head.label)
            elif nearest := [name for name in vacant if resembles(head, name, kinds)]:
                message = f"Not read (not among the columns of {kinds[-1]}). Did you mean '{nearest[0]}'?"
                self.log.warn(f"{message} {_COLUMN_ADVICE}", self.heading.row, head.label)
            else:
                unknown.append(quoted(head.label))
        for name in fields.keys() & {"cv", "se"}:
            before = self.heading.heads[max(fields[name].index - 1, 0)]
            if (
                before in unread
                and before.is_numeric
                and before.cells
                and not (before.error_field or fields[name].meaning.settled)
            ):
                message = (
                    f"This follows {quoted(before.label)}, but is read as the error of the number of animals."
                )
                self.log.warn(message, self.heading.row, fields[name].label)
        if unknown:
            self.log.warn(f"Not read: {', '.join(unknown)}. {_COLUMN_ADVICE}", self.heading.row)


def _source(head: Head, body: Body) -> Source:
    return Source(head.label, body.columns[head.index], head.meaning, name=head.name)
