"""Reading and appending input rows. Nothing here updates or deletes."""

import json
import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate
from typing import Any, cast

from sqlalchemy import ColumnElement, Connection, Select, Table, func, literal, select, union_all

from assess.records.inputs import Narrative, Row, Stock
from assess.records.kinds import KINDS, Kind
from assess.records.loading import SourceFile
from assess.records.stock_data import StockData
from assess.store import bulk
from assess.store.schema import INPUTS, files, loads
from assess.store.times import from_store, to_store
from assess.version import __version__

_LOG = logging.getLogger("assess")
_MOST_STOCKS_NAMED = 50
# A load that waited its turn, or whose clock is this little behind, takes the time of the one before it.
_CLOCKS_DIFFER = timedelta(minutes=5)


@dataclass(frozen=True)
class Origin:
    """Who changed the inputs, when and why. `action` is load, retract or adopt."""

    action: str
    at: datetime
    by: str
    reason: str | None


def _latest(table: Table, last_file: int | None = None) -> ColumnElement[bool]:
    """Rows that no other supersedes, among those loaded by `last_file`."""
    later = table.alias("later")
    superseding = select(later.c.row_id).where(later.c.supersedes == table.c.row_id)
    if last_file is None:
        return ~superseding.exists()
    return (table.c.file_id <= last_file) & ~superseding.where(later.c.file_id <= last_file).exists()


def select_rows(kind: Kind) -> Select[Any]:
    table = INPUTS[kind.name]
    return select(*(table.c[name] for name in (*kind.columns, "row_id", "file_id")))


def fetch_rows(connection: Connection, kind: Kind, query: Select[Any]) -> list[Row]:
    names = (*kind.columns, "row_id", "file_id")
    return [kind.row_type(**dict(zip(names, row, strict=True))) for row in connection.execute(query).all()]


def _select_current(kind: Kind, last_file: int | None) -> Select[Any]:
    table = INPUTS[kind.name]
    return select_rows(kind).where(_latest(table, last_file), ~table.c.retracted).order_by(table.c.row_id)


def current_rows(
    connection: Connection, kind: Kind, stock: str | None = None, last_file: int | None = None
) -> list[Row]:
    query = _select_current(kind, last_file)
    return fetch_rows(
        connection, kind, query if stock is None else query.where(INPUTS[kind.name].c.stock == stock)
    )


def current_stocks(connection: Connection, last_file: int | None = None) -> list[Stock]:
    """In the order in which they were first loaded."""
    table = INPUTS["stocks"]
    first: dict[str, int] = {}
    for stock, row_id in connection.execute(
        select(table.c.stock, table.c.row_id).order_by(table.c.row_id)
    ).all():
        first.setdefault(stock, row_id)
    stocks = cast(list[Stock], current_rows(connection, KINDS["stocks"], last_file=last_file))
    return sorted(stocks, key=lambda stock: first[stock.stock])


def current_narratives(connection: Connection) -> list[Narrative]:
    return cast(list[Narrative], current_rows(connection, KINDS["narratives"]))


def kinds_with_rows(connection: Connection) -> list[Kind]:
    looks = (select(literal(name)).where(select(table.c.row_id).exists()) for name, table in INPUTS.items())
    return [KINDS[name] for name in connection.scalars(union_all(*looks)).all()]


def data_of_stocks(
    connection: Connection, stocks: Collection[str], last_file: int | None = None
) -> list[StockData]:
    """In the order given."""
    rows: dict[str, list[Row]] = {stock: [] for stock in stocks}
    for kind in kinds_with_rows(connection):
        if kind.name != "narratives":
            query = _select_current(kind, last_file)
            if len(stocks) <= _MOST_STOCKS_NAMED:
                query = query.where(INPUTS[kind.name].c.stock.in_(list(stocks)))
            for row in fetch_rows(connection, kind, query):
                if row.stock in rows:
                    rows[row.stock].append(row)
    return list(map(StockData.from_rows, rows.values()))


def latest_rows(connection: Connection, kind: Kind, stocks: Collection[str]) -> Sequence[Any]:
    """Tuples of the kind's columns, then `row_id` and `retracted`: the last word on each of its keys."""
    table = INPUTS[kind.name]
    query = select(*(table.c[name] for name in (*kind.columns, "row_id", "retracted"))).where(_latest(table))
    if len(stocks) <= _MOST_STOCKS_NAMED:
        return connection.execute(query.where(table.c.stock.in_(stocks))).all()
    # Binding each name costs more than passing over the other stocks' rows.
    return [row for row in connection.execute(query).all() if row[0] in stocks]


def row_counts(connection: Connection) -> dict[tuple[str, str], int]:
    """Current rows by stock and kind."""
    counts = (
        select(table.c.stock, literal(name), func.count())
        .where(_latest(table), ~table.c.retracted)
        .group_by(table.c.stock)
        for name, table in INPUTS.items()
    )
    return {(stock, kind): count for stock, kind, count in connection.execute(union_all(*counts)).all()}


def last_data_year(connection: Connection) -> int | None:
    ends = (INPUTS["surveys"].c.year_end, INPUTS["kills"].c.year)
    years = (connection.scalar(select(func.max(end))) for end in ends)
    return max((year for year in years if year is not None), default=None)


def last_file_by(connection: Connection, moment: datetime, now: datetime) -> int:
    """The last file that the store held at `moment`.

    Loads have an order, but a wrong clock may have dated some out of it. The cut goes where the fewest dates
    disagree with it, and a date that has yet to come, or that alone falls back, counts for nothing.
    """
    query = select(func.max(files.c.file_id), loads.c.loaded_at).join_from(files, loads)
    dated = connection.execute(
        query.group_by(loads.c.load_id, loads.c.loaded_at).order_by(loads.c.load_id)
    ).all()
    dates = [from_store(at) for _, at in dated]
    votes = [
        0 if at > now or _falls_back(dates, place) else 1 if at <= moment else -1
        for place, at in enumerate(dates)
    ]
    if moment >= now:
        return dated[-1][0] if dated else 0
    scores = list(accumulate(votes, initial=0))
    cut = scores.index(max(scores))
    if 0 in votes or scores[cut] < votes.count(1):
        _LOG.warning(
            "Warning: some loads were dated by a wrong clock. Check the run's inputs against input_files."
        )
    return dated[cut - 1][0] if cut else 0


def _falls_back(dates: list[datetime], place: int) -> bool:
    """Whether it is earlier than the two before it, and the next one is in order with those."""
    before, after = dates[max(place - 2, 0) : place], dates[place + 1 : place + 2]
    return bool(before) and dates[place] < min(before) and all(at >= before[-1] for at in after)


def source_files(connection: Connection, file_ids: Iterable[int]) -> list[SourceFile]:
    wanted = set(file_ids)
    described = (files.c.file_id, files.c.name, files.c.sheet, files.c.sha256)
    query = select(*described, loads.c.loaded_at, loads.c.loaded_by, loads.c.reason).join_from(files, loads)
    return [
        SourceFile(file_id, name, sheet, sha256, from_store(at), by, reason)
        for file_id, name, sheet, sha256, at, by, reason in connection.execute(
            query.order_by(files.c.file_id)
        ).all()
        if file_id in wanted
    ]


def add_load(connection: Connection, origin: Origin) -> int:
    load_id, at = bulk.next_id(connection, loads.c.load_id), to_store(origin.at)
    last = connection.scalar(select(loads.c.loaded_at).order_by(loads.c.load_id.desc()).limit(1))
    if last is not None and last - at > _CLOCKS_DIFFER:
        _LOG.warning(
            "Warning: the load before this one is dated %s UTC, which is later. One clock is wrong.",
            f"{last:%Y-%m-%d %H:%M}",
        )
    elif last is not None:
        at = max(at, last)
    connection.execute(
        loads.insert().values((load_id, origin.action, at, origin.by, origin.reason, __version__))
    )
    return load_id


def add_file(
    connection: Connection,
    load_id: int,
    name: str,
    sheet: str | None,
    sha256: str | None,
    options: Mapping[str, Any],
) -> int:
    file_id = bulk.next_id(connection, files.c.file_id)
    values = (file_id, load_id, bulk.storable(name), sheet, sha256, json.dumps(options))
    connection.execute(files.insert().values(values))
    return file_id


def add_rows(connection: Connection, kind: Kind, file_id: int, columns: Mapping[str, Sequence[Any]]) -> None:
    """`columns` may hold `file_row`, `supersedes` and `retracted` too. Absent ones take their defaults."""
    table = INPUTS[kind.name]
    first = bulk.next_id(connection, table.c.row_id)
    constants = kind.defaults | {"file_id": file_id, "retracted": False}
    same = {name: bulk.Same(value) for name, value in constants.items() if value is not None}
    bulk.append(connection, table, {**same, **columns, "row_id": range(first, first + len(columns["stock"]))})
