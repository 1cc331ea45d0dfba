"""The weighted average of recent surveys."""

from collections.abc import Iterator
from functools import partial

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, INK, Chart, highest
from assess.reporting.document.numbers import decimals, whole
from assess.reporting.sections.common import sources, wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.hindcast import hindcast_table
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.surveys import basis, draw_surveys

_FINDING = phrase("Abundance is {n} (CV {cv}), from {basis}, which gives an Nmin of {nmin}.")
_BOTH_WAYS = phrase("The surveys' own variances give {nmin1}, and their scatter {nmin2}.")
_CAPTION = phrase("{stock}: the surveys in the weighted average, with their 95% limits.")


def _finding(own: Assessment, method: MethodRun) -> Text:
    values = method.values
    found = _FINDING.format(
        n=whole(values["n"]), cv=decimals(2)(values["cv"]), basis=basis(method), nmin=whole(values["nmin"])
    )
    if values["nmin2"] is None:
        return found
    return joined([found, _BOTH_WAYS.format(nmin1=whole(values["nmin1"]), nmin2=whole(values["nmin2"]))])


def _details(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    if method.values["survey_count"] > 1:
        caption = _CAPTION.format(stock=own.name)
        yield Figure(own.key("average"), caption, _finding(own, method), partial(_draw, method), height=1.75)


def _draw(method: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.3)
    surveys, values = method.part("surveys", "surveys_n"), method.values
    draw_surveys(chart, axes, surveys)
    chart.level(axes, values["n"], method.title, dashes=0, color=ACCENT)
    chart.level(axes, values["nmin"], "Nmin", color=INK)
    chart.years(axes, values["first_survey_year"], values["last_survey_year"])
    chart.animals(axes, wording.ABUNDANCE, highest(surveys))


SECTION = MethodSection(
    method="average",
    topic="options",
    finding=_finding,
    details=lambda own, method: (*_details(own, method), *hindcast_table(own, method)),
    cites=(sources.AIDCP,),
)
