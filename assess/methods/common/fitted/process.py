"""The process errors of a model that has them."""

from assess.methods.common.fitted.fit import Fit
from assess.methods.common.fitted.results import spread
from assess.methods.engine.method import Context, Findings
from assess.science.population import diagnostics
from assess.science.population.arrays import Array


def examine_process(fit: Fit, sigma: Array, context: Context, findings: Findings) -> dict[str, float]:
    """Store them, and return the p-values of their checks. `sigma` is by kept draw."""
    times = fit.history.observations.times
    if fit.process_errors is None or times[0] == times[-1]:
        return {}
    # Outside the surveys' span the errors are little more than draws from their prior.
    surveyed = slice(times[0], times[-1])
    errors = fit.process_errors(fit.posterior.sample, fit.posterior.paths)[surveyed]
    for year, row in zip(fit.years[1:][surveyed], diagnostics.bands(errors), strict=True):
        findings.add("process", "process_error", **spread(row), year=year)
    return diagnostics.process_checks(errors / sigma, context.rng)
