"""Stores the tables and curves of one population's survival rates."""

from typing import Any

import numpy as np

from assess.methods.engine.method import Context, Findings
from assess.methods.survival.rates import OLDEST_MATURITY, Population
from assess.science import leslie
from assess.science.bracketing import Array
from assess.science.leslie import MATRICES, Schedule, Solution

_CURVE = np.arange(20, 51) / 50
_STATIONARY_CURVE = np.array([0.8, 0.82, 0.84, 0.86, 0.88, 0.9, 0.92, 0.94, 0.95, 0.96, 0.97, 0.98, 0.99])


def add_table(population: Population, context: Context, findings: Findings) -> None:
    """Tables 3-5: juvenile survival and λ by adult survival, with the two criteria."""
    adult = np.unique(context["adult_survival"])
    schedules = {1: population.schedule} | ({2: population.method_2} if population.method_2 else {})
    for method, schedule in schedules.items():
        at: dict[str, Any] = {"population": population.name, "pregnancy_method": method}
        inputs = {
            "age_at_maturity": schedule.age_at_maturity,
            "proportion_mature": schedule.proportion_mature,
            "pregnancy_rate": 2 * np.asarray(schedule.fecundity),
            "fecundity": schedule.fecundity,
        }
        for name, value in inputs.items():
            findings.add("inputs", f"inputs_{name}", value, source=population.source, **at)
        for matrix in MATRICES:
            for survival, juvenile, growth in zip(*leslie.solve(matrix, schedule, adult), strict=True):
                cell = {
                    "juvenile_survival": juvenile,
                    "lambda": growth,
                    "criteria": _criteria(survival, juvenile),
                }
                for name, value in cell.items():
                    findings.add("table", name, value, matrix=matrix, adult_survival=survival, **at)


def _criteria(adult: float, juvenile: float) -> str:
    if np.isnan(juvenile):
        return "no solution"
    if juvenile > 1:
        return "juvenile above 1"
    return "juvenile above adult" if juvenile > adult else "both met"


def add_curves(population: Population, findings: Findings) -> None:
    """The solutions along adult survival, and the points where they cross each boundary."""
    schedule = population.schedule
    for matrix in MATRICES:
        at: dict[str, Any] = {"population": population.name, "matrix": matrix}
        curve = leslie.solve(matrix, schedule, _CURVE)
        solved = ~np.isnan(curve.growth)
        columns = {"juvenile_survival": curve.juvenile_survival[solved], "lambda": curve.growth[solved]}
        findings.add_columns("curve", columns, {"adult_survival": _CURVE[solved]}, **at)
        points = {
            "equal_survival": leslie.equal_survival(matrix, schedule),
            "juvenile_survival_one": leslie.full_juvenile_survival(matrix, schedule),
            "adult_survival_one": Solution(*(field[-1] for field in curve)),
            "lambda_one": leslie.stationary(matrix, schedule),
        }
        for scenario, point in points.items():
            for name, value in named(point).items():
                findings.add("boundary", f"boundary_{name}", value, scenario=scenario, **at)


def named(solution: Solution) -> dict[str, Array]:
    adult = np.where(np.isnan(solution.growth), np.nan, solution.adult_survival)
    return {
        "adult_survival": adult,
        "juvenile_survival": solution.juvenile_survival,
        "lambda": solution.growth,
    }


def add_stationary_curves(population: Population, context: Context, findings: Findings) -> None:
    """Figures 1-9: the proportion mature of a population with λ = 1."""
    fecundities = np.unique(np.round([*context["curve_fecundities"], population.pregnancy_rate / 2], 10))
    for age in np.unique([population.whole_age, *(context["curve_ages"] or ())]):
        for matrix in MATRICES[:2]:
            at: dict[str, Any] = {"population": population.name, "matrix": matrix, "age_at_maturity": age}
            fecundity, adult = (
                axis.ravel() for axis in np.meshgrid(fecundities, _STATIONARY_CURVE, indexing="ij")
            )
            juvenile, mature = leslie.stationary_curve(matrix, age, fecundity, adult)
            columns = {"juvenile_survival": juvenile, "proportion_mature": mature}
            findings.add_columns(
                "stationary", columns, {"fecundity": fecundity, "adult_survival": adult}, **at
            )
            for scenario, adult in _stationary_limits(matrix, age, fecundities).items():
                juvenile, mature = leslie.stationary_curve(matrix, age, fecundities, adult)
                columns = {
                    "adult_survival": adult,
                    "juvenile_survival": juvenile,
                    "proportion_mature": mature,
                }
                findings.add_columns(
                    "stationary_limit", columns, {"fecundity": fecundities}, scenario=scenario, **at
                )


def _stationary_limits(matrix: str, age: float, fecundities: Array) -> dict[str, Array]:
    """Adult survival where each curve meets Sj = SA and Sj = 1."""
    # At Sj = 1, matrix II has F SA^(m-1) + SA = 1: the equation of Sj = SA for an age one year less.
    full = leslie.stationary_equal_survival(age - 1, fecundities) if matrix == "II" else 1 - fecundities
    return {
        "equal_survival": leslie.stationary_equal_survival(age, fecundities),
        "juvenile_survival_one": np.where(full > 0, full, np.nan),
    }


def add_ages(population: Population, context: Context, findings: Findings) -> None:
    """The largest λ at other ages of maturity, the least certain of the three rates."""
    last = min(max(15, population.whole_age + 5), OLDEST_MATURITY)
    ages = np.arange(leslie.YOUNGEST_MATURITY, last + 1, dtype=float)
    schedule = Schedule(ages, *population.schedule[1:])
    best = leslie.largest_growth(context["matrix"], schedule, context["adult_survival_limit"])
    at = {"population": population.name, "matrix": context["matrix"]}
    findings.add_columns("ages", {"largest_lambda": best.growth}, {"age_at_maturity": ages}, **at)
