"""Computing many stocks' methods, on several cores where asked. The results do not depend on how many."""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass, replace

from assess.errors import AssessError
from assess.methods import advice
from assess.methods.engine.plan import Plan, obstacles, run_plan
from assess.records.runs import Advice, MethodRun, Run
from assess.records.stock_data import StockData

# About the seconds that a worker takes to start.
WORKERS_PAY_AFTER = 1.0


@dataclass(frozen=True)
class Job:
    data: StockData
    year: int
    plan: Plan
    seed: int


def job_of(run: Run) -> Job:
    return Job(
        run.data, run.year, {name: method.parameters for name, method in run.methods.items()}, run.seed
    )


def compute(job: Job) -> dict[str, MethodRun]:
    """A method that this release cannot run as planned is left out."""
    lost = obstacles(job.plan)
    plan = {name: parameters for name, parameters in job.plan.items() if name not in lost}
    return run_plan(job.data, job.year, plan, job.seed)


def advice_on(data: StockData, methods: Mapping[str, MethodRun], year: int) -> Advice:
    return replace(advice.advise(data, methods, year), revision=1 + len(advice.CORRECTIONS))


def compute_all(jobs: Sequence[Job], processes: int) -> Iterator[dict[str, MethodRun]]:
    """The results in the order of the jobs. Workers start only if the jobs prove slow."""
    started = time.process_time()
    for done, job in enumerate(jobs):
        spent, left = time.process_time() - started, len(jobs) - done
        if min(processes, left) > 1 and spent * min(1, left / max(done, 1)) >= WORKERS_PAY_AFTER:
            yield from _in_workers(jobs[done:], min(processes, left))
            return
        yield compute(job)


def _in_workers(jobs: Sequence[Job], processes: int) -> Iterator[dict[str, MethodRun]]:
    # Forking a process that has DuckDB's threads can deadlock.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent)
    try:
        # Workers inherit the mask, so a Ctrl-C waits until they can end quietly.
        _mask_interrupts(True)
        try:
            results = pool.map(compute, jobs)
        finally:
            _mask_interrupts(False)
        yield from results
    except BrokenProcessPool:
        raise AssessError("A worker process died, perhaps for lack of memory. Try `--jobs 1`.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _mask_interrupts(masked: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if masked else signal.SIG_UNBLOCK, [signal.SIGINT])


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    _mask_interrupts(False)
    threading.Thread(target=watch, daemon=True).start()
