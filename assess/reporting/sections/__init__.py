"""One module for each method's part of a report. Nothing else needs to know of it."""

from collections.abc import Iterator, Sequence
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from assess.records import SUMMARY, MethodRun
from assess.reporting.blocks import Block, Paragraph
from assess.reporting.inline import code
from assess.reporting.messages import messages
from assess.reporting.numbers import exact, interval
from assess.reporting.sections.base import MethodSection, Topic
from assess.reporting.subject import Assessment, mostly_prior
from assess.reporting.wording import joined, run_in
from assess.text import Text

__all__ = ["Topic", "caution", "cited", "details", "on_topic", "warnings"]

_CAUTION = Text("Caution", "Advertencia")
_NO_VALUES = Text("Its results are in the stored run.", "Sus resultados constan en la ejecución guardada.")


@cache
def known_sections() -> dict[str, MethodSection]:
    modules = (import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__))
    return {module.SECTION.method: module.SECTION for module in modules if hasattr(module, "SECTION")}


def _headlines(own: Assessment, method: MethodRun) -> Text:
    """All that can be said of a method with no section of its own."""
    values = [
        joined(
            [code(row.quantity), *map(str, row.dimensions.values()), "=", row.text or interval(row, exact)]
        )
        for row in method.part(SUMMARY)
    ]
    return joined([joined(values, "; "), "."], "") if values else _NO_VALUES


def _reported(own: Assessment) -> Iterator[tuple[MethodSection, MethodRun]]:
    for name, method in own.run.methods.items():
        if method.has_result:
            general = MethodSection(method=name, topic="abundance", finding=_headlines)
            yield known_sections().get(name, general), method


def on_topic(own: Assessment, *topics: Topic) -> list[Block]:
    """Each method's finding, its caveats and its evidence. A fit that is mostly prior gets no figures."""
    blocks: list[Block] = []
    for section, method in _reported(own):
        if section.topic in topics:
            blocks += _account(own, section, method)
    return blocks


def _account(own: Assessment, section: MethodSection, method: MethodRun) -> Iterator[Block]:
    finding, flags = section.finding(own, method), messages(own, method, "flag")
    if mostly_prior(method):
        yield Paragraph(run_in(method.title, finding, *flags))
        return
    yield Paragraph(run_in(method.title, finding, *messages(own, method, "note", "data")))
    yield from caution(own, method)
    yield from section.evidence(own, method)


def caution(own: Assessment, method: MethodRun) -> Iterator[Paragraph]:
    if flags := messages(own, method, "flag"):
        yield Paragraph(run_in(_CAUTION, *flags), "notice")


def details(own: Assessment, topics: Sequence[Topic]) -> list[Block]:
    return [
        block
        for section, method in _reported(own)
        if section.topic in topics and not mostly_prior(method)
        for block in section.details(own, method)
    ]


def cited(own: Assessment, topics: Sequence[Topic]) -> set[str]:
    return {work for section, _ in _reported(own) if section.topic in topics for work in section.cites}


def warnings(own: Assessment) -> list[Text]:
    found = (
        section.warnings.get(message.code)
        for section, method in _reported(own)
        for message in method.messages
    )
    return list(dict.fromkeys(filter(None, found)))
