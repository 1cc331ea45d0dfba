"""The survey-only model: abundance and its trend, with no kills and no carrying capacity."""

from collections.abc import Iterator
from functools import partial

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, DASHES, INK, Chart, columns, highest
from assess.reporting.document.numbers import decimals, interval, rough, signed_percent, whole, with_limits
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.hindcast import hindcast_table
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.surveys import SCALED_INDICES, draw_with_indices, indices_in, years_of

_FINDING = phrase(
    "The surveys alone, with no regard to the kills, put abundance at {n} in {year}, which is {change} of "
    "that at the first survey. Up to {last} it was changing by {rate} a year."
)
_CAPTION = phrase(
    "{stock}: abundance by the survey-only model, and the surveys, with 95% limits. No growth is counted "
    "after the last survey."
)
_FALLING = phrase("The stock is falling faster than the kills on record explain")


def _finding(own: Assessment, method: MethodRun) -> Text:
    return _FINDING.format(
        n=interval(method.headline("n"), whole, rough),
        year=own.run.year,
        change=with_limits(method.headline("change"), decimals(2)),
        last=method.values["last_survey_year"],
        rate=with_limits(method.headline("growth_rate"), signed_percent),
    )


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    indices = indices_in(own, method)
    caption = joined([_CAPTION.format(stock=own.name), SCALED_INDICES if indices else None])
    yield Figure(
        own.key("drift"), caption, _finding(own, method), partial(_draw, method, indices), height=1.75
    )


def _draw(method: MethodRun, indices: set[str], chart: Chart) -> None:
    (axes,) = chart.panels(right=1.0)
    path, nmin = (method.part("trajectory", name) for name in ("trajectory_n", "trajectory_nmin"))
    surveys, years = method.part("fit", "fit_observed_n"), years_of(path)
    chart.band(axes, years, path)
    axes.plot(years, columns(nmin)[0], color=INK, linewidth=0.8, linestyle=DASHES[1])
    draw_with_indices(chart, axes, surveys, indices)
    chart.label(axes, path[-1].value or 0, phrase("Model"), ACCENT)
    chart.label(axes, nmin[-1].value or 0, "Nmin")
    chart.years(axes, years[0], years[-1])
    chart.animals(axes, wording.ABUNDANCE, min(highest(path, surveys), 2 * highest(surveys)))


SECTION = MethodSection(
    method="drift",
    topic="trend",
    finding=_finding,
    evidence=_evidence,
    details=hindcast_table,
    warnings={"unexplained_fall": _FALLING},
)
