"""The method's parameters. Those in `records.judgements` are left to the author by the guidelines."""

from collections.abc import Mapping
from typing import Any

from assess.errors import ParameterError
from assess.methods.engine.parameters import Parameter, choice, integer, interval, number, switch, words


def _source_years(text: str) -> str:
    source_years(text)
    return text


def source_years(text: str | None) -> dict[str, int]:
    pairs = (item.rsplit("=", 1) for item in (text or "").split(";") if item.strip())
    years = {name.strip(): int(count) for name, count in pairs}
    if not all(1 <= count <= 50 for count in years.values()):
        raise ValueError(text)
    return years


def _yes_or_no(name: str, meaning: str) -> Parameter:
    return Parameter(name, None, meaning, "true or false", switch(name, False, meaning).parse)


_NMIN = (
    choice(
        "abundance",
        "latest",
        "Use the latest survey, or those within eight years of it: their inverse-variance average for a "
        "steady stock, their geometric mean for a changing one.",
        "latest",
        "average",
        "geometric",
    ),
    number("nmin", None, "A direct count or an Nmin from elsewhere, in place of the surveys' own.", 1),
    number("correction", None, "A factor that corrects a biased estimate of abundance.", 0.01, 100),
    number("correction_cv", None, "The CV of correction, which it needs.", 0, 10),
    number("percentile", None, "The percentile that is Nmin, where trials support another than 20.", 1, 50),
    choice(
        "nmin_extent", None, "How much of the range Nmin covers; else as the surveys say.", "whole", "part"
    ),
    choice(
        "projection",
        None,
        "How to treat an old survey: extend the fitted trend, keep Nmin because the stock is stable, or "
        "declare it unknown.",
        "trend",
        "stable",
        "unknown",
    ),
    number(
        "growth_rate",
        None,
        "If set, project Nmin to the assessment year at this annual exponential rate.",
        -0.5,
        0.5,
    ),
    number(
        "growth_rate_sd", None, "The standard deviation of growth_rate, which a projection needs.", 0, 0.5
    ),
    interval(
        "growth_range", None, "If set, project Nmin at a rate that is uniform on this range.", -0.5, 0.5
    ),
)
_PBR = (
    number(
        "rmax",
        None,
        "Maximum net productivity: 0.04 for cetaceans and manatees, 0.12 for pinnipeds and sea otters.",
        0.001,
        0.5,
    ),
    number(
        "fr",
        None,
        "Recovery factor: 0.1 if endangered, else 0.5, lowered as far as 0.4 by the CV of mortality.",
        0.1,
        1,
    ),
    number("share", 1.0, "The share of the stock, by time or area or both, that is in U.S. waters.", 0.01, 1),
)
_MORTALITY = (
    integer("years", 5, "How many years of kills to average, ending at each source's latest.", 1, 50),
    Parameter(
        "source_years",
        None,
        "The same for single sources, such as a fishery that has changed.",
        "pairs such as gillnet=3; trawl=8",
        _source_years,
    ),
    words(
        "non_fishery_sources",
        None,
        "Sources that are not U.S. commercial fisheries, though their names and categories do not say so.",
    ),
    words(
        "same_sources",
        None,
        "Estimates of the same deaths, of which the largest counts: gillnet=gillnet strandings; a=b.",
    ),
    choice(
        "missing_years",
        None,
        "What a year with no row is. Unset: zero for strikes, strandings and the like, else unmonitored.",
        "zero",
        "unmonitored",
    ),
    choice(
        "kills_without_cv",
        None,
        "Whether they are exact counts, or estimates whose variance comes from their scatter. Unset, counts "
        "unless their data type or coverage says otherwise.",
        "counts",
        "estimates",
    ),
    number("carcass_recovery", None, "The share of deaths that is seen. Cases are divided by it.", 0.001, 1),
    choice(
        "published_mortality",
        None,
        "Whether a summary table's mortality stands. Unset, newer records replace it.",
        "keep",
        "drop",
    ),
    choice(
        "mortality",
        None,
        "Whether it covers all significant sources and the whole range, only some, or only U.S. waters.",
        "complete",
        "incomplete",
        "us-only",
    ),
)
_STATUS = (
    choice("trend", None, "The author's view of the trend.", "increasing", "stable", "declining", "unknown"),
    choice("osp", None, "The author's view of the stock against its OSP.", "below", "within", "unknown"),
    _yes_or_no("strategic", "The author's judgement of strategic status. It cannot undo a listing."),
)
PARAMETERS = (*_PBR, *_NMIN, *_MORTALITY, *_STATUS)


def check(parameters: Mapping[str, Any]) -> None:
    for first, second, what in (
        ("growth_rate", "growth_rate_sd", "A projection of Nmin"),
        ("correction", "correction_cv", "A correction"),
    ):
        if (parameters[first] is None) != (parameters[second] is None):
            raise ParameterError(f"{what} needs both pbr.{first} and pbr.{second}.")
    ways = [
        name for name in ("nmin", "growth_rate", "growth_range", "projection") if parameters[name] is not None
    ]
    if len(ways) > 1 and (ways, parameters["projection"]) != (["nmin", "projection"], "stable"):
        raise ParameterError(f"Set pbr.{ways[0]} or pbr.{ways[1]}, not both: each decides Nmin by itself.")
