"""Short names of stocks, such as `Eastern—Oriental`, completed from what stands around them."""

from collections.abc import Sequence

from assess.ingest.common.cells import Cell, text_of
from assess.ingest.common.problems import Log, listed, quoted
from assess.ingest.tables.data_rows import Body
from assess.ingest.tables.heads import Heading
from assess.ingest.values.stock_names import Stocks

_MOST_SHORT_NAMES = 2000


def complete_names(
    cells: Sequence[Cell], body: Body, heading: Heading, stocks: Stocks, log: Log
) -> tuple[Sequence[Cell], set[Cell]]:
    """The cells with ids in place of short names, and the headings that served.

    The species comes from a column of species, the heading above the row, or the title.
    """
    short = {cell for cell in set(cells) if cell != "" and not stocks.find(text_of(cell))}
    if not short or len(short) > _MOST_SHORT_NAMES:
        return cells, set()
    species = [body.columns[h.index] for h in heading.heads if h.meaning.words in ("species", "especie")]
    above: Sequence[Cell] = species[0] if species and species[0] is not cells else body.headings()
    found = {
        (cell, over): stocks.find_under(text_of(cell), text_of(over), heading.title)
        for cell, over in set(zip(cells, above, strict=True))
        if cell in short
    }
    if not any(found.values()) and not any(above) and not heading.title:
        found = {(label, ""): stock for label, stock in _by_shared_species(short, stocks, log).items()}
    completed = [found.get(pair) or pair[0] for pair in zip(cells, above, strict=True)]
    return completed, {over for (_, over), stock in found.items() if stock}


def _by_shared_species(short: set[Cell], stocks: Stocks, log: Log) -> dict[str, str]:
    found = stocks.find_together(sorted(map(text_of, short)))
    if found:
        readings = listed(f"{quoted(label)} as {stock}" for label, stock in found.items())
        log.warn(f"No heading names the species. Only one fits every row, which reads {readings}.")
    return found
