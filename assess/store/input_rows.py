"""Reading and appending input rows. Nothing here updates or deletes."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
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

_MOST_STOCKS_NAMED = 50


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


def current_rows(
    connection: Connection, kind: Kind, stock: str | None = None, last_file: int | None = None
) -> list[Row]:
    table = INPUTS[kind.name]
    query = select_rows(kind).where(_latest(table, last_file), ~table.c.retracted).order_by(table.c.row_id)
    return fetch_rows(connection, kind, query if stock is None else query.where(table.c.stock == stock))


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


def kinds_with_rows(connection: Connection, stock: str) -> list[Kind]:
    looks = (
        select(literal(name)).where(select(t.c.row_id).where(t.c.stock == stock).exists())
        for name, t in INPUTS.items()
    )
    return [KINDS[name] for name in connection.scalars(union_all(*looks)).all()]


def stock_data(connection: Connection, stock: str, last_file: int | None = None) -> StockData:
    kinds = (kind for kind in kinds_with_rows(connection, stock) if kind.name != "narratives")
    return StockData.from_rows(
        row for kind in kinds for row in current_rows(connection, kind, stock, last_file)
    )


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


def last_file_by(connection: Connection, moment: datetime) -> int:
    query = select(func.max(files.c.file_id)).join(loads).where(loads.c.loaded_at <= to_store(moment))
    return connection.scalar(query) or 0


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
    load_id, latest = connection.execute(select(func.max(loads.c.load_id), func.max(loads.c.loaded_at))).one()
    load_id = (load_id or 0) + 1
    # Loads stay in time order even where a team's clocks differ, so that `as_of` cuts at one place.
    at = max(to_store(origin.at), latest or datetime.min)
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
    connection.execute(files.insert().values((file_id, load_id, name, sheet, sha256, json.dumps(options))))
    return file_id


def add_rows(connection: Connection, kind: Kind, file_id: int, columns: Mapping[str, Sequence[Any]]) -> None:
    """`columns` may hold `file_row`, `supersedes` and `retracted` too. Absent ones take their defaults."""
    table = INPUTS[kind.name]
    first = bulk.next_id(connection, table.c.row_id)
    constants = kind.defaults | {"file_id": file_id, "retracted": False}
    same = {name: bulk.Same(value) for name, value in constants.items() if value is not None}
    bulk.append(connection, table, {**same, **columns, "row_id": range(first, first + len(columns["stock"]))})
