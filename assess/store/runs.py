"""Writing a run, once, and reading it back whole."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace
from functools import cache
from typing import Any

from sqlalchemy import Connection, Table, func, select

from assess.errors import StoreError
from assess.language.stored import StoredText, stored
from assess.language.text import Text
from assess.records.kinds import KINDS, kind_of
from assess.records.runs import Advice, Message, MethodRun, ParameterValue, Result, Run
from assess.records.stock_data import StockData
from assess.store import bulk, history, input_rows, schema
from assess.store.digests import inputs_digest, results_digest, to_json
from assess.store.times import from_store, to_store


class DamagedRunError(StoreError):
    """A run's rows have been edited so far that it cannot be read."""


def add_run(connection: Connection, run: Run) -> Run:
    """Give the run its id and version, and store it."""
    runs = schema.runs
    same_year = select(func.max(runs.c.version)).where(
        runs.c.stock == run.stock, runs.c.assessment_year == run.year
    )
    run_id = bulk.next_id(connection, runs.c.run_id)
    run = replace(run, run_id=run_id, version=(connection.scalar(same_year) or 0) + 1)
    connection.execute(runs.insert().values(_header(run)))
    for table, rows in _parts(run).items():
        bulk.append_rows(connection, table, [(run_id, at, *row) for at, row in enumerate(rows)])
    return run


def _header(run: Run) -> dict[str, Any]:
    advice = run.advice
    return {
        "run_id": run.run_id,
        "stock": run.stock,
        "assessment_year": run.year,
        "version": run.version,
        "seed": run.seed,
        "as_of": run.as_of and to_store(run.as_of),
        "created_at": to_store(run.created_at),
        "created_by": run.created_by,
        "software": to_json(dict(run.software)),
        "recommended_method": advice.recommended_method,
        **_text_columns("recommendation_reason", advice.recommendation_reason),
        "determination": advice.determination,
        "determination_method": advice.determination_method,
        **_text_columns("determination_reason", advice.determination_reason),
        "dissenting_methods": ", ".join(advice.dissenting) or None,
        "inputs_sha256": inputs_digest(run.data),
        "results_sha256": results_digest(run),
    }


def _kept(text: Text) -> tuple[Any, ...]:
    return astuple(stored(text))


def _text_columns(name: str, text: Text) -> dict[str, Any]:
    return dict(zip((name, f"{name}_es", f"{name}_source"), _kept(text), strict=True))


def _parts(run: Run) -> dict[Table, Iterable[tuple[Any, ...]]]:
    methods = run.methods.values()
    return {
        schema.run_inputs: ((kind_of(row).name, row.row_id) for row in run.data.rows()),
        schema.run_methods: ((m.method, m.status, *_kept(m.title)) for m in methods),
        schema.run_parameters: (
            (m.method, name, to_json(p.value), p.source, None if p.derived is None else to_json(p.derived))
            for m in methods
            for name, p in m.parameters.items()
        ),
        schema.run_messages: (
            (m.method, note.kind, note.code, *_kept(note.text)) for m in methods for note in m.messages
        ),
        schema.run_results: (
            (m.method, r.part, r.quantity, r.value, r.lower, r.upper, r.text, r.year, _dimensions(r))
            for m in methods
            for r in m.results
        ),
    }


def _dimensions(result: Result) -> str | None:
    return json.dumps(result.dimensions, ensure_ascii=False) if result.dimensions else None


def read_run(connection: Connection, run_id: int) -> Run:
    header = connection.execute(select(schema.runs).where(schema.runs.c.run_id == run_id)).one()
    try:
        return Run(
            run_id=run_id,
            stock=header.stock,
            year=header.assessment_year,
            version=header.version,
            seed=header.seed,
            data=_read_inputs(connection, run_id),
            methods=_read_methods(connection, run_id),
            advice=_advice(header),
            software=json.loads(header.software),
            created_at=from_store(header.created_at),
            created_by=header.created_by,
            as_of=header.as_of and from_store(header.as_of),
            standing=history.standing(connection, run_id, header.stock),
            events=history.events(connection, run_id),
        )
    except (KeyError, ValueError):
        raise DamagedRunError(
            f"Run {run_id} cannot be read: its rows were edited or removed outside assess. "
            "Restore the store from an export."
        ) from None


def edited_parts(connection: Connection, run: Run) -> list[str]:
    """Which of `inputs` and `results`, as read, differ from what was written."""
    runs = schema.runs
    sealed = connection.execute(
        select(runs.c.inputs_sha256, runs.c.results_sha256).where(runs.c.run_id == run.run_id)
    ).one()
    found = {"inputs": inputs_digest(run.data), "results": results_digest(run)}
    return [part for (part, digest), seal in zip(found.items(), sealed, strict=True) if digest != seal]


def _advice(header: Any) -> Advice:
    return Advice(
        header.recommended_method,
        StoredText(
            header.recommendation_reason, header.recommendation_reason_es, header.recommendation_reason_source
        ),
        header.determination,
        header.determination_method,
        StoredText(
            header.determination_reason, header.determination_reason_es, header.determination_reason_source
        ),
        tuple(header.dissenting_methods.split(", ")) if header.dissenting_methods else (),
    )


def _read_part(connection: Connection, table: Table, run_id: int) -> Sequence[Any]:
    query = select(*list(table.c)[2:]).where(table.c.run_id == run_id).order_by(table.c.ordinal)
    return connection.execute(query).all()


def _read_inputs(connection: Connection, run_id: int) -> StockData:
    ids: dict[str, set[int]] = defaultdict(set)
    for name, row_id in _read_part(connection, schema.run_inputs, run_id):
        ids[name].add(row_id)
    links, rows = schema.run_inputs, []
    for name, wanted in ids.items():
        row_id = schema.INPUTS[name].c.row_id
        linked = select(links.c.row_id).where(links.c.run_id == run_id, links.c.kind == name)
        query = input_rows.select_rows(KINDS[name]).where(row_id.between(min(wanted), max(wanted)))
        unbroken = max(wanted) - min(wanted) + 1 == len(wanted)
        rows += input_rows.fetch_rows(
            connection, KINDS[name], query if unbroken else query.where(row_id.in_(linked))
        )
    return StockData.from_rows(rows)


def _read_methods(connection: Connection, run_id: int) -> dict[str, MethodRun]:
    parameters: dict[str, dict[str, ParameterValue]] = defaultdict(dict)
    messages: dict[str, list[Message]] = defaultdict(list)
    results: dict[str, list[Result]] = defaultdict(list)
    dimensions = cache(lambda written: json.loads(written or "{}"))
    for method, name, value, source, derived in _read_part(connection, schema.run_parameters, run_id):
        parameters[method][name] = ParameterValue(_value(value), source, _value(derived))
    for method, kind, code, *texts in _read_part(connection, schema.run_messages, run_id):
        messages[method].append(Message(kind, code, StoredText(*texts)))
    for method, *fields, at in _read_part(connection, schema.run_results, run_id):
        results[method].append(Result(*fields, dimensions=dimensions(at)))  # type: ignore[misc]
    return {
        name: MethodRun(
            name, StoredText(*titles), status, parameters[name], tuple(messages[name]), tuple(results[name])
        )
        for name, status, *titles in _read_part(connection, schema.run_methods, run_id)
    }


def _value(written: str | None) -> Any:
    value = json.loads(written or "null")
    return tuple(value) if isinstance(value, list) else value
