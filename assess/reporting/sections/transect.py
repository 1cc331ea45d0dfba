"""Line-transect abundance: the detection function and the estimate by strata."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from assess.language.bundled import data_words
from assess.language.text import Text, joined, phrase, span
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Cell, Column, Figure, Note, Row, Table
from assess.reporting.document.cells import blank, empty, estimate, number, words
from assess.reporting.document.charts import ACCENT, BAND, GREY, Chart, columns
from assess.reporting.document.numbers import decimals, exact, interval, p_value, rough, whole
from assess.reporting.sections.common import sources, wording
from assess.reporting.sections.common.assessment import Assessment, at, facts, slugs
from assess.reporting.sections.common.method_section import MethodSection

_ABUNDANCE = phrase("The survey of {years} gives {n}, with a CV of {cv}.")
_WITHOUT_ERROR = phrase("The survey of {years} gives {n}, and its error cannot be measured.")
_DETECTION = phrase(
    "A school within {width} km of the trackline is seen with probability {probability}, from {count} "
    "sightings."
)
_NOT_ADOPTED = phrase("This estimate is not among the surveys on record, so no limit rests on it.")
_KEYS = {
    "hazard-rate": phrase("hazard-rate detection function"),
    "half-normal": phrase("half-normal detection function"),
}
_FIGURE = phrase("{stock}: the {key}{pool}, and the sightings by distance.")
_OF_POOL = phrase(" of {pool}")
_TEST = phrase("Goodness of fit: χ² = {statistic}, degrees of freedom = {freedom}, {p}.")
_UNTESTED = phrase("There are too few sightings to test the fit.")
_STRATA = phrase("{stock}: line-transect abundance in {years}, by stratum.")
_PRORATED = phrase("The total includes {count} animals prorated from unidentified schools.")
_NO_SCHOOLS = Note(phrase("No school of the stock was seen."))
_UNMEASURED = Note(phrase("The error cannot be measured."))
_COLUMNS = (
    Column(phrase("Stratum"), numeric=False),
    Column(phrase("Area (km²)")),
    Column(phrase("Effort (km)")),
    Column(phrase("Schools")),
    Column(phrase("Mean size")),
    Column(wording.WITH_LIMITS.format(name=wording.ABUNDANCE)),
    Column("CV"),
    Column(phrase("Analytic CV")),
)


def _years(method: MethodRun) -> str:
    return span(method.values["year_start"], method.values["year_end"])


def _distance(km: float) -> Text:
    return exact(float(f"{km:.3g}"))


def _finding(own: Assessment, method: MethodRun) -> Text:
    values = method.values
    detection = _DETECTION.format(
        width=_distance(values["truncation"]),
        probability=interval(method.headline("detection_probability"), decimals(3)),
        count=whole(values["sightings"]),
    )
    if values.get("n") is None:
        return detection
    n = interval(method.headline("n"), whole, rough)
    if values.get("cv") is None:
        return joined([_WITHOUT_ERROR.format(years=_years(method), n=n), detection])
    adopted = any(survey.kind == "absolute" and survey.years == _years(method) for survey in own.data.surveys)
    return joined(
        [
            _ABUNDANCE.format(years=_years(method), n=n, cv=decimals(2)(values["cv"])),
            detection,
            None if adopted else _NOT_ADOPTED,
        ]
    )


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Block]:
    if method.part("strata"):
        yield _strata(own, method)
    pools = slugs(str(row.dimensions["stratum"]) for row in method.part("fit", "fit_key"))
    for pool, slug in pools.items():
        fit = facts(method, "fit", stratum=pool)
        test = _UNTESTED
        if fit["p_value"] is not None:
            statistic = decimals(1)(fit["chi_square"])
            test = _TEST.format(
                statistic=statistic, freedom=fit["degrees_of_freedom"], p=p_value(fit["p_value"])
            )
        named = _OF_POOL.format(pool=pool) if len(pools) > 1 else ""
        caption = _FIGURE.format(stock=own.name, key=_KEYS[fit["key"]], pool=named)
        finding = _DETECTION.format(
            width=_distance(method.values["truncation"]),
            probability=decimals(3)(fit["detection_probability"]),
            count=whole(fit["sightings"]),
        )
        key = own.key("transect", "detection", slug)
        yield Figure(key, joined([caption, test]), joined([finding, test]), partial(_draw, method, pool), 2.0)


def _cvs(values: Mapping[str, Any], method: MethodRun, gap: Note) -> list[Cell]:
    """A run of the method's first revision has no analytic CV."""
    names = ["cv", *(["analytic_cv"] if method.part("strata", "strata_analytic_cv") else [])]
    return [empty(gap) if values.get(name) is None else number(values[name], decimals(2)) for name in names]


def _strata(own: Assessment, method: MethodRun) -> Table:
    rows = []
    for n in method.part("strata", "strata_n"):
        name = str(n.dimensions["stratum"])
        stratum = facts(method, "strata", stratum=name)
        mean = stratum["mean_school_size"]
        size = empty(_NO_SCHOOLS) if mean is None else number(mean, decimals(1))
        cvs = _cvs(stratum, method, _UNMEASURED if n.value else _NO_SCHOOLS)
        counts = (number(stratum[quantity]) for quantity in ("area", "effort", "sightings"))
        rows.append(Row([words(data_words(name)), *counts, size, estimate(n, whole, limit_form=rough), *cvs]))
    values = method.values
    total = [estimate(method.headline("n"), whole, limit_form=rough), *_cvs(values, method, _UNMEASURED)]
    rows.append(
        Row(
            [words("Total"), number(values["area"]), number(values["effort"]), blank(), blank(), *total],
            "total",
        )
    )
    remark = _PRORATED.format(count=whole(values["n_prorated"])) if values["n_prorated"] else None
    caption = _STRATA.format(stock=own.name, years=_years(method))
    return Table(own.key("transect", "strata"), caption, _COLUMNS[: len(rows[0].cells)], rows, remark)


def _draw(method: MethodRun, pool: str, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.3, bottom=0.42)
    starts, ends, heights = (
        columns(method.part("histogram", f"histogram_{name}", stratum=pool))[0]
        for name in ("from", "to", "detection")
    )
    axes.bar(starts, heights, ends - starts, align="edge", color=BAND, edgecolor=GREY, linewidth=0.4)
    curve = method.part("curve", "curve_detection", stratum=pool)
    axes.plot([at(row, "distance") for row in curve], columns(curve)[0], color=ACCENT, linewidth=1.5)
    chart.label(axes, curve[-1].value or 0, phrase("Fitted function"), ACCENT)
    axes.set(xlim=(0, ends[-1]), ylim=(0, 1.05 * max(1, heights.max())))
    chart.scale(axes.xaxis, phrase("Distance from the trackline (km)"), ticks=8)
    chart.scale(axes.yaxis, phrase("Detection probability"))


SECTION = MethodSection(
    method="transect", topic="abundance", finding=_finding, evidence=_evidence, cites=(sources.WADE,)
)
