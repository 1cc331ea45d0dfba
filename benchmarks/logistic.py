"""The logistic model against JAGS and NumPyro, and how its time and memory grow.

Each sampler's time includes its warm-up, and for NumPyro its compilation. Ours is the whole method, with
its diagnostics and stored results.
"""

import shutil
import sys
import time
import tracemalloc
from collections.abc import Callable, Mapping
from importlib.util import find_spec
from typing import Any, cast

import numpy as np

from assess.methods.engine.method import Context, Findings
from assess.methods.logistic import METHOD
from assess.records.stock_data import StockData
from assess.resources import SEEDS
from assess.science.population.arrays import Array
from assess.science.population.logistic import Logistic
from benchmarks.logistic_peers import jags, numpyro_nuts
from benchmarks.stocks import SHARED, read_stock, steady_stock
from benchmarks.timing import report, seconds

LONG_RUN = 200_000
PEERS: dict[str, Callable[[Logistic], dict[str, Array]]] = {
    "JAGS": lambda model: jags(model, warm_up=2_000, iterations=80_000, thin=10),
    "NumPyro": lambda model: numpyro_nuts(model, warm_up=500, iterations=5_000),
}


def _fit(data: StockData, year: int, **settings: Any) -> Findings:
    parameters = {parameter.name: parameter.default for parameter in METHOD.parameters} | settings
    findings = Findings()
    METHOD.run(Context(data.until(year), year, parameters, np.random.default_rng(1)), findings)
    return findings


def _our_rate(label: str, data: StockData, year: int, **settings: Any) -> float:
    ess = _fit(data, year, **settings).handover.posterior.ess
    wall = seconds(lambda: _fit(data, year, **settings))
    print(f"  {label}: {ess:,.0f} effective draws in {wall:.2f} s")
    return ess / wall


def _compare(name: str, data: StockData, year: int, settings: Mapping[str, Any]) -> bool:
    from numpyro.diagnostics import effective_sample_size  # type: ignore[import-untyped]

    fit = _fit(data, year, **settings, draws=LONG_RUN).handover
    print(f"{name}: Nmin {fit.posterior.nmin:,.0f}")
    rates, misses = [], []
    for peer, run in PEERS.items():
        start = time.perf_counter()
        chain = run(cast(Logistic, fit.model))
        wall = time.perf_counter() - start
        ess = min(float(effective_sample_size(values[None])) for values in chain.values())
        nmin = float(np.exp(np.quantile(chain["log_n"], 0.2)))
        print(f"  {peer}: {ess:,.0f} effective draws in {wall:.2f} s; Nmin {nmin:,.0f}", flush=True)
        rates.append(ess / wall)
        misses.append(100 * abs(nmin / fit.posterior.nmin - 1))
    usual = _our_rate("assess, default draws", data, year, **settings)
    long = _our_rate(f"assess, {LONG_RUN:,} draws", data, year, **settings, draws=LONG_RUN)
    return all(
        [
            report(f"{name}, largest difference in Nmin (%)", max(misses), at_most=2),
            report(f"{name}, default draws, times the faster peer", usual / max(rates), at_least=100),
            report(f"{name}, {LONG_RUN:,} draws, times the faster peer", long / max(rates), at_least=100),
        ]
    )


def _cost(years: int, draws: int) -> tuple[float, float]:
    """Seconds and peak bytes."""
    data = steady_stock(years)
    year = data.kills[-1].year + 1
    tracemalloc.start()
    _fit(data, year, draws=draws)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds(lambda: _fit(data, year, draws=draws)), peak


def _grows_linearly() -> bool:
    base, met = _cost(100, 40_000), []
    for what, cost in (("years", _cost(400, 40_000)), ("draws", _cost(100, 160_000))):
        for measure, before, after in zip(("Time", "Memory"), base, cost, strict=True):
            met.append(report(f"{measure} for 4 times the {what}", after / before, at_most=5))
    return all(met)


def main() -> None:
    if not shutil.which("jags") or not find_spec("numpyro"):
        sys.exit("This benchmark needs JAGS (apt install jags) and NumPyro (pip install '.[benchmark]').")
    if not SHARED.exists():
        sys.exit(f"This benchmark needs the gray whale data in {SHARED}, which are not part of the project.")
    spinner = read_stock(
        "eastern-spinner", *(SEEDS / f"{kind}.csv" for kind in ("stocks", "surveys", "kills"))
    )
    whale = read_stock(
        "gray-whale",
        *(SHARED / f"{name}.csv" for name in ("whale_stocks", "gray_whale_surveys", "gray_whale_kills")),
    )
    met = [
        _compare("Eastern spinner", spinner, 2005, {"k_prior": (1e5, 1e7), "missing_kills": "interpolate"}),
        _compare("Gray whale", whale, 2010, {"k_prior": (5e3, 1e5), "z": 2.39, "start_year": 1968}),
        _grows_linearly(),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
