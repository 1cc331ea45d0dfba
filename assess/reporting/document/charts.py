"""The look that all figures share: black and one colour, lines labelled directly, legible in grey."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import matplotlib.figure
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from assess.language.text import Language, Text, as_text, joined, phrase
from assess.records.runs import Result
from assess.reporting.document import inline, numbers

INK, ACCENT, GREY, BAND, PALE = "#1a1a1a", "#1d4f7c", "#5f666d", "#d3dfeb", "#aab8c6"
DASHES: tuple[Any, ...] = ("solid", (0, (5, 2)), (0, (1, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (2.5, 1.5)))
WIDTH = 6.6  # inches
LABEL_SIZE = 8.0  # points

_UNITS = ((1e6, 2e6, phrase(" (millions)")), (1e3, 1e4, phrase(" (thousands)")))
Floats = NDArray[np.float64]


@dataclass
class Chart:
    """A figure being drawn. Margins are fixed, since measuring the text would double the cost."""

    figure: matplotlib.figure.Figure
    language: Language
    said: dict[str, Text] = field(default_factory=dict)  # each text, by its words in this language
    _labels: dict[Axes, list[tuple[float, str, str]]] = field(default_factory=dict)

    def words(self, text: Text | str, width: int | None = None) -> str:
        written = inline.typeset(as_text(text).in_language(self.language))
        if isinstance(text, Text):
            self.said[written] = text
        return textwrap.fill(written, width, max_lines=3, placeholder="…") if width else written

    def panels(
        self,
        *widths: float,
        left: float = 0.6,
        right: float = 0.15,
        gap: float = 0.7,
        top: float = 0.12,
        bottom: float = 0.28,
        row: tuple[int, int] = (0, 1),
    ) -> list[Axes]:
        """Axes side by side, in proportion to `widths`, in one `row` of so many. Margins are in inches."""
        widths = widths or (1,)
        height = self.figure.get_figheight()
        unit = (WIDTH - left - right - gap * (len(widths) - 1)) / sum(widths)
        panels = []
        for width in widths:
            floor = 1 - (row[0] + 1) / row[1] + bottom / height
            box = (left / WIDTH, floor, width * unit / WIDTH, 1 / row[1] - (top + bottom) / height)
            there = (axes for axes in self.figure.axes if axes.get_label() == str(box))
            panels.append(next(there, None) or self.figure.add_axes(box, label=str(box)))
            left += width * unit + gap
        return panels

    def scale(self, axis: Axis, label: Text | str = "", *, unit: float = 1, ticks: int = 5) -> None:
        """Ticks in the report's language, all with the same decimals."""

        def written(value: float, _: int) -> str:
            shown = np.asarray(axis.get_majorticklocs()) / unit
            places = next((n for n in range(9) if np.allclose(shown, shown.round(n), 0, 1e-11)), 9)
            return self.words(numbers.decimals(places)(value / unit))

        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(written))
        axis.set_label_text(self.words(label), linespacing=1.15)

    def unit(self, highest: float) -> tuple[float, Text]:
        """The unit that keeps such numbers short, and the words to add to their label."""
        return next(((unit, name) for unit, least, name in _UNITS if highest >= least), (1, as_text("")))

    def animals(self, axes: Axes, label: Text, highest: float, ticks: int = 5) -> None:
        """A vertical scale of animals that starts at zero."""
        unit, name = self.unit(highest)
        axes.set_ylim(0, highest * 1.06 or 1)
        self.scale(axes.yaxis, joined([label, name], ""), unit=unit, ticks=ticks)

    def years(self, axes: Axes, first: float, last: float, ticks: int = 8) -> None:
        margin = max(0.6, (last - first) * 0.15 / ticks)
        axes.set_xlim(first - margin, last + margin)
        axes.xaxis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda year, _: f"{year:.0f}"))

    def band(self, axes: Axes, x: Sequence[float] | Floats, rows: Sequence[Result]) -> None:
        """Stored values as a line, within their limits."""
        values, lower, upper = columns(rows)
        if np.isfinite(lower).any():
            axes.fill_between(x, lower, upper, color=BAND, linewidth=0)
        axes.plot(x, values, color=ACCENT)

    def points(self, axes: Axes, x: Sequence[float] | Floats, rows: Sequence[Result], **marker: Any) -> None:
        """Stored values as points, with a bar between their limits."""
        values, lower, upper = columns(rows)
        if np.isfinite(lower).any():
            axes.vlines(x, lower, upper, color=INK, linewidth=0.5, zorder=3)
        axes.plot(x, values, linestyle="none", color=INK, zorder=4, **marker)

    def level(self, axes: Axes, y: float, label: Text | str, dashes: int = 1, color: str = GREY) -> None:
        axes.axhline(y, color=color, linewidth=0.8, linestyle=DASHES[dashes])
        self.label(axes, y, label, color)

    def label(self, axes: Axes, y: float, text: Text | str, color: str = INK) -> None:
        """Name a line in the right margin, as near its end as the other names allow."""
        self._labels.setdefault(axes, []).append((y, self.words(text), color))

    def key(self, axes: Axes) -> None:
        """For lines that end at the same point, where a label at the end could not tell them apart."""
        axes.legend(
            loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=LABEL_SIZE, borderaxespad=0
        )

    def place_labels(self) -> None:
        for axes, labels in self._labels.items():
            low, high = axes.get_ylim()
            line = 1.22 * LABEL_SIZE / 72 / (axes.get_position().height * self.figure.get_figheight())
            labels.sort(key=lambda label: label[0])
            wanted = [(y - low) / (high - low) for y, _, _ in labels]
            heights = [line * (text.count("\n") + 1) for _, text, _ in labels]
            for (_, text, color), start, y in zip(labels, wanted, spread(wanted, heights), strict=True):
                place: dict[str, Any] = {"transform": axes.transAxes, "color": color, "clip_on": False}
                step = 0.05 / (axes.get_position().width * WIDTH)
                if abs(y - start) > line / 3 and 0 <= start <= 1:
                    axes.plot([1 + step / 2, 1 + 2.4 * step], [start, y], linewidth=0.4, **place)
                axes.text(1 + 3 * step, y, text, va="center", size=LABEL_SIZE, linespacing=1.15, **place)


def spread(wanted: Sequence[float], heights: Sequence[float]) -> list[float]:
    """Centres between 0 and 1 for labels in rising order, moved apart where they would overlap."""
    offsets = np.cumsum(heights) - np.asarray(heights) / 2
    # Pooling adjacent violators gives the least total movement.
    pools: list[list[float]] = []
    for slack in np.asarray(wanted) - offsets:
        pools.append([slack])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = np.array([np.mean(pool) for pool in pools for _ in pool])
    return (offsets + np.minimum(np.maximum(shifts, 0), 1.03 - sum(heights))).tolist()


def columns(rows: Sequence[Result]) -> tuple[Floats, Floats, Floats]:
    """Values, lower limits and upper limits, with NaN for none."""
    table = np.array([(row.value, row.lower, row.upper) for row in rows], dtype=float).reshape(-1, 3)
    return table[:, 0], table[:, 1], table[:, 2]


def highest(*groups: Iterable[Result]) -> float:
    return max((max(row.value or 0, row.upper or 0) for rows in groups for row in rows), default=0)
