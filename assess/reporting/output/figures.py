"""Figures as SVG files."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from html import unescape

import matplotlib.figure
import matplotlib.style
from markupsafe import escape
from matplotlib.backends.backend_svg import FigureCanvasSVG

from assess.language.catalogue import ENGLISH
from assess.language.text import Language, Text
from assess.reporting.document.blocks import Figure
from assess.reporting.document.charts import GREY, INK, WIDTH, Chart
from assess.reporting.document.inline import typeset
from assess.reporting.output import fonts

_STYLE = {
    "font.family": "STIXGeneral",
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "assess",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.edgecolor": GREY,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    **{
        f"{axis}tick.{name}": value for axis in "xy" for name, value in (("color", GREY), ("labelcolor", INK))
    },
    **{f"{axis}tick.major.{name}": value for axis in "xy" for name, value in (("size", 2.5), ("width", 0.6))},
}
_SVG_TEXT = re.compile(r"(<text[^>]*>)([^<]*)(?=</text>)")
_FAMILY = f"'{fonts.FIGURE.family}', 'STIXGeneral', 'Times New Roman', serif"


def draw_all(figures: Iterable[Figure], language: Language, alt: Mapping[str, str]) -> dict[str, str]:
    """Each figure as a whole SVG file, with its finding as its title and its font inside it."""
    with _styled():
        drawn = {figure.key: _draw(figure, language, _sheet(figure))[0] for figure in figures}
    if not drawn:
        return {}
    font = fonts.figure_font("".join(text for svg in drawn.values() for _, text in _SVG_TEXT.findall(svg)))
    return {key: _titled(svg, alt[key], font) for key, svg in drawn.items()}


class Easel:
    """Draws many figures of one layout, each in every language.

    Drawing is slow, so the axes are reused and the words are exchanged. Each label must be of one line.
    """

    def __init__(self) -> None:
        self._sheet: matplotlib.figure.Figure | None = None

    def draw(self, figure: Figure, titles: Mapping[Language, str]) -> dict[Language, str]:
        with _styled():
            self._sheet = self._sheet or _sheet(figure)
            for axes in self._sheet.axes:
                for mark in (*axes.lines, *axes.collections, *axes.texts):
                    mark.remove()
            svg, said = _draw(figure, ENGLISH, self._sheet)
        return {
            language: _titled(_translated(svg, said, language), title) for language, title in titles.items()
        }


def _translated(svg: str, said: Mapping[str, Text], language: Language) -> str:
    words = {english: typeset(text.in_language(language)) for english, text in said.items()}
    return _SVG_TEXT.sub(lambda text: f"{text[1]}{escape(words.get(old := unescape(text[2]), old))}", svg)


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield


def _titled(svg: str, title: str, font: str = "") -> str:
    return svg.replace("<defs>", f"<title>{escape(title)}</title>\n <defs><style>{font}</style>", 1)


def _sheet(figure: Figure) -> matplotlib.figure.Figure:
    return matplotlib.figure.Figure(figsize=(WIDTH, figure.height))


def _draw(figure: Figure, language: Language, sheet: matplotlib.figure.Figure) -> tuple[str, dict[str, Text]]:
    chart = Chart(sheet, language)
    figure.draw(chart)
    chart.place_labels()
    saved = io.StringIO()
    FigureCanvasSVG(chart.figure).print_svg(
        saved, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    svg = saved.getvalue()
    return svg[svg.index("<svg") :].replace("'STIXGeneral'", _FAMILY), chart.said
