"""What the fitted population models' sections share: the finding, and the fit to the surveys."""

from collections.abc import Iterator
from functools import partial

from assess.language.grammar import lower
from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Figure
from assess.reporting.document.charts import ACCENT, Chart, highest
from assess.reporting.document.numbers import (
    deciding_probability,
    decimals,
    interval,
    rough,
    significant,
    whole,
    with_limits,
)
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, mostly_prior, uninformative
from assess.reporting.sections.common.fitted import diagnostics, refits
from assess.reporting.sections.common.hindcast import hindcast_table
from assess.reporting.sections.common.method_section import Blocks, MethodSection, Topic, nothing
from assess.reporting.sections.common.surveys import (
    SCALED_INDICES,
    draw_residuals,
    draw_with_indices,
    indices_in,
    years_of,
)

_ABUNDANCE = phrase("The fit puts abundance at {n} in {year}.")
_PARAMETERS = phrase("Carrying capacity is {k}, and {growth}.")
_BELOW = phrase("Relative size is {size}, and the probability that it is below the MNPL of {mnpl} is {p}.")
_KILLS = phrase("The limits allow for error in the kills, which total {total}.")
_GROWTH = {
    "r": phrase("the maximum growth rate {rate}"),
    "lambda_max": phrase("the maximum growth factor {rate}"),
}
_CAPTION = phrase(
    "{stock}: abundance by the {model} (posterior median) and the surveys, with 95% limits. On the right, "
    "each survey's distance from the fit."
)


def _abundance(own: Assessment, method: MethodRun) -> Text:
    n = interval(method.headline("n"), whole, rough)
    return _ABUNDANCE.format(year=own.run.year, n=n)


def _finding(own: Assessment, method: MethodRun) -> Text:
    if method.values["determination"] == "undetermined":
        return _abundance(own, method)
    name = "r" if "r" in method.values else "lambda_max"
    growth = _GROWTH[name].format(rate=with_limits(method.headline(name), decimals(3)))
    parameters = _PARAMETERS.format(k=with_limits(method.headline("k"), rough), growth=growth)
    size = with_limits(method.headline("relative_size"), decimals(2))
    below = _BELOW.format(
        size=size,
        p=deciding_probability(method.values["p_below_mnpl"]),
        mnpl=with_limits(method.headline("mnpl"), decimals(2)),
    )
    return joined([_abundance(own, method), parameters, below, _kills(method)])


def _kills(method: MethodRun) -> Text | None:
    total = method.headline("total_kill")
    return _KILLS.format(total=with_limits(total, significant)) if total else None


def _fit(own: Assessment, method: MethodRun) -> Figure:
    indices = indices_in(own, method)
    caption = joined(
        [_CAPTION.format(stock=own.name, model=lower(method.title)), SCALED_INDICES if indices else None]
    )
    draw = partial(_draw, method, indices)
    return Figure(own.key(method.method, "fit"), caption, _finding(own, method), draw, height=1.9)


def _draw(method: MethodRun, indices: set[str], chart: Chart) -> None:
    axes, beside = chart.panels(5, 2, gap=1.15)
    path, surveys = method.part("trajectory", "trajectory_n"), method.part("fit", "fit_observed_n")
    years, values = years_of(path), method.values
    chart.band(axes, years, path)
    draw_with_indices(chart, axes, surveys, indices)
    top = highest(path, surveys)
    if values["determination"] != "undetermined":
        chart.level(axes, values["k"], "K", dashes=1)
        chart.level(axes, values["k"] * values["mnpl"], "MNPL", dashes=2)
        top = max(top, values["k"])
    chart.label(axes, path[-1].value or 0, phrase("Model"), ACCENT)
    chart.years(axes, years[0], years[-1], 6)
    chart.animals(axes, wording.ABUNDANCE, top)
    draw_residuals(chart, beside, method.part("fit", "fit_residual"), indices)


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Figure]:
    if not mostly_prior(method):
        yield _fit(own, method)


def _details(extra: Blocks, own: Assessment, method: MethodRun) -> Iterator[Block]:
    """A refit is always shown, since it was asked for."""
    if not uninformative(method):
        if mostly_prior(method):
            yield _fit(own, method)
        yield diagnostics.parameter_table(own, method)
        yield diagnostics.prior_figure(own, method)
        yield from extra(own, method)
    yield from refits.retrospective(own, method)
    yield from hindcast_table(own, method)
    yield from refits.sensitivity(own, method)


def model_section(
    method: str, topic: Topic, cites: tuple[str, ...] = (), extra: Blocks = nothing
) -> MethodSection:
    """`extra` gives the diagnostics that only this model has."""
    return MethodSection(
        method=method,
        topic=topic,
        finding=_finding,
        evidence=_evidence,
        details=partial(_details, extra),
        cites=cites,
    )
