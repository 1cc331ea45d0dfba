"""What a run's methods amount to: the recommended SML option and the depletion determination.

A method answers under its own assumptions. The advice doubts them, and tests each answer against the surveys.
"""

from collections.abc import Mapping

from assess.language.stored import stored
from assess.methods.advice import determination, recommendation
from assess.methods.common.witness import Witness, witness
from assess.methods.engine.method import Findings
from assess.records.runs import Advice, MethodRun
from assess.records.stock_data import StockData

# Why the advice has changed, a sentence for each revision after the first. Only append.
CORRECTIONS: tuple[str, ...] = (
    "The advice assumed that only recorded kills can shrink a stock; it now answers to every survey and "
    "index.",
)


def advise(data: StockData, methods: Mapping[str, MethodRun], year: int) -> Advice:
    seen = _witness(data, methods, year)
    recommended, why = recommendation.recommend(data, methods, seen)
    found = determination.determine(data, methods, seen)
    return Advice(recommended, stored(why), found.word, found.method, stored(found.reason), found.dissenting)


def _witness(data: StockData, methods: Mapping[str, MethodRun], year: int) -> Witness | None:
    """It is fitted here, so that leaving `drift` out of a run does not escape it."""
    if methods.keys().isdisjoint((*recommendation.ORDER, *determination.ORDER)):
        return None
    start = methods["drift"].parameters["start_year"].value if "drift" in methods else None
    return witness(data.until(year), year, start, Findings())
