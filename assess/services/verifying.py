"""Repeating stored runs from their own inputs, parameters and seed."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Literal

from assess.methods.advice import advise
from assess.records.runs import MethodRun, Result, Run
from assess.services import provenance
from assess.services.computing import compute_all, job_of
from assess.services.record import RunReference, find_run
from assess.store import history, runs
from assess.store.database import Database

# The sampler works in single precision, and processors differ in its last digit. Edits are found by hash.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9
_RUNS_AT_ONCE = 50


@dataclass(frozen=True)
class Verification:
    """The verdicts:

    verified: the record is intact, and recomputing gives the same results.
    edited: the run's inputs or results are not those that were written.
    drifted: the record is intact, but other software versions give other results.
    unrepeatable: the same software versions give other results.
    """

    run_id: int
    verdict: Literal["verified", "edited", "drifted", "unrepeatable"]
    details: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.verdict == "verified"


def verify(database: Database, reference: RunReference | None, jobs: int = 1) -> Iterator[Verification]:
    """Verify one run, or all of them. Ids have no gaps, so a run that was deleted shows."""
    with database.reading() as connection:
        ids = (
            range(1, history.last_run_id(connection) + 1)
            if reference is None
            else [find_run(connection, reference)]
        )
    for start in range(0, len(ids), _RUNS_AT_ONCE):
        read = [_read_intact(database, run_id) for run_id in ids[start : start + _RUNS_AT_ONCE]]
        recomputed = compute_all([job_of(run) for run in read if isinstance(run, Run)], jobs)
        yield from (_judge(run, next(recomputed)) if isinstance(run, Run) else run for run in read)


def _read_intact(database: Database, run_id: int) -> Run | Verification:
    with database.reading() as connection:
        if not history.run_exists(connection, run_id):
            return Verification(run_id, "edited", ("The run has been deleted from the store.",))
        try:
            run = runs.read_run(connection, run_id)
        except runs.DamagedRunError as error:
            return Verification(run_id, "edited", (str(error),))
        edited = runs.edited_parts(connection, run)
    details = tuple(f"Its {part} were edited outside assess: their hash differs." for part in edited)
    return Verification(run_id, "edited", details) if edited else run


def _judge(run: Run, recomputed: Mapping[str, MethodRun]) -> Verification:
    differences = [
        line for name, stored in run.methods.items() for line in _differences(stored, recomputed[name])
    ]
    advice = advise(run.data, recomputed, run.year)
    for name in ("recommended_method", "determination"):
        if getattr(advice, name) != getattr(run.advice, name):
            differences.append(f"{name} was {getattr(run.advice, name)}, and is now {getattr(advice, name)}")
    if not differences:
        return Verification(run.run_id, "verified")
    differences.append(_limits_line(run, recomputed))
    now = provenance.software()
    moved = [
        f"{name} {then} -> {now.get(name)}" for name, then in run.software.items() if now.get(name) != then
    ]
    if moved:
        cause = f"The record is intact, but the software or machine has changed: {', '.join(moved)}."
        return Verification(run.run_id, "drifted", (cause, *differences))
    cause = "The software is the same. The processor may differ, or the run and its hash were edited."
    return Verification(run.run_id, "unrepeatable", (cause, *differences))


def _limits_line(run: Run, recomputed: Mapping[str, MethodRun]) -> str:
    """What a reader most wants to know of a difference."""
    pairs = {
        name: (method.values.get("sml"), recomputed[name].values.get("sml"))
        for name, method in run.methods.items()
    }
    moved = [f"{name} {then} -> {now}" for name, (then, now) in pairs.items() if then != now]
    return f"SML options that differ: {', '.join(moved)}." if moved else "Every SML option is the same."


def _differences(stored: MethodRun, now: MethodRun) -> Iterator[str]:
    if stored.status != now.status:
        yield f"{stored.method} was {stored.status}, and is now {now.status}"
        return
    # A later release may add quantities; that is no drift.
    quantities = {(row.part, row.quantity) for row in stored.results}
    again = [row for row in now.results if (row.part, row.quantity) in quantities]
    differing = [pair for pair in zip_longest(stored.results, again) if not _same(*pair)]
    if differing:
        old, new = next((pair for pair in differing if pair[0] and pair[0].part == "summary"), differing[0])
        first = f"{(old or new).quantity} was {old and old.plain}, and is now {new and new.plain}"
        yield f"{stored.method}: {len(differing):,} of {len(stored.results):,} results differ; {first}"


def _same(old: Result | None, new: Result | None) -> bool:
    if old is None or new is None or old.dimensions.keys() != new.dimensions.keys():
        return False
    labels = [replace(row, value=None, lower=None, upper=None, dimensions={}) for row in (old, new)]
    return labels[0] == labels[1] and all(map(_close, _measures(old), _measures(new)))


def _measures(row: Result) -> Sequence[float | str | None]:
    return row.value, row.lower, row.upper, *(row.dimensions[name] for name in sorted(row.dimensions))


def _close(old: float | str | None, new: float | str | None) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return old == new
