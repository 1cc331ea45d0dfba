"""The Bayesian back-calculation."""

from assess.reporting.sections.common.fitted.model import model_section

SECTION = model_section("bayes-backcalc", "status")
