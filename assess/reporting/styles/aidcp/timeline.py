"""The figure that opens a stock's section: its abundance, kills and limits over time."""

from collections.abc import Iterator
from functools import partial

from matplotlib.axes import Axes

from assess.language.grammar import lower
from assess.language.text import joined, phrase
from assess.records.runs import Result
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, Chart, highest
from assess.reporting.document.numbers import whole
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, value_of
from assess.reporting.sections.common.messages import coded
from assess.reporting.sections.common.surveys import draw_surveys, on_record, years_of
from assess.reporting.styles.common import findings, kill_figure

_CAPTION = phrase("{stock}: abundance, kills and limits.")
_MODEL = phrase("The line is the {model}, with 95% limits.")
_RECOMMENDED = phrase("Recommended SML")
KEY = phrase(
    "In each stock's first figure, points are surveys and bars are kills, with one standard error where it "
    "is known. An open bar is derived or suspect, a dark one exceeded the limit, and a cross marks a year "
    "with no record."
)


def timeline(own: Assessment) -> Iterator[Figure]:
    surveys, path = on_record(own, 0), _path(own)
    if not (surveys or own.kills):
        return
    model = _MODEL.format(model=lower(own.recommended.title)) if own.recommended and path else None
    unused = coded(own, own.recommended, "surveys_overlap", "surveys_partial") if own.recommended else []
    stacked = bool(surveys and own.kills and (path or kill_figure.is_long(own)))
    yield Figure(
        own.key("kills"),
        joined([_CAPTION.format(stock=own.name), model, *unused]),
        joined([findings.recommendation(own), findings.mortality(own)]),
        partial(_draw, own, surveys, path, stacked),
        height=2.9 if stacked else 1.5,
    )


def _path(own: Assessment) -> list[Result]:
    return own.recommended.part("trajectory", "trajectory_n") if own.recommended else []


def _draw(own: Assessment, surveys: list[Result], path: list[Result], stacked: bool, chart: Chart) -> None:
    kill_widths = kill_figure.widths(own) if own.kills else ()
    if stacked:
        panels = [
            *chart.panels(right=1.55, row=(0, 2)),
            *chart.panels(*kill_widths, right=1.55, gap=0.6, row=(1, 2)),
        ]
    else:
        panels = chart.panels(
            *[1] * bool(surveys), *(1.5 * width for width in kill_widths), right=1.55, gap=1.2
        )
    if surveys:
        _abundance(chart, panels.pop(0), own, surveys, path, stacked)
    if own.kills:
        sml = own.recommended_sml
        levels = {} if sml is None else {joined([_RECOMMENDED, whole(sml)], ": "): sml}
        kill_figure.draw_kills(chart, panels, own, levels, with_limits=True)


def _abundance(
    chart: Chart, axes: Axes, own: Assessment, surveys: list[Result], path: list[Result], wide: bool
) -> None:
    if path:
        chart.band(axes, years_of(path), path)
    draw_surveys(chart, axes, surveys)
    if (nmin := value_of(own.recommended, "nmin")) is not None:
        axes.plot(own.run.year, nmin, "v", color=ACCENT, markersize=4.5, zorder=5)
        chart.label(axes, nmin, "Nmin", ACCENT)
    first = min(survey.year_start for survey in own.data.surveys if survey.kind == "absolute")
    chart.years(axes, min([first, *years_of(path)]), own.run.year, 8 if wide else 3)
    chart.animals(axes, wording.ABUNDANCE, min(highest(path, surveys), 4 * highest(surveys)), ticks=4)
