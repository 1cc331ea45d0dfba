"""A stock's surveys, in words, in a table and on a figure."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from matplotlib.axes import Axes

from assess.language.bundled import data_words
from assess.language.grammar import bracketed
from assess.language.text import Text, phrase, plural, span
from assess.records.inputs import Survey
from assess.records.runs import MethodRun, Result
from assess.reporting.document.blocks import Column, Row, Table
from assess.reporting.document.cells import blank, number, words
from assess.reporting.document.charts import BAND, GREY, INK, Chart
from assess.reporting.document.numbers import exact, survey_cv, whole
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.sources import users_words

_MOST_WITH_LIMITS = 12

_BASIS = plural("the survey estimate of {years}", "{count} survey estimates of {years}")
_CAPTION = phrase("{stock}: surveys on record.")
_POOLED = phrase("A span of years is one estimate from pooled surveys.")
_INDEX = phrase("Index ({series})")
SCALED_INDICES = phrase("Open squares are indices, scaled to abundance.")


def basis(method: MethodRun) -> Text:
    """Which surveys a method used, from its headline values."""
    values = method.values
    years = span(values["first_survey_year"], values["last_survey_year"])
    return _BASIS.format(count=values["survey_count"], years=years)


def _kind(survey: Survey) -> Text:
    if survey.kind == "count":
        return phrase("Count")
    if survey.kind == "index":
        return _INDEX.format(series=data_words(survey.series))
    return wording.ABUNDANCE if survey.series == "absolute" else bracketed(wording.ABUNDANCE, survey.series)


def survey_table(own: Assessment) -> Iterator[Table]:
    if not own.data.surveys:
        return
    columns = [
        Column(wording.YEAR, numeric=False),
        Column(phrase("Kind"), numeric=False),
        Column(phrase("Estimate")),
        Column("CV"),
        Column(phrase("Source"), numeric=False),
    ]
    rows = [
        Row(
            [
                words(survey.years),
                words(_kind(survey)),
                number(
                    survey.estimate,
                    whole if survey.estimate >= 1000 else exact,
                    *notes.quality_notes([survey]),
                ),
                number(survey.relative_error or None, survey_cv),
                words(users_words(survey.reference)) if survey.reference else blank(),
            ]
        )
        for survey in sorted(own.data.surveys, key=lambda survey: (survey.kind, survey.year_end))
    ]
    remark = _POOLED if any(survey.pooled for survey in own.data.surveys) else None
    yield Table(own.key("surveys"), _CAPTION.format(stock=own.name), columns, rows, remark)


def years_of(rows: list[Result]) -> list[float]:
    return [row.year or 0 for row in rows]


def on_record(own: Assessment, since: float) -> list[Result]:
    """The absolute estimates as points to draw, each within one standard error."""
    return [
        Result(
            "surveys",
            "estimate",
            s.estimate,
            s.estimate - s.standard_error,
            s.estimate + s.standard_error,
            year=s.year,
        )
        for s in own.data.surveys
        if s.kind == "absolute" and s.year >= since
    ]


def draw_residuals(chart: Chart, axes: Axes, rows: list[Result], indices: Collection[object] = ()) -> None:
    """Residuals in standard errors, with the band in which 95% of them should fall."""
    if len(rows) > _MOST_WITH_LIMITS:
        rows = [replace(row, lower=None, upper=None) for row in rows]
    axes.axhspan(-2, 2, color=BAND, linewidth=0)
    axes.axhline(0, color=GREY, linewidth=0.6)
    draw_with_indices(chart, axes, rows, indices)
    reach = 1.1 * max([2.7, *(abs(end or 0) for row in rows for end in (row.value, row.lower, row.upper))])
    axes.set_ylim(-reach, reach)
    chart.years(axes, min(years_of(rows)), max(years_of(rows)), 3)
    chart.scale(axes.yaxis, phrase("Residual (SEs)"), ticks=4)


def indices_in(own: Assessment, method: MethodRun) -> set[str]:
    indices = {survey.series for survey in own.data.surveys if survey.kind == "index"}
    return indices.intersection(row.dimensions["series"] for row in method.part("fit"))


def draw_with_indices(chart: Chart, axes: Axes, rows: list[Result], indices: Collection[object]) -> None:
    for index in (True, False):
        draw_surveys(
            chart, axes, [row for row in rows if (row.dimensions["series"] in indices) == index], index=index
        )


def draw_surveys(chart: Chart, axes: Axes, rows: list[Result], *, index: bool = False) -> None:
    style = (
        {"marker": "s", "markerfacecolor": "white", "markeredgecolor": INK, "mew": 0.7}
        if index
        else {"marker": "o"}
    )
    chart.points(
        axes, years_of(rows), rows, markersize=3.5 if len(rows) <= _MOST_WITH_LIMITS else 2.5, **style
    )
