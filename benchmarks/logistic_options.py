"""The logistic model's options against long runs of JAGS. Each difference is in Monte Carlo errors."""

import shutil
import sys
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from assess.records.stock_data import StockData
from assess.science.population.arrays import Array
from benchmarks.logistic import GRAY_WHALE, SPINNER, fit
from benchmarks.logistic_peers import jags
from benchmarks.stocks import SHARED, eastern_spinner, gray_whale
from benchmarks.timing import report

ITERATIONS = 600_000
_BATCHES = 20
_EVERYTHING = {"extra_cv": (0.0, 0.5), "mnpl_prior": (0.5, 0.8), "r_prior_mean": 0.03, "r_prior_sd": 0.015}


def _agrees(name: str, data: StockData, year: int, settings: Mapping[str, Any]) -> bool:
    fitted = fit(data, year, **settings, draws=400_000).handover
    posterior, chain = fitted.posterior, jags(fitted.model, warm_up=10_000, iterations=ITERATIONS, thin=20)
    compared: dict[str, tuple[float, Array, Callable[[Array], Any]]] = {
        "Nmin": (posterior.nmin, np.exp(chain["log_n"]), lambda values: np.quantile(values, 0.2)),
        "P(below MNPL)": (posterior.p_below_mnpl, chain["margin"] < 0, np.mean),
    }
    for own, values in ({"k": np.exp(chain["log_k"])} | chain).items():
        if own in fitted.priors:
            compared[own] = (
                posterior.interval(own)[0],
                values,
                np.median,
            )
    print(name)
    gaps = []
    for label, (ours, values, of) in compared.items():
        error = np.std([of(batch) for batch in np.array_split(values, _BATCHES)], ddof=1) / np.sqrt(_BATCHES)
        print(f"  {label}: {ours:,.6g}; JAGS {of(values):,.6g} (SE {error:,.2g})")
        gaps.append(abs(ours - of(values)) / error)
    return report(f"{name}, largest difference", max(gaps), at_most=4)


def main() -> None:
    if not shutil.which("jags") or not SHARED.exists():
        sys.exit(f"This benchmark needs JAGS (apt install jags) and the gray whale data in {SHARED}.")
    met = [
        _agrees("Eastern spinner, uncertain kills", eastern_spinner(), 2005, SPINNER),
        _agrees("Gray whale", gray_whale(), 2010, GRAY_WHALE),
        _agrees("Gray whale, every option", gray_whale(), 2010, GRAY_WHALE | _EVERYTHING),
    ]
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
