"""Reproductive rows for tests."""

from assess.records.inputs import Rates, ReproductiveSample, Specimen

STATES = {
    "pregnant": 30,
    "resting": 20,
    "lactating": 40,
    "pregnant_lactating": 10,
    "immature": 80,
    "males": 180,
}


def sample(year=2000, times=1, **fields):
    first, last = year if isinstance(year, tuple) else (year, year)
    counts = {state: count * times for state, count in STATES.items()}
    defaults = {"stock": "test", "gestation_months": 12, **counts}
    return ReproductiveSample(year_start=first, year_end=last, **(defaults | fields))


def specimens(counts=STATES, year=2000, **fields):
    """One row for each animal in `counts`."""
    kinds = [
        {"sex": "male"} if state == "males" else {"sex": "female", "state": state}
        for state, count in counts.items()
        for _ in range(count)
    ]
    shared = {"stock": "test", "year_start": year, "year_end": year, **fields}
    return [Specimen(specimen=f"#{at}", **kind, **shared) for at, kind in enumerate(kinds)]


def rates(age, mature=None, pregnancy=None, **fields):
    return Rates(
        stock="test", age_at_maturity=age, proportion_mature=mature, pregnancy_rate=pregnancy, **fields
    )


def part_values(method, part, **dimensions):
    return {row.quantity.removeprefix(f"{part}_"): row.plain for row in method.part(part, **dimensions)}


def message(method, code):
    return next(each for each in method.messages if each.code == code)
