"""Store format 0001 kept only finished sentences. Their populations and parameters are found here."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from assess.language.catalogue import catalogue
from assess.language.messages import AboutPopulation, PopulationName
from assess.language.text import Styled, Text, Verbatim, Voice, joined

_ABOUT = re.compile(r"([\w-]+): (.*)", re.DOTALL)
_PARAMETER = r"(?<![\w'«./-])(?:[a-z-]+\.)?[a-z][a-z0-9]*(?:_[a-z0-9]+)+(?![\w'»/-])"
_NAMES = re.compile(rf"({_PARAMETER})|(?<= )([a-z]+(?:-[a-z]+)+)(?= )")


@dataclass(frozen=True, eq=False)
class _Pair(Text):
    """A third language has only the sentences with no fields, and the rest in English."""

    english: Text
    spanish: Text

    def spoken(self, voice: Voice) -> str:
        if voice.language == "es":
            return self.spanish.spoken(voice)
        return catalogue(voice.language).find(self.english.en) or self.english.spoken(voice)

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return _Pair(change(self.english), change(self.spanish))


def parsed(english: str, spanish: str) -> Text:
    return _Pair(_sentence(english), _sentence(spanish))


def _sentence(words: str) -> Text:
    about = _ABOUT.fullmatch(words)
    return AboutPopulation(_named(about[2]), about[1]) if about else _named(words)


def _named(words: str) -> Text:
    first, *rest = _NAMES.split(words)
    parts: list[Text | str] = [first]
    for parameter, population, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [Styled("code", Verbatim(parameter)) if parameter else PopulationName(population), after]
    return joined(parts, "")
