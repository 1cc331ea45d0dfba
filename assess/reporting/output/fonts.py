"""Embeds the characters that a report uses, from the fonts that come with Matplotlib."""

import base64
import io
import string
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import matplotlib
from fontTools import subset
from fontTools.ttLib import TTFont

_FOLDER = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
# Besides page numbers and bullets, this covers most reports, so that one subset serves them all.
_ALWAYS = frozenset(
    string.ascii_letters + string.digits + string.punctuation + " \u00a0ÁÉÍÑÓÚáéíñóúüª«»“”’‐–—−•·…†‡§²λχ≥ΛΧ"
)
_UNUSED_TABLES = ["FFTM", "MATH", "DSIG", "GSUB"]


@dataclass(frozen=True)
class Face:
    family: str
    file: str
    weight: str = "normal"
    style: str = "normal"


_SERIF = (
    Face("Report Serif", "STIXGeneral.ttf"),
    Face("Report Serif", "STIXGeneralItalic.ttf", style="italic"),
    Face("Report Serif", "STIXGeneralBol.ttf", weight="bold"),
    Face("Report Serif", "STIXGeneralBolIta.ttf", weight="bold", style="italic"),
)
_MONO = Face("Report Mono", "DejaVuSansMono.ttf")
_FALLBACK = Face("Report Fallback", "DejaVuSans.ttf")
FIGURE = Face("Report Figure", "STIXGeneral.ttf")


def page_fonts(text: str) -> str:
    """The `@font-face` rules that set this text."""
    characters = _ALWAYS.union(text) - {"\n", "\t"}
    rules = [_font_face(face, characters) for face in (*_SERIF, _MONO)]
    if lacking := frozenset(char for char in characters if ord(char) not in _coverage(_SERIF[0].file)):
        rules.append(_font_face(_FALLBACK, lacking))
    return "\n".join(rules)


@lru_cache(maxsize=1)
def _coverage(file: str) -> frozenset[int]:
    with TTFont(_FOLDER / file, lazy=True) as font:
        return frozenset(font.getBestCmap())


def figure_font(text: str) -> str:
    return _font_face(FIGURE, _ALWAYS.union(text) - {"\n"})


@lru_cache(maxsize=16)
def _font_face(face: Face, characters: frozenset[str]) -> str:
    options = subset.Options(hinting=False, notdef_outline=True, name_IDs=[0, 1, 2, 4, 6, 13, 14])
    options.drop_tables += _UNUSED_TABLES
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=sorted(map(ord, characters)))
    saved = io.BytesIO()
    with subset.load_font(_FOLDER / face.file, options, dontLoadGlyphNames=True) as font:
        subsetter.subset(font)
        subset.save_font(font, saved, options)
    source = f"url(data:font/ttf;base64,{base64.b64encode(saved.getvalue()).decode()})"
    descriptors = f'font-family: "{face.family}"; font-weight: {face.weight}; font-style: {face.style}'
    return f"@font-face {{ {descriptors}; src: {source} }}"
