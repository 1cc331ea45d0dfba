"""The parts of a method's message that a reader may be shown differently, or not at all."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from assess.language.text import Phrase, Text, Voice, joined, walk


@dataclass(frozen=True, eq=False)
class Remedied(Text):
    finding: Text
    remedy: Text

    def spoken(self, voice: Voice) -> str:
        return f"{self.finding.spoken(voice)} {self.remedy.spoken(voice)}"

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return Remedied(change(self.finding), change(self.remedy))


@dataclass(frozen=True, eq=False)
class PopulationName(Text):
    """A population's identifier within a sentence. A report puts its name there."""

    identifier: str

    def spoken(self, voice: Voice) -> str:
        return self.identifier


@dataclass(frozen=True, eq=False)
class AboutPopulation(Text):
    text: Text
    population: str = ""

    def spoken(self, voice: Voice) -> str:
        return f"{self.population}: {self.text.spoken(voice)}"

    def format(self, **fields: object) -> Text:
        return AboutPopulation(self.text.format(**fields), self.population or str(fields["population"]))

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return replace(self, text=change(self.text))


def with_remedy(finding: Text, remedy: Text) -> Text:
    """The finding is for a report's reader. The remedy, with any command, is for whoever runs the program."""
    return Remedied(finding, remedy)


def about_population(clause: Text) -> Text:
    """A clause that is led by the field `population`."""
    return AboutPopulation(clause)


def finding_of(text: Text) -> Text:
    return text.rewritten(lambda part: part.finding if isinstance(part, Remedied) else part)


def remedy_of(text: Text) -> Text | None:
    remedies = [part.remedy for part in walk(text) if isinstance(part, Remedied)]
    return joined(dict.fromkeys(remedies)) if remedies else None


def fields_of(text: Text) -> dict[str, Any]:
    """The values that fill the text. Of two with one name, the outer or earlier is given."""
    fields: dict[str, Any] = {}
    for part in walk(text):
        if isinstance(part, AboutPopulation):
            fields.setdefault("population", part.population)
        elif isinstance(part, Phrase):
            fields = {**part.fields, **fields}
    return fields
