"""Stores the abundance of each stratum and the total, with the bootstrap's error and the analytic one."""

from typing import Any

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Findings
from assess.methods.transect.detection import limits_of, spread_of
from assess.methods.transect.survey import Survey, some_names
from assess.science import transect
from assess.science.bracketing import Array
from assess.science.transect import Estimate

_ONE_LEG = with_remedy(
    phrase("There is only one leg in {names}, so the abundance has no CV or limits."),
    phrase("Divide the effort into more legs, or join strata."),
)


def add_abundance(
    survey: Survey, point: Estimate, resamples: Estimate, detection_cvs: Array, year: int, findings: Findings
) -> None:
    design = survey.design
    steady = transect.steadied(design, resamples)
    analytic = transect.analytic_se(design, point.probability[0], detection_cvs)
    lone = (np.bincount(design.leg_stratum) == 1) & (point.n[0] > 0)
    if lone.any():
        findings.flag(
            "one_leg", _ONE_LEG, names=some_names(survey.strata[at].stratum for at in np.flatnonzero(lone))
        )
    n = point.n.sum()
    errors = _errors(n, steady.sum(axis=1), analytic[-1], measured=not lone.any())
    findings.headline("n", n, year=year, **(limits_of(resamples.n.sum(axis=1)) if errors["se"] else {}))
    facts = errors | {
        "n_prorated": point.prorated.sum(),
        "density": n / design.area.sum(),
        "area": design.area.sum(),
        "effort": design.effort.sum(),
    }
    for name, value in facts.items():
        findings.headline(name, value, year=year)
    seen = transect.animals_seen(design, np.ones((1, design.units)))
    schools, animals = (tally[0][:, design.of_stock].sum(axis=1) for tally in seen)
    for at, stratum in enumerate(survey.strata):
        where: dict[str, Any] = {"stratum": stratum.stratum, "year": year}
        effort = design.effort[design.leg_stratum == at]
        limits = {} if lone[at] else limits_of(resamples.n[:, at])
        findings.add("strata", "strata_n", point.n[0, at], **limits, **where)
        columns = {
            **_errors(point.n[0, at], steady[:, at], analytic[at], measured=not lone[at]),
            "n_identified": point.identified[0, at],
            "n_prorated": point.prorated[0, at],
            "density": point.n[0, at] / stratum.area,
            "area": stratum.area,
            "effort": effort.sum(),
            "legs": len(effort),
            "sightings": schools[at],
            "mean_school_size": animals[at] / schools[at] if schools[at] else None,
            "f0": 1 / (design.truncation * point.probability[0, design.stratum_pool[at]]),
            "pool": survey.pools[design.stratum_pool[at]],
        }
        for name, value in columns.items():
            findings.add("strata", f"strata_{name}", value, **where)


def _errors(n: float, resampled: Array, analytic: float, *, measured: bool) -> dict[str, float | None]:
    se = spread_of(resampled) if measured else None
    analytic_se = analytic if measured and se is not None else None
    return {
        "se": se,
        "cv": se / n if se else None,
        "analytic_se": analytic_se,
        "analytic_cv": analytic_se / n if analytic_se else None,
    }
