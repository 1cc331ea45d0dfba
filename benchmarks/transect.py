"""1,000 bootstrap fits of the hazard rate, against a loop of `scipy.optimize.minimize` with `quad`.

The sightings are simulated, and no two share a distance. Both sides fit the same resamples within the
same bounds, starting from the fit to the whole sample.
"""

import math
import sys

import numpy as np
from scipy.integrate import quad
from scipy.optimize import minimize

from assess.science.bracketing import Array
from assess.science.detection import KEYS, fit, refit
from benchmarks.timing import report, seconds

_KEY = KEYS["hazard-rate"]
_SIGHTINGS = 961
_RESAMPLES = 1000


def fit_with_scipy(distances: Array, start: Array) -> tuple[float, float]:
    """The detection probability and log-likelihood, for distances as fractions of the truncation."""

    def area(scale: float, shape: float) -> float:
        return float(quad(lambda x: -math.expm1(-((x / scale) ** -shape)), 0, 1)[0])

    def negative_log_likelihood(parameters: Array) -> float:
        scale, shape = (math.exp(parameter) for parameter in parameters)
        g = -np.expm1(-((distances / scale) ** -shape))
        return float(len(distances) * math.log(area(scale, shape)) - np.log(g).sum())

    best = minimize(negative_log_likelihood, start, method="L-BFGS-B", bounds=_KEY.bounds.T)
    return area(*np.exp(best.x)), -float(best.fun)


def main() -> int:
    rng = np.random.default_rng(1)
    present = rng.random(5 * _SIGHTINGS)
    distances = present[rng.random(present.size) < -np.expm1(-((present / 0.35) ** -2))][:_SIGHTINGS]
    counts = rng.multinomial(_SIGHTINGS, np.full(_SIGHTINGS, 1 / _SIGHTINGS), _RESAMPLES)
    start = fit(_KEY, distances, np.ones(_SIGHTINGS)).parameters
    found: dict[str, Array] = {}

    def ours() -> None:
        found["ours"] = refit(_KEY, start, distances, counts.astype(float)).probability

    def peer() -> None:
        found["peer"] = np.array([fit_with_scipy(np.repeat(distances, row), start)[0] for row in counts])

    ratio = seconds(peer, repeats=1) / seconds(ours, repeats=5)
    if not np.allclose(found["ours"], found["peer"], atol=1e-3):
        print("The two sets of fits disagree.")
        return 1
    label = f"{_RESAMPLES:,} bootstrap fits, times as fast as minimize with quad"
    return 0 if report(label, ratio, at_least=5) else 1


if __name__ == "__main__":
    sys.exit(main())
