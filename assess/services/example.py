"""Writes the simulated example stock and its true values: `python -m assess.services.example FOLDER`."""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import RandomState

from assess.science.simulation.population import Array, Population
from assess.science.simulation.samples import (
    STATES,
    Biology,
    lognormal_estimates,
    pregnancy_rate,
    specimens,
    state_shares,
)
from assess.science.simulation.sightings import Observer, schools_seen

Rows = Iterator[dict[str, Any]]

STOCK = "simulated-dolphin"
REFERENCE = "Simulated data"
SEED = 1

YEARS = np.arange(1965, 2005)
POPULATION = Population(
    k=1_200_000, lambda_max=1.04, z=2.39, calf_survival=0.8, adult_survival=0.96, age_at_maturity=9
)
BIOLOGY = Biology(
    gestation_months=11,
    weaning_age=1.5,
    overlap=0.1,
    unclassified=0.03,
    birth_length=80,
    adult_length=180,
    growth_rate=0.45,
    length_cv=0.03,
)
OBSERVER = Observer(scale=2.0, shape=2.0, reach=7.0)

# Each source's true kill passes through these years, and changes geometrically between them.
_KILLS: dict[str, dict[int, float]] = {
    "purse-seine": {1965: 30e3, 1967: 104e3, 1974: 88e3, 1982: 24e3, 1990: 8000, 1996: 420, 2004: 330},
    "gillnet": {1985: 60, 2004: 110},
}
_OBSERVERS_FROM = 1973
_CATCHABILITY = 0.001
_AGE_CLASSES = {"1-2": slice(1, 3), "3-5": slice(3, 6), "6-9": slice(6, 10), "10+": slice(10, None)}
_COUNTED_YEARS = range(1985, 1995)
_SPECIMEN_YEARS = range(2000, 2005)
_TRUNCATION = 5.5
_MEAN_SCHOOL = 100
_UNIDENTIFIED = 0.12
# Area in km², share of the stock, legs of effort, and animals of another stock per km².
_STRATA = {
    "inshore": (2_500_000, 0.60, 70, 0.04),
    "middle": (2_000_000, 0.32, 45, 0.05),
    "west": (1_500_000, 0.08, 25, 0.06),
    "south": (1_000_000, 0.0, 12, 0.0),
}
_SETTINGS = {
    "logistic.z": POPULATION.z,
    "age.z": POPULATION.z,
    "bayes-backcalc.z": POPULATION.z,
    "transect.truncation": _TRUNCATION,
}


def _true_kills() -> dict[str, Array]:
    return {
        source: np.exp(np.interp(YEARS, list(points), np.log(list(points.values())), left=-np.inf)).round()
        for source, points in _KILLS.items()
    }


_NUMBERS = POPULATION.history(np.sum(list(_true_kills().values()), axis=0))


def _numbers(year: int) -> Array:
    return _NUMBERS[year - YEARS[0]]


def _abundance(year: int) -> float:
    return float(_numbers(year)[1:].sum())


def _stocks() -> Rows:
    yield {
        "name": "Simulated dolphin",
        "name_es": "Delfín simulado",
        "aliases": "example",
        "taxon": "cetacean",
        "exploitation_start": YEARS[0],
        "simulated": "true",
    }


def _kills(rng: RandomState) -> Rows:
    """The years before observers share one error, as if one rate of kill per set had served for all."""
    for source, kills in _true_kills().items():
        years, truth = YEARS[kills > 0], kills[kills > 0]
        early = years < _OBSERVERS_FROM
        cvs = np.where(early, 0.15, 0.1 if source == "purse-seine" else 0.35)
        deviates = np.where(early, rng.standard_normal(), rng.standard_normal(len(years)))
        for year, kill, cv in zip(years, lognormal_estimates(truth, cvs, deviates), cvs, strict=True):
            group = f"{YEARS[0]}-{_OBSERVERS_FROM - 1}" if year < _OBSERVERS_FROM else ""
            yield {"year": year, "kill": round(kill), "cv": cv, "source": source, "error_group": group}


def _surveys(rng: RandomState) -> Rows:
    """The last year has sightings in place of an estimate, so that there is one to adopt."""
    plans = (
        ("absolute", "absolute", range(1979, 2004), 1.0, (0.10, 0.20)),
        ("fishing-vessels", "index", range(1973, 2001), _CATCHABILITY, (0.12, 0.22)),
    )
    for series, kind, years, scale, cv_range in plans:
        cvs = rng.uniform(*cv_range, len(years)).round(2)
        truth = [scale * _abundance(year) for year in years]
        estimates = lognormal_estimates(truth, cvs, rng.standard_normal(len(years)))
        for year, estimate, cv in zip(years, estimates, cvs, strict=True):
            yield {"year": year, "estimate": round(estimate), "cv": cv, "series": series, "kind": kind}


def _composition(rng: RandomState) -> Rows:
    size = 200
    for year in range(1975, 2001, 5):
        shares = [_numbers(year)[ages].sum() / _abundance(year) for ages in _AGE_CLASSES.values()]
        for age, count in zip(_AGE_CLASSES, rng.multinomial(size, shares), strict=True):
            yield {"year": year, "age": age, "count": count, "effective_n": size}


def _reproduction(rng: RandomState) -> Rows:
    for year in _COUNTED_YEARS:
        counts = rng.multinomial(600, state_shares(POPULATION, BIOLOGY, _numbers(year)).sum(axis=0))
        yield {
            "year": year,
            **dict(zip(STATES, counts, strict=True)),
            "gestation_months": BIOLOGY.gestation_months,
        }


def _specimens(rng: RandomState) -> Rows:
    """About half of the animals killed in each sampled set are examined."""
    for year in _SPECIMEN_YEARS:
        shares = state_shares(POPULATION, BIOLOGY, _numbers(year))
        for number, set_kill in enumerate(rng.geometric(1 / 12, 20), 1):
            animals = zip(*specimens(shares, BIOLOGY, (set_kill + 1) // 2, rng), strict=True)
            for animal, (state, length) in enumerate(animals, 1):
                male = STATES[state] == "males"
                yield {
                    "year": year,
                    "specimen": f"S{year}-{number:02}-{animal:02}",
                    "sex": "male" if male else "female",
                    "state": "" if male else STATES[state],
                    "length": round(length),
                    "set_id": f"S{year}-{number:02}",
                    "set_kill": set_kill,
                }


def _growth() -> Rows:
    ages = np.array([0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
    for age, length in zip(ages, BIOLOGY.length_at(ages).round(1), strict=True):
        yield {"age": age, "length": length}


def _transect(rng: RandomState) -> dict[str, list[dict[str, Any]]]:
    tables: dict[str, list[dict[str, Any]]] = {"strata": [], "effort": [], "sightings": []}
    year = int(YEARS[-1])
    for stratum, (area, share, legs, others) in _STRATA.items():
        tables["strata"].append({"year": year, "stratum": stratum, "area_km2": area})
        densities = {"stock": share * _abundance(year) / area, "other": others}
        for leg, effort in enumerate(rng.uniform(120, 360, legs).round(), 1):
            place = {"year": year, "stratum": stratum, "leg": f"L{leg:02}"}
            tables["effort"].append(place | {"effort_km": round(effort)})
            for number, school in enumerate(_schools(effort, densities, rng), 1):
                tables["sightings"].append(place | {"sighting": f"A{number:02}"} | school)
    return tables


def _schools(effort: float, densities: dict[str, float], rng: RandomState) -> Rows:
    for identity, density in densities.items():
        for distance, size in zip(*schools_seen(OBSERVER, effort, density, _MEAN_SCHOOL, rng), strict=True):
            recorded = "unidentified" if rng.uniform() < _UNIDENTIFIED else identity
            yield {"distance_km": f"{distance:.2f}", "size": round(size), "identity": recorded}


def example_tables(seed: int = SEED) -> dict[str, list[dict[str, Any]]]:
    """The rows of each kind of input. Each kind has its own stream of draws."""

    def stream(name: str) -> RandomState:
        return RandomState([seed, *name.encode()])

    tables = {
        "stocks": _stocks(),
        "kills": _kills(stream("kills")),
        "surveys": _surveys(stream("surveys")),
        "composition": _composition(stream("composition")),
        "reproduction": _reproduction(stream("reproduction")),
        "specimens": _specimens(stream("specimens")),
        "growth": _growth(),
        "rates": [{"age_at_maturity": POPULATION.age_at_maturity, "age_at_maturity_sd": 0.5}],
        **_transect(stream("transect")),
        "limits": [{"year": 1999, "sml": 1000}, {"year": 2001, "sml": 500}],
        "settings": [{"parameter": name, "value": value} for name, value in _SETTINGS.items()],
    }
    return {
        kind: [{"stock": STOCK, **row, "reference": REFERENCE} for row in rows]
        for kind, rows in tables.items()
    }


def true_values() -> list[dict[str, Any]]:
    """What the methods should recover. The reproductive rates are means over the years of the counts."""
    sampled = [_numbers(year) for year in _COUNTED_YEARS]
    mature = [numbers[POPULATION.age_at_maturity :].sum() / numbers.sum() for numbers in sampled]
    constants = vars(POPULATION) | {
        "catchability": _CATCHABILITY,
        "proportion_female": 0.5,
        "proportion_mature": np.mean(mature),
        "pregnancy_rate": np.mean([pregnancy_rate(POPULATION, numbers) for numbers in sampled]),
        "lactation_months": 12 * BIOLOGY.weaning_age,
        "detection_probability": OBSERVER.detection_probability(_TRUNCATION),
    }
    values: list[tuple[str, int | str, Any]] = [(name, "", value) for name, value in constants.items()]
    years = range(YEARS[0], YEARS[-1] + 2)
    values += [("n", year, round(_abundance(year))) for year in years]
    values += [("relative_size", year, _abundance(year) / POPULATION.k) for year in years]
    totals = np.sum(list(_true_kills().values()), axis=0)
    values += [("kill", year, round(kill)) for year, kill in zip(years, totals, strict=False)]
    return [{"quantity": name, "year": year, "value": round(value, 4)} for name, year, value in values]


def write_example(folder: Path) -> list[Path]:
    """Write a file for each kind of input, and return those. The true values go in `truth/`."""
    _write(folder / "truth" / "true_values.csv", true_values())
    return [_write(folder / f"{kind}.csv", rows) for kind, rows in example_tables().items()]


def _write(path: Path, rows: list[dict[str, Any]]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit("Usage: python -m assess.services.example FOLDER")
    try:
        print(*write_example(Path(sys.argv[1])), sep="\n")
    except OSError as error:
        sys.exit(f"Cannot write the example to {sys.argv[1]}: {error.strerror}.")
