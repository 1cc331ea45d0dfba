"""The age-structured model, with its fit to the kill's age composition."""

from collections.abc import Iterator
from functools import partial

from assess.language.text import joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import BAND, GREY, Chart, columns, highest
from assess.reporting.document.numbers import probability
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Assessment, thinned
from assess.reporting.sections.common.fitted.model import model_section
from assess.reporting.sections.common.surveys import years_of

_MOST_PANELS = 4
_MOST_LABELS = 5

_CAPTION = phrase(
    "{stock}: the kill's age composition as observed (bars) and as the age-structured model expects it "
    "(points, with 95% limits)."
)
_SOME = phrase("Of the {samples} samples, {shown} are shown.")
_FINDING = phrase("The fit to the age composition has a posterior predictive p-value of {p}.")


def _composition(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    for check in method.part("checks", "checks_p", check="composition"):
        years = sorted(set(years_of(method.part("composition"))))
        shown = thinned(years, _MOST_PANELS)
        some = _SOME.format(shown=len(shown), samples=len(years)) if shown != years else None
        caption = joined([_CAPTION.format(stock=own.name), some])
        finding = _FINDING.format(p=probability(check.value or 0))
        yield Figure(
            own.key("age", "composition"), caption, finding, partial(_draw, method, shown), height=1.5
        )


def _draw(method: MethodRun, years: list[float], chart: Chart) -> None:
    panels = chart.panels(*[1] * len(years), gap=0.4, top=0.22, bottom=0.42)
    for axes, year in zip(panels, years, strict=True):
        observed, expected = (
            [row for row in method.part("composition", f"composition_{name}") if row.year == year]
            for name in ("observed", "expected")
        )
        places = range(len(observed))
        axes.bar(places, columns(observed)[0], color=BAND, edgecolor=GREY, linewidth=0.4)
        chart.points(axes, places, expected, marker="o", markersize=2.5)
        labelled = [int(place) for place in thinned(places, _MOST_LABELS * _MOST_PANELS // len(years))]
        axes.set_xticks(
            labelled, [str(observed[place].dimensions["age"]).replace("-", "–") for place in labelled]
        )
        axes.set(title=f"{year:.0f}", xlabel=chart.words(phrase("Age")))
        axes.set_ylim(0, 1.08 * highest(method.part("composition")))
        chart.scale(axes.yaxis, phrase("Share") if axes is panels[0] else "", ticks=4)


SECTION = model_section("age", "trend", cites=(sources.AIDCP,), extra=_composition)
