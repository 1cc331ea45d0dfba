"""Kills that are a mean over several years, and surveys that are direct counts."""

from dataclasses import replace

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.problems import Log, also_in, quoted
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.values.years import is_years, read_years

# Two years may be a season.
_SHORTEST_MEAN = 3
# Not `NA`, which is how R writes a value that is merely missing.
_NOT_APPLICABLE = ("n/a", "n.a.")


def split_means(table: Table, log: Log) -> Table:
    """A span becomes a `year` and a `first_year`, unless its own years are there and it may be a total."""
    source = table.sources.get("year")
    if table.kinds != ("kills",) or source is None or "first_year" in table.sources:
        return table
    read = {cell: read_years(cell) for cell in source.distinct if is_years(cell)}
    spans = {cell: years for cell, years in read.items() if years[1] - years[0] + 1 >= _SHORTEST_MEAN}
    if not spans:
        return table
    owners = [table.sources[name].cells for name in ("stock", "source") if name in table.sources]
    rows = list(zip(source.cells, *owners, strict=True))
    annual = {(read[cell][0], *owner) for cell, *owner in rows if cell in read and cell not in spans}
    years, firsts = list(source.cells), list[Cell]([""] * len(rows))
    for at, (cell, *owner) in enumerate(rows):
        if cell in spans and not any(
            (year, *owner) in annual for year in range(spans[cell][0], spans[cell][1] + 1)
        ):
            firsts[at], years[at] = map(str, spans[cell])
    means = [at for at, first in enumerate(firsts) if first]
    if not means:
        return table
    message = (
        f"The kill of {quoted(source.cells[means[0]])} is read as the mean of those years, not their total."
    )
    log.warn(message + also_in(table.rows[at] for at in means), table.rows[means[0]], source.label)
    added = {
        "year": replace(source, cells=years),
        "first_year": Source(None, firsts, origin="a span of years"),
    }
    return replace(table, sources={**table.sources, **added})


def check_kills(frame: Frame) -> None:
    if "first_year" in frame.columns:
        for at, first, last in frame.standing("first_year", "year"):
            if first and first > last:
                frame.refuse(at, "first_year", f"A mean cannot begin in {first} and end in {last}.")
    coverages = frame.columns.get("coverage", ())
    if (
        over := frame.where("coverage", {value for value in coverages if value and value > 1})
        if coverages
        else []
    ):
        frame.warn(over[0], "coverage", "Coverage is above 1, so the whole column is read as percentages.")
        frame.columns["coverage"] = [value and value / 100 for value in coverages]


def settle_counts(frame: Frame) -> set[int]:
    """The places of the counts: those that say so, and abundances whose error is zero or not applicable."""
    counts = set(frame.where("kind", {"count"}))
    for at in counts:
        if frame.column("cv")[at] or frame.column("se")[at]:
            frame.refuse(at, "kind", "A count has no CV or SE. With one, its kind is absolute.")
    errors = [frame.table.sources[name] for name in ("cv", "se") if name in frame.table.sources]
    doubtful = {at for name in ("cv", "se") for at in frame.where(name, {0})}
    for source in errors:
        if words := {cell for cell in source.distinct if text_of(cell).lower() in _NOT_APPLICABLE}:
            doubtful.update(at for at in frame.places() if source.cells[at] in words)
    cvs, ses, kinds = (frame.column(name) for name in ("cv", "se", "kind"))
    implied = sorted(at for at in doubtful if kinds[at] == "absolute" and not (cvs[at] or ses[at]))
    message = "With no sampling error, this is read as a direct count, which only pbr uses, as Nmin itself."
    frame.warn_once(implied, "cv", message)
    if counts := counts.union(implied):
        frame.columns |= {"cv": list(cvs), "se": list(ses), "kind": list(kinds)}
        for at in counts:
            frame.update(at, cv=None, se=None, kind="count")
    return counts
