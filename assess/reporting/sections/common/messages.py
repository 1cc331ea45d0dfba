"""A method's stored messages, dressed for print."""

import re
from collections.abc import Collection

from assess.language.text import Language, Text
from assess.records.runs import MethodRun
from assess.reporting.document.inline import code
from assess.reporting.sections.common.assessment import Assessment, in_sentence
from assess.reporting.sections.common.sources import POPULATIONS

_PARAMETER = re.compile(r"(?<![\w'«./-])(?:[a-z-]+\.)?[a-z][a-z0-9]*(?:_[a-z0-9]+)+(?![\w'»/-])")


def messages(own: Assessment, method: MethodRun, *kinds: str, but: Collection[str] = ()) -> list[Text]:
    """Those of these kinds, leaving out the codes in `but`."""
    return [dressed(own, m.text) for m in method.messages if m.kind in kinds and m.code not in but]


def coded(own: Assessment, method: MethodRun, *codes: str) -> list[Text]:
    return [dressed(own, message.text) for message in method.messages if message.code in codes]


def dressed(own: Assessment, text: Text) -> Text:
    """Populations take their names, and parameters are set as code."""
    return Text(_dressed(own, text.en, "en"), _dressed(own, text.es, "es"))


def _dressed(own: Assessment, words: str, language: Language) -> str:
    rest = words.removeprefix(f"{own.run.stock}: ")
    words = words if rest == words else rest[:1].upper() + rest[1:]
    for identifier, name in POPULATIONS.items():
        if identifier in words:
            words = re.sub(rf"^{identifier}(?=: )", name.in_language(language), words)
            words = re.sub(rf"(?<= ){identifier}(?= )", in_sentence(name).in_language(language), words)
    return _PARAMETER.sub(lambda name: code(name[0]).en, words)
