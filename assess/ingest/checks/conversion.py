"""Cells to values. Each different cell of a column is read once."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from assess.ingest.checks.compound_cells import split_compounds
from assess.ingest.checks.means_and_counts import split_means
from assess.ingest.checks.new_stocks import settle_new_stocks
from assess.ingest.checks.number_columns import Amounts
from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.year_columns import settle_years
from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.columns import COLUMNS, FOR_THE_CV, Column
from assess.ingest.common.columnwise import look_up, positions
from assess.ingest.common.problems import CellError, Log, quoted
from assess.ingest.common.vocabulary import NOT_AVAILABLE, UNKNOWN
from assess.ingest.flags import Flags
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.values.stock_names import Stocks
from assess.ingest.values.years import read_age_class, read_year, read_years
from assess.records.kinds import KINDS
from assess.records.names import did_you_mean, fold

_IDENTIFIERS = ("stratum", "leg", "sighting", "specimen", "set_id", "error_group")
_CONTROL_CODES = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_MISSING_SPELLINGS = {
    spell(word) for word in UNKNOWN for spell in (str.lower, str.upper, str.title, str.capitalize)
}
_MISSING_SPELLINGS |= {"NaN", "N/a"}


def convert(table: Table, flags: Flags, stocks: Stocks, log: Log) -> list[Frame]:
    """One frame for each of the table's kinds, or none if a whole column is at fault."""
    columns = {name: column for kind in reversed(table.kinds) for name, column in _columns(kind).items()}
    before = len(log.problems)
    table = split_compounds(table, flags, log)
    if "year" in table.sources and "year" in columns:
        table = split_means(settle_years(table, columns["year"], flags, log), log)
    table = replace(table, sources=_completed(table, columns, flags, stocks, log))
    distinct = {name: dict(source.distinct) for name, source in table.sources.items()}
    missing = {name: _take_missing(cells, columns[name]) for name, cells in distinct.items()}
    numeric = {name: list(distinct[name]) for name in distinct if columns[name].form in ("number", "whole")}
    amounts = Amounts(table, columns, numeric, flags, log)
    lookups = {
        name: amounts.read(name) if name in numeric else _read_each(list(cells), columns[name], stocks)
        for name, cells in distinct.items()
    }
    whole_column_at_fault = len(log.problems) > before
    named = (
        lookups.get("stock", {}).values() if "stock" in columns and columns["stock"].form == "stock" else ()
    )
    unknown = set(named) - stocks.names.stocks.keys()
    frames = [Frame(kind, table, log, flags, amounts.units, unknown) for kind in table.kinds]
    for frame in frames:
        for name, column in _columns(frame.kind).items():
            if name in lookups:
                _fill(frame, column, lookups[name], missing[name])
        if whole_column_at_fault:
            settle_new_stocks(frame, stocks, seek_totals=False)
    return [] if whole_column_at_fault else frames


def _columns(kind: str) -> dict[str, Column]:
    return COLUMNS[kind] | (FOR_THE_CV if "cv_basis" in COLUMNS[kind] else {})


def _completed(
    table: Table, columns: Mapping[str, Column], flags: Flags, stocks: Stocks, log: Log
) -> dict[str, Source]:
    """The table's columns, with those given in two parts joined, and blanks filled from the flags."""
    sources = dict(table.sources)
    if table.se_of:
        sources["se_of"] = table.se_of
    if table.kinds == ("kills",) and "kill" not in sources:
        sources["kill"] = Source(None, [""] * len(table.rows), origin="the middle of the range")
    if "year_start" in sources and "year_end" in sources:
        sources["year"] = _joined(sources["year_start"], "-", sources["year_end"])
    if table.kinds == ("settings",) and "method" in sources:
        sources["parameter"] = replace(
            _joined(sources["method"], ".", sources["parameter"]), label=sources["parameter"].label
        )
    for name, value in flags.fill.items():
        if name not in columns or (name == "stock" and table.kinds == ("stocks",) and name in sources):
            continue
        if name in sources:
            _check_against_flag(sources[name], columns[name], value, table, stocks, log)
            sources[name] = replace(
                sources[name], cells=[value if c == "" else c for c in sources[name].cells]
            )
        else:
            sources[name] = Source(
                None, [value] * len(table.rows), origin=f"--{'index' if name in ('series', 'kind') else name}"
            )
    for name in ("stock", "year"):
        if name in columns and columns[name].required and name not in sources:
            log.problem(f"No column gives the {name}. Add one, or give --{name}.", table.row)
    return {name: source for name, source in sources.items() if name in columns}


def _joined(first: Source, link: str, second: Source) -> Source:
    pairs = zip(first.cells, second.cells, strict=True)
    return Source(first.label, [link.join(text_of(cell) for cell in pair if cell != "") for pair in pairs])


def _check_against_flag(
    source: Source, column: Column, flag: str, table: Table, stocks: Stocks, log: Log
) -> None:
    if column.name not in ("stock", "year"):
        return
    read = _read_each([cell for cell in dict.fromkeys([*source.cells, flag]) if cell != ""], column, stocks)
    others = {
        cell for cell, value in read.items() if value != read[flag] and not isinstance(value, CellError)
    }
    at = next(positions(source.cells, others), None)
    if at is not None:
        log.problem(
            f"The table says {quoted(source.cells[at])}, but --{column.name} says {quoted(flag)}. "
            "The flag is for tables that do not say.",
            table.rows[at],
            source.label_at(at),
        )


def _take_missing(cells: dict[Cell, None], column: Column) -> set[Cell]:
    """Remove the cells that mean "no value", and return them. A required name may really be NA."""
    missing: set[Cell] = {word for word in _MISSING_SPELLINGS if word in cells}
    if column.form == "stock" or (column.form == "text" and column.required):
        missing &= {""}
    elif column.form == "text":
        missing = {word for word in missing if text_of(word).lower() in NOT_AVAILABLE}
    for cell in missing:
        del cells[cell]
    return missing


def _read_each(cells: list[Cell], column: Column, stocks: Stocks) -> dict[Cell, Any]:
    if column.form == "text":
        return dict(zip(cells, _read_texts(cells, column), strict=True))
    readers: dict[str, Callable[[Cell], Any]] = {
        "stock": lambda cell: stocks.find(text_of(cell)) or text_of(cell),
        "choice": partial(_read_choice, column),
        "years": read_years,
        "year": read_year,
        "age class": read_age_class,
    }
    read, values = readers[column.form], {}
    for cell in cells:
        try:
            values[cell] = read(cell)
        except CellError as error:
            values[cell] = CellError(*error.args)
    return values


def _read_texts(cells: list[Cell], column: Column) -> list[str]:
    """Without control codes. An identifier that a program wrote as `12.0` is the same as `12`."""
    texts = list(map(text_of, cells))
    joined = " ".join(texts)
    if not joined.isprintable():
        texts = [_CONTROL_CODES.sub("", text) for text in texts]
    if column.name in _IDENTIFIERS and ".0" in joined:
        texts = [text.removesuffix(".0") if text[:-2].isdecimal() else text for text in texts]
    return texts


def _read_choice(column: Column, cell: Cell) -> Any:
    word = fold(text_of(cell))
    if word in column.options:
        return column.options[word]
    allowed = [str(value).lower() for value in dict.fromkeys(column.options.values())]
    raise CellError(f"{quoted(cell)} is not one of: {', '.join(allowed)}.{did_you_mean(word[:40], allowed)}")


def _fill(frame: Frame, column: Column, lookup: dict[Cell, Any], missing: set[Cell]) -> None:
    name, cells = column.name, frame.table.sources[column.name].cells
    faults = {}
    if CellError in set(map(type, lookup.values())):
        faults = {cell: str(value) for cell, value in lookup.items() if isinstance(value, CellError)}
    if column.required and not _may_be_missing(frame, name):
        for cell in missing & {""} if (frame.kind, name) == ("surveys", "year") else missing:
            faults[cell] = f"The value of '{name}' is missing{f' ({quoted(cell)})' if cell else ''}."
    for at in positions(cells, faults):
        frame.refuse(at, name, faults[cells[at]])
    if missing or faults:
        lookup = lookup | dict.fromkeys(missing, _blank(frame.kind, name)) | dict.fromkeys(faults)
    if column.form == "years":
        for end, field in enumerate(("year_start", "year_end")):
            frame.columns[field] = _mapped(cells, {cell: pair and pair[end] for cell, pair in lookup.items()})
    else:
        frame.columns[name] = _mapped(cells, lookup)


def _mapped(cells: Sequence[Cell], lookup: dict[Cell, Any]) -> Sequence[Any]:
    if len(lookup) == 1:
        return list(lookup.values()) * len(cells)
    unchanged = all(isinstance(cell, str) and cell == value for cell, value in lookup.items())
    return cells if unchanged else look_up(lookup, cells)


def _may_be_missing(frame: Frame, name: str) -> bool:
    """The rules for these kinds say what a gap means."""
    in_wide_table = bool(frame.table.sources[name].labels) and name in ("sml", "count")
    in_bins_or_legs = "effort" in frame.table.kinds or "distance_end" in frame.table.sources
    return name in ("kill", "estimate") or in_wide_table or (name == "distance" and in_bins_or_legs)


def _blank(kind: str, name: str) -> Any:
    """None where the rules work out the value."""
    if name == "basis":
        return None
    return "" if (kind, name) == ("narratives", "stock") else KINDS[kind].defaults.get(name)
