"""The bootstrap's and the analytic standard error, against the true spread of simulated surveys."""

import sys

import numpy as np

from assess.science import transect
from assess.science.bracketing import Array
from assess.science.detection import KEYS
from assess.science.simulation.sightings import Observer, schools_seen
from benchmarks.timing import report

_OBSERVER = Observer(scale=0.75, shape=2.6, reach=1.5)
_LEGS, _DENSITY, _AREA = 25, 0.06, 100_000
_KEY = KEYS["hazard-rate"]


def simulated_design(rng: np.random.RandomState, bins: int | None) -> transect.Design:
    """Patchy schools of two animals on average, on legs of unequal length."""
    effort = rng.uniform(10, 120, _LEGS)
    legs = [schools_seen(_OBSERVER, km, _DENSITY * rng.gamma(2, 0.5), 2, rng) for km in effort]
    distance, size = map(np.concatenate, zip(*legs, strict=True))
    if bins:
        width = _OBSERVER.reach / bins
        distance = (distance[:, None] // width + [0, 1]) * width
    zeros = np.zeros(len(size), np.intp)
    return transect.Design(
        truncation=_OBSERVER.reach,
        area=np.array([_AREA], float),
        stratum_pool=zeros[:1],
        effort=effort,
        leg_stratum=np.zeros(_LEGS, np.intp),
        distance=distance,
        size=size,
        unit=np.repeat(np.arange(_LEGS), [len(sizes) for _, sizes in legs]),
        category=zeros,
        pool=zeros,
        of_stock=np.array([True]),
        candidates=np.array([[False]]),
    )


def estimates(surveys: int, bins: int | None) -> Array:
    """Each survey's estimate, bootstrap SE and analytic SE, as fractions of the true abundance."""
    world, rng = np.random.RandomState(1), np.random.default_rng(1)
    rows = []
    for _ in range(surveys):
        design = simulated_design(world, bins)
        fits = transect.fit_pools(design, _KEY)
        point = transect.point_estimate(design, fits)
        resampled = transect.steadied(design, transect.bootstrap(design, _KEY, fits, 200, rng))
        cvs = transect.detection_cvs(design, _KEY, fits)
        analytic = transect.analytic_se(design, point.probability[0], cvs)
        rows.append((point.n.sum(), resampled.std(ddof=1), analytic[-1]))
    return np.array(rows) / (_DENSITY * _AREA)


def main() -> int:
    met = []
    for label, bins in (("exact", None), ("6 bins", 6)):
        n, *errors = estimates(1000, bins).T
        print(f"{label}: mean estimate / truth {n.mean():.3f}, true CV {n.std():.3f}")
        for name, se in zip(("bootstrap", "analytic"), errors, strict=True):
            covered = np.abs(np.log(n)) < 1.96 * np.sqrt(np.log1p((se / n) ** 2))
            print(f"{label}, {name}: mean SE / true SD {se.mean() / n.std():.2f}")
            met.append(report(f"{label}, {name}: lognormal 95% cover, %", 100 * covered.mean(), at_least=90))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
