"""The models' settings in words, since only the record appendix names parameters."""

from assess.language.text import Text, as_text, joined, phrase
from assess.reporting.document.numbers import exact, limits

_GROWTH = phrase("Maximum growth rate")
_NAMES = {
    "r": _GROWTH,
    "rmax": _GROWTH,
    "lambda_max": phrase("Maximum growth factor"),
    "r_prior": phrase("Prior on the growth rate"),
    "r_prior_sd": phrase("SD of the prior on the growth rate"),
    "lambda_prior": phrase("Prior on the growth factor"),
    "lambda_prior_sd": phrase("SD of the prior on the growth factor"),
    "adult_survival_prior": phrase("Prior on adult survival"),
    "mnpl_prior": phrase("Prior on MNPL"),
    "initial_depletion": phrase("First relative size"),
    "k_prior": phrase("Prior on carrying capacity"),
    "n_prior": phrase("Prior on abundance"),
    "precision_rate": phrase("Scale of the process variance"),
    "z": phrase("Shape of density dependence"),
}


def setting_name(name: str) -> Text:
    return _NAMES.get(name) or as_text(name.replace("_", " "))


def scenario(assignment: str) -> Text:
    """From the form in which `--set` takes it."""
    name, _, text = assignment.partition("=")
    low, *high = map(float, text.split(":"))
    return joined([setting_name(name), limits(low, high[0], exact) if high else exact(low)], ": ")
