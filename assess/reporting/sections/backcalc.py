"""The back-calculation: trajectories, and contours over Rm and MNPL, after Wade (1993)."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from assess.language.text import Text, joined, phrase, phrase_for
from assess.records.runs import MethodRun, Result
from assess.reporting.document.blocks import Block, Column, Figure, Note, Row, Table
from assess.reporting.document.cells import empty, estimate, number
from assess.reporting.document.charts import ACCENT, BAND, DASHES, GREY, INK, Chart, Floats, columns, highest
from assess.reporting.document.numbers import decimals, exact, interval, probability, rough, with_limits
from assess.reporting.sections.common import sources, wording
from assess.reporting.sections.common.assessment import Assessment, at
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.surveys import years_of

_FINDING = phrase(
    "With a maximum net recruitment rate (Rm) of {rmax} and an MNPL of {mnpl}, the stock numbered "
    "{historical} in {first}, and stood at {size} of that in {year}."
)
_RANGE = phrase(
    "Over the whole grid of Rm and MNPL, relative size runs from {least} to {most}, and is below MNPL in "
    "{where}."
)
_EVERY, _NO = phrase("every case"), phrase("no case")
_SOME = phrase("{below} of {cells} cases")
_TRAJECTORY = phrase(
    "{stock}: back-calculated abundance, with its 95% limits shaded. The broken lines take the lowest and "
    "highest Rm and MNPL considered. The point is the survey that every trajectory must meet."
)
_CONTOURS = phrase(
    "{stock}: relative size in {year} (left) and the probability that it was below MNPL (right), for each Rm "
    "and MNPL. The cross marks the values in use, and shading a probability of at least {threshold}."
)
_TABLE = phrase(
    "{stock}: relative size in {year} by the back-calculation, with 95% limits, for a range of Rm and MNPL."
)
_FEWER_DRAWS = phrase(
    "Each cell's limits come from {draws:,} draws, and can differ slightly from those in the text."
)
_NO_HISTORY = Note(phrase("No history meets the survey."))
_SCENARIO = phrase("Rm {rmax}, MNPL {mnpl}")
_RM = phrase("Maximum net recruitment rate, Rm")
_BELOW = phrase_for("figure title", "Probability below MNPL")
_EVERYWHERE = phrase("{least} to {most} throughout")
_UNIFORM = phrase("{value} throughout")
_PROBABILITIES = (0.1, 0.3, 0.5, 0.7, 0.9, 0.99)
_TABLE_STEP = 10
_LEAST_RANGE = 0.01  # Below this, Rm and MNPL make no difference that is worth a figure.


def _year(method: MethodRun, quantity: str) -> int | None:
    result = method.headline(quantity)
    return result.year if result else None


def _history(own: Assessment, method: MethodRun) -> Text:
    return _FINDING.format(
        rmax=exact(method.values["rmax"]),
        mnpl=decimals(2)(method.values["mnpl"]),
        historical=interval(method.headline("historical_size"), rough),
        first=_year(method, "historical_size"),
        size=with_limits(method.headline("relative_size"), decimals(2)),
        year=_year(method, "relative_size"),
    )


def _range(method: MethodRun) -> Text | None:
    cells = [
        (row.value, at(row, "mnpl"))
        for row in method.part("grid", "grid_relative_size")
        if row.value is not None
    ]
    if not cells or max(cells)[0] - min(cells)[0] < _LEAST_RANGE:
        return None
    below = sum(size < mnpl for size, mnpl in cells)
    where = {0: _NO, len(cells): _EVERY}.get(below, _SOME.format(below=below, cells=len(cells)))
    return _RANGE.format(least=decimals(2)(min(cells)[0]), most=decimals(2)(max(cells)[0]), where=where)


def _finding(own: Assessment, method: MethodRun) -> Text:
    return joined([_history(own, method), _range(method)])


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Block]:
    caption = _TRAJECTORY.format(stock=own.name)
    yield Figure(
        own.key("backcalc", "trajectory"), caption, _history(own, method), partial(_trajectory, method)
    )
    if (finding := _range(method)) and min(_grid(method, "grid_relative_size")[2].shape) > 1:
        threshold = exact(method.parameters["threshold"].effective)
        caption = _CONTOURS.format(stock=own.name, year=_year(method, "relative_size"), threshold=threshold)
        yield Figure(
            own.key("backcalc", "contours"), caption, finding, partial(_contours, method), height=2.3
        )


def _scenario(row: Result) -> Text:
    return _SCENARIO.format(rmax=exact(at(row, "rmax")), mnpl=decimals(2)(at(row, "mnpl")))


def _trajectory(method: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.55)
    path, values = method.part("trajectory", "trajectory_n"), method.values
    years = years_of(path)
    chart.band(axes, years, path)
    for scenario, dashes in (("low", DASHES[1]), ("high", DASHES[3])):
        if rows := method.part("scenarios", scenario=scenario):
            axes.plot(
                years,
                columns(rows)[0],
                color=INK,
                linewidth=0.8,
                linestyle=dashes,
                label=chart.words(_scenario(rows[0])),
            )
    for row in method.part("scenarios", scenario="base")[:1]:
        axes.lines[0].set_label(chart.words(_scenario(row)))
    axes.plot(years[-1], values["survey_n"], "o", color=INK)
    chart.level(axes, values["mnpl"] * values["historical_size"], "MNPL", dashes=2)
    chart.years(axes, years[0], years[-1])
    chart.animals(axes, wording.ABUNDANCE, highest(path, method.part("scenarios")))
    chart.key(axes)


def _grid(method: MethodRun, quantity: str) -> tuple[Floats, Floats, Floats]:
    """The values of Rm and of MNPL, and a table with a row for each MNPL."""
    cells = {(at(row, "rmax"), at(row, "mnpl")): row.value for row in method.part("grid", quantity)}
    rates, levels = (np.array(sorted({cell[axis] for cell in cells})) for axis in (0, 1))
    return rates, levels, np.array([[cells[rate, level] for rate in rates] for level in levels], dtype=float)


def _contours(method: MethodRun, chart: Chart) -> None:
    left, right = chart.panels(1, 1, top=0.25, bottom=0.42)
    rates, levels, size = _grid(method, "grid_relative_size")
    below = _grid(method, "grid_p_below_mnpl")[2]
    steps = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values(np.nanmin(size), np.nanmax(size))
    threshold = method.parameters["threshold"].effective
    panels = ((left, wording.RELATIVE_SIZE, size, steps), (right, _BELOW, below, _PROBABILITIES))
    for axes, title, table, wanted in panels:
        axes.set(xlim=(rates[0], rates[-1]), ylim=(levels[0], levels[-1]), title=chart.words(title))
        axes.spines[:].set_visible(True)
        if np.nanmax(below) >= threshold:
            axes.contourf(rates, levels, below, [threshold - 1e-9, 2], colors=[BAND])
        _lines(chart, axes, (rates, levels, table), [float(level) for level in wanted])
        chart.scale(axes.xaxis, _RM, ticks=6)
        chart.scale(axes.yaxis, "MNPL", ticks=6)
        axes.plot(method.values["rmax"], method.values["mnpl"], "+", color=INK, markersize=8, mew=1.3)


def _lines(chart: Chart, axes: Axes, grid: tuple[Floats, Floats, Floats], wanted: list[float]) -> None:
    least, most = float(np.nanmin(grid[2])), float(np.nanmax(grid[2]))
    if crossed := [level for level in wanted if least < level < most and most - least > 1e-4]:
        lines = axes.contour(*grid, crossed, colors=[ACCENT], linewidths=0.8)
        places = next((n for n in range(2, 6) if np.allclose(crossed, np.round(crossed, n), 0, 1e-9)), 6)
        axes.clabel(
            lines, fmt=lambda level: chart.words(decimals(places)(level)), fontsize=8, inline_spacing=3
        )
        return
    ends = probability(least), probability(most)
    text = (
        _UNIFORM.format(value=ends[0])
        if ends[0] == ends[1]
        else _EVERYWHERE.format(least=ends[0], most=ends[1])
    )
    axes.text(0.5, 0.8, chart.words(text), transform=axes.transAxes, ha="center", color=GREY)


def _details(own: Assessment, method: MethodRun) -> Iterator[Table]:
    cells = {(at(row, "rmax"), at(row, "mnpl")): row for row in method.part("grid", "grid_relative_size")}
    if not cells:
        return
    rates, levels = (sorted({cell[axis] for cell in cells})[::_TABLE_STEP] for axis in (0, 1))
    headings = [
        Column("Rm", numeric=False),
        *(Column(decimals(2)(level), phrase("MNPL")) for level in levels),
    ]
    rows = [
        Row(
            [
                number(rate, exact),
                *(
                    empty(_NO_HISTORY)
                    if (cell := cells[rate, level]).value is None
                    else estimate(cell, decimals(2))
                    for level in levels
                ),
            ]
        )
        for rate in rates
    ]
    caption = _TABLE.format(stock=own.name, year=_year(method, "relative_size"))
    remark = _FEWER_DRAWS.format(draws=method.parameters["grid_draws"].effective)
    yield Table(own.key("backcalc", "grid"), caption, headings, rows, remark)


SECTION = MethodSection(
    method="backcalc",
    topic="status",
    finding=_finding,
    evidence=_evidence,
    details=_details,
    cites=(sources.WADE,),
)
