"""The empirical trend: a smoothing spline through the surveys."""

from collections.abc import Iterator
from functools import partial

from assess.language.text import Text, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, DASHES, INK, Chart, columns, highest
from assess.reporting.document.numbers import exact, interval, rough, signed_percent, whole
from assess.reporting.sections.common import sources, wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.hindcast import hindcast_table
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.surveys import basis, draw_residuals, draw_surveys, on_record, years_of

_FINDING = phrase(
    "A curve smoothed through {basis} puts abundance at {n} in {year}. At the last survey it was changing by "
    "{change} a year, {verdict}."
)
_RISING = phrase("an increase")
_FALLING = phrase("a decline")
_UNCLEAR = phrase("which cannot be told from no change")
_CAPTION = phrase(
    "{stock}: the empirical trend ({df} degrees of freedom) with its 95% limits, and the surveys with one "
    "standard error. On the right, each survey's distance from the trend."
)


def _finding(own: Assessment, method: MethodRun) -> Text:
    change = method.headline("annual_change")
    lower, upper = (change.lower or 0, change.upper or 0) if change else (0, 0)
    return _FINDING.format(
        basis=basis(method),
        n=interval(method.headline("n"), whole, rough),
        year=own.run.year,
        change=interval(change, signed_percent),
        verdict=_RISING if lower > 0 else _FALLING if upper < 0 else _UNCLEAR,
    )


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    caption = _CAPTION.format(stock=own.name, df=exact(method.values["df"]))
    yield Figure(
        own.key("trend", "fit"), caption, _finding(own, method), partial(_draw, own, method), height=1.9
    )


def _draw(own: Assessment, method: MethodRun, chart: Chart) -> None:
    axes, beside = chart.panels(5, 2, gap=1.15)
    path, nmin = method.part("trajectory", "trajectory_n"), method.part("trajectory", "trajectory_nmin")
    years = years_of(path)
    surveys = on_record(own, years[0])
    chart.band(axes, years, path)
    axes.plot(years, columns(nmin)[0], color=INK, linewidth=0.8, linestyle=DASHES[1])
    draw_surveys(chart, axes, surveys)
    chart.label(axes, path[-1].value or 0, phrase("Trend"), ACCENT)
    chart.label(axes, nmin[-1].value or 0, "Nmin")
    chart.years(axes, years[0], years[-1], 6)
    # A long extrapolation's upper limit would flatten everything else.
    chart.animals(axes, wording.ABUNDANCE, min(highest(path, surveys), 2 * highest(surveys)))
    draw_residuals(chart, beside, method.part("residuals", "residuals_z"))


SECTION = MethodSection(
    method="trend",
    topic="trend",
    finding=_finding,
    evidence=_evidence,
    details=hindcast_table,
    cites=(sources.AIDCP,),
)
