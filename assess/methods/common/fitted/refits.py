"""Refits on request: with the last surveys peeled off, under other priors, and to predict a survey."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from assess.language.text import phrase, plural, year_list
from assess.methods.common.fitted.fit import Fit
from assess.methods.common.fitted.results import spread
from assess.methods.common.hindcast import Prediction, same_series
from assess.methods.engine.method import Context, Findings, SkipError
from assess.records.inputs import Survey
from assess.science.population import diagnostics
from assess.science.reference_points import log_sd, stock_mortality_limit

Fitter = Callable[[Context, Findings], Fit]

_LARGE_RHO = 0.2
_PEELS_LOST = phrase(
    "The retrospective analysis leaves out {years}: the data until then give no reliable fit."
)
_FEW_PEELS = plural(
    "With one year of surveys there is none to peel, so there is no retrospective analysis.",
    "Only {peels} of the {count} years of surveys can be peeled in the retrospective analysis.",
)
_PATTERN = phrase(
    "Mohn's rho is {rho:+.2f}: earlier assessments would have differed consistently from this one."
)


def _refit(fitter: Fitter, context: Context) -> Fit | None:
    """Every refit starts from the same random state as the main fit, so it equals a run of its own."""
    try:
        fit = fitter(replace(context, rng=deepcopy(context.rng)), Findings())
    except SkipError:
        return None
    return fit if fit.posterior.reliable else None


def retrospective(fitter: Fitter, full: Fit, context: Context, findings: Findings) -> None:
    """Each peel is the last assessment that lacked one more year of surveys, rebuilt from its own data."""
    ends: dict[int, dict[str, float]] = {}
    surveyed = sorted({survey.year_end for survey in full.history.surveys}, reverse=True)
    years = [year - 1 for year in surveyed[:-1][: context["retrospective"]]]
    if len(years) < context["retrospective"]:
        findings.note("few_peels", _FEW_PEELS, count=len(surveyed), peels=len(years))
    for peel, year in enumerate(years, 1):
        if fit := _refit(fitter, context.until(year)):
            _store_peel(fit, peel, findings)
            ends[year] = {name: fit.posterior.interval(name)[0] for name in ("n", "relative_size")}
    if lost := set(years) - set(ends):
        findings.note("peels_left_out", _PEELS_LOST, years=year_list(lost))
    if compared := [year for year in ends if year in full.years]:
        rows = [full.years.index(year) for year in compared]
        rho = {
            name: diagnostics.mohn_rho(
                (ends[year][name] for year in compared), np.exp(np.median(logs[rows], axis=1))
            )
            for name, logs in (("n", full.log_n), ("relative_size", full.posterior.paths))
        }
        findings.headline("mohn_rho", rho["n"])
        findings.headline("mohn_rho_relative_size", rho["relative_size"])
        if abs(rho["n"]) > _LARGE_RHO:
            findings.note("retrospective_pattern", _PATTERN, rho=rho["n"])


def _store_peel(fit: Fit, peel: int, findings: Findings) -> None:
    _store_refit("retrospective", fit, findings, peel=peel)
    since = int(fit.history.observations.times[0])
    rows = np.exp(diagnostics.bands(fit.log_n[since:]))
    rows[-1] = fit.posterior.interval("n")
    for year, row in zip(fit.years[since:], rows, strict=True):
        findings.add(
            "retrospective_trajectory", "retrospective_trajectory_n", **spread(row), year=year, peel=peel
        )


def _store_refit(part: str, fit: Fit, findings: Findings, **where: Any) -> None:
    posterior, year = fit.posterior, fit.years[-1]
    for name in ("n", "k", "relative_size"):
        findings.add(part, f"{part}_{name}", **spread(posterior.interval(name)), year=year, **where)
    findings.add(part, f"{part}_nmin", posterior.nmin, year=year, **where)
    findings.add(part, f"{part}_sml", stock_mortality_limit(posterior.nmin, year), year=year, **where)
    findings.add(part, f"{part}_p_below_mnpl", posterior.p_below_mnpl, year=year, **where)


def predict(fitter: Fitter, context: Context, surveys: Sequence[Survey]) -> Iterator[Prediction]:
    """Surveys of the context's year, simulated from a fit. An index needs a scale from its earlier values."""
    if (fit := _refit(fitter, context)) is None:
        return
    seen, sample, rng = fit.history.observations, fit.posterior.sample, deepcopy(context.rng)
    scales, variances = seen.log_scales(fit.log_n[seen.times], sample), seen.variances(sample)
    extra = np.log1p(np.square(fit.extra_cv))
    for survey in surveys:
        centre, variance = fit.log_n[-1], log_sd(survey.relative_error) ** 2 + extra
        if survey.kind == "index":
            own = [at for at, other in enumerate(fit.history.surveys) if same_series(survey, other)]
            if not own:
                continue
            centre, variance = centre + scales[own[0]], variance + 1 / (1 / variances[own]).sum(axis=0)
        logs = centre + np.sqrt(variance) * rng.standard_normal((8, centre.size))
        yield Prediction(survey, *np.exp(diagnostics.bands(logs.reshape(1, -1))[0]))


def sensitivity(fitter: Fitter, base: Fit, context: Context, findings: Findings) -> None:
    """A scenario is named as `--set` would give it. One with no reliable fit has an empty Nmin."""
    _store_refit("sensitivity", base, findings, parameter="base", scenario="base")
    settings = {name: findings.derived.get(name) or value for name, value in context.parameters.items()}
    for name, value in _alternatives(settings, base):
        text = ":".join(f"{each:.6g}" for each in np.atleast_1d(value))
        where: dict[str, Any] = {"parameter": name, "scenario": f"{name}={text}"}
        if fit := _refit(fitter, replace(context, parameters=settings | {name: value})):
            _store_refit("sensitivity", fit, findings, **where)
        else:
            findings.add("sensitivity", "sensitivity_nmin", None, year=context.year, **where)


def _alternatives(settings: Mapping[str, Any], base: Fit) -> list[tuple[str, Any]]:
    """Each half of an informative prior, a vague one widened, sigma halved and doubled, and another z."""
    halved = [
        "r_prior",
        "lambda_prior",
        "adult_survival_prior",
        "mnpl_prior",
        *([] if base.history.complete else ["initial_depletion"]),
    ]
    options: list[tuple[str, Any]] = []
    for name in (name for name in halved if settings.get(name) and not settings.get(f"{name}_mean")):
        low, high = settings[name]
        options += [(name, (low, (low + high) / 2)), (name, ((low + high) / 2, high))]
    for name in (name for name in ("k_prior", "n_prior") if name in settings):
        options.append((name, (max(settings[name][0] / 10, 1), settings[name][1] * 10)))
    if "precision_rate" in settings:
        options += [("precision_rate", settings["precision_rate"] * factor) for factor in (0.25, 4)]
    for name in (name for name in ("r_prior_sd", "lambda_prior_sd") if settings.get(name)):
        family = settings[name.replace("_sd", "_shape")]
        options += [(name, settings[name] * factor) for factor in ((0.5,) if family == "beta" else (0.5, 2))]
    if not settings["mnpl_prior"]:
        options.append(("z", 2.39 if settings["z"] == 1 else 1.0))
    return [(name, _rounded(value)) for name, value in options]


def _rounded(value: Any) -> Any:
    return tuple(map(_rounded, value)) if isinstance(value, tuple) else float(f"{value:.6g}")
