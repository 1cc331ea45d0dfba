"""Writing a run, once, and reading it back whole."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, bindparam, func, select

from assess.errors import StoreError
from assess.language.stored import StoredText, stored
from assess.language.text import Text
from assess.records.inputs import Row
from assess.records.kinds import KINDS, kind_of
from assess.records.runs import Advice, Message, MethodRun, ParameterValue, Result, Run
from assess.records.stock_data import StockData
from assess.store import bulk, history, input_rows, schema
from assess.store.digests import inputs_digest, results_digest, to_json
from assess.store.times import from_store, to_store


class DamagedRunError(StoreError):
    """A run's rows have been edited so far that it cannot be read."""


def add_runs(connection: Connection, made: Sequence[Run]) -> list[Run]:
    """Give each run its id and version, and store them."""
    runs = schema.runs
    latest = select(runs.c.stock, runs.c.assessment_year, func.max(runs.c.version))
    latest = latest.where(runs.c.stock.in_({run.stock for run in made})).group_by("stock", "assessment_year")
    versions = Counter({(stock, year): version for stock, year, version in connection.execute(latest).all()})
    numbered = []
    for run_id, run in enumerate(made, bulk.next_id(connection, runs.c.run_id)):
        versions[run.stock, run.year] += 1
        numbered.append(replace(run, run_id=run_id, version=versions[run.stock, run.year]))
    headers = list(map(_header, numbered))
    bulk.append(connection, runs, {name: [header[name] for header in headers] for name in headers[0]})
    parts: dict[Table, list[tuple[Any, ...]]] = defaultdict(list)
    for run in numbered:
        for table, rows in _parts(run).items():
            parts[table] += ((run.run_id, at, *row) for at, row in enumerate(rows))
    for table, rows in parts.items():
        bulk.append_rows(connection, table, rows)
    return numbered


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
        "advice_revision": advice.revision,
        "inputs_sha256": inputs_digest(run.data),
        "results_sha256": results_digest(run),
    }


def _kept(text: Text) -> tuple[Any, ...]:
    kept = stored(text)
    return kept.en, kept.es, kept.source


def _text_columns(name: str, text: Text) -> dict[str, Any]:
    return dict(zip((name, f"{name}_es", f"{name}_source"), _kept(text), strict=True))


def _parts(run: Run) -> dict[Table, Iterable[tuple[Any, ...]]]:
    methods = run.methods.values()
    return {
        schema.run_inputs: ((kind_of(row).name, row.row_id) for row in run.data.rows()),
        schema.run_methods: ((m.method, m.status, *_kept(m.title), m.revision) for m in methods),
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


@dataclass(frozen=True)
class Reading:
    """A run as it stands, or None if it cannot be read, with the hashes that it was sealed with."""

    run_id: int
    run: Run | None
    seals: tuple[str, str]

    def require(self) -> Run:
        if self.run is None:
            raise DamagedRunError(
                f"Run {self.run_id} cannot be read: its rows were edited or removed outside assess. "
                "Restore the store from an export."
            )
        return self.run

    def edited_parts(self) -> list[str]:
        """Which of `inputs` and `results` differ from what was written."""
        run = self.require()
        found = {"inputs": inputs_digest(run.data), "results": results_digest(run)}
        return [
            part for (part, digest), seal in zip(found.items(), self.seals, strict=True) if digest != seal
        ]


def read_run(connection: Connection, run_id: int) -> Run:
    return read_runs(connection, [run_id])[run_id].require()


def read_runs(connection: Connection, ids: Collection[int]) -> dict[int, Reading]:
    """Those of the runs that exist. Many take hardly more queries than one."""
    headers = connection.execute(select(schema.runs).where(_among(schema.runs, ids))).all()
    tables = (schema.run_methods, schema.run_parameters, schema.run_messages, schema.run_results)
    parts = [_read_part(connection, table, ids) for table in tables]
    inputs = _read_inputs(connection, ids)
    standings = history.standings(connection, {header.stock for header in headers})
    events = history.events(connection, ids)
    readings = {}
    for header in headers:
        run_id = header.run_id
        try:
            run = Run(
                run_id=run_id,
                stock=header.stock,
                year=header.assessment_year,
                version=header.version,
                seed=header.seed,
                data=StockData.from_rows(inputs[run_id]),
                methods=_methods(*(part[run_id] for part in parts)),
                advice=_advice(header),
                software=dict(json.loads(header.software)),
                created_at=from_store(header.created_at),
                created_by=header.created_by,
                as_of=header.as_of and from_store(header.as_of),
                standing=standings[run_id],
                events=tuple(events[run_id]),
            )
        except (KeyError, ValueError, TypeError):
            run = None
        readings[run_id] = Reading(run_id, run, (header.inputs_sha256, header.results_sha256))
    return readings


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
        header.advice_revision or 1,
    )


def _among(table: Table, ids: Collection[int]) -> ColumnElement[bool]:
    """The range lets DuckDB skip whole blocks."""
    listed: Any = bindparam(None, list(ids), expanding=True, literal_execute=True)
    return table.c.run_id.between(min(ids, default=0), max(ids, default=0)) & table.c.run_id.in_(listed)


def _read_part(connection: Connection, table: Table, ids: Collection[int]) -> Mapping[int, list[Any]]:
    by_run = defaultdict(list)
    query = select(table).where(_among(table, ids)).order_by(table.c.run_id, table.c.ordinal)
    for row in connection.execute(query).all():
        by_run[row[0]].append(row[2:])
    return by_run


def _read_inputs(connection: Connection, ids: Collection[int]) -> Mapping[int, list[Row]]:
    links = schema.run_inputs
    users: dict[str, dict[int, set[int]]] = defaultdict(lambda: defaultdict(set))
    for run_id, own in _read_part(connection, links, ids).items():
        for name, row_id in own:
            users[name][row_id].add(run_id)
    by_run = defaultdict(list)
    for name in users.keys() & KINDS.keys():
        wanted, row_id = users[name], schema.INPUTS[name].c.row_id
        query = input_rows.select_rows(KINDS[name]).where(row_id.between(min(wanted), max(wanted)))
        if max(wanted) - min(wanted) + 1 > len(wanted):
            linked = select(links.c.row_id).where(_among(links, ids), links.c.kind == name)
            query = query.where(row_id.in_(linked))
        for row in input_rows.fetch_rows(connection, KINDS[name], query):
            for run_id in wanted[row.row_id]:
                by_run[run_id].append(row)
    return by_run


def _methods(
    methods: Sequence[Any],
    parameter_rows: Sequence[Any],
    message_rows: Sequence[Any],
    result_rows: Sequence[Any],
) -> dict[str, MethodRun]:
    parameters: dict[str, dict[str, ParameterValue]] = defaultdict(dict)
    messages: dict[str, list[Message]] = defaultdict(list)
    results: dict[str, list[Result]] = defaultdict(list)
    dimensions = cache(lambda written: dict(json.loads(written or "{}")))
    for method, name, value, source, derived in parameter_rows:
        parameters[method][name] = ParameterValue(_value(value), source, _value(derived))
    for method, kind, code, *texts in message_rows:
        messages[method].append(Message(kind, code, StoredText(*texts)))
    for method, *fields, at in result_rows:
        results[method].append(Result(*fields, dimensions=dimensions(at)))  # type: ignore[misc]
    return {
        name: MethodRun(
            name,
            StoredText(*titles),
            status,
            parameters[name],
            tuple(messages[name]),
            tuple(results[name]),
            revision or 1,
        )
        for name, status, *titles, revision in methods
    }


def _value(written: str | None) -> Any:
    value = json.loads(written or "null")
    return tuple(value) if isinstance(value, list) else value
