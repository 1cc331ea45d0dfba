"""Styling within a sentence.

Styles are marked with private-use characters, so nothing that a user can type is ever read as markup:
text is escaped first, and only then are the marks turned into tags.
"""

import re
from collections.abc import Callable
from functools import lru_cache

from markupsafe import Markup, escape

from assess.language.text import Computed, Language, Styled, Text, Voice, as_text, joined, phrase

_STRONG, _ITALIC, _CODE, _QUOTED, _REFERENCE, _LINK, _END = map(chr, range(0xE000, 0xE007))
_MARKS = {
    "strong": _STRONG,
    "italic": _ITALIC,
    "code": _CODE,
    "quoted": _QUOTED,
    "reference": _REFERENCE,
    "link": _LINK,
}
_SPAN = re.compile("([\ue000-\ue005])([^\ue000-\ue006]*)\ue006")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ue000-\ue006\ufffe\uffff]")
_YEARS = re.compile(r"(?<![\w-])(\d{4})-(\d{4})(?![\w-])")
_RANGE = re.compile(r"\d[\d.,\u00a0]*–\d(?:[\d.,\u00a0]*\d)?")
_SYMBOL = re.compile(r"(?<![\w.=-])(Nmin|Rmax|Rm|Fr|Nh|Sj|SA|b1|b2)(?![\w=-])")
_APOSTROPHE = re.compile(r"(?<=\w)'(?=\w)|(?<=s)'(?= )")
_TAGS = {
    _STRONG: Markup("<strong>{}</strong>"),
    _ITALIC: Markup("<i>{}</i>"),
    _CODE: Markup("<code>{}</code>"),
    _QUOTED: Markup('<span class="quoted" lang="" translate="no">{}</span>'),
}


def printable(words: str) -> str:
    return _UNPRINTABLE.sub("", words)


def marked(text: Text | str, language: Language, shows: Callable[[str], bool]) -> str:
    """The words in one language, with their styles marked for `plain` and `html`."""
    voice = Voice(language, lambda style, words: _MARKS[style] + printable(words) + _END, shows)
    return as_text(text).spoken(voice)


def strong(words: Text | str) -> Text:
    return Styled("strong", as_text(words))


def italic(words: Text | str) -> Text:
    return Styled("italic", as_text(words))


def code(words: str) -> Text:
    return Styled("code", as_text(words))


def quoted(words: str) -> Text:
    """A user's own words, in whatever language they were written."""
    return Styled("quoted", phrase("“{words}”").format(words=words))


def reference(key: str) -> Text:
    """Becomes `Table 3` or `Figure 2` once the report is numbered."""
    return Styled("reference", as_text(key))


def if_shown(key: str, text: Text, otherwise: Text | str = "") -> Text:
    """For words that refer to a table or figure in an appendix, which a report may leave out."""
    return Computed(lambda voice: (text if voice.shows(key) else as_text(otherwise)).spoken(voice))


def link(address: str, words: Text) -> Text:
    """To another of the site's pages. The address has no space."""
    return Styled("link", joined([address, words]))


def typeset(words: str) -> str:
    """En dashes between years, curled apostrophes, and equations kept on one line."""
    return _APOSTROPHE.sub("’", _YEARS.sub(r"\1–\2", printable(words))).replace(" = ", "\u00a0=\u00a0")


def plain(words: str, label_of: Callable[[str], str | None] = lambda key: None) -> str:
    """The words alone, for alt text, figures and exported tables."""

    def inside(span: re.Match[str]) -> str:
        if span[1] == _LINK:
            return span[2].partition(" ")[2]
        return (span[1] == _REFERENCE and label_of(span[2])) or span[2]

    return printable(_SPAN.sub(inside, words)).strip()


def html(words: str, label_of: Callable[[str], str | None]) -> Markup:
    prose, *spans = _SPAN.split(words)
    written = [_prose(prose)]
    for mark, inside, after in zip(spans[::3], spans[1::3], spans[2::3], strict=True):
        if mark == _REFERENCE:
            written.append(Markup('<a href="#{}">{}</a>').format(inside, label_of(inside) or inside))
        elif mark == _LINK:
            address, _, name = inside.partition(" ")
            written.append(Markup('<a href="{}">{}</a>').format(address, _prose(name)))
        else:
            written.append(_TAGS[mark].format(inside if mark in (_CODE, _QUOTED) else _prose(inside)))
        written.append(_prose(after))
    return Markup().join(written)


@lru_cache(maxsize=4096)
def _prose(words: str) -> Markup:
    escaped = _RANGE.sub(r'<span class="range">\g<0></span>', str(escape(typeset(words))))
    return Markup(_SYMBOL.sub(lambda symbol: f"<i>{symbol[0][0]}</i><sub>{symbol[0][1:]}</sub>", escaped))
