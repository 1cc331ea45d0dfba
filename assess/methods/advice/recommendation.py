"""The recommended SML option: the first that is sound and that the surveys support."""

import math
from collections.abc import Mapping

from assess.language.text import Text, joined, phrase
from assess.methods.advice.obstacles import METHOD_NAMES, described, own_obstacle
from assess.methods.common.survey_rules import last_year
from assess.methods.common.witness import Witness
from assess.records.runs import MethodRun
from assess.records.stock_data import StockData
from assess.science.reference_points import NMIN_PERCENTILE

# The 2005 meeting recommended the logistic model, and ranked the population models above the rest.
ORDER = ("logistic", "age", "average", "trend", "bayes-backcalc", "drift")
# These use no index, and pass over a fall or smooth it away.
_BLIND = ("average", "trend")
_MISFITS = ("poor_fit", "unexplained_fall")

_WIDE_RATIO = 1.5

_PREFERRED = phrase(
    "The logistic model is the method that the 2005 technical meeting recommended, and it passes its checks."
)
_NEXT_BEST = phrase("The recommended option is {method}, since {obstacles}.")
_NONE_SOUND = phrase("No option is recommended: {obstacles}.")
_NO_OPTIONS = phrase("No option is recommended: no method gave a limit.")
_OUTDATED = phrase(
    "No option is recommended: the latest survey ended in {last}, more than eight years before {year}, and "
    "no method can tell what has happened since."
)
_WIDE = phrase(
    "The options differ widely: Nmin runs from {low:,.0f} by {lowest} to {high:,.0f} by {highest}."
)


def recommend(
    data: StockData, methods: Mapping[str, MethodRun], seen: Witness | None
) -> tuple[str | None, Text]:
    options = {name: methods[name] for name in ORDER if name in methods and methods[name].has_result}
    if not options:
        return None, _NO_OPTIONS
    fall = seen.unexplained_fall(data.kills) if seen else None
    if seen and seen.outdated:
        return None, joined([_OUTDATED.format(last=last_year(seen.surveys), year=seen.years[-1]), fall])
    name, reason = _first_sound(methods, _highest_nmin(seen) if seen else math.inf)
    return name, joined([reason, fall, _spread(options)])


def _highest_nmin(seen: Witness) -> float:
    """The witness's 45th percentile, or its own Nmin if the stock is probably falling.

    It can only fall as the last survey ages. One or two surveys show no trend to carry forward.
    """
    year = seen.years[-1] if seen.shows_trend else seen.last
    return seen.abundance(year, NMIN_PERCENTILE if seen.falling else 0.45)


def _first_sound(methods: Mapping[str, MethodRun], highest: float) -> tuple[str | None, Text]:
    models = (method for name, method in methods.items() if name in ORDER and name not in _BLIND)
    misfit = any(m.kind == "flag" and m.code in _MISFITS for method in models for m in method.messages)
    passed_over: dict[str, str] = {}
    for name in ORDER:
        if obstacle := own_obstacle(methods.get(name)) or _objection(methods[name], highest, misfit):
            passed_over[name] = obstacle
        elif passed_over:
            return name, _NEXT_BEST.format(method=METHOD_NAMES[name], obstacles=described(passed_over))
        else:
            return name, _PREFERRED
    tried = {name: why for name, why in passed_over.items() if name in methods and methods[name].has_result}
    return None, _NONE_SOUND.format(obstacles=described(tried))


def _objection(method: MethodRun, highest: float, misfit: bool) -> str | None:
    if method.values.get("mostly_prior"):
        return "mostly prior"
    if method.method != "drift" and method.values["nmin"] > highest:
        return "too high"
    return "blind" if misfit and method.method in _BLIND else None


def _spread(options: Mapping[str, MethodRun]) -> Text | None:
    nmins = sorted(
        (own.values["nmin"], name) for name, own in options.items() if not own.values.get("mostly_prior")
    )
    if not nmins or nmins[-1][0] <= _WIDE_RATIO * nmins[0][0]:
        return None
    (low, lowest), (high, highest) = nmins[0], nmins[-1]
    return _WIDE.format(low=low, lowest=METHOD_NAMES[lowest], high=high, highest=METHOD_NAMES[highest])
