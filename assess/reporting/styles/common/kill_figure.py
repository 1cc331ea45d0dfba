"""A stock's kills by year, against its limits."""

from collections.abc import Iterator, Mapping
from functools import partial

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from assess.language.text import Text, joined, phrase
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import ACCENT, GREY, INK, PALE, Chart
from assess.reporting.document.numbers import exact
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment

_RECENT = 12

_CAPTION = phrase("{stock}: kills by year.")
_TWO_PANELS = phrase("The whole record is on the left, and its last years on the right.")
_ERRORS = phrase("Whiskers show one standard error.")
_DOUBTFUL = phrase("Open bars are derived or suspect.")
_OVER = phrase("Dark bars exceeded the limit.")
_LIMIT_THEN = phrase("Limit in {year}")
_GAPS = phrase("A cross marks a year with no record.")


def kill_figure(
    own: Assessment, finding: Text, levels: Mapping[Text, float], *, with_limits: bool
) -> Iterator[Figure]:
    """`levels` are drawn across the recent years, each labelled with its name."""
    if len(own.kills) < 2 or not any(own.kills.values()):
        return
    years = list(own.kills)
    over = set(own.years_over_limit if with_limits else ())
    remarks = {
        _TWO_PANELS: is_long(own),
        _ERRORS: any(_error(own, year) for year in years),
        _DOUBTFUL: any(_doubtful(own, year) and year not in over for year in years),
        _OVER: bool(over),
        _GAPS: years[-1] - years[0] >= len(years),
    }
    caption = joined([_CAPTION.format(stock=own.name), *(text for text, holds in remarks.items() if holds)])
    yield Figure(own.key("kills"), caption, finding, partial(_draw, own, levels, with_limits), height=1.6)


def is_long(own: Assessment) -> bool:
    return max(own.kills) - min(own.kills) > 1.5 * _RECENT


def _error(own: Assessment, year: int) -> float:
    """Combining several sources' errors would take an assumption, so only a lone source's is drawn."""
    rows = own.kill_rows[year]
    return (rows[0].standard_error or 0) if len(rows) == 1 else 0


def _doubtful(own: Assessment, year: int) -> bool:
    return any(row.quality != "reported" for row in own.kill_rows[year])


def _draw(own: Assessment, levels: Mapping[Text, float], with_limits: bool, chart: Chart) -> None:
    draw_kills(chart, chart.panels(*widths(own), right=1.55, gap=0.6), own, levels, with_limits=with_limits)


def widths(own: Assessment) -> tuple[float, ...]:
    """A long record gets a second panel, for its last years."""
    return (3, 2) if is_long(own) else (1,)


def draw_kills(
    chart: Chart, panels: list[Axes], own: Assessment, levels: Mapping[Text, float], *, with_limits: bool
) -> None:
    years = list(own.kills)
    over = set(own.years_over_limit if with_limits else ())
    if is_long(own):
        chart.animals(panels[0], wording.KILL, _bars(panels[0], own, years, over))
        chart.years(panels[0], years[0], years[-1], 6)
        years = [year for year in years if year > years[-1] - _RECENT]
    axes = panels[-1]
    heights = [_bars(axes, own, years, over), *levels.values()]
    for label, level in levels.items():
        chart.level(axes, level, label, color=ACCENT)
    limits = _limit_line(chart, axes, own, years[0], years[-1] + 1) if with_limits else []
    chart.years(
        axes, years[0], years[-1] + (0.6 if limits else 0), 4 if axes.get_position().width < 0.5 else 10
    )
    chart.animals(axes, wording.KILL, max(heights + limits))


def _bars(axes: Axes, own: Assessment, years: list[int], over: set[int]) -> float:
    """Returns the height reached. One collection is far cheaper than a patch for each bar."""
    outlines = [
        [(y - 0.33, 0), (y - 0.33, own.kills[y]), (y + 0.33, own.kills[y]), (y + 0.33, 0)] for y in years
    ]
    faces = [INK if year in over else "white" if _doubtful(own, year) else PALE for year in years]
    axes.add_collection(PolyCollection(outlines, facecolors=faces, edgecolors=GREY, linewidths=0.4))
    if uncertain := [year for year in years if _error(own, year)]:
        lows, highs = ([own.kills[year] + side * _error(own, year) for year in uncertain] for side in (-1, 1))
        axes.vlines(uncertain, lows, highs, color=INK, linewidth=0.5)
    if gaps := [year for year in range(years[0], years[-1]) if year not in own.kills]:
        axes.plot(
            gaps,
            [0.04] * len(gaps),
            "x",
            color=GREY,
            markersize=2.5,
            mew=0.5,
            transform=axes.get_xaxis_transform(),
        )
    return max(own.kills[year] + _error(own, year) for year in years)


def _limit_line(chart: Chart, axes: Axes, own: Assessment, first: int, last: int) -> list[float]:
    limits = {year: limit.sml for year in range(first, last + 1) if (limit := own.data.limit_in(year))}
    if limits:
        edges = [year + side for year in limits for side in (-0.5, 0.5)]
        axes.plot(edges, [sml for sml in limits.values() for _ in range(2)], color=INK, linewidth=1.2)
        current = own.limit is not None and own.limit.sml == limits[last]
        name = wording.LIMIT_IN_FORCE if current else _LIMIT_THEN.format(year=last)
        chart.label(axes, limits[last], joined([name, exact(limits[last])], ": "))
    return list(limits.values())
