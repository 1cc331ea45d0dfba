"""λ against adult survival, beside the curves of λ = 1."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from assess.language.text import Text, joined, phrase, phrase_for
from assess.records.runs import SUMMARY
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, DASHES, GREY, INK, Chart, columns
from assess.reporting.document.numbers import decimals
from assess.reporting.sections.common.assessment import at, thinned
from assess.reporting.sections.common.populations import Population
from assess.reporting.sections.survival.tables import ADULT

_CAPTION = phrase(
    "{population}. Left: the λ that each adult survival implies (matrix {matrix}). The line is solid where "
    "juvenile survival is no higher than adult survival, and the point is the largest such λ. Right: the "
    "proportion mature of a population with λ = 1, by fecundity F (matrix {stationary}); the heavy line has "
    "the observed fecundity. Left of the dotted line, juveniles would have to survive better than adults."
)
_MATURE = phrase_for("axis label", "Proportion mature")
_OBSERVED = phrase("Observed")
_NO_CHANGE = phrase("No change")
_ASSUMED = phrase("Assumed maximum")


def curves(population: Population, finding: Text) -> Figure:
    matrix = str(population.one(SUMMARY, "viable").dimensions["matrix"])
    stationary = matrix if population.rows("stationary", matrix=matrix) else "I"
    caption = _CAPTION.format(population=population.name, matrix=matrix, stationary=stationary)
    return Figure(
        population.key("curves"), caption, finding, partial(_draw, population, matrix, stationary), 2.1
    )


def _draw(population: Population, matrix: str, stationary: str, chart: Chart) -> None:
    left, right = chart.panels(1, 1, left=0.5, gap=1.35, right=0.75, bottom=0.42)
    _growth(chart, left, population, matrix)
    _stationary(chart, right, population, stationary)
    for axes in (left, right):
        chart.scale(axes.xaxis, ADULT, ticks=4)


def _growth(chart: Chart, axes: Axes, population: Population, matrix: str) -> None:
    stored = (
        population.rows("curve", f"curve_{name}", matrix=matrix) for name in ("juvenile_survival", "lambda")
    )
    points = [(at(sj, "adult_survival"), sj.value, growth.value) for sj, growth in zip(*stored, strict=True)]
    edge = population.facts("boundary", matrix=matrix, scenario="equal_survival")
    if points and edge["lambda"] is not None and points[0][0] < edge["adult_survival"] < points[-1][0]:
        points.append((edge["adult_survival"], edge["adult_survival"], edge["lambda"]))
    adult, juvenile, growth = (
        np.array(sorted(points, key=lambda point: point[0]), dtype=float).reshape(-1, 3).T
    )
    axes.plot(adult, growth, color=ACCENT, linewidth=0.8, linestyle=DASHES[4])
    axes.plot(adult, np.where(juvenile <= adult, growth, np.nan), color=ACCENT, linewidth=1.6)
    best = population.facts("verdict", matrix=matrix)
    if best["largest_lambda"] is not None:
        axes.plot(best["adult_survival"], best["largest_lambda"], "o", color=INK, clip_on=False)
    chart.level(axes, 1, _NO_CHANGE, dashes=0)
    rates = population.rows("growth", "growth_assumed_lambda")
    if fixed := [rate.value for rate in rates if rate.value is not None and rate.lower is None]:
        chart.level(axes, max(fixed), chart.words(_ASSUMED, 10), color=INK)
    axes.set_xlim(min(0.4, best["adult_survival"] or 1), 1)
    chart.scale(axes.yaxis, "λ")


def _stationary(chart: Chart, axes: Axes, population: Population, matrix: str) -> None:
    given = population.facts("inputs", pregnancy_method=1)
    where = {"matrix": matrix, "age_at_maturity": given["age_at_maturity"]}
    rows = population.rows("stationary", "stationary_proportion_mature", **where)
    fecundities = sorted({at(row, "fecundity") for row in rows})
    observed = min(fecundities, key=lambda fecundity: abs(fecundity - given["fecundity"]))
    others = thinned([fecundity for fecundity in fecundities if fecundity != observed], 4)
    for fecundity in (*others, observed):
        line = [row for row in rows if at(row, "fecundity") == fecundity and row.value is not None]
        color, width = (ACCENT, 1.6) if fecundity == observed else (GREY, 0.6)
        axes.plot([at(row, "adult_survival") for row in line], columns(line)[0], color=color, linewidth=width)
        if line:
            label = joined(["F =", decimals(3 if fecundity == observed else 2)(fecundity)])
            chart.label(axes, line[-1].value or 0, label, color)
    adult, mature = (
        columns(
            population.rows(
                "stationary_limit", f"stationary_limit_{name}", scenario="equal_survival", **where
            )
        )[0]
        for name in ("adult_survival", "proportion_mature")
    )
    axes.plot(adult, mature, color=INK, linewidth=1, linestyle=DASHES[2])
    chart.level(axes, given["proportion_mature"], _OBSERVED, color=INK)
    axes.set_xlim(0.8, 0.99)
    chart.scale(axes.yaxis, _MATURE)
