"""Text as a run keeps it: its English and Spanish, and the phrases and fields that give any other language.

Stores hold this JSON for ever, so the names of these types and of their fields must not change.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from assess.language.catalogue import languages
from assess.language.first_format import parsed
from assess.language.messages import AboutPopulation, PopulationName, Remedied
from assess.language.text import Joined, Number, Phrase, Styled, Text, Verbatim, Voice

_TYPES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (Verbatim, Phrase, Joined, Number, Styled, Remedied, PopulationName, AboutPopulation)
}


@dataclass(frozen=True)
class StoredText(Text):
    """`en` and `es` never change. Store format 0001 kept no `source`."""

    en: str = field()
    es: str = field()
    source: str | None = field(default=None, repr=False)

    __eq__, __hash__ = Text.__eq__, Text.__hash__

    @cached_property
    def wording(self) -> Text:
        return parsed(self.en, self.es) if self.source is None else _read(json.loads(self.source))

    def spoken(self, voice: Voice) -> str:
        return self.wording.spoken(voice)

    def in_language(self, language: str) -> str:
        return {"en": self.en, "es": self.es}.get(language) or super().in_language(language)

    def with_parts(self, change: Callable[[Text], Text]) -> Text:
        return change(self.wording)


def stored(text: Text) -> StoredText:
    if isinstance(text, StoredText):
        return text
    return StoredText(text.en, text.es, json.dumps(_written(text), ensure_ascii=False))


def _written(value: Any) -> Any:
    if isinstance(value, StoredText):
        return _written(value.wording)
    if isinstance(value, Phrase):
        value = replace(value, kept={language: value.template(language) for language in languages()[1:]})
    if isinstance(value, Text):
        kind = type(value).__name__
        held = ((own.name, getattr(value, own.name)) for own in fields(_TYPES[kind]))
        return {"@": kind, **{name: _written(own) for name, own in held if own is not None}}
    if isinstance(value, dict):
        return {name: _written(own) for name, own in value.items()}
    if isinstance(value, tuple):
        return list(map(_written, value))
    return value.item() if hasattr(value, "item") else value  # NumPy's numbers become plain ones.


def _read(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_read, value))
    if not isinstance(value, dict):
        return value
    held = {name: _read(own) for name, own in value.items() if name != "@"}
    return _TYPES[value["@"]](**held) if "@" in value else held
