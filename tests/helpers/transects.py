"""Line-transect rows, and simulated surveys of a known population."""

import numpy as np

from assess.records.inputs import Leg, Sighting, Stratum

TRUNCATION = 5.0
MEAN_SIZE = 40


def _period(year):
    first, last = year if isinstance(year, tuple) else (year, year)
    return {"stock": "test", "year_start": first, "year_end": last}


def stratum(name, area, year=2000):
    return Stratum(stratum=name, area=area, **_period(year))


def leg(stratum_name, name, effort, year=2000):
    return Leg(stratum=stratum_name, leg=str(name), effort=effort, **_period(year))


def sightings(distances, stratum_name="", leg_name="", year=2000, **fields):
    place = {"stratum": stratum_name, "leg": str(leg_name), **_period(year)}
    return [
        Sighting(sighting=f"#{at}", distance=float(x), **place, **fields) for at, x in enumerate(distances)
    ]


def hazard_rate(distance, scale, shape):
    return -np.expm1(-((np.maximum(distance, 1e-9) / scale) ** -shape))


def simulated_survey(rng, strata, legs=30, year=2000, unidentified=0.0):
    """`strata` maps a name to (area, animals of the stock, detection scale).

    Schools are scattered in patches over the strip and then seen or missed. Where some go unidentified,
    another stock of twice the abundance is there too.
    """
    rows = []
    for name, (area, animals, scale) in strata.items():
        rows.append(stratum(name, area, year))
        for number in range(legs):
            effort = rng.uniform(100, 300)
            rows.append(leg(name, number, effort, year))
            schools = animals / MEAN_SIZE / area * 2 * TRUNCATION * effort * rng.gamma(4, 1 / 4)
            for identity, times in (("stock", 1), ("other", 2 * bool(unidentified))):
                distances = rng.uniform(0, TRUNCATION, rng.poisson(schools * times))
                for distance in distances[rng.random(len(distances)) < hazard_rate(distances, scale, 3)]:
                    known = identity if rng.random() >= unidentified else "unidentified"
                    size = float(rng.geometric(1 / MEAN_SIZE))
                    rows += sightings([distance], name, number, year, size=size, identity=known)
    return rows
