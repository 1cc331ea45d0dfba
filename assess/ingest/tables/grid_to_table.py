"""From a grid to a table of fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from assess.ingest.common.cells import Cell
from assess.ingest.common.columns import field_names
from assess.ingest.common.problems import Log, UnreadableError, also_in, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.flags import Flags
from assess.ingest.tables.data_rows import Body, BodyFinder
from assess.ingest.tables.header_rows import Head, Heading
from assess.ingest.tables.kind_and_fields import Match, nearest_match, recognise, subjects
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.tables.short_stock_names import complete_names
from assess.ingest.tables.years_by_stocks import VALUE_FIELDS, find_wide
from assess.ingest.values.stock_names import Stocks
from assess.records.names import did_you_mean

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
        if match is None or self._may_be_wide(match):
            wide = find_wide(self.grid, self.heading, self.flags, self.stocks, self.names)
            if wide:
                used = [*wide.fields.values(), *(head for head, _ in wide.values)]
                body, sources = self._read((wide.kind,), wide.fields, used)
                return self._table((wide.kind,), *wide.unpivot(body, sources, self.flags), body)
        match = match or nearest_match(self.heading, self.flags)
        if not self._is_sound(match):
            return None
        body, sources = self._read(match.kinds, match.fields, list(match.fields.values()))
        return self._table(match.kinds, sources, body.rows, body)

    def _may_be_wide(self, match: Match) -> bool:
        """`Mortality` may head a group of years or stocks, or stand in the corner."""
        value = match.fields.get(VALUE_FIELDS.get(match.kinds[0], ""))
        if value is None or {"stock", "year"} <= match.fields.keys():
            return False
        return len(value.cells) > 1 or "year" not in match.fields

    def _table(
        self, kinds: tuple[str, ...], sources: dict[str, Source], rows: Sequence[int], body: Body
    ) -> Table:
        sheet_stock = self.stocks.find(self.names[0])
        if sheet_stock and "stock" not in sources and "stock" not in self.flags.fill:
            sources["stock"] = Source(None, [sheet_stock] * len(rows))
        return Table(kinds, sources, rows, self.heading.row, self.heading.title, list(body.asides.values()))

    def _is_sound(self, match: Match) -> bool:
        row = self.heading.row
        spare = {
            head.meaning.words: head.label for head in self.heading.heads if head not in match.fields.values()
        }
        for name in match.missing:
            wanted = "'cv' or 'se'" if name == "cv" else f"'{name}'"
            self.log.problem(
                f"A table of {match.kinds[0]} needs the column {wanted}.{did_you_mean(name, spare.values())} "
                f"--column HEADER={name} names it, and --kind sets another kind.",
                row,
            )
        for name, head in match.repeated:
            self.log.problem(
                f"This column and {quoted(match.fields[name].label)} both give {name}. Rename one, or leave "
                "it out with --column HEADER=ignore.",
                row,
                head.label,
            )
        if match.kinds == ("surveys",) and not self.flags.kind and self._may_be_kills(match):
            raise UnreadableError(
                "The columns are those of surveys, but the title or name speaks of mortality. "
                "Say which with --kind surveys or --kind kills.",
                row,
            )
        return not match.missing and not match.repeated

    def _may_be_kills(self, match: Match) -> bool:
        vague = "estimate" in match.fields and "kill" in match.fields["estimate"].meaning.loose
        clues = [subjects(text) for text in (self.heading.title, *self.names)]
        return vague and next(filter(None, clues), None) == {"kills"}

    def _read(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], used: Sequence[Head]
    ) -> tuple[Body, dict[str, Source]]:
        finder = BodyFinder(self.grid, self.heading, fields, self.stocks, self.log)
        body = finder.find(numeric=kinds[0] not in _WORDS_ONLY)
        sources = {
            name: Source(head.label, body.columns[head.index], head.meaning.unit)
            for name, head in fields.items()
        }
        headings: set[Cell] = set()
        if "stock" in sources and kinds != ("stocks",):
            cells, headings = complete_names(
                sources["stock"].cells, body, self.heading, self.stocks, self.log
            )
            sources["stock"] = replace(sources["stock"], cells=cells)
        if notes := [row for row, text in body.asides.items() if text not in headings]:
            example = quoted(body.asides[notes[0]])
            self.log.warn(f"{example} is taken for a note, not data.{also_in(notes)}", notes[0])
        self._warn_of_unread(kinds, fields, used, body)
        return body, sources

    def _warn_of_unread(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], used: Sequence[Head], body: Body
    ) -> None:
        vacant = [name for kind in kinds for name in field_names(kind) if name not in fields]
        taken = {head.index for head in used}
        unknown = []
        for head in self.heading.heads:
            cells = body.columns[head.index]
            if head.index in taken or head.ignored or cells.count("") == len(cells):
                continue
            if not head.cells:
                self.log.warn("Not read (it has no header).", self.heading.row, head.label)
            elif nearest := did_you_mean(head.meaning.words.replace(" ", "_"), vacant):
                message = f"Not read (not among the columns of {kinds[-1]}).{nearest} {_COLUMN_ADVICE}"
                self.log.warn(message, self.heading.row, head.label)
            else:
                unknown.append(quoted(head.label))
        if unknown:
            message = (
                f"Not read (not among the columns of {kinds[-1]}): {', '.join(unknown)}. {_COLUMN_ADVICE}"
            )
            self.log.warn(message, self.heading.row)
