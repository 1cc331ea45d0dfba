"""Computing many stocks' methods, on several cores where asked. The results do not depend on how many."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass

from assess.errors import AssessError
from assess.methods.engine.plan import Plan, run_plan
from assess.records.runs import MethodRun, Run
from assess.records.stock_data import StockData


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
    return run_plan(job.data, job.year, job.plan, job.seed)


def compute_all(jobs: Sequence[Job], processes: int) -> Iterator[dict[str, MethodRun]]:
    """The results in the order of the jobs."""
    processes = min(processes, len(jobs))
    if processes <= 1:
        yield from map(compute, jobs)
        return
    # Forking a process that has DuckDB's threads can deadlock.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent)
    try:
        yield from pool.map(compute, jobs)
    except BrokenProcessPool:
        raise AssessError("A worker process died, perhaps for lack of memory. Try `--jobs 1`.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()
