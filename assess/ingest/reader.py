"""Reading the files of one load."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from assess.collector import collector_paused
from assess.errors import AssessError
from assess.ingest.checks.conversion import convert
from assess.ingest.checks.jumps import jumps_within
from assess.ingest.checks.keys import settle_keys
from assess.ingest.checks.new_stocks import settle_new_stocks
from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.row_rules import apply_rules, settle_decimal_commas
from assess.ingest.checks.sources import doubt_sources
from assess.ingest.checks.totals import leave_out_totals
from assess.ingest.common.cells import label_of, letter
from assess.ingest.common.clues import subjects
from assess.ingest.common.problems import Log, UnreadableError, quoted
from assess.ingest.files.grid import Grid
from assess.ingest.files.opening import OpenFile, open_files
from assess.ingest.flags import Flags, check_options, header_key
from assess.ingest.regions.load import RegionLoad, for_other_tables
from assess.ingest.tables.grid_to_table import Layout
from assess.ingest.tables.header_cell import meaning_of
from assess.ingest.tables.header_digest import header_digest
from assess.ingest.tables.header_rows import filled, find_heading
from assess.ingest.tables.heads import Heading
from assess.ingest.tables.kind_and_fields import recognise
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.values.stock_names import Register, Stocks
from assess.records.inputs import Stock
from assess.records.kinds import PROVENANCE
from assess.records.loading import ParsedFile, ReadOptions
from assess.records.names import did_you_mean

_HEADER_ROWS = 100
_NO_HEADER = (
    "No header was found. `assess template KIND` shows the usual columns, and --column HEADER=FIELD "
    "names others. With no header, name each column by its number: --column 1=year --column 2=kill."
)


def read_files(paths: Sequence[Path], options: ReadOptions, stocks: Sequence[Stock]) -> list[ParsedFile]:
    """Tables of stocks are read first, so that the others may use them. Only a bad flag raises an error."""
    flags = check_options(for_other_tables(options))
    with collector_paused():
        files = open_files(paths, flags, lambda cell: bool(meaning_of(cell, flags).fields))
        _warn_of_unused_columns(files, options)
        register = Register(stocks)
        known = Stocks(stocks)
        for file in files:
            file.headers = {grid.sheet: digest for grid in file.grids if (digest := header_digest(grid))}
            file.grids = [grid for grid in file.grids if not _read_stocks(file, grid, flags, known, register)]
        regions = RegionLoad(options, register.stocks.values())
        regions.read_tables(files)
        known = Stocks(regions.directory.stocks.values(), regions.add_stock if options.add_stocks else None)
        if not any(file.log.problems for file in files):  # else the stock may be in a refused row
            flags = _with_stock_id(flags, known)
        for file, path in zip(files, paths, strict=True):
            _read_rest(file, flags, known)
            regions.finish(file, path)
        return [file.parsed() for file in files]


def _with_stock_id(flags: Flags, stocks: Stocks) -> Flags:
    if "stock" not in flags.fill:
        return flags
    stock = stocks.find(flags.fill["stock"])
    if stock is None:
        raise AssessError(f"--stock: {stocks.complaint(flags.fill['stock'])}")
    return replace(flags, fill={**flags.fill, "stock": stock})


def _warn_of_unused_columns(files: list[OpenFile], options: ReadOptions) -> None:
    grids = [grid for file in files for grid in file.grids] if options.columns else []
    cells = {label_of(cell) for grid in grids for column in grid.columns for cell in column[:_HEADER_ROWS]}
    present = set(map(header_key, cells))
    for at in range(max((len(grid.columns) for grid in grids), default=0)):
        present |= {str(at + 1), letter(at).lower()}
    for header in options.columns if grids else ():
        if header_key(header) not in present:
            files[0].log.warn(
                f"--column names {quoted(header)}, which is not here.{did_you_mean(header, cells)}"
            )


def _read_stocks(file: OpenFile, grid: Grid, flags: Flags, known: Stocks, register: Register) -> bool:
    """Read the grid if it is a table of stocks, and say whether it was."""
    heading = find_heading(grid, flags, known)
    try:
        match = heading and recognise(heading, flags)
    except UnreadableError:
        return False
    if not heading or not match or match.kinds != ("stocks",):
        return False
    for frame in _frames(grid, heading, flags, known, file.log.for_sheet(grid.sheet)):
        _register(frame, register)
        _keep(file, frame)
    return True


def _register(frame: Frame, register: Register) -> None:
    names = [name for name in ("stock", "name", "name_es", "aliases") if name in frame.columns]
    rows = {at: dict(zip(names, values, strict=True)) for at, *values in frame.standing(*names)}
    for row in rows.values() if "aliases" in names else ():
        register.release(row["stock"])
    for at, row in rows.items():
        before = register.stocks.get(row["stock"])
        stock = replace(before, **row) if before else Stock(**row)
        if collision := register.collision(stock):
            frame.refuse(at, *collision)
        else:
            register.add(stock)


def _read_rest(file: OpenFile, flags: Flags, stocks: Stocks) -> None:
    if file.narrative is not None:
        with file.log.catching_refusal():
            for frame in _checked(_narrative(file.narrative, flags), flags, stocks, file.log):
                _keep(file, frame)
    passed_over = []
    alone = len(file.grids) == 1 and not file.batches
    while file.grids:
        grid = file.grids.pop(0)
        log = file.log.for_sheet(grid.sheet)
        heading = find_heading(grid, flags, stocks)
        if heading and (alone or _is_table(grid.sheet or "", heading, stocks)):
            for frame in _frames(grid, heading, flags, stocks, log):
                _keep(file, frame)
        elif any(filled(column) for column in grid.columns):
            passed_over.append(log)
    for log in passed_over:
        if file.batches or file.log.problems:
            log.warn(f"This sheet was not read. {_NO_HEADER}")
        else:
            log.problem(_NO_HEADER)
    if not file.batches and not file.log.problems:
        file.log.problem("The file has no rows of data.")


def _is_table(sheet: str, heading: Heading, stocks: Stocks) -> bool:
    """A sheet of notes or of other data may happen to hold one column's name."""
    clues = [
        head
        for head in heading.heads
        if set(head.meaning.fields) - {*PROVENANCE, "source"}
        or head.years
        or stocks.find_under(head.label, head.group, heading.title)
    ]
    named_for_data = bool(stocks.find(sheet) or subjects(sheet))
    return len(clues) + named_for_data > 1 or any("distance" in head.meaning.fields for head in clues)


def _narrative(text: str, flags: Flags) -> Table:
    if flags.kind not in (None, "narratives"):
        raise UnreadableError(f"A Markdown file is a narrative, but --kind says {flags.kind}.")
    if "section" not in flags.fill:
        raise UnreadableError("Say which section of the report this text belongs to, with --section.")
    return Table(("narratives",), {"text": Source(None, [text], origin="the file")}, [1])


def _frames(grid: Grid, heading: Heading, flags: Flags, stocks: Stocks, log: Log) -> list[Frame]:
    with log.catching_refusal():
        table = Layout(grid, heading, flags, stocks, log).table()
        if table and table.rows:
            return _checked(table, flags, stocks, log)
    return []


def _checked(table: Table, flags: Flags, stocks: Stocks, log: Log) -> list[Frame]:
    frames = convert(table, flags, stocks, log)
    for frame in frames:
        if frame.kind == "settings":
            settle_decimal_commas(frame, flags.mark)
        apply_rules(frame)
        settle_new_stocks(frame, stocks)
        leave_out_totals(frame)
        doubt_sources(frame)
        settle_keys(frame)
    return frames


def _keep(file: OpenFile, frame: Frame) -> None:
    batch = frame.batch()
    if batch.rows:
        file.batches.append(batch)
        file.log.warnings.extend(jumps_within(batch, file.log.file))
