"""The tables. The views, which are the public interface, are defined by the migrations.

Ids are assigned under the write lock, not by sequences, so that a restored store needs no resetting. Every
table is ordered by its first two columns, and the first is an id that each write raises: the chain relies
on it. The large tables have no foreign keys, which DuckDB would back with an index that slows every write; it
skips blocks by their ranges instead.
"""

from dataclasses import fields
from typing import Any, get_args, get_type_hints

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    String,
    Table,
    UniqueConstraint,
)

from assess.records.kinds import KINDS, Kind

metadata = MetaData()

_SQL_TYPES: dict[Any, Any] = {bool: Boolean, int: Integer, float: Double}


def _id(name: str) -> Column[int]:
    return Column(name, BigInteger, primary_key=True, autoincrement=False)


def _required(name: str, sql_type: Any, *constraints: ForeignKey) -> Column[Any]:
    return Column(name, sql_type, *constraints, nullable=False)


def _indexed_on_postgresql(table: Table, column: str) -> Table:
    Index(f"{table.name}_by_{column}", table.c[column]).ddl_if(dialect="postgresql")
    return table


def _input_table(kind: Kind) -> Table:
    hints = get_type_hints(kind.row_type)
    options = {
        field.name: (hints[field.name], *get_args(hints[field.name])) for field in fields(kind.row_type)
    }
    columns = [
        Column(
            name,
            next((_SQL_TYPES[option] for option in options[name] if option in _SQL_TYPES), String),
            nullable=type(None) in options[name],
        )
        for name in kind.columns
    ]
    table = Table(
        kind.name,
        metadata,
        _id("row_id"),
        _required("file_id", BigInteger),
        Column("file_row", Integer),
        Column("supersedes", BigInteger),
        _required("retracted", Boolean),
        *columns,
    )
    return _indexed_on_postgresql(table, "stock")


def _run_part(name: str, *columns: Column[Any]) -> Table:
    table = Table(name, metadata, _required("run_id", BigInteger), _required("ordinal", Integer), *columns)
    return _indexed_on_postgresql(table, "run_id")


loads = Table(
    "loads",
    metadata,
    _id("load_id"),
    _required("action", String),
    _required("loaded_at", DateTime),
    _required("loaded_by", String),
    Column("reason", String),
    _required("release", String),
)

files = Table(
    "files",
    metadata,
    _id("file_id"),
    _required("load_id", BigInteger, ForeignKey("loads.load_id")),
    _required("name", String),
    Column("sheet", String),
    Column("sha256", String),
    _required("options", String),
)

INPUTS = {name: _input_table(kind) for name, kind in KINDS.items()}

runs = Table(
    "runs",
    metadata,
    _id("run_id"),
    _required("stock", String),
    _required("assessment_year", Integer),
    _required("version", Integer),
    _required("seed", BigInteger),
    Column("as_of", DateTime),
    _required("created_at", DateTime),
    _required("created_by", String),
    _required("software", String),
    Column("recommended_method", String),
    _required("recommendation_reason", String),
    _required("recommendation_reason_es", String),
    _required("determination", String),
    Column("determination_method", String),
    _required("determination_reason", String),
    _required("determination_reason_es", String),
    Column("dissenting_methods", String),
    _required("inputs_sha256", String),
    _required("results_sha256", String),
    Column("recommendation_reason_source", String),
    Column("determination_reason_source", String),
    Column("advice_revision", Integer),
    UniqueConstraint("stock", "assessment_year", "version"),
)

run_inputs = _run_part("run_inputs", _required("kind", String), _required("row_id", BigInteger))

run_methods = _run_part(
    "run_methods",
    _required("method", String),
    _required("status", String),
    _required("title", String),
    _required("title_es", String),
    Column("title_source", String),
    Column("revision", Integer),
)

run_parameters = _run_part(
    "run_parameters",
    _required("method", String),
    _required("parameter", String),
    _required("value", String),
    _required("source", String),
    Column("derived", String),
)

run_messages = _run_part(
    "run_messages",
    _required("method", String),
    _required("kind", String),
    _required("code", String),
    _required("text", String),
    _required("text_es", String),
    Column("text_source", String),
)

run_results = _run_part(
    "run_results",
    _required("method", String),
    _required("part", String),
    _required("quantity", String),
    Column("value", Double),
    Column("lower", Double),
    Column("upper", Double),
    Column("text", String),
    Column("year", Integer),
    Column("dimensions", String),
)

run_events = Table(
    "run_events",
    metadata,
    _id("event_id"),
    _required("run_id", BigInteger, ForeignKey("runs.run_id")),
    _required("action", String),
    _required("made_at", DateTime),
    _required("made_by", String),
    Column("reason", String),
)

reports = Table(
    "reports",
    metadata,
    _id("report_id"),
    _required("issued_at", DateTime),
    _required("issued_by", String),
    _required("file", String),
    _required("sha256", String),
    _required("assessment_year", Integer),
    _required("style", String),
    _required("lang", String),
    _required("draft", Boolean),
    _required("options", String),
    _required("narratives", String),
    _required("software", String),
)

report_runs = Table(
    "report_runs",
    metadata,
    Column("report_id", BigInteger, ForeignKey("reports.report_id"), primary_key=True, autoincrement=False),
    Column("run_id", BigInteger, ForeignKey("runs.run_id"), primary_key=True, autoincrement=False),
)

comparisons = Table(
    "comparisons",
    metadata,
    _id("comparison_id"),
    _required("run_id", BigInteger),
    _required("before_run_id", BigInteger),
    _required("limit_changes", String),
)

chain = Table(
    "chain",
    metadata,
    _id("link_id"),
    _required("write_id", BigInteger),
    _required("action", String),
    _required("subject", String),
    Column("run_id", BigInteger),
    Column("first_key", BigInteger),
    Column("last_key", BigInteger),
    Column("row_count", BigInteger),
    Column("column_names", String),
    Column("sha256", String),
    _required("digest", String),
)
