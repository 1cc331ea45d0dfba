"""The results that every fitted model stores."""

from typing import Any

import numpy as np

from assess.methods.common import hindcast
from assess.methods.common.fitted.fit import Fit
from assess.methods.engine.method import Context, Findings
from assess.records.runs import MethodRun
from assess.science.population import diagnostics
from assess.science.population.arrays import Array
from assess.science.reference_points import log_sd, stock_mortality_limit

# These priors are far wider than any posterior, or have no bounds.
_SHOWN_IN_PART = ("k", "target_n", "sigma2")


def spread(interval: tuple[float, float, float] | Array) -> dict[str, Any]:
    """A median and its limits, as the arguments of `Findings.add`."""
    return dict(zip(("value", "lower", "upper"), map(float, interval), strict=True))


def store_headlines(fit: Fit, context: Context, findings: Findings) -> None:
    posterior, year = fit.posterior, context.year
    findings.headline("n", **spread(posterior.interval("n")), year=year)
    findings.headline("nmin", posterior.nmin, year=year)
    findings.headline("sml", stock_mortality_limit(posterior.nmin, year), year=year)
    for name in dict.fromkeys(["k", *fit.priors]):
        if name not in ("target_n", "mnpl"):
            at = fit.history.first_year if name == "initial_depletion" else None
            findings.headline(name, **spread(posterior.interval(name)), year=at)
    findings.headline("relative_size", **spread(posterior.interval("relative_size")), year=year)
    if "mnpl" in fit.priors:
        for name in ("mnpl", "z"):
            findings.headline(name, **spread(posterior.interval(name)))
    else:
        findings.headline("mnpl", round(posterior.interval("mnpl")[0], 6))
    findings.headline("p_below_mnpl", posterior.p_below_mnpl, year=year)
    findings.headline("ess", round(posterior.ess))
    findings.headline("draws", posterior.weights.size)
    findings.headline("pareto_k", posterior.pareto_k)
    findings.headline("nmin_mc_error", posterior.nmin_error)


def store_trajectory(fit: Fit, findings: Findings) -> None:
    """The last year repeats the headlines, which rest on every draw."""
    for name, logs in (("n", fit.log_n), ("relative_size", fit.posterior.paths)):
        rows = np.exp(diagnostics.bands(logs), dtype=float)
        rows[-1] = fit.posterior.interval(name)
        for year, row in zip(fit.years, rows, strict=True):
            findings.add("trajectory", f"trajectory_{name}", **spread(row), year=year)


def store_residuals(fit: Fit, findings: Findings, rng: np.random.Generator) -> None:
    seen, sample = fit.history.observations, fit.posterior.sample
    log_n = fit.log_n[seen.times]
    scales = seen.log_scales(log_n, sample)
    deviations = np.sqrt(seen.variances(sample))
    fitted = np.exp(diagnostics.bands(log_n + scales))
    predicted = np.exp(diagnostics.bands(log_n + scales + deviations * rng.standard_normal(log_n.shape)))
    residuals = diagnostics.bands(seen.residuals(log_n, sample))
    typical_scales = np.exp(np.median(scales, axis=1))
    for at, survey in enumerate(fit.history.surveys):
        where: dict[str, Any] = {"year": survey.year, "series": survey.series}
        observed = survey.estimate * np.exp(np.array([0, -1.96, 1.96]) * log_sd(survey.relative_error))
        findings.add("fit", "fit_observed", **spread(observed), **where)
        findings.add("fit", "fit_observed_n", **spread(observed / typical_scales[at]), **where)
        findings.add("fit", "fit_expected", **spread(fitted[at]), **where)
        findings.add("fit", "fit_predicted", **spread(predicted[at]), **where)
        findings.add("fit", "fit_residual", **spread(residuals[at]), **where)


def store_kills(fit: Fit, findings: Findings) -> None:
    if (kills := fit.posterior.kills) is None:
        return
    findings.headline("total_kill", **spread(diagnostics.bands(kills.sum(axis=0, dtype=float)[None])[0]))
    for year, row in zip(fit.years, diagnostics.bands(kills), strict=False):
        findings.add("kills", "kills_posterior", **spread(row), year=year)


def store_priors(fit: Fit, findings: Findings) -> None:
    posterior = fit.posterior
    for name, prior in fit.priors.items():
        compared = diagnostics.compare(posterior, name, prior, name not in _SHOWN_IN_PART)
        before = prior.quantile(np.array([0.5, 0.025, 0.975]))
        size = round(posterior.parameter_ess[name])
        findings.add("parameters", "parameters_prior", **spread(before), parameter=name)
        findings.add("parameters", "parameters_posterior", **spread(posterior.interval(name)), parameter=name)
        findings.add("parameters", "parameters_overlap", compared.overlap, parameter=name)
        findings.add("parameters", "parameters_ess", size, parameter=name)
        for x, first, second in zip(compared.middles, compared.prior, compared.posterior, strict=True):
            findings.add("density", "density_prior", first, parameter=name, x=x)
            findings.add("density", "density_posterior", second, parameter=name, x=x)


def summarise(result: MethodRun) -> list[str]:
    values, n, size = result.values, result.headline("n"), result.headline("relative_size")
    if n is None or size is None:
        return []
    growth = f"r {values['r']:.3f}" if "r" in values else f"lambda_max {values['lambda_max']:.3f}"
    lines = [
        f"In {n.year}: N {n.value:,.0f} ({n.lower:,.0f}-{n.upper:,.0f}), Nmin {values['nmin']:,.0f}, "
        f"SML {values['sml']:,}.",
        f"K {values['k']:,.0f}, {growth}, size {size.value:.2f} K ({size.lower:.2f}-{size.upper:.2f}), "
        f"P(below MNPL) {values['p_below_mnpl']:.3f}.",
        f"{values['ess']:,} effective draws; Monte Carlo error of Nmin {values['nmin_mc_error']:.2%}.",
    ]
    on_request = []
    if "mohn_rho" in values:
        on_request.append(f"Mohn's rho {values['mohn_rho']:+.3f}.")
    if others := [
        row.value for row in result.part("sensitivity", "sensitivity_sml") if row.value is not None
    ]:
        on_request.append(f"SML {min(others):,.0f}-{max(others):,.0f} under other priors.")
    return [*lines, *([" ".join(on_request)] if on_request else []), *hindcast.summarise(result)]
