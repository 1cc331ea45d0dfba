"""The parameters that the fitted models have in common."""

from typing import Any

from assess import ceilings
from assess.methods.common.hindcast import HINDCAST
from assess.methods.common.kills import MISSING_KILLS
from assess.methods.engine.parameters import (
    THRESHOLD,
    Parameter,
    choice,
    for_fast_growers,
    integer,
    interval,
    number,
    switch,
)

UNKNOWN_DEPLETION = (0.2, 1.0)

FALLING_STOCKS = (
    "A fit is now flagged where its last survey is too old, the surveys' trend escapes it or a default for "
    "dolphins decides it; mostly prior counts all growth since that survey; and a peel removes a survey."
)

EXACT_KILLS = "The kills' CVs were ignored, which understated the uncertainty; `fixed_kills` repeats that."

# Twice the NMFS guidelines' default for the taxon, as the 2005 meeting's prior is for dolphins.
R_PRIOR = for_fast_growers(
    interval("r_prior", (0.0, 0.08), "The range of the prior on the maximum rate of growth, r.", 0, 0.3),
    (0.0, 0.24),
)
K_PRIOR = interval(
    "k_prior",
    None,
    "The log-uniform prior on carrying capacity, in animals. By default it is wide and scaled to the data.",
    1,
    1e15,
)
INITIAL_DEPLETION = interval(
    "initial_depletion",
    UNKNOWN_DEPLETION,
    "The uniform prior on relative size in the first year. It is used only if the kill history is "
    "incomplete.",
    0.005,
    1,
)
START_YEAR = integer(
    "start_year",
    None,
    "Data before this year are dropped. By default the model starts at the first kill or survey.",
    ceilings.FIRST_YEAR,
    ceilings.LAST_YEAR,
)


def fixed_or_estimated(name: str, meaning: str, usual: tuple[float, float], most: float) -> Parameter:
    """A number, or the range of a uniform prior. `estimate` stands for the `usual` range."""
    fixed, prior = number(name, 0, meaning, 0, most), interval(name, None, meaning, 0, most)

    def parse(text: str) -> Any:
        if text.lower() in ("estimate", "estimated"):
            return usual
        return (prior if ":" in text else fixed).parse(text)

    allowed = f"a range LOW:HIGH or one number, from 0 to {most:g}, or estimate"
    how = f"A number fixes it. A range is a uniform prior, and estimate means {usual[0]:g}:{usual[1]:g}."
    return Parameter(name, 0.0, f"{meaning} {how}", allowed, parse)


def prior_shape(name: str, low: float, high: float) -> tuple[Parameter, ...]:
    return (
        choice(
            f"{name}_shape",
            None,
            f"The shape of {name} within its range. By default it is normal if given a mean, else uniform.",
            "uniform",
            "normal",
            "lognormal",
            "beta",
        ),
        number(f"{name}_mean", None, "Its mean, before it is cut to the range.", low, high),
        number(f"{name}_sd", None, "Its standard deviation, before it is cut to the range.", 1e-5, 1),
    )


R_SHAPE = prior_shape("r_prior", 0, 0.3)

COMMON = (
    MISSING_KILLS,
    switch("fixed_kills", False, "Whether to hold the kills at their estimates, ignoring their errors."),
    fixed_or_estimated("extra_cv", "The CV of every survey and index beyond its stated one.", (0.0, 0.5), 2),
    interval(
        "mnpl_prior", None, "A uniform prior on MNPL, as a share of K, in place of a fixed z.", 0.4, 0.9
    ),
    THRESHOLD,
    integer(
        "draws",
        None,
        "The number of draws. By default, as many as bring Nmin's Monte Carlo error well under 0.3%.",
        1000,
        ceilings.DRAWS,
    ),
    choice(
        "sampling",
        "independent",
        "How draws are made. Sobol' points give the same posterior with far less Monte Carlo error.",
        "independent",
        "sobol",
    ),
    integer(
        "retrospective",
        0,
        "The number of survey years to peel, one at a time, in a retrospective analysis.",
        0,
        30,
    ),
    HINDCAST,
    switch("sensitivity", False, "Whether to refit under other priors and tabulate the results."),
)


def shape(default: float) -> Parameter:
    return number(
        "z", default, "The shape of density dependence. Larger values put MNPL nearer to K.", 0.1, 12
    )
