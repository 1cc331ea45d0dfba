"""The trials' parameters."""

from assess.methods.engine.parameters import choice, integer, number, switch
from assess.science.trials.estimators import SOURCES

RULES = ("sml", "pbr")

PARAMETERS = (
    choice("rule", None, "The rule on trial. By default pbr under the NMFS regime, and else sml.", *RULES),
    choice("nmin_from", "latest", "Its Nmin: the latest survey, the weighted average, or drift.", *SOURCES),
    number(
        "percentile",
        None,
        "The percentile of abundance that is Nmin. By default 20, or for PBR the method pbr's.",
        0.1,
        99.9,
    ),
    number("fr", None, "PBR's recovery factor. By default, that of the method pbr.", 0.001, 2),
    number(
        "rmax", None, "PBR's Rmax. By default that of the method pbr, or r if that is set higher.", 0.001, 0.3
    ),
    number("cv", None, "The surveys' CV. By default, the median of the last six.", 0.001, 3),
    integer("interval", None, "The years between surveys. By default the mean of the last six, or 4.", 1, 40),
    number(
        "r",
        None,
        "The true maximum growth rate. By default a sound fit's, or else the taxon's. If it is set, nothing "
        "is taken from a fit.",
        0,
        0.3,
    ),
    number("z", None, "The true shape of density dependence. By default a sound fit's, or else 1.", 0.1, 12),
    number(
        "depletion", None, "Relative size at the start. By default a sound fit's, or else 0.3.", 0.01, 1.5
    ),
    choice(
        "goal",
        "mmpa",
        "mmpa: MNPL after 100 years, and after 20 from MNPL, with probability 0.95. ospar: 0.8 K after 100 "
        "years, with probability 0.8.",
        "mmpa",
        "ospar",
    ),
    number(
        "goal_level",
        None,
        "If set, the share of K to reach after 100 years, in place of the goal's.",
        0.05,
        1,
    ),
    number("goal_probability", None, "If set, the probability required, in place of the goal's.", 0.5, 0.999),
    number("unseen_kill", 0.01, "In that trial, the share of the stock killed unseen each year.", 0, 0.3),
    number("die_off", 0.5, "In that trial, the share of the stock that dies after 50 years.", 0, 0.99),
    choice("scenarios", "all", "Which trials to run: all, Wade's, or the base case.", "all", "wade", "base"),
    switch("compare", True, "Whether to try both rules with every source of Nmin."),
    switch("solve", True, "Whether to find the largest Fr, percentile and true kill that meet the goal."),
    integer("replicates", 5000, "Simulated futures for each trial.", 100, 1_000_000),
    integer(
        "drift_replicates", 400, "The most of them where Nmin comes from drift, which is slower.", 100, 16_000
    ),
)
