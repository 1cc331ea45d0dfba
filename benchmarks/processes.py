"""Timing whole commands."""

import os
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

ASSESS = (sys.executable, "-m", "assess")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost(*command: object) -> Cost:
    """Wall time and peak resident memory."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    elapsed = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise RuntimeError(f"{command} failed")
    return Cost(elapsed, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def side_by_side(*commands: tuple[object, ...], repeats: int = 7) -> list[Cost]:
    """Median costs. The commands take turns, so that a busy spell falls on them all."""
    rounds = [[cost(*command) for command in commands] for _ in range(repeats + 1)][1:]
    return [
        Cost(statistics.median(one.seconds for one in own), max(one.megabytes for one in own))
        for own in zip(*rounds, strict=True)
    ]
