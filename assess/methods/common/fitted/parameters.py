"""The parameters that the fitted models have in common."""

from assess import ceilings
from assess.methods.common.kills import MISSING_KILLS
from assess.methods.engine.parameters import (
    THRESHOLD,
    Parameter,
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

# Twice the NMFS guidelines' default for the taxon, as the 2005 meeting's prior is for dolphins.
R_PRIOR = for_fast_growers(
    interval("r_prior", (0.0, 0.08), "The uniform prior on the maximum rate of growth, r.", 0, 0.3),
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

COMMON = (
    MISSING_KILLS,
    THRESHOLD,
    integer(
        "draws",
        None,
        "The number of draws. By default, as many as bring Nmin's Monte Carlo error well under 0.3%.",
        1000,
        ceilings.DRAWS,
    ),
    integer(
        "retrospective",
        0,
        "The number of survey years to peel, one at a time, in a retrospective analysis.",
        0,
        30,
    ),
    switch("sensitivity", False, "Whether to refit under other priors and tabulate the results."),
)


def shape(default: float) -> Parameter:
    return number(
        "z", default, "The shape of density dependence. Larger values put MNPL nearer to K.", 0.1, 12
    )
