"""Timing and reporting, shared by the benchmarks."""

import statistics
import time
from collections.abc import Callable


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(label: str, value: float, *, at_least: float | None = None, at_most: float | None = None) -> bool:
    """Print a figure beside its target, and return whether the target is met."""
    met = (at_least is None or value >= at_least) and (at_most is None or value <= at_most)
    bounds = (("at least", at_least), ("at most", at_most))
    target = " and ".join(f"{words} {bound:,g}" for words, bound in bounds if bound is not None)
    print(f"{label}: {value:,.2f} (target: {target}) {'met' if met else 'MISSED'}", flush=True)
    return met
