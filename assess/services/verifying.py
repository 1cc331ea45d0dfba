"""Checking the record against its chain, and repeating runs from their own inputs, parameters and seed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from assess.errors import AssessError, StoreError
from assess.records.runs import MethodRun, Run
from assess.services import provenance
from assess.services.computing import compute_all, job_of
from assess.services.differences import differences, limits_line
from assess.services.record import RunReference, find_run
from assess.store import audit, chain, history, revisions, runs
from assess.store.database import Database

_RUNS_AT_ONCE = 200
_SHORTEST_HEAD = 16


@dataclass(frozen=True)
class Verification:
    """The verdicts:

    verified: the record is intact, and recomputing gives the same results.
    corrected: the record is intact, and corrections made since explain every difference.
    edited: the run, or the record that holds it, is not what was written.
    drifted: the record is intact, but other software versions give other results.
    unrepeatable: the same software versions give other results.

    `record` lists the edits that are not in any one run's own rows. Run 0 stands for the record itself.
    """

    run_id: int
    verdict: Literal["verified", "corrected", "edited", "drifted", "unrepeatable"]
    details: tuple[str, ...] = ()
    record: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return self.verdict in ("verified", "corrected")


def verify(database: Database, reference: RunReference, head: str | None = None) -> Verification:
    with database.reading() as connection:
        run_id = find_run(connection, reference)
    # A head vouches for every run, so none is passed over.
    _, faults = _audit(database, head, None if head else [run_id])
    record = tuple(fault.text for fault in faults if fault.run_id != run_id)
    [verdict] = _verify_runs(database, [run_id], faults, 1)
    if verdict.verdict == "edited" or not record:
        return replace(verdict, record=record)
    return Verification(run_id, "edited", ("Its own rows are intact, but the record is not.",), record)


def verify_all(database: Database, jobs: int = 1, head: str | None = None) -> Iterator[Verification]:
    """Edits to the rest of the record come with each edited run, or else last, as a verdict on run 0."""
    ids, faults = _audit(database, head, None)
    known, told = set(ids), False
    record = tuple(fault.text for fault in faults if fault.run_id not in known)
    for start in range(0, len(ids), _RUNS_AT_ONCE):
        for verdict in _verify_runs(database, ids[start : start + _RUNS_AT_ONCE], faults, jobs):
            told |= verdict.verdict == "edited"
            yield replace(verdict, record=record) if verdict.verdict == "edited" else verdict
    if record and not told:
        yield Verification(0, "edited", record, record)


def _audit(
    database: Database, head: str | None, only: Sequence[int] | None
) -> tuple[list[int], list[audit.Fault]]:
    """The ids of the runs, and the faults."""
    digest, label = None if head is None else _digest(head), database.location.label
    with database.snapshot() as connection:
        revisions.require_current(revisions.driver_of(connection), label)
        try:
            faults = audit.faults(connection, revisions.known_revisions()[-1], label, only)
        except audit.DamagedStoreError as error:
            return [], list(map(audit.Fault, error.faults))
        if digest and not chain.holds(connection, digest):
            lost = "writes were removed or rewritten, or it is the head of another store or of a later copy"
            faults.append(audit.Fault(f"The chain does not hold {digest}: {lost}."))
        return history.run_ids(connection), faults


def _digest(written: str) -> str:
    """A digest copied from a page may be broken across lines."""
    digest = "".join(written.split()).lower()
    if not re.fullmatch(f"[0-9a-f]{{{_SHORTEST_HEAD},64}}", digest):
        raise AssessError(
            f"--head takes the digest in a report or export, or at least its first {_SHORTEST_HEAD} "
            f"characters, not '{written}'."
        )
    return digest


def _verify_runs(
    database: Database, ids: Sequence[int], faults: Sequence[audit.Fault], jobs: int
) -> Iterator[Verification]:
    try:
        with database.reading() as connection:
            readings = runs.read_runs(connection, ids)
    except StoreError:
        if all(fault.run_id for fault in faults):
            raise
        return (Verification(run_id, "edited", ("The run cannot be read.",)) for run_id in ids)
    read = [_intact(run_id, readings.get(run_id), faults) for run_id in ids]
    recomputed = compute_all([job_of(run) for run in read if isinstance(run, Run)], jobs)
    return (_judge(run, next(recomputed)) if isinstance(run, Run) else run for run in read)


def _intact(run_id: int, reading: runs.Reading | None, faults: Sequence[audit.Fault]) -> Run | Verification:
    if reading is None:
        return Verification(run_id, "edited", ("The run has been deleted from the store.",))
    try:
        edited = [
            f"Its {part} were edited outside assess: their hash differs." for part in reading.edited_parts()
        ]
    except runs.DamagedRunError as error:
        edited = [str(error)]
    edited = edited or [fault.text for fault in faults if fault.run_id == run_id]
    return Verification(run_id, "edited", tuple(edited)) if edited else reading.require()


def _judge(run: Run, recomputed: Mapping[str, MethodRun]) -> Verification:
    found = differences(run, recomputed)
    if not found:
        return Verification(run.run_id, "verified")
    corrections = dict.fromkeys(correction for own in found for correction in own.corrections)
    lines = (
        *(f"{name} has been corrected since, for this reason: {reason}" for name, reason in corrections),
        *(
            own.text + " (no correction explains this)" * (bool(corrections) and not own.corrections)
            for own in found
        ),
        limits_line(run, recomputed),
    )
    if all(own.corrections for own in found):
        return Verification(run.run_id, "corrected", lines)
    now = provenance.software()
    moved = [
        f"{name} {then} -> {now.get(name)}" for name, then in run.software.items() if now.get(name) != then
    ]
    if moved or recomputed.keys() != run.methods.keys():
        changed = ", ".join(moved) or "its methods"
        cause = f"The record is intact, but the software or machine has changed: {changed}."
        return Verification(run.run_id, "drifted", (cause, *lines))
    cause = "The software is the same. The processor may differ, or the run and its hashes were edited."
    return Verification(run.run_id, "unrepeatable", (cause, *lines))
