"""The logistic model against JAGS and NumPyro, and how its time and memory grow.

Times are CPU seconds, in one thread. A peer's includes its warm-up and compilation, and its run is made so
long that those are under a fifth of it. Ours is the whole method, with its diagnostics and stored results.
"""

import os
import resource
import shutil
import statistics
import sys
import tracemalloc
from collections.abc import Callable, Mapping
from functools import partial
from importlib.util import find_spec
from typing import Any, cast

import numpy as np

from assess.methods.engine.method import Context, Findings
from assess.methods.logistic import METHOD
from assess.records.stock_data import StockData
from assess.science.population.arrays import Array
from assess.science.population.logistic import Logistic
from benchmarks.logistic_peers import jags, numpyro_nuts
from benchmarks.stocks import SHARED, eastern_spinner, gray_whale, steady_stock
from benchmarks.timing import report, seconds

# The CPU seconds of warm-up and compilation, those of the whole run, and the chain.
PeerRun = tuple[float, float, dict[str, Array]]

LONG_RUN = 200_000
MOST_OVERHEAD = 0.2
ONE_THREAD = {
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
SPINNER = {"k_prior": (1e5, 1e7), "missing_kills": "interpolate"}
GRAY_WHALE = {"k_prior": (5e3, 1e5), "z": 2.39, "start_year": 1968}


def fit(data: StockData, year: int, **settings: Any) -> Findings:
    parameters = {parameter.name: parameter.default for parameter in METHOD.parameters} | settings
    findings = Findings()
    METHOD.run(Context(data.until(year), year, parameters, np.random.default_rng(1)), findings)
    return findings


def _timed(action: Callable[[], Any]) -> tuple[float, Any]:
    def used() -> float:
        return sum(
            sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )

    start, result = used(), action()
    return used() - start, result


def _our_rate(label: str, data: StockData, year: int, **settings: Any) -> float:
    runs = [_timed(partial(fit, data, year, **settings)) for _ in range(7)]
    ess, spent = runs[0][1].handover.posterior.ess, statistics.median(spent for spent, _ in runs)
    print(f"  {label}: {ess:,.0f} effective draws in {spent:.3f} s, {ess / spent:,.0f} a second")
    return ess / spent


def _jags(model: Logistic) -> PeerRun:
    overhead = _timed(partial(jags, model, 2_000, 20, 10))[0]
    spent, chain = _timed(partial(jags, model, 2_000, 200_000, 10))
    del chain["margin"]
    return overhead, spent, chain


def _numpyro(model: Logistic) -> PeerRun:
    chain, pieces = numpyro_nuts(model, warm_up=1_000), []
    overhead = spent = _timed(partial(next, chain))[0]
    while overhead / spent >= MOST_OVERHEAD - 0.01:
        more, piece = _timed(partial(next, chain))
        spent += more
        pieces.append(piece)
    return overhead, spent, {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}


PEERS = {"JAGS": _jags, "NumPyro": _numpyro}


def _peer_rate(name: str, model: Logistic) -> tuple[float, float]:
    """Effective draws a second, and Nmin."""
    from numpyro.diagnostics import effective_sample_size  # type: ignore[import-untyped]

    overhead, spent, chain = PEERS[name](model)
    ess = min(float(effective_sample_size(values[None])) for values in chain.values())
    nmin = float(np.exp(np.quantile(chain["log_n"], 0.2)))
    print(
        f"  {name}: {ess:,.0f} effective draws in {spent:.0f} s ({overhead / spent:.0%} of it warm-up and "
        f"compilation), {ess / spent:,.1f} a second; Nmin {nmin:,.0f}",
        flush=True,
    )
    return ess / spent, nmin


def _compare(name: str, data: StockData, year: int, settings: Mapping[str, Any], target: float) -> bool:
    fitted = fit(data, year, **settings, draws=LONG_RUN).handover
    print(f"{name}: Nmin {fitted.posterior.nmin:,.0f}", flush=True)
    rates, nmins = zip(*(_peer_rate(peer, cast(Logistic, fitted.model)) for peer in PEERS), strict=True)
    miss = max(100 * abs(nmin / fitted.posterior.nmin - 1) for nmin in nmins)
    usual = _our_rate("assess, default draws", data, year, **settings)
    long = _our_rate(f"assess, {LONG_RUN:,} draws", data, year, **settings, draws=LONG_RUN)
    return all(
        [
            report(f"{name}, largest difference in Nmin (%)", miss, at_most=2),
            report(f"{name}, default draws, times the faster peer", usual / max(rates), at_least=target),
            report(f"{name}, {LONG_RUN:,} draws, times the faster peer", long / max(rates), at_least=target),
        ]
    )


def _cost(years: int, draws: int) -> tuple[float, float]:
    """Seconds and peak bytes."""
    data = steady_stock(years)
    year = data.kills[-1].year + 1
    tracemalloc.start()
    fit(data, year, draws=draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds(lambda: fit(data, year, draws=draws)), peak


def _grows_linearly() -> bool:
    base, met = _cost(100, 40_000), []
    for what, cost in (("years", _cost(400, 40_000)), ("draws", _cost(100, 160_000))):
        for measure, before, after in zip(("Time", "Memory"), base, cost, strict=True):
            met.append(report(f"{measure} for 4 times the {what}", after / before, at_most=5))
    return all(met)


def main() -> None:
    if not ONE_THREAD.items() <= os.environ.items():
        # NumPy has read its number of threads already.
        os.execve(sys.executable, [sys.executable, "-m", "benchmarks.logistic"], os.environ | ONE_THREAD)
    if not shutil.which("jags") or not find_spec("numpyro"):
        sys.exit("This benchmark needs JAGS (apt install jags) and NumPyro (pip install '.[benchmark]').")
    if not SHARED.exists():
        sys.exit(f"This benchmark needs the gray whale data in {SHARED}, which are not part of the project.")
    met = [
        _compare("Eastern spinner", eastern_spinner(), 2005, SPINNER | {"fixed_kills": True}, 1000),
        _compare("Gray whale", gray_whale(), 2010, GRAY_WHALE, 1000),
        _compare("Eastern spinner, uncertain kills", eastern_spinner(), 2005, SPINNER, 300),
        _grows_linearly(),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
