"""A stock's surveys, in words, in a table and on a figure."""

from collections.abc import Iterator

from matplotlib.axes import Axes

from assess.inputs import Survey
from assess.records import MethodRun, Result
from assess.reporting import notes, wording
from assess.reporting.blocks import Column, Row, Table
from assess.reporting.charts import INK, Chart
from assess.reporting.numbers import blank, decimals, exact, number, whole, words
from assess.reporting.sources import users_words
from assess.reporting.subject import Assessment
from assess.reporting.wording import counted
from assess.text import Text, span

_BASIS = (
    Text("the survey estimate of {years}", "la estimación de {years}"),
    Text("{count} survey estimates of {years}", "{count} estimaciones de {years}"),
)
_CAPTION = Text("{stock}: surveys on record.", "{stock}: estudios registrados.")
_POOLED = Text(
    "A span of years is one estimate from pooled surveys.",
    "Un intervalo de años es una sola estimación, obtenida de estudios agrupados.",
)
_INDEX = Text("Index ({series})", "Índice ({series})")


def basis(method: MethodRun) -> Text:
    """Which surveys a method used, from its headline values."""
    values = method.values
    years = span(values["first_survey_year"], values["last_survey_year"])
    return counted(values["survey_count"], *_BASIS, years=years)


def _kind(survey: Survey) -> Text:
    if survey.kind == "index":
        return _INDEX.format(series=survey.series)
    return (
        wording.ABUNDANCE
        if survey.series == "absolute"
        else wording.bracketed(wording.ABUNDANCE, survey.series)
    )


def survey_table(own: Assessment) -> Iterator[Table]:
    if not own.data.surveys:
        return
    columns = [
        Column(wording.YEAR, numeric=False),
        Column(Text("Kind", "Tipo"), numeric=False),
        Column(Text("Estimate", "Estimación")),
        Column("CV"),
        Column(Text("Source", "Fuente"), numeric=False),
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
                number(survey.relative_error, decimals(2)),
                words(users_words(survey.reference)) if survey.reference else blank(),
            ]
        )
        for survey in sorted(own.data.surveys, key=lambda survey: (survey.kind, survey.year_end))
    ]
    remark = _POOLED if any(survey.pooled for survey in own.data.surveys) else None
    yield Table(own.key("surveys"), _CAPTION.format(stock=own.name), columns, rows, remark)


def years_of(rows: list[Result]) -> list[float]:
    return [row.year or 0 for row in rows]


def draw_surveys(chart: Chart, axes: Axes, rows: list[Result], *, index: bool = False) -> None:
    style = {"marker": "s", "markerfacecolor": "white", "markeredgecolor": INK, "mew": 0.7} if index else {}
    chart.points(axes, years_of(rows), rows, **style)
