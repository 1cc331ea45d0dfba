"""The default priors were chosen for dolphins. This check keeps them from deciding another's result."""

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import Styled, as_text, join, phrase
from assess.methods.common.fitted.fit import Fit
from assess.methods.engine.method import Findings
from assess.science.population.diagnostics import unexplained_growth

# A trend in the surveys that the model lacks matters if it is both this likely and this large.
_LEVEL = 0.025
_LEAST_RATE = 0.02

_FASTER = with_remedy(
    phrase(
        "The surveys grow by {rate:.1%} a year more than the fitted growth and the kills explain. The "
        "model's defaults were chosen for dolphins, and may not suit this stock."
    ),
    phrase("Set {settings} for this species."),
)
_FALLING = with_remedy(
    phrase("The surveys fall by {rate:.1%} a year more than the fitted growth and the kills explain."),
    phrase("Look for kills that are not on record, or for a change in the stock's range or habitat."),
)


def check_trend(fit: Fit, findings: Findings) -> None:
    """Process error can absorb a wrong growth rate, and pass the predictive checks. This leaves it out."""
    seen = fit.history.observations
    if "extra_cv" in fit.priors:
        seen = seen.widened(fit.posterior.interval("extra_cv")[0])
    explained = fit.log_n.copy()
    if fit.process_errors:
        explained[1:] -= fit.process_errors(fit.posterior.sample, fit.posterior.paths).cumsum(axis=0)
    if (found := unexplained_growth(seen, explained[seen.times])) is None:
        return
    rate, p_above_zero = found
    findings.headline("unexplained_growth", np.expm1(rate))
    if rate < -_LEAST_RATE and p_above_zero < _LEVEL:
        findings.flag("unexplained_fall", _FALLING, rate=-np.expm1(rate))
    elif rate > _LEAST_RATE and p_above_zero > 1 - _LEVEL and fit.dolphin_defaults:
        settings = join(Styled("code", as_text(name)) for name in fit.dolphin_defaults)
        findings.flag("dolphin_defaults", _FASTER, rate=np.expm1(rate), settings=settings)
