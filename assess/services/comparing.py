"""Why a limit changed: go from one run to the other a cause at a time, recomputing at each step."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from assess.errors import AssessError
from assess.methods.engine.plan import obstacles
from assess.records.comparisons import Cause, Comparison, LimitChange, ParameterChange, Step
from assess.records.inputs import Row
from assess.records.kinds import kind_of
from assess.records.loading import RowChange
from assess.records.runs import MethodRun, Run
from assess.records.stock_data import StockData
from assess.services import provenance
from assess.services.computing import Job, compute, job_of
from assess.services.record import RunReference, find_run, read_intact
from assess.store import history
from assess.store.database import Database

LIMITS = ("sml", "pbr")
# Settings act through the parameters, and the others are only shown beside the results.
_NOT_DATA = ("settings", "limits", "published")

Limits = Mapping[tuple[str, str], float | None]
Issued = Mapping[tuple[int, int], tuple[LimitChange, ...]]


def diff(database: Database, before: RunReference, after: RunReference) -> Comparison:
    with database.reading() as connection:
        pair = read_intact(connection, [find_run(connection, run) for run in (before, after)])
        issued = history.issued_changes(connection, [pair[1].run_id])
    return compare(pair[0], pair[1], issued)


def compare(before: Run, after: Run, issued: Issued) -> Comparison:
    """Once a report has given the steps between two runs, they are never worked out again."""
    if before.stock != after.stock:
        raise AssessError(f"Compare runs of one stock: these are of {before.stock} and {after.stock}.")
    rows, parameters = _row_changes(before.data, after.data), _parameter_changes(before, after)
    limits = issued.get((before.run_id, after.run_id))
    if limits is None:
        first, last = _limits(before.methods), _limits(after.methods)
        stages = list(_stages(before, after, rows))
        path = _path(before, after, stages) if first != last or rows or parameters else []
        limits = tuple(
            LimitChange(*key, first.get(key), last.get(key), _steps(key, before, after, path))
            for key in {**last, **first}
        )
    return Comparison(before, after, rows, parameters, limits)


def _by_key(data: StockData) -> dict[tuple[Any, ...], Row]:
    return {(kind_of(row).name, *kind_of(row).key_of(row)): row for row in data.rows()}


def _row_changes(before: StockData, after: StockData) -> tuple[RowChange, ...]:
    def content(row: Row | None) -> Row | None:
        return row and replace(row, row_id=0, file_id=0)

    old, new = _by_key(before), _by_key(after)
    pairs = ((key[0], old.get(key), new.get(key)) for key in {**new, **old})
    return tuple(
        RowChange(kind, was, now) for kind, was, now in pairs if was != now and content(was) != content(now)
    )


def _parameter_changes(before: Run, after: Run) -> tuple[ParameterChange, ...]:
    return tuple(
        ParameterChange(f"{method}.{name}", old.value, new.value)
        for method in before.methods
        if method in after.methods
        for name, old in before.methods[method].parameters.items()
        if (new := after.methods[method].parameters.get(name)) and new.value != old.value
    )


def _limits(methods: Mapping[str, MethodRun]) -> Limits:
    headlines = ((name, method.headline(quantity)) for name, method in methods.items() for quantity in LIMITS)
    return {(name, row.quantity): row.value for name, row in headlines if row}


def _stages(before: Run, after: Run, rows: Sequence[RowChange]) -> Iterator[tuple[Cause, Job]]:
    """Each cause that applies, with the job as it stands once it and the earlier ones are applied."""
    job, goal = (_only(job_of(run), _limiting(before, after)) for run in (before, after))
    data = [change for change in rows if change.kind not in _NOT_DATA]
    added = [change.after for change in data if change.before is None and change.after]
    if before.year != after.year:
        job = replace(job, year=after.year)
        yield "assessment year", job
    if added:
        job = replace(job, data=StockData.from_rows([*before.data.rows(), *added]))
        yield "new data", job
    in_year = set(job.data.until(after.year).rows())
    if any(change.before in in_year for change in data if change.before):
        job = replace(job, data=after.data)
        yield "revised data", job
    if _values(job) != _values(goal):
        job = replace(job, plan=goal.plan)
        yield "settings", job
    if before.seed != after.seed:
        yield "seed", replace(job, seed=after.seed)


def _limiting(*runs: Run) -> set[str]:
    """The methods that gave a limit in any of the runs."""
    return {method for run in runs for method, _ in _limits(run.methods)}


def _only(job: Job, methods: set[str]) -> Job:
    return replace(job, plan={name: parameters for name, parameters in job.plan.items() if name in methods})


def _values(job: Job) -> dict[str, dict[str, Any]]:
    return {
        method: {name: p.value for name, p in parameters.items()} for method, parameters in job.plan.items()
    }


def _path(before: Run, after: Run, stages: Sequence[tuple[Cause, Job]]) -> list[tuple[Cause, Limits]]:
    """The limits after each cause. It ends at the later run's stored limits, so the steps add up."""
    end = _limits(after.methods)
    if not stages:
        return [("software", end)]
    same_software = before.software == after.software
    if same_software and (len(stages) == 1 or after.software == provenance.software()):
        return [*((cause, _limits(compute(job))) for cause, job in stages[:-1]), (stages[-1][0], end)]
    # Today's software computes the steps, so what it changes in either run is set apart.
    start = _only(job_of(before), _limiting(before, after))
    every: list[tuple[Cause, Job]] = [("software", start), *stages]
    return [*((cause, _limits(compute(job))) for cause, job in every), ("software", end)]


def _steps(
    key: tuple[str, str], before: Run, after: Run, path: Sequence[tuple[Cause, Limits]]
) -> tuple[Step, ...]:
    start, stops = _limits(before.methods).get(key), [(cause, limits.get(key)) for cause, limits in path]
    if len(stops) > 1 and not _separable(key[0], before, after, start, stops):
        in_both = key[0] in before.methods and key[0] in after.methods
        stops = [("combined" if in_both else "settings", stops[-1][1])]
    # A model cannot reach a later year without that year's kills, so there the two causes are one step.
    for at, (stop, following) in enumerate(pairwise(stops)):
        if stop == ("assessment year", None) and following[0] == "new data" and following[1] is not None:
            del stops[at]
            break
    values = [start, *(value for _, value in stops)]
    steps = (Step(cause, *pair) for (cause, _), pair in zip(stops, pairwise(values), strict=True))
    return tuple(step for step in steps if step.before != step.after)


def _separable(
    method: str, before: Run, after: Run, start: float | None, stops: Sequence[tuple[Cause, float | None]]
) -> bool:
    """Whether today's software can share out a change that other software computed."""
    if any(method in obstacles(job_of(run).plan) for run in (before, after)):
        return False
    if stops[0][0] != "software":
        return True
    if before.software == after.software:
        return stops[0][1] == start and stops[-2][1] == stops[-1][1]
    # A limit that today's software gives at no step has lost its name.
    return any(value is not None for _, value in stops[:-1])
