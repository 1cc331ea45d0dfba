"""Years that only their column explains: dates, seasons, and a year written once for a group."""

from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate, pairwise

from assess.ingest.common.cells import Cell
from assess.ingest.common.choices import either, flag
from assess.ingest.common.clues import words_of
from assess.ingest.common.columns import Column
from assess.ingest.common.columnwise import look_up
from assess.ingest.common.problems import Log, UnreadableError, also_in, quoted
from assess.ingest.flags import Flags
from assess.ingest.tables.heads import is_date
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.values.years import is_years, may_be_month, read_years, year_of_date

_LABELS = ("stock", "source", "series", "age", "population", "stratum", "leg", "specimen", "sex", "quantity")


def settle_years(table: Table, column: Column, flags: Flags, log: Log) -> Table:
    """The cells as written join the unread columns, so that two dates in one year are not repeats."""
    source = table.sources["year"]
    if "" in source.distinct and "year" not in flags.fill:
        source = _filled_down(source, table, log)
    texts = [
        cell
        for cell in source.distinct
        if isinstance(cell, str) and not (cell.isdecimal() and len(cell) == 4)
    ]
    years: dict[Cell, Cell] = {}
    if source.meaning.settled or is_date(source.label or ""):
        years |= {cell: year for cell in source.distinct if (year := year_of_date(cell))}
    spans = {text: read_years(text) for text in texts if is_years(text)}
    if _are_months(texts, spans, source, table, column, flags, log):
        years |= {text: text[:4] for text in texts if may_be_month(text)}
    seasons = {text: span for text, span in spans.items() if span[1] == span[0] + 1 and text not in years}
    if flags.season:
        years |= {text: str(span[flags.season == "last"]) for text, span in seasons.items()}
    elif seasons and column.form == "year":
        text, span = next(iter(seasons.items()))
        readings = [
            (f"it counts as {year}", flag("season", end))
            for end, year in zip(("first", "last"), span, strict=True)
        ]
        doubt = f"{quoted(text)} is a season or a span, and one year is needed here."
        raise UnreadableError(either(doubt, readings), table.rows[source.cells.index(text)])
    if years:
        table = replace(table, unread=[*table.unread, replace(source, name="")])
        source = replace(
            source, cells=look_up({cell: years.get(cell, cell) for cell in source.distinct}, source.cells)
        )
    return replace(table, sources={**table.sources, "year": source})


def _filled_down(source: Source, table: Table, log: Log) -> Source:
    """Only where no year is written twice running, and another label tells the rows of a group apart."""
    labels = [table.sources[name].cells for name in _LABELS if name in table.sources]
    labels += [other.cells for other in table.unread]
    written = [
        (row, cell) for row, cell in dict(zip(table.rows, source.cells, strict=True)).items() if cell != ""
    ]
    if source.cells[0] == "" or any(a == b for (_, a), (_, b) in pairwise(written)):
        return source
    above = look_up(
        source.cells, list(accumulate((at * (cell != "") for at, cell in enumerate(source.cells)), max))
    )
    gaps = [
        at
        for at, cell in enumerate(source.cells)
        if cell == ""
        and table.rows[at] - table.rows[at - 1] <= 1
        and any(cells[at] not in ("", cells[at - 1]) for cells in labels)
    ]
    if not gaps or len(set(table.rows)) < 1.5 * len(written):
        return source
    cells = list(source.cells)
    for at in gaps:
        cells[at] = above[at]
    rows = [table.rows[at] for at in gaps]
    log.warn(f"A blank year is taken to be the one above it.{also_in(rows)}", rows[0], source.label)
    return replace(source, cells=cells)


def _are_months(
    texts: Collection[str],
    spans: dict[str, tuple[int, int]],
    source: Source,
    table: Table,
    column: Column,
    flags: Flags,
    log: Log,
) -> bool:
    """Whether `2001-07` is July. Any span that cannot be a month shows that it is not."""
    doubtful = [text for text in texts if may_be_month(text)]
    if not doubtful or flags.dashed_years:
        return flags.dashed_years == "month"
    if is_date(source.label or "") or {"month", "mes"} & set(words_of(source.label or "")):
        return True
    own = sorted(spans[text] for text in doubtful if text in spans)
    proven = any(first < last and text not in doubtful for text, (first, last) in spans.items())
    if proven or (len(own) == len(doubtful) and all(last == first + 1 for first, last in own)):
        return False
    example, row = quoted(doubtful[0]), table.rows[source.cells.index(doubtful[0])]
    overlapping = any(later[0] < earlier[1] < later[1] for earlier, later in pairwise(own))
    rolling = len({last - first for first, last in own}) == 1
    if (
        (overlapping and not rolling)
        or len(own) < len(doubtful)
        or column.form == "year"
        or any(a == b for a, b in own)
    ):
        readings = [
            ("a span of years", "--dashed-years span"),
            ("a year and a month", "--dashed-years month"),
        ]
        raise UnreadableError(either(f"{example} is ambiguous.", readings), row)
    log.warn(
        f"{example} is read as a span of years. If it is a month, give --dashed-years month.",
        row,
        source.label,
    )
    return False
