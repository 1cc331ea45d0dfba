"""Names in the column of stocks that no stock has: a total of the others, a stock to add, or a mistake."""

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.totals import leave_out_totals_of_stocks
from assess.ingest.common.columnwise import positions
from assess.ingest.common.problems import quoted
from assess.ingest.values.stock_names import Stocks

_MOST_SUGGESTIONS = 200  # the search for the nearest name is slow


def settle_new_stocks(frame: Frame, stocks: Stocks, *, seek_totals: bool = True) -> None:
    if not frame.unknown_stocks:
        return
    before = set(frame.dropped)
    if seek_totals:
        leave_out_totals_of_stocks(frame)
    totals = frame.dropped - before
    column = frame.columns["stock"] = list(frame.columns["stock"])
    places = [at for at in positions(column, frame.unknown_stocks) if at not in totals]
    names = dict.fromkeys(column[at] for at in places)
    added = {name: stocks.add(name) if stocks.add else None for name in names}
    complaints = {
        name: stocks.complaint(name) if count < _MOST_SUGGESTIONS else f"Unknown stock {quoted(name)}."
        for count, name in enumerate(name for name, stock in added.items() if not stock)
    }
    for at in places:
        if column[at] in complaints:
            frame.refuse(at, "stock", complaints[column[at]])
        column[at] = added[column[at]]
