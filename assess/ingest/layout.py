"""From a grid to a table of fields."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

from assess.ingest.body import Body, BodyFinder
from assess.ingest.columns import field_names
from assess.ingest.flags import Flags
from assess.ingest.grid import Cell, Grid, text_of
from assess.ingest.heading import Head, Heading
from assess.ingest.log import Log, UnreadableError, in_rows, listed, quoted
from assess.ingest.recognise import Match, nearest_match, recognise, subjects
from assess.ingest.stocks import Stocks
from assess.ingest.table import Source, Table
from assess.ingest.wide import VALUE_FIELDS, find_wide
from assess.names import did_you_mean

_WORDS_ONLY = ("stocks", "settings", "narratives")
_MOST_SHORT_NAMES = 2000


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
        caption = "\n".join([self.heading.title, *body.asides.values()])
        return Table(kinds, sources, rows, self.heading.row, caption)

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
        return vague and next(filter(None, map(subjects, (self.heading.title, *self.names))), None) == {
            "kills"
        }

    def _read(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], used: Sequence[Head]
    ) -> tuple[Body, dict[str, Source]]:
        finder = BodyFinder(self.grid, self.heading, fields, self.stocks, self.log)
        body = finder.find(numeric=kinds[0] not in _WORDS_ONLY)
        sources = {
            name: Source(head.label, body.columns[head.index], head.meaning.unit)
            for name, head in fields.items()
        }
        headings: set[str] = set()
        if "stock" in sources and kinds != ("stocks",):
            completed = self._complete_names(sources["stock"].cells, body, headings)
            sources["stock"] = replace(sources["stock"], cells=completed)
        if notes := [row for row, text in body.asides.items() if text not in headings]:
            example = quoted(body.asides[notes[0]])
            self.log.warn(f"Notes are not read as data: {in_rows(notes)}, starting {example}.", notes[0])
        self._warn_of_unread(kinds, fields, used, body)
        return body, sources

    def _complete_names(self, cells: Sequence[Cell], body: Body, used: set[str]) -> Sequence[Cell]:
        """Short names take their species from a column of species, the heading above them, or the title."""
        short = {cell for cell in set(cells) if cell != "" and not self.stocks.find(text_of(cell))}
        if not short or len(short) > _MOST_SHORT_NAMES:
            return cells
        species = [head for head in self.heading.heads if head.meaning.words in ("species", "especie")]
        above: Sequence[Cell] = body.headings()
        if species and body.columns[species[0].index] is not cells:
            above = body.columns[species[0].index]
        found = {
            (cell, heading): self.stocks.find_under(text_of(cell), text_of(heading) or self.heading.title)
            for cell, heading in set(zip(cells, above, strict=True))
            if cell in short
        }
        used.update(text_of(heading) for (_, heading), stock in found.items() if stock)
        if not any(found.values()) and not any(above) and not self.heading.title:
            found = {(cell, ""): stock for cell, stock in self._by_shared_species(short).items()}
        return [found.get(pair) or pair[0] for pair in zip(cells, above, strict=True)]

    def _by_shared_species(self, short: set[Cell]) -> dict[Cell, str | None]:
        labels = sorted(map(text_of, short))
        species = self.stocks.shared_heading(labels)
        if species is None:
            return {}
        found: dict[Cell, str | None] = {label: self.stocks.find_under(label, species) for label in labels}
        readings = listed(f"{quoted(label)} as {stock}" for label, stock in found.items())
        self.log.warn(f"No heading names the species. Only one fits every row, which reads {readings}.")
        return found

    def _warn_of_unread(
        self, kinds: tuple[str, ...], fields: Mapping[str, Head], used: Sequence[Head], body: Body
    ) -> None:
        vacant = [name for kind in kinds for name in field_names(kind) if name not in fields]
        taken = {head.index for head in used}
        for head in self.heading.heads:
            cells = body.columns[head.index]
            if head.index in taken or head.ignored or cells.count("") == len(cells):
                continue
            cause = f"it is not a column of {kinds[-1]}" if head.cells else "it has no header"
            nearest = did_you_mean(head.meaning.words.replace(" ", "_"), vacant)
            advice = " --column HEADER=FIELD reads it, and HEADER=ignore leaves it out." if head.cells else ""
            self.log.warn(f"Not read: {cause}.{nearest}{advice}", self.heading.row, head.label)
