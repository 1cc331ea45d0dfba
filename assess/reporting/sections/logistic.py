"""The Bayesian logistic model."""

from assess.reporting.sections.common import sources
from assess.reporting.sections.common.fitted.model import model_section

SECTION = model_section("logistic", "trend", cites=(sources.AIDCP,))
