"""The Bayesian logistic model."""

from assess.reporting import sources
from assess.reporting.sections.fitted import model_section

SECTION = model_section("logistic", "trend", cites=(sources.AIDCP,))
