"""Finds the populations, parameters and remedies in the finished sentences of store format 0001."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from assess.language.catalogue import catalogue
from assess.language.messages import AboutPopulation, PopulationName, Remedied
from assess.language.text import Styled, Text, Verbatim, Voice, joined

_ABOUT = re.compile(r"([\w-]+): (.*)", re.DOTALL)
_PARAMETER = r"(?<![\w'«./-])(?:[a-z-]+\.)?[a-z][a-z0-9]*(?:_[a-z0-9]+)+(?![\w'»/-])"
_NAMES = re.compile(rf"({_PARAMETER})|(?<= )([a-z]+(?:-[a-z]+)+)(?= )")
_BREAK = re.compile(r"(?<=\.) (?=[A-ZÁ])")
_REMEDY = re.compile(
    r"(Load|Check|Set|Pool|Shorten|Look|Try|Ask|Use|Lower|Give|Start|Divide|Separate|If they|If kills)\b"
)
_CLAUSE = re.compile(r"(.*)[:;] (?=load |widen |set |cárguel|cargue |amplíe |ajuste )(.)(.*)", re.DOTALL)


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
    """The two languages have the same sentences, so a remedy is found in the English."""
    pairs = list(zip(*(_BREAK.split(words) for words in (english, spanish)), strict=False))
    if len(pairs) < 2 or any(len(_BREAK.findall(words)) != len(pairs) - 1 for words in (english, spanish)):
        return _Pair(_sentence(english), _sentence(spanish))
    parts: list[Text] = []
    for own in pairs:
        sentence = _Pair(*map(_sentence, own))
        parts.append(Remedied(parts.pop(), sentence) if parts and _REMEDY.match(own[0]) else sentence)
    return joined(parts)


def _sentence(words: str) -> Text:
    if clause := _CLAUSE.fullmatch(words):
        return Remedied(_sentence(f"{clause[1]}."), _named(clause[2].upper() + clause[3]))
    about = _ABOUT.fullmatch(words)
    return AboutPopulation(_named(about[2]), about[1]) if about else _named(words)


def _named(words: str) -> Text:
    first, *rest = _NAMES.split(words)
    parts: list[Text | str] = [first]
    for parameter, population, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        parts += [Styled("code", Verbatim(parameter)) if parameter else PopulationName(population), after]
    return joined(parts, "")
