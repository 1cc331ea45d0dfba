"""A stock's abundance, mortality and limits across its assessments: the numbers, and their figure."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from matplotlib.axes import Axes

from assess.language.bundled import data_words
from assess.language.text import Text, joined, phrase
from assess.records.regions import PUBLICATION
from assess.reporting.document.blocks import Column, Figure, Row, Table
from assess.reporting.document.cells import number, words
from assess.reporting.document.charts import ACCENT, GREY, INK, PALE, Chart
from assess.reporting.document.numbers import exact
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import value_of
from assess.reporting.styles.site.stock_record import StockRecord, leading, leads_with_pbr, limit_of

_KILL_YEARS = 10

_SURVEY, _NMIN = phrase("Survey"), phrase("Nmin")
_MEAN, _SML, _PBR = phrase("Mean mortality"), phrase("SML"), phrase("PBR")
_ABUNDANCE_MARKERS = {_SURVEY: "o", _NMIN: "v"}
_MORTALITY_MARKERS = {_MEAN: "D", _SML: "s", _PBR: "P", wording.LIMIT_IN_FORCE: "_", wording.KILL: None}

_ON_RECORD, _COMPUTED = phrase("On record"), phrase("Computed here")
_CARRIED = phrase("Computed here, in part from a published table")
_PUBLISHED_BY = phrase("Published: {publication}")
_AS_PUBLISHED = phrase("{name}, published")
_CAPTION = phrase("{stock}: abundance (above), and mortality and limits (below), across its assessments.")
_OPEN = phrase("Open marks are values that others published, and were not computed here.")
_FINDING = phrase("The latest values are {values}.")
_VALUE = phrase("{name} {value} in {year}")
_NUMBERS = phrase("{stock}: the numbers behind the figure.")


@dataclass(frozen=True)
class Point:
    series: Text
    year: int
    value: float
    origin: Text = _ON_RECORD
    published: bool = False


def points(stock: StockRecord) -> list[Point]:
    found = [*_recorded(stock), *_computed(stock), *_published(stock)]
    return sorted((point for point in found if point.value is not None), key=lambda point: point.year)


def _recorded(stock: StockRecord) -> Iterator[Point]:
    """The inputs of the latest run that is shown, so that none appears before it is approved."""
    if own := stock.latest:
        yield from (Point(_SURVEY, row.year, row.estimate) for row in own.data.surveys if row.kind != "index")
        yield from (Point(wording.KILL, year, kill) for year, kill in own.kills.items())
        for year in range(min((row.year for row in own.data.limits), default=own.run.year), own.run.year + 1):
            if not leads_with_pbr(own) and (limit := own.data.limit_in(year)):
                yield Point(wording.LIMIT_IN_FORCE, year, limit.sml)


def _computed(stock: StockRecord) -> Iterator[Point]:
    for own in stock.by_year:
        method = leading(own)
        values = {
            _NMIN: value_of(method, "nmin"),
            _PBR if leads_with_pbr(own) else _SML: limit_of(own),
            _MEAN: value_of(method, "mean_kill"),
        }
        origin = _CARRIED if method and "baseline_year" in method.values else _COMPUTED
        yield from (Point(name, own.run.year, n, origin) for name, n in values.items() if n is not None)


def _published(stock: StockRecord) -> Iterator[Point]:
    for row in stock.data.published:
        if name := {"nmin": _NMIN, "sml": _SML, "pbr": _PBR}.get(row.quantity):
            by = _PUBLISHED_BY.format(publication=data_words(row.publication))
            yield Point(name, row.year, row.value, joined([by, f"({row.method})"]), published=True)
    by = _PUBLISHED_BY.format(publication=data_words(PUBLICATION))
    for summary in stock.data.summaries:
        values = {_NMIN: summary.nmin, _PBR: summary.pbr, _MEAN: summary.mean_kill}
        yield from (Point(name, summary.year, n, by, True) for name, n in values.items() if n is not None)


def history(stock: StockRecord) -> Iterator[Figure | Table]:
    if not (found := points(stock)):
        return
    latest = {_label(point): point for point in found}
    values = (_VALUE.format(name=name, value=_amount(p.value), year=p.year) for name, p in latest.items())
    caption = joined([_CAPTION.format(stock=stock.name), _OPEN if any(p.published for p in found) else None])
    finding = _FINDING.format(values=joined(values, "; "))
    yield Figure(f"{stock.slug}_history", caption, finding, partial(_draw, found), height=3.3)
    columns = [
        Column(wording.YEAR, numeric=False),
        Column(phrase("Quantity"), numeric=False),
        Column(phrase("Value")),
        Column(phrase("Source"), numeric=False),
    ]
    rows = [
        Row(
            [words(str(p.year)), words(p.series), number(p.value, _amount), words(p.origin)],
            "published" if p.published else "body",
        )
        for p in reversed(found)
    ]
    yield Table(f"{stock.slug}_numbers", _NUMBERS.format(stock=stock.name), columns, rows)


def _amount(value: float) -> Text:
    return exact(round(value, 0 if value >= 1000 else 2))


def _label(point: Point) -> Text:
    return _AS_PUBLISHED.format(name=point.series) if point.published else point.series


def _draw(found: list[Point], chart: Chart) -> None:
    """Early kills can be a hundred times the limits, so the lower panel starts no earlier than it must."""
    losses = [point for point in found if point.series in _MORTALITY_MARKERS]
    since = min([found[-1].year - _KILL_YEARS, *(p.year for p in losses if p.series != wording.KILL)])
    panels = (
        (wording.ABUNDANCE, [point for point in found if point.series in _ABUNDANCE_MARKERS]),
        (wording.KILL, [point for point in losses if point.year >= since]),
    )
    for row, (title, own) in enumerate(panels):
        (axes,) = chart.panels(right=1.95, row=(row, 2))
        for label in dict.fromkeys(map(_label, own)):
            _series(chart, axes, label, [point for point in own if _label(point) == label])
        years = [point.year for point in own or found]
        chart.years(axes, min(years), max(years), 5)
        chart.animals(axes, title, 1.05 * max((point.value for point in own), default=0), ticks=3)


def _series(chart: Chart, axes: Axes, label: Text, own: list[Point]) -> None:
    years, values = [point.year for point in own], [point.value for point in own]
    marker = (_ABUNDANCE_MARKERS | _MORTALITY_MARKERS)[own[0].series]
    color = GREY if own[0].published or marker is None else INK if own[0].origin == _ON_RECORD else ACCENT
    if marker is None:
        axes.vlines(years, 0, values, color=PALE, linewidth=7)
    else:
        style: dict[str, Any] = {"mfc": "white"} if own[0].published else {"zorder": 3}
        axes.plot(years, values, marker, color=color, markersize=12 if marker == "_" else 4.5, **style)
    chart.label(axes, values[-1], label, color)
