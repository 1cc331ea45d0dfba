"""Survival and viability: the verdict, its tables and the curves of λ = 1, after Polacheck (1983)."""

from collections.abc import Iterator

from assess.language.text import Text, join, joined, phrase, plural, year_list
from assess.records.runs import SUMMARY, MethodRun
from assess.reporting.document.blocks import Block, Figure
from assess.reporting.document.numbers import decimals, growth, interval, probability
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Assessment, at
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.populations import Population, populations
from assess.reporting.sections.reproduction import either_bias
from assess.reporting.sections.survival import figure, tables

_VERDICTS = {
    True: phrase(
        "The reproductive data of {population} can come from a population that is not declining: a viable "
        "solution meets both criteria, that juvenile survival is above neither 1 nor adult survival."
    ),
    False: phrase(
        "Taken at face value, the reproductive data of {population} cannot come from a stable or growing "
        "population: no viable solution meets both criteria, that juvenile survival is above neither 1 nor "
        "adult survival."
    ),
}
_LARGEST = phrase("The largest annual growth factor, λ, that meets them is {growth}, and {limit} limits it.")
_NONE_FEASIBLE = phrase("Nor does any declining solution.")
_PROBABILITY = phrase(
    "Allowing for sampling error and doubt about the age at maturity, the probability that λ can reach 1 is "
    "{probability}."
)
_WITH_BIAS = phrase("A sampling bias of {biases} would make it viable.")
_CONTRARY = plural(
    "Of the matrix models tried, {matrices} gives the opposite verdict.",
    "Of the matrix models tried, {matrices} give the opposite verdict.",
)
_AGES = phrase(
    "The verdict takes maturity at {age} years, and is reversed if that age is {ages} (ages {tried} were "
    "tried)."
)
_SLOWER_GROWTH = phrase("Reproductive data allow less growth than the assessment assumes")


def _verdict(population: Population) -> Text:
    found = population.facts(SUMMARY)
    largest = _NONE_FEASIBLE
    if found["largest_lambda"] is not None:
        limit = tables.LIMITS[found["binding_limit"]]
        best = interval(population.one(SUMMARY, "largest_lambda"), growth, decimals(3))
        largest = _LARGEST.format(growth=best, limit=limit)
    return joined([_VERDICTS[found["viable"]].format(population=population.in_sentence), largest])


def _qualifications(population: Population) -> Iterator[Text]:
    found = population.facts(SUMMARY)
    if found["p_viable"] is not None:
        yield _PROBABILITY.format(probability=probability(found["p_viable"]))
    if not found["viable"] and (biases := either_bias(found["smallest_b1"], found["smallest_b2"])):
        yield _WITH_BIAS.format(biases=biases)
    verdicts = population.rows("verdict", "verdict_viable")
    if contrary := [str(row.dimensions["matrix"]) for row in verdicts if row.plain != found["viable"]]:
        yield _CONTRARY.format(count=len(contrary), matrices=join(contrary))
    viable = {int(at(row, "age_at_maturity")): (row.value or 0) >= 1 for row in population.rows("ages")}
    if reversing := [age for age, verdict in viable.items() if verdict != found["viable"]]:
        age = population.facts("inputs", pregnancy_method=1)["age_at_maturity"]
        yield _AGES.format(age=age, ages=year_list(reversing, "–"), tried=year_list(viable, "–"))


def _finding(own: Assessment, method: MethodRun) -> Text:
    return joined(text for p in populations(own, method) for text in (_verdict(p), *_qualifications(p)))


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    for population in populations(own, method):
        yield figure.curves(population, _verdict(population))


def _details(own: Assessment, method: MethodRun) -> Iterator[Block]:
    for population in populations(own, method):
        yield from tables.tables(population)


SECTION = MethodSection(
    method="survival",
    topic="productivity",
    finding=_finding,
    evidence=_evidence,
    details=_details,
    cites=(sources.SURVIVAL, sources.DERIVATION),
    warnings={"growth_conflict": _SLOWER_GROWTH},
)
