"""The Bayesian back-calculation."""

from assess.reporting.sections.fitted import model_section

SECTION = model_section("bayes-backcalc", "status")
