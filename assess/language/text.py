"""Text in the two languages of the reports."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby
from numbers import Real
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "es"]

# Spanish takes a decimal comma. A space groups the thousands, since a point would be misread.
_SPANISH_NUMBER = str.maketrans({",": "\u00a0", ".": ",", "%": "\u00a0%"})


@dataclass(frozen=True, slots=True)
class Text:
    en: str
    es: str

    def __str__(self) -> str:
        return self.en

    def in_language(self, language: Language) -> str:
        return self.es if language == "es" else self.en

    def format(self, **fields: object) -> "Text":
        """Fill `{name:spec}` fields. Numbers follow each language, and a `Text` gives its own version."""
        return Text(_Filler("en").format(self.en, **fields), _Filler("es").format(self.es, **fields))


class _Filler(Formatter):
    def __init__(self, language: Language) -> None:
        self.language = language

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Text):
            return value.in_language(self.language)
        written = format(value, format_spec)
        if self.language == "es" and isinstance(value, Real):
            return written.translate(_SPANISH_NUMBER)
        return written


def as_text(words: Text | str) -> Text:
    return words if isinstance(words, Text) else Text(words, words)


def joined(texts: Iterable[Text | str | None], separator: str = " ") -> Text:
    """Sentences run together, leaving out any that are None."""
    given = [as_text(text) for text in texts if text]
    return Text(separator.join(text.en for text in given), separator.join(text.es for text in given))


def join(items: Iterable[Text | str]) -> Text:
    """`a, b and c`."""
    texts = list(map(as_text, items))

    def listed(words: list[str], conjunction: str) -> str:
        return f"{', '.join(words[:-1])} {conjunction} {words[-1]}" if len(words) > 1 else "".join(words)

    return Text(listed([text.en for text in texts], "and"), listed([text.es for text in texts], "y"))


def span(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def year_list(years: Iterable[int]) -> Text:
    """`1986, 1992-1998 and 2003`."""
    numbered = enumerate(sorted(set(years)))
    stretches = [[year for _, year in group] for _, group in groupby(numbered, lambda at: at[1] - at[0])]
    return join(span(stretch[0], stretch[-1]) for stretch in stretches)
