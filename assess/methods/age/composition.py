"""The kill's composition by age or stage: as the age-structured model takes it, and how well it fits."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from assess.language.messages import with_remedy
from assess.language.text import join, phrase, span
from assess.methods.common.fitted.results import spread
from assess.methods.engine.method import Context, Findings
from assess.records.inputs import Composition
from assess.science.population.age import AgeSample
from assess.science.population.arrays import Array
from assess.science.population.diagnostics import bands

_EFFECTIVE_SIZE = phrase(
    "The age composition of {years} states no effective sample size, and counts as at most {size:,.0f} "
    "animals a sample."
)
_NOT_SELECTED = with_remedy(
    phrase(
        "The age composition holds animals of ages that selectivity says are never killed ({ages}). They are "
        "left out."
    ),
    phrase("Set selectivity to include them."),
)
_UNUSED = phrase(
    "The age composition of {years} is left out: it lies before the model's first year, or has fewer than "
    "two classes that the model tells apart."
)


@dataclass(frozen=True)
class _Class:
    """Model ages `first` to `last`."""

    first: int
    last: int
    count: float


def _class_of(row: Composition, first_birth: int) -> _Class:
    maturity = first_birth - 1
    stages = {"calf": (0, 0), "juvenile": (1, max(maturity - 1, 1)), "mature": (maturity, first_birth)}
    if row.age in stages:
        first, last = stages[row.age]
    elif row.age.endswith("+"):
        first, last = int(row.age[:-1]), first_birth
    else:
        youngest, _, oldest = row.age.partition("-")
        first, last = int(youngest), int(oldest or youngest)
    return _Class(min(first, first_birth), min(last, first_birth), row.count)


def _merged(classes: list[_Class]) -> list[_Class]:
    """Classes that share a model age, as all within the plus group do, become one."""
    merged: list[_Class] = []
    for one in sorted(classes, key=lambda one: one.first):
        if merged and one.first <= merged[-1].last:
            before = merged.pop()
            merged.append(_Class(before.first, max(before.last, one.last), before.count + one.count))
        else:
            merged.append(one)
    return merged


def age_samples(
    context: Context, first_year: int, selectivity: Array, findings: Findings
) -> tuple[AgeSample, ...]:
    samples, unused, unstated, unselected = [], [], [], set()
    ages = np.arange(selectivity.size)
    for years, group in groupby(context.data.composition, lambda row: row.years):
        rows = list(group)
        every = {row.age: _class_of(row, selectivity.size - 1) for row in rows}
        taken = {age: one for age, one in every.items() if selectivity[one.first : one.last + 1].any()}
        classes = _merged(list(taken.values()))
        counts = np.array([one.count for one in classes])
        if rows[0].year < first_year or len(classes) < 2 or not counts.sum():
            unused.append(years)
            continue
        unselected |= {age for age, one in every.items() if age not in taken and one.count}
        stated = [row.effective_n for row in rows if row.effective_n is not None]
        if not stated:
            unstated.append(years)
        size = min(stated, default=min(context["effective_n"], counts.sum()))
        members = np.array([(one.first <= ages) & (ages <= one.last) for one in classes], dtype=float)
        samples.append(AgeSample(rows[0].year - first_year, members, counts * size / counts.sum()))
        findings.use(rows)
    if unused:
        findings.note("composition_left_out", _UNUSED, years=join(unused))
    if unselected:
        findings.note("ages_not_selected", _NOT_SELECTED, ages=join(sorted(unselected)))
    if unstated:
        findings.assume("effective_n", _EFFECTIVE_SIZE, years=join(unstated), size=context["effective_n"])
    return tuple(samples)


def store_composition(sample: AgeSample, expected: Array, first_year: int, findings: Findings) -> None:
    observed = sample.counts / sample.counts.sum()
    for members, share, fitted in zip(sample.classes, observed, bands(expected), strict=True):
        first, last = np.flatnonzero(members)[[0, -1]]
        label = f"{first}+" if last == members.size - 1 else span(first, last)
        where: dict[str, Any] = {"year": first_year + sample.time, "age": label}
        findings.add("composition", "composition_observed", share, **where)
        findings.add("composition", "composition_expected", **spread(fitted), **where)
