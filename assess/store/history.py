"""Which runs there are, where each stands, and the reports issued from them."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, column, select, table

from assess.records.reports import ReportContent, ReportOptions
from assess.records.runs import RunEvent, RunListing, Standing
from assess.store import bulk, schema
from assess.store.times import from_store, to_store

_LISTED = (
    "run_id stock assessment_year version standing is_current simulated created_at created_by "
    "recommended_method determination"
)
_HISTORY = table("run_history", *map(column, _LISTED.split()))


def list_runs(connection: Connection, stock: str | None = None, year: int | None = None) -> list[RunListing]:
    wanted = {"stock": stock, "assessment_year": year}
    conditions = (_HISTORY.c[name] == value for name, value in wanted.items() if value is not None)
    rows = connection.execute(select(_HISTORY).where(*conditions).order_by(_HISTORY.c.run_id)).all()
    return [RunListing(*row[:7], from_store(row.created_at), *row[8:]) for row in rows]  # type: ignore[call-arg]


def run_exists(connection: Connection, run_id: int) -> bool:
    ids = schema.runs.c.run_id
    return run_id < 2**62 and connection.scalar(select(ids).where(ids == run_id)) is not None


def standing(connection: Connection, run_id: int, stock: str) -> Standing:
    # Naming the stock keeps the view from ranking every run in the store.
    query = select(_HISTORY.c.standing).where(_HISTORY.c.stock == stock, _HISTORY.c.run_id == run_id)
    return connection.execute(query).scalar_one()


def events(connection: Connection, run_id: int) -> tuple[RunEvent, ...]:
    log = schema.run_events
    rows = connection.execute(select(log).where(log.c.run_id == run_id).order_by(log.c.event_id)).all()
    return tuple(
        RunEvent(run_id, row.action, from_store(row.made_at), row.made_by, row.reason) for row in rows
    )


def add_event(connection: Connection, event: RunEvent) -> None:
    event_id = bulk.next_id(connection, schema.run_events.c.event_id)
    values = asdict(event) | {"event_id": event_id, "made_at": to_store(event.made_at)}
    connection.execute(schema.run_events.insert().values(values))


def add_report(
    connection: Connection,
    content: ReportContent,
    options: ReportOptions,
    *,
    file: str,
    sha256: str,
    draft: bool,
    at: datetime,
    by: str,
    software: Mapping[str, str],
) -> int:
    report_id = bulk.next_id(connection, schema.reports.c.report_id)
    values: dict[str, Any] = {
        "report_id": report_id,
        "issued_at": to_store(at),
        "issued_by": by,
        "file": file,
        "sha256": sha256,
        "assessment_year": content.year,
        "style": options.style,
        "lang": options.lang,
        "draft": draft,
        "options": json.dumps(asdict(options), default=str),
        "narratives": json.dumps([narrative.row_id for narrative in content.narratives]),
        "software": json.dumps(dict(software)),
    }
    connection.execute(schema.reports.insert().values(values))
    bulk.append_rows(connection, schema.report_runs, [(report_id, run.run_id) for run in content.runs])
    return report_id


def last_run_id(connection: Connection) -> int:
    """The highest id that anything in the store refers to."""
    return max(bulk.next_id(connection, part.c.run_id) for part in (schema.runs, schema.run_methods)) - 1
