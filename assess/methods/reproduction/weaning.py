"""Method 2: the pregnancy rate from the age at weaning, read off the lengths of the specimens."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from assess.language.messages import about_population
from assess.language.text import Text, phrase
from assess.methods.engine.method import Findings
from assess.methods.reproduction.samples import Sample, count_specimens, population_of
from assess.records.stock_data import StockData
from assess.science.bracketing import Array
from assess.science.reproduction import Counts, method_2_rate

_NEEDS = about_population(phrase("Method 2 needs {what}."))
_CURVE = phrase("a growth curve of length at age")
_RISING_CURVE = phrase("a growth curve of two or more points whose length never falls with age")
_LENGTHS = phrase("the lengths of at least half of the males and immature females")
_STATES = phrase(
    "pregnant and lactating females among the specimens, and at least as many possible calves as mothers"
)
_WIDER_CURVE = phrase("a growth curve that includes the length at weaning, {length:g} cm")
_UNMEASURED = about_population(
    phrase(
        "{share:.1%} of the males and immature females have no length, and Method 2 takes them to be like "
        "the rest."
    )
)
_COMPARISON = phrase(
    "Method 2 is shown for comparison only: Polacheck's later paper reports that it is invalid."
)


@dataclass(frozen=True)
class Weaning:
    """`lengths` and `ages` are those of the possible calves, shortest first. The first `calves` nurse."""

    counts: Counts
    gestation_years: float
    lengths: Array
    ages: Array
    calves: int

    def pregnancy_rate(self, b2: ArrayLike) -> Array:
        return method_2_rate(self.counts, self.gestation_years, self.ages, self.calves, b2)


def find_weaning(sample: Sample, data: StockData, findings: Findings) -> Weaning | None:
    """None where Method 2 cannot be applied. If it was evidently wanted, a note says what it lacks."""

    def lacks(what: Text) -> None:
        findings.note("method_2_unavailable", _NEEDS, population=sample.population, what=what)

    curve = [row for row in data.growth if row.population == sample.population]
    curve = curve or [row for row in data.growth if not row.population]
    young = [row for row in sample.specimens if row.sex == "male" or row.state == "immature"]
    lengths = np.sort([row.length for row in young if row.length is not None])
    if not (curve or lengths.size) or not sample.specimens or np.isnan(sample.gestation_years):
        return None
    counts = count_specimens(sample.specimens)
    measured = lengths.size / max(len(young), 1)
    calves = round(float(np.nan_to_num(counts.mothers)) * measured)
    grown, ages = np.array([row.length for row in curve]), np.array([row.age for row in curve])
    problems = (
        (not curve, _CURVE),
        (len(curve) < 2 or bool((np.diff(grown) < 0).any()), _RISING_CURVE),
        (measured < 0.5, _LENGTHS),
        (not counts.with_fetus or not 1 <= calves <= lengths.size, _STATES),
    )
    if problem := next((text for found, text in problems if found), None):
        lacks(problem)
        return None
    grown, first = np.unique(grown, return_index=True)
    calf_ages = np.interp(lengths, grown, ages[first], left=np.nan, right=np.nan)
    if np.isnan(calf_ages[calves - 1]):
        lacks(_WIDER_CURVE.format(length=lengths[calves - 1]))
        return None
    if measured < 1:
        findings.assume("lengths_missing", _UNMEASURED, population=sample.population, share=1 - measured)
    findings.note("method_2", _COMPARISON)
    findings.use([*curve, *sample.specimens])
    return Weaning(counts, sample.gestation_years, lengths, calf_ages, calves)


def published_method_2(population: str, data: StockData, findings: Findings) -> float | None:
    for row in data.rates:
        if population_of(row) == population and row.pregnancy_method == 2 and row.pregnancy_rate:
            findings.note("method_2", _COMPARISON)
            findings.use([row])
            return row.pregnancy_rate
    return None
