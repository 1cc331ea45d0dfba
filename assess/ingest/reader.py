"""Reading the files of one load."""

import gc
import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from assess import ceilings
from assess.errors import AssessError, Problem
from assess.ingest.convert import convert
from assess.ingest.delimited import read_delimited
from assess.ingest.encoding import decode
from assess.ingest.flags import Flags, check_options, header_key
from assess.ingest.frame import Frame
from assess.ingest.grid import Grid, text_of
from assess.ingest.headers import meaning_of
from assess.ingest.heading import Heading, filled, find_heading
from assess.ingest.jumps import jumps_within
from assess.ingest.keys import settle_keys
from assess.ingest.layout import Layout
from assess.ingest.log import Log, UnreadableError, quoted
from assess.ingest.recognise import recognise
from assess.ingest.rules import apply_rules, settle_decimal_commas
from assess.ingest.stocks import Register, Stocks
from assess.ingest.table import Source, Table
from assess.ingest.workbook import is_workbook, read_workbook
from assess.inputs import Stock
from assess.kinds import PROVENANCE
from assess.names import did_you_mean
from assess.records import Batch, ParsedFile, ReadOptions

_HEADER_ROWS = 100
_NO_HEADER = (
    "No header was found. `assess template KIND` shows the usual columns, and --column HEADER=FIELD "
    "names others."
)


@dataclass
class _File:
    log: Log
    sha256: str = ""
    grids: list[Grid] = field(default_factory=list)
    narrative: str | None = None
    batches: list[Batch] = field(default_factory=list)

    def parsed(self) -> ParsedFile:
        log = self.log
        return ParsedFile(
            log.file, self.sha256, tuple(self.batches), _sorted(log.problems), _sorted(log.warnings)
        )


def read_files(paths: Sequence[Path], options: ReadOptions, stocks: Sequence[Stock]) -> list[ParsedFile]:
    """Tables of stocks are read first, so that the others may use them. Only a bad flag raises an error."""
    flags = check_options(options)
    with _collector_paused():
        files = [_open(path, name, flags) for path, name in zip(paths, _names(paths), strict=True)]
        _warn_of_unused_columns(files, options)
        register = Register(stocks)
        known = Stocks(stocks)
        for file in files:
            file.grids = [grid for grid in file.grids if not _read_stocks(file, grid, flags, known, register)]
        if any(file.batches for file in files):
            known = Stocks(register.stocks.values())
        if not any(file.log.problems for file in files):  # else the stock may be in a refused row
            flags = _with_stock_id(flags, known)
        for file in files:
            _read_rest(file, flags, known)
        return [file.parsed() for file in files]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes no cycles, and each collection would walk every column."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def _refusal_logged(log: Log) -> Iterator[None]:
    try:
        yield
    except UnreadableError as error:
        log.problem(str(error), error.row)


def _sorted(problems: list[Problem]) -> tuple[Problem, ...]:
    sheets = {sheet: at for at, sheet in enumerate(dict.fromkeys(problem.sheet for problem in problems))}
    return tuple(
        sorted(dict.fromkeys(problems), key=lambda problem: (sheets[problem.sheet], problem.row or 0))
    )


def _with_stock_id(flags: Flags, stocks: Stocks) -> Flags:
    if "stock" not in flags.fill:
        return flags
    stock = stocks.find(flags.fill["stock"])
    if stock is None:
        raise AssessError(f"--stock: {stocks.complaint(flags.fill['stock'])}")
    return replace(flags, fill={**flags.fill, "stock": stock})


def _names(paths: Sequence[Path]) -> list[str]:
    """Each file's own name, with its folder only where two share a name."""
    shared = Counter(path.name for path in set(paths))
    names = (path.name if path.name and shared[path.name] == 1 else str(path) for path in paths)
    return [name.encode(errors="replace").decode() for name in names]


def _warn_of_unused_columns(files: list[_File], options: ReadOptions) -> None:
    grids = [grid for file in files for grid in file.grids] if options.columns else []
    cells = {text_of(cell) for grid in grids for column in grid.columns for cell in column[:_HEADER_ROWS]}
    present = set(map(header_key, cells))
    for header in options.columns if grids else ():
        if header_key(header) not in present:
            files[0].log.warn(
                f"--column names {quoted(header)}, which is not here.{did_you_mean(header, cells)}"
            )


def _open(path: Path, name: str, flags: Flags) -> _File:
    file = _File(Log(name))
    with _refusal_logged(file.log):
        data = _bytes_of(path)
        file.sha256 = hashlib.sha256(data).hexdigest()
        if is_workbook(data):
            file.grids = read_workbook(data, flags.sheet, file.log)
            return file
        text = decode(data, flags.encoding, file.log)
        if path.suffix.lower() in (".md", ".markdown"):
            file.narrative = text.lstrip("\ufeff\n").rstrip()
        else:
            file.grids = [read_delimited(text, lambda cell: bool(meaning_of(cell, flags).fields))]
    return file


def _bytes_of(path: Path) -> bytes:
    too_large = UnreadableError(f"A file may be at most {ceilings.FILE_BYTES // 10**6:,} MB. Split it.")
    try:
        if path.stat().st_size > ceilings.FILE_BYTES:
            raise too_large
        with path.open("rb") as stream:
            data = stream.read(ceilings.FILE_BYTES + 1)  # a pipe has no size
    except FileNotFoundError:
        raise UnreadableError(f"There is no such file: {path}") from None
    except IsADirectoryError:
        raise UnreadableError("This is a folder. Name the files in it.") from None
    except (OSError, ValueError) as error:
        raise UnreadableError(f"The file cannot be read: {getattr(error, 'strerror', error)}.") from None
    if len(data) > ceilings.FILE_BYTES:
        raise too_large
    return data


def _read_stocks(file: _File, grid: Grid, flags: Flags, known: Stocks, register: Register) -> bool:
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


def _read_rest(file: _File, flags: Flags, stocks: Stocks) -> None:
    if file.narrative is not None:
        with _refusal_logged(file.log):
            for frame in _checked(_narrative(file.narrative, flags), flags, stocks, file.log):
                _keep(file, frame)
    passed_over = []
    alone = len(file.grids) == 1 and not file.batches
    while file.grids:
        grid = file.grids.pop(0)
        log = file.log.for_sheet(grid.sheet)
        heading = find_heading(grid, flags, stocks)
        if heading and (alone or _is_table(heading, stocks)):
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


def _is_table(heading: Heading, stocks: Stocks) -> bool:
    """A sheet of notes or of other data may happen to hold one column's name."""
    clues = [
        head
        for head in heading.heads
        if set(head.meaning.fields) - {*PROVENANCE, "source"}
        or head.years
        or stocks.find_under(head.label, head.group, heading.title)
    ]
    return len(clues) > 1 or any("distance" in head.meaning.fields for head in clues)


def _narrative(text: str, flags: Flags) -> Table:
    if flags.kind not in (None, "narratives"):
        raise UnreadableError(f"A Markdown file is a narrative, but --kind says {flags.kind}.")
    if "section" not in flags.fill:
        raise UnreadableError("Say which section of the report this text belongs to, with --section.")
    return Table(("narratives",), {"text": Source(None, [text])}, [1])


def _frames(grid: Grid, heading: Heading, flags: Flags, stocks: Stocks, log: Log) -> list[Frame]:
    with _refusal_logged(log):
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
        settle_keys(frame)
    return frames


def _keep(file: _File, frame: Frame) -> None:
    batch = frame.batch()
    if batch.rows:
        file.batches.append(batch)
        file.log.warnings.extend(jumps_within(batch, file.log.file))
