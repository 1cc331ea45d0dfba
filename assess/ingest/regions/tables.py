"""Recognising a region's tables among a file's sheets, and reading them."""

from collections.abc import Sequence

from assess.ingest.common.cells import text_of
from assess.ingest.common.problems import Log
from assess.ingest.files.grid import Grid
from assess.ingest.regions import cases, summaries
from assess.ingest.regions.sheet import Rows, Sheet, find_sheet, squeezed
from assess.ingest.regions.stocks import HOW_TO_JOIN, Directory
from assess.records.loading import Batch, ReadOptions

# Each column of a blank file, whether it is required, and its meaning.
TEMPLATES = {
    "summaries": [
        ("species", True, "The species; or one column 'species_stock', as in Harbor seal (California)"),
        ("area", False, "The stock's area"),
        ("n", False, "The best estimate of abundance"),
        ("cv", False, "Its CV"),
        ("nmin", True, "The minimum population estimate"),
        ("rmax", True, "The maximum net productivity rate"),
        ("fr", True, "The recovery factor"),
        ("pbr", True, "PBR, as printed: 439, undet, 439 (299 for U.S. only)"),
        ("mean_kill", False, "All mortality and serious injury, as printed: 14.8, ≥321, 12.2-21.5, unk"),
        ("fishery_kill", False, "That in U.S. commercial fisheries"),
        ("fishery_kill_cv", False, "Its CV"),
        ("strategic", False, "Y or S; N or NS"),
        ("surveys", False, "The year or years of the latest survey"),
        ("revised", False, "The year of the last revision"),
    ],
    "cases": [
        ("stock", True, "The stock; or its area, beside a column 'species'. Several go with semicolons"),
        ("year", True, "The year"),
        ("case_id", False, "The case's identifier; rows with none are numbered"),
        ("source", False, "The fishery or other cause"),
        ("category", False, "The kind of source, where its name does not say"),
        ("initial_injury", False, "Dead, SI, SI (prorate), NSI, alive or CBD"),
        ("final_injury", True, "The same, after any intervention"),
        ("value", False, "1, 0, or the prorated value of an injury"),
        ("against_pbr", False, "Y or N; blank for Y unless the injury is not serious"),
        ("share", False, "Each stock's part of an animal that is of several; blank to charge each in full"),
    ],
}
FIELDS = {*summaries.VOCABULARY.patterns, *cases.VOCABULARY.patterns}
_SPELLINGS = {"summaries": "summaries", "summary": "summaries", "cases": "cases", "case": "cases"}
_WRITTEN_BY = {"baselines": "a summary table with --as-inputs", "case_years": "a list of cases"}


def asked_kind(kind: str | None) -> str | None:
    return _SPELLINGS.get((kind or "").strip().lower())


def how_written(kind: str) -> str | None:
    """For the kinds that have no file of their own."""
    return f"Rows of {kind} come from loading {_WRITTEN_BY[kind]}." if kind in _WRITTEN_BY else None


def read_region_tables(
    grids: Sequence[Grid], options: ReadOptions, directory: Directory, log: Log
) -> tuple[list[Batch], list[Grid]]:
    """The batches, and the grids that are not a region's. New stocks go into the directory."""
    renamed = {squeezed(header): name.strip().lower() for header, name in options.columns.items()}
    found = [(grid, _recognise(grid, options.kind, renamed)) for grid in grids]
    rest = [grid for grid, sheet in found if not sheet]
    footnotes: dict[str, str] = {}
    if any(sheet and sheet[0] == "summaries" for _, sheet in found):
        footnotes = {mark: text for grid in rest for mark, text in _footnotes(grid).items()}
        rest = [grid for grid in rest if not _footnotes(grid)]
    batches = []
    for kind, sheet in (sheet for _, sheet in found if sheet):
        own = log.for_sheet(sheet.grid.sheet)
        with own.catching_refusal():
            if kind == "summaries":
                read = summaries.read_summaries(sheet, options, directory, footnotes, own)
            else:
                read = cases.read_cases(sheet, options, directory, own)
            _suggest_renamings(read, directory, own)
            batches += [batch for rows in read for batch in rows.batches(sheet.grid.sheet)]
    if asked_kind(options.kind):
        for grid in rest:
            tell = log.for_sheet(grid.sheet).warn if batches else log.for_sheet(grid.sheet).problem
            tell(f"No header of {options.kind} was found. `assess template KIND` shows the usual columns.")
        rest = []
    return batches, rest


def _recognise(grid: Grid, kind: str | None, renamed: dict[str, str]) -> tuple[str, Sheet] | None:
    for name, reader in (("summaries", summaries), ("cases", cases)):
        if kind and asked_kind(kind) != name:
            continue
        suits = bool if kind else reader.suits
        if sheet := find_sheet(grid, reader.VOCABULARY, renamed, suits):
            return name, sheet
    return None


def _footnotes(grid: Grid) -> dict[str, str]:
    """A sheet of two columns: a letter, and what it stands for."""
    if len(grid.columns) != 2:
        return {}
    notes = {text_of(mark): text_of(text) for mark, text in zip(*grid.columns, strict=True) if mark != ""}
    return notes if all(len(mark) == 1 for mark in notes) else {}


def _suggest_renamings(read: list[Rows], directory: Directory, log: Log) -> None:
    named = {row["stock"] for rows in read for _, row in rows.rows}
    suggestions = list(directory.renamings(read[0], named))
    for line, suggestion in suggestions:
        log.warn(suggestion, line)
    if suggestions:
        log.warn(HOW_TO_JOIN, suggestions[-1][0])
