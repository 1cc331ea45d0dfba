"""Cells that hold more than one number, split into a column for each."""

import re
from dataclasses import replace

from assess.ingest.common.cells import Cell
from assess.ingest.common.columnwise import look_up
from assess.ingest.common.problems import Log, quoted
from assess.ingest.tables.raw_table import Source, Table
from assess.ingest.values.compounds import bounds_of

_NOT_IN_A_PLAIN_NUMBER = re.compile(r"[^0-9.,\n]")


def split_compounds(table: Table, log: Log) -> Table:
    source = table.sources.get("kill")
    if source is None:
        return table
    texts = [cell for cell in set(source.cells) if type(cell) is str]
    if not _NOT_IN_A_PLAIN_NUMBER.search("\n".join(texts)):
        return table
    parts: dict[Cell, dict[str, str]] = {text: found for text in texts if (found := bounds_of(text))}
    return _spread(table, "kill", parts, log) if parts else table


def _spread(table: Table, amount: str, parts: dict[Cell, dict[str, str]], log: Log) -> Table:
    source, sources = table.sources[amount], dict(table.sources)
    distinct = set(source.cells)
    for name in sorted({name for found in parts.values() for name in found}):
        own = {cell: parts.get(cell, {amount: cell}).get(name, "") for cell in distinct}
        cells = look_up(own, source.cells)
        if name == amount or name not in sources:
            sources[name] = Source(source.label, cells, source.unit, source.labels)
            continue
        stated = sources[name]
        for row, cell, other, whole in zip(table.rows, cells, stated.cells, source.cells, strict=True):
            if cell != "" and other not in ("", cell):
                message = f"{quoted(whole)} gives the {name}, and so does the column {quoted(stated.label)}."
                log.problem(f"{message} Keep one.", row, source.label)
        merged = [cell or other for cell, other in zip(cells, stated.cells, strict=True)]
        sources[name] = replace(stated, cells=merged)
    return replace(table, sources=sources)
