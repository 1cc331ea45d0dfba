"""Text as data: English phrases and their fields, put into words only when a language is asked for."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import groupby
from numbers import Real
from string import Formatter
from typing import Any, Literal

from assess.language.catalogue import ENGLISH, catalogue

Language = str
Style = Literal["strong", "italic", "code", "quoted", "reference", "link"]

CODE = re.compile("`([^`]*)`")


@dataclass(frozen=True)
class Voice:
    """A language, how styled words are marked in it, and which tables and figures are there to refer to."""

    language: Language
    styled: Callable[[Style, str], str] = lambda style, words: words
    shows: Callable[[str], bool] = lambda key: True


class Text:
    """Two texts are equal if their English is."""

    def spoken(self, voice: Voice) -> str:
        raise NotImplementedError

    def in_language(self, language: Language) -> str:
        return self.spoken(Voice(language))

    @cached_property
    def en(self) -> str:
        return self.in_language(ENGLISH)

    @cached_property
    def es(self) -> str:
        return self.in_language("es")

    def format(self, **fields: object) -> "Text":
        """Fill the phrases' `{name:spec}` fields. Numbers follow the language, and so does a `Text`."""
        return self.with_parts(lambda part: part.format(**fields))

    def with_parts(self, change: Callable[["Text"], "Text"]) -> "Text":
        """A copy in which each text that this one holds has been through `change`."""
        return self

    def rewritten(self, change: Callable[["Text"], "Text"]) -> "Text":
        """The same at every depth, from the inside out."""
        return change(self.with_parts(lambda part: part.rewritten(change)))

    def __str__(self) -> str:
        return self.en

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.en == other.en

    def __hash__(self) -> int:
        return hash(self.en)


@dataclass(frozen=True, eq=False)
class Verbatim(Text):
    words: str

    def spoken(self, voice: Voice) -> str:
        return self.words


@dataclass(frozen=True, eq=False)
class Phrase(Text):
    """An entry of the catalogues. Words between backticks are set as code.

    With `several`, the field `count` chooses the form. `kept` holds a stored phrase's translations, for when
    its English has since been reworded.
    """

    english: str
    context: str | None = None
    several: str | None = None
    fields: Mapping[str, Any] = field(default_factory=dict)
    kept: Mapping[Language, str] = field(default_factory=dict)

    def template(self, language: Language) -> str:
        count = int(self.fields["count"]) if self.several else None
        found = catalogue(language).find(self.english, self.context, count) or self.kept.get(language)
        return found or (self.several if self.several and count != 1 else self.english)

    def spoken(self, voice: Voice) -> str:
        template = CODE.sub(lambda code: voice.styled("code", code[1]), self.template(voice.language))
        return "".join(
            words if name is None else words + _in_words(self.fields[name], spec or "", voice)
            for words, name, spec in pieces(template)
        )

    def format(self, **fields: object) -> Text:
        return replace(self, fields={**fields, **self.fields})

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        fields = {name: change(own) if isinstance(own, Text) else own for name, own in self.fields.items()}
        return replace(self, fields=fields)


@dataclass(frozen=True, eq=False)
class Joined(Text):
    """With no separator, the parts are a list: `a, b and c`."""

    parts: tuple[Text, ...]
    separator: str | None = None

    def spoken(self, voice: Voice) -> str:
        words = [part.spoken(voice) for part in self.parts]
        if self.separator is not None or len(words) < 2:
            return (self.separator or "").join(words)
        return _LIST.format(others=", ".join(words[:-1]), last=words[-1]).spoken(voice)

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return replace(self, parts=tuple(map(change, self.parts)))


@dataclass(frozen=True, eq=False)
class Number(Text):
    """A number for print, with a true minus sign."""

    value: float
    spec: str

    def spoken(self, voice: Voice) -> str:
        return _in_words(self.value, self.spec, voice).replace("-", "−")


@dataclass(frozen=True, eq=False)
class Styled(Text):
    style: Style
    text: Text

    def spoken(self, voice: Voice) -> str:
        return voice.styled(self.style, self.text.spoken(voice))

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return replace(self, text=change(self.text))


@dataclass(frozen=True, eq=False)
class Computed(Text):
    """Words that each language works out by its own rule, such as a date. It cannot be stored."""

    rule: Callable[[Voice], str]

    def spoken(self, voice: Voice) -> str:
        return self.rule(voice)


def phrase(english: str) -> Text:
    """Mark English for translation. It must be a literal, so that it can be extracted."""
    return Phrase(english)


def phrase_for(context: str, english: str) -> Text:
    """For English that is translated in more than one way, or that is a rule and not a sentence."""
    return Phrase(english, context)


def plural(one: str, several: str) -> Text:
    """The field `count` chooses among the language's plural forms."""
    return Phrase(one, several=several)


_LIST = phrase_for("the end of a list", "{others} and {last}")
_NUMBER_MARKS = {
    ".": phrase_for("decimal mark", "."),
    # Translators: Spanish takes a no-break space, since a point would be misread.
    ",": phrase_for("thousands separator", ","),
    "%": phrase_for("percent sign, with any space before it", "%"),
}


@cache
def pieces(template: str) -> tuple[tuple[str, str | None, str | None], ...]:
    """Each run of words, with the name and format of the field that follows it."""
    return tuple(piece[:3] for piece in Formatter().parse(template))


@cache
def _number_marks(language: Language) -> dict[int, str]:
    return {ord(mark): own.in_language(language) for mark, own in _NUMBER_MARKS.items()}


def _in_words(value: Any, spec: str, voice: Voice) -> str:
    if isinstance(value, Text):
        return value.spoken(voice)
    written = format(value, spec)
    return written.translate(_number_marks(voice.language)) if isinstance(value, Real) else written


def walk(text: Text) -> Iterator[Text]:
    """The text and all those within it, from the outside in."""
    parts: list[Text] = []

    def collect(part: Text) -> Text:
        parts.append(part)
        return part

    text.with_parts(collect)
    yield text
    for part in parts:
        yield from walk(part)


def as_text(words: Text | str) -> Text:
    """A string stays as it is in every language."""
    return words if isinstance(words, Text) else Verbatim(words)


def joined(texts: Iterable[Text | str | None], separator: str = " ") -> Text:
    """Sentences run together, leaving out any that are None."""
    return Joined(tuple(as_text(text) for text in texts if text), separator)


def join(items: Iterable[Text | str]) -> Text:
    """`a, b and c`."""
    return Joined(tuple(map(as_text, items)))


def span(first: int, last: int, dash: str = "-") -> str:
    return str(first) if first == last else f"{first}{dash}{last}"


def year_list(years: Iterable[int], dash: str = "-") -> Text:
    """`1986, 1992-1998 and 2003`."""
    numbered = enumerate(sorted(set(years)))
    stretches = [[year for _, year in group] for _, group in groupby(numbered, lambda at: at[1] - at[0])]
    return join(span(stretch[0], stretch[-1], dash) for stretch in stretches)
