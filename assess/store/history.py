"""Which runs there are, where each stands, and the reports issued from them."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, column, select, table, union

from assess.records.comparisons import Comparison, LimitChange, Step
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


def standings(connection: Connection, stocks: Collection[str]) -> dict[int, Standing]:
    # Naming the stocks keeps the view from ranking every run in the store.
    query = select(_HISTORY.c.run_id, _HISTORY.c.standing).where(_HISTORY.c.stock.in_(stocks))
    return {row.run_id: row.standing for row in connection.execute(query).all()}


def events(connection: Connection, runs: Collection[int]) -> Mapping[int, list[RunEvent]]:
    log, by_run = schema.run_events, defaultdict(list)
    for row in connection.execute(select(log).where(log.c.run_id.in_(runs)).order_by(log.c.event_id)).all():
        event = RunEvent(row.run_id, row.action, from_store(row.made_at), row.made_by, row.reason)
        by_run[row.run_id].append(event)
    return by_run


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
        "file": bulk.storable(file),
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
    _keep_comparisons(connection, content.comparisons.values())
    return report_id


def issued_changes(
    connection: Connection, runs: Collection[int]
) -> dict[tuple[int, int], tuple[LimitChange, ...]]:
    """How each limit's change was first reported, by the ids of the earlier and the later run."""
    kept = schema.comparisons.c
    query = select(kept.before_run_id, kept.run_id, kept.limit_changes).where(kept.run_id.in_(runs))
    return {
        (before, after): tuple(
            LimitChange(**limit | {"steps": tuple(Step(**step) for step in limit["steps"])})
            for limit in json.loads(written)
        )
        for before, after, written in connection.execute(query).all()
    }


def _keep_comparisons(connection: Connection, compared: Iterable[Comparison]) -> None:
    by_pair = {(own.before.run_id, own.after.run_id): own.limits for own in compared}
    kept = issued_changes(connection, [after for _, after in by_pair])
    rows = (
        (after, before, json.dumps(list(map(asdict, limits))))
        for (before, after), limits in by_pair.items()
        if (before, after) not in kept
    )
    numbered = enumerate(rows, bulk.next_id(connection, schema.comparisons.c.comparison_id))
    bulk.append_rows(connection, schema.comparisons, [(at, *row) for at, row in numbered])


def run_ids(connection: Connection) -> list[int]:
    """Every run that the store has a trace of. Ids have no gaps, so the one before each is such a trace."""
    traces = union(*(select(part.c.run_id) for part in (schema.runs, schema.run_methods, schema.chain)))
    ids = {run_id for run_id in connection.scalars(traces).all() if run_id is not None}
    return sorted(ids | {run_id - 1 for run_id in ids if run_id > 1})
