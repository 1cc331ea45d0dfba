"""Recognising a header that has been loaded before."""

import hashlib

from assess.ingest.common.cells import text_of
from assess.ingest.files.grid import Grid
from assess.ingest.flags import header_key
from assess.ingest.tables.header_rows import count_numbers, filled
from assess.ingest.values.years import is_years

_ROWS_SEARCHED = 60
_COLUMNS_USED = 200


def header_digest(grid: Grid) -> str | None:
    """Of the row of several texts that is nearest above the first numbers. It does not depend on any flag."""
    header = None
    for row in map(grid.row, range(min(grid.height, _ROWS_SEARCHED))):
        row = row[:_COLUMNS_USED]
        cells = filled(row)
        if len(cells) < min(2, len(row)):
            continue
        if header and count_numbers(cells):
            break
        if count_numbers(cells) <= sum(map(is_years, cells)):
            header = [header_key(text_of(cell)) for cell in row if not is_years(cell)]
    words = "|".join(header or ()).rstrip("|")
    return hashlib.sha256(words.encode(errors="replace")).hexdigest()[:16] if words else None
