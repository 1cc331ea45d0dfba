"""Whether the true abundance lies above Nmin 80% of the time, in stocks simulated from each model.

The stocks are drawn from the priors, under which a correct fit has exactly that coverage. The same stocks
are fitted again with the default prior on K, which is scaled to the data, as a user would fit them.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from assess.methods import age, logistic
from assess.methods.engine.method import Context, Findings
from benchmarks.stocks import FIRST_YEAR, K_PRIOR, simulated_stock
from benchmarks.timing import report

STOCKS = {"logistic": 1500, "age": 700}
YEARS = 25
DRAWS = 2000


def trial(name: str, years: int, k_prior: tuple[float, float] | None, seed: int) -> tuple[bool, bool]:
    """Whether the truth is above Nmin, and whether it is within the 95% limits."""
    module = {"logistic": logistic, "age": age}[name]
    rng = np.random.default_rng([seed, years])
    data, truth = simulated_stock(name, years, rng)
    parameters = {parameter.name: parameter.default for parameter in module.METHOD.parameters}
    context = Context(data, FIRST_YEAR + years, parameters | {"k_prior": k_prior, "draws": DRAWS}, rng)
    posterior = module.fit_model(context, Findings()).posterior
    _, lower, upper = posterior.interval("n")
    return truth > posterior.nmin, lower < truth < upper


def _near(label: str, share: float, expected: float, count: int) -> bool:
    margin = 3 * math.sqrt(expected * (1 - expected) / count)
    low, high = (round(100 * (expected + side * margin), 1) for side in (-1, 1))
    return report(f"{label} (%)", 100 * share, at_least=low, at_most=high)


def main() -> None:
    met = []
    with ProcessPoolExecutor() as pool:
        for name, count in STOCKS.items():
            for prior, k_prior in (("the true prior on K", K_PRIOR), ("the default prior on K", None)):
                trials = pool.map(partial(trial, name, YEARS, k_prior), range(count), chunksize=20)
                above, within = np.mean(list(trials), axis=0)
                label = f"{name}, {count:,} stocks, {prior}"
                met.append(_near(f"{label}: truth above Nmin", above, 0.8, count))
                met.append(_near(f"{label}: truth within the 95% limits", within, 0.95, count))
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
