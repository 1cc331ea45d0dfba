"""What a chapter says of population size, Nmin and the trend."""

from collections.abc import Iterator
from functools import partial

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import Chart
from assess.reporting.document.inline import reference
from assess.reporting.document.numbers import interval, signed_percent
from assess.reporting.sections import pbr
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.pbr_figures import figures
from assess.reporting.sections.common.surveys import basis, draw_surveys, on_record, years_of
from assess.reporting.styles.nmfs.judgements import TRENDS

_FEWEST_DRAWN = 3

_ESTIMATE = phrase("The best estimate of abundance is {n}{cv}, from {basis} ({table}).")
_COUNT = phrase("The count of {survey_years} found {n} animals ({table}).")
_PUBLISHED = phrase("The best estimate of abundance is {n}{cv}, as published in the summary table of {year}.")
_SURVEYED = phrase("The latest survey was in {survey_years}.")
_UNDATED = phrase("That table does not date its survey.")
_CV = phrase(" (CV {cv})")
_ON_RECORD = phrase("{table} lists the surveys on record.")
_NO_SURVEY = phrase("No estimate of abundance is on record.")

_NMIN = phrase("The minimum population estimate, Nmin, is {nmin}.")
_NO_NMIN = phrase("Nmin is unknown.")
_BASES = {
    "percentile": phrase(
        "It is the 20th percentile of the log-normal distribution of the abundance estimate."
    ),
    "count": phrase("It is a direct count, so the stock is at least that large."),
    "published": phrase("It is carried forward from the summary table of {year}."),
    "published_unknown": phrase("The summary table of {year} gives none, and that is carried forward."),
}
_EXTENT = {
    False: phrase("It is taken to cover the stock's whole range."),
    True: phrase("It covers only part of the stock's range, and is not extrapolated to the rest."),
}

_RATE = phrase("From {first} to {last}, the surveys changed by {rate} a year.")
_DIRECTION = phrase("The trend in abundance is {trend}.")
_NO_TREND = phrase("The surveys on record are too few to estimate a trend.")
_CAPTION = phrase("{stock}: estimates of abundance, each with one standard error.")


def size(own: Assessment, method: MethodRun | None) -> Text:
    table = reference(own.key("surveys"))
    listed = _ON_RECORD.format(table=table) if own.data.surveys else None
    values = method.values if method else {}
    if method is None or "n" not in values:
        absolute = any(survey.kind != "index" for survey in own.data.surveys)
        return joined([None if absolute else _NO_SURVEY, listed])
    written = figures(values)
    fields = {**written, "table": table, "cv": _CV.format(cv=written["cv"]) if "cv" in written else ""}
    if year := values.get("abundance_published"):
        dated = _SURVEYED if "survey_years" in written else _UNDATED
        return joined([_PUBLISHED, dated, listed]).format(year=year, **fields)
    return _ESTIMATE.format(basis=basis(method), **fields) if "cv" in written else _COUNT.format(**fields)


def minimum(method: MethodRun) -> Text:
    values = method.values
    first_release = (
        "" if {"nmin_given", "nmin_projected"} & {m.code for m in method.messages} else "percentile"
    )
    how = _BASES.get(values.get("nmin_basis", first_release if values["nmin"] else ""))
    if how is _BASES["percentile"] and "percentile" in method.parameters:
        how = how if method.parameters["percentile"].value in (None, 20) else None
    known = values["nmin"] is not None
    extent = _EXTENT[values["nmin_partial"]] if known and "nmin_partial" in values else None
    return joined([_NMIN if known else _NO_NMIN, how, extent]).format(
        year=values.get("baseline_year"), **figures(values)
    )


def direction(method: MethodRun | None) -> Text:
    return _DIRECTION.format(trend=TRENDS[method.values.get("trend", "unknown") if method else "unknown"])


def trend(method: MethodRun | None) -> Text:
    if method is None or "trend" not in method.values:
        return direction(None)
    rate = method.headline("trend_rate")
    evidence = _NO_TREND
    if rate:
        first = method.values["first_trend_year"]
        evidence = _RATE.format(first=first, last=rate.year, rate=interval(rate, signed_percent))
    return joined([evidence, direction(method)])


def survey_figure(own: Assessment, method: MethodRun | None) -> Iterator[Figure]:
    """Surveys of separate areas would look like a trend, so only a plain series is drawn."""
    points = on_record(own, 0)
    plain = len({survey.series for survey in own.data.surveys if survey.kind == "absolute"}) == 1
    if method and plain and len(points) >= _FEWEST_DRAWN:
        finding = joined([trend(method), pbr.limit(method)])
        caption = _CAPTION.format(stock=own.name)
        yield Figure(own.key("abundance"), caption, finding, partial(_draw, own), height=1.6)


def _draw(own: Assessment, chart: Chart) -> None:
    points = on_record(own, 0)
    (axes,) = chart.panels(1)
    draw_surveys(chart, axes, points)
    chart.years(axes, min(years_of(points)), max(years_of(points)), 8)
    chart.animals(axes, wording.ABUNDANCE, max(point.upper or 0 for point in points))
