"""The logistic model against JAGS and NumPyro, and how its time and memory grow.

Times are CPU seconds, in one thread. A peer's includes its warm-up and compilation, and its run is made so
long that those are under a fifth of it. Ours is the whole method, with its diagnostics and stored results.
Our effective draws are not those that a run states, but come from the scatter between seeds.
"""

import os
import resource
import shutil
import sys
import tracemalloc
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from statistics import harmonic_mean
from typing import Any, cast

import numpy as np

from assess.methods.engine.method import Context, Findings
from assess.methods.logistic import METHOD
from assess.records.stock_data import StockData
from assess.science.population.arrays import Array
from assess.science.population.logistic import Logistic
from assess.science.population.posterior import Posterior
from assess.science.population.weights import mean
from benchmarks.logistic_peers import jags, numpyro_nuts
from benchmarks.stocks import SHARED, eastern_spinner, gray_whale, steady_stock
from benchmarks.timing import report, seconds

# The CPU seconds of warm-up and compilation, those of the whole run, and the chain.
PeerRun = tuple[float, float, dict[str, Array]]

SEEDS = 100
MOST_OVERHEAD = 0.2
ONE_THREAD = {
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}
SPINNER = {"k_prior": (1e5, 1e7), "missing_kills": "interpolate"}
GRAY_WHALE = {"k_prior": (5e3, 1e5), "z": 2.39, "start_year": 1968}


def fit(data: StockData, year: int, seed: int = 1, **settings: Any) -> Findings:
    parameters = {parameter.name: parameter.default for parameter in METHOD.parameters} | settings
    findings = Findings()
    METHOD.run(Context(data.until(year), year, parameters, np.random.default_rng(seed)), findings)
    return findings


def _timed(action: Callable[[], Any]) -> tuple[float, Any]:
    def used() -> float:
        return sum(
            sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )

    start, result = used(), action()
    return used() - start, result


@dataclass(frozen=True)
class Speed:
    """Effective draws a second: of the worst parameter's mean, and of Nmin."""

    worst: float
    of_nmin: float
    nmin: float

    @classmethod
    def of(cls, sizes: Mapping[str, float], spent: float, nmin: float) -> "Speed":
        worst = min(size for name, size in sizes.items() if name != "below_nmin")
        return cls(worst / spent, sizes["below_nmin"] / spent, nmin)

    def __str__(self) -> str:
        return f"{self.worst:,.0f} effective draws a second; Nmin {self.nmin:,.0f}, with {self.of_nmin:,.0f}"


def _moments(posterior: Posterior, nmin: float) -> dict[str, tuple[float, float]]:
    """The mean and variance of each quantity that the peers are judged by."""
    draws, moments = posterior.draws, {}
    values = {name: np.log(draws[name], dtype=float) for name in ("k", "n", "sigma2")}
    values |= {name: draws[name].astype(float) for name in ("r", "initial_depletion") if name in draws}
    for name, own in (values | {"below_nmin": 1.0 * (draws["n"] < nmin)}).items():
        centre = mean(own, posterior.weights)
        moments[name] = centre, mean(np.square(own - centre), posterior.weights)
    return moments


def _our_speed(data: StockData, year: int, **settings: Any) -> Speed:
    """The first fit loads the libraries, which is not counted for the peers either."""
    nmin = fit(data, year, SEEDS, **settings).handover.posterior.nmin
    spent, runs, stated = 0.0, [], []
    for seed in range(SEEDS):
        more, findings = _timed(partial(fit, data, year, seed, **settings))
        spent += more / SEEDS
        runs.append(_moments(findings.handover.posterior, nmin))
        stated.append(findings.handover.posterior.ess)
    moments = {name: np.array([run[name] for run in runs]).T for name in runs[0]}
    sizes = {name: variances.mean() / means.var(ddof=1) for name, (means, variances) in moments.items()}
    speed = Speed.of(sizes, spent, nmin)
    print(
        f"  assess, {settings['sampling']}: {speed}. A fit takes {spent:.2f} s, and states "
        f"{harmonic_mean(stated) / spent:,.0f} a second",
        flush=True,
    )
    return speed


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


def _peer_speed(name: str, model: Logistic) -> Speed:
    from numpyro.diagnostics import effective_sample_size  # type: ignore[import-untyped]

    overhead, spent, chain = PEERS[name](model)
    log_nmin = np.quantile(chain["log_n"], 0.2)
    chain["below_nmin"] = 1.0 * (chain["log_n"] < log_nmin)
    sizes = {quantity: float(effective_sample_size(values[None])) for quantity, values in chain.items()}
    speed = Speed.of(sizes, spent, float(np.exp(log_nmin)))
    print(f"  {name}: {speed}. Overhead is {overhead / spent:.0%} of {spent:.0f} s", flush=True)
    return speed


def _compare(name: str, data: StockData, year: int, settings: Mapping[str, Any], target: float) -> bool:
    print(name, flush=True)
    model = cast(Logistic, fit(data, year, **settings).handover.model)
    peers = [_peer_speed(peer, model) for peer in PEERS]
    worst, of_nmin = max(peer.worst for peer in peers), max(peer.of_nmin for peer in peers)
    ours = {how: _our_speed(data, year, **settings, sampling=how) for how in ("independent", "sobol")}
    for how, speed in ours.items():
        print(
            f"  {how}: {speed.worst / worst:,.0f} times the faster peer; Nmin, {speed.of_nmin / of_nmin:,.0f}"
        )
    miss = max(100 * abs(peer.nmin / speed.nmin - 1) for peer in peers for speed in ours.values())
    return all(
        [
            report(f"{name}, largest difference in Nmin (%)", miss, at_most=2),
            report(f"{name}, sobol, times the faster peer", ours["sobol"].worst / worst, at_least=target),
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
