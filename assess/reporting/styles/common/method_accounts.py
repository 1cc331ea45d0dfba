"""Each method's account of a stock, from its section: finding, caveats, evidence and details."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from assess.language.grammar import lower
from assess.language.text import Text, join, joined, phrase, plural
from assess.records.runs import SUMMARY, MethodRun
from assess.reporting import sections
from assess.reporting.document.blocks import Block, Figure, Paragraph, Table
from assess.reporting.document.inline import code, if_shown, reference
from assess.reporting.document.numbers import exact, interval
from assess.reporting.sections.common.assessment import Assessment, uninformative
from assess.reporting.sections.common.messages import coded, messages
from assess.reporting.sections.common.method_section import TOPICS, MethodSection, Topic
from assess.reporting.sections.common.wording import run_in

_CAUTION = phrase("Caution")
_UNINFORMATIVE = plural(
    "The fit is mostly prior: the data show neither how fast the stock is growing nor how near it is to "
    "carrying capacity.",
    "The fits are mostly prior: the data show neither how fast the stock is growing nor how near it is to "
    "carrying capacity.",
)
_FURTHER = phrase("Further results begin at {first}.")
# Assumptions are listed in the appendix, but these stand in for data, and belong beside the result too.
_FILLED_KILLS = ("kills_interpolate", "kills_zero")
_NO_VALUES = phrase("Its results are in the stored run.")


class AsStored(MethodRun):
    """A result that its method's section cannot read, so that only its stored values are given."""


@cache
def known_sections() -> dict[str, MethodSection]:
    modules = (
        import_module(f"{sections.__name__}.{found.name}") for found in iter_modules(sections.__path__)
    )
    return {module.SECTION.method: module.SECTION for module in modules if hasattr(module, "SECTION")}


def _headlines(own: Assessment, method: MethodRun) -> Text:
    """All that can be said of a method with no section of its own."""
    values = [
        joined(
            [code(row.quantity), *map(str, row.dimensions.values()), "=", row.text or interval(row, exact)]
        )
        for row in method.part(SUMMARY)
        if row.plain is not None
    ]
    return joined([joined(values, "; "), "."], "") if values else _NO_VALUES


def _reported(own: Assessment) -> Iterator[tuple[MethodSection, MethodRun]]:
    for name, method in own.run.methods.items():
        if method.has_result:
            general = MethodSection(method=name, topic="abundance", finding=_headlines)
            section = known_sections().get(name, general)
            yield replace(general, topic=section.topic) if isinstance(method, AsStored) else section, method


def on_topic(own: Assessment, *topics: Topic) -> list[Block]:
    """Each method's finding, caveats and evidence, topic by topic. Uninformative fits share one sentence."""
    blocks: list[Block] = []
    for topic in topics:
        methods = [(section, method) for section, method in _reported(own) if section.topic == topic]
        for section, method in methods:
            blocks += () if uninformative(method) else _account(own, section, method)
        blocks += _set_aside(own, [method for _, method in methods if uninformative(method)])
    return blocks


def _account(own: Assessment, section: MethodSection, method: MethodRun) -> Iterator[Block]:
    yield Paragraph(run_in(method.title, section.finding(own, method)))
    remarks = [
        *coded(own, method, *_FILLED_KILLS),
        *messages(own, method, "note", "data", but=[*section.unprinted, *section.warnings]),
    ]
    if isinstance(first := next(iter(section.details(own, method)), None), Table | Figure):
        remarks.append(if_shown(first.key, _FURTHER.format(first=reference(first.key))))
    if remarks:
        yield Paragraph(joined(remarks), "remarks")
    yield from _notice(_CAUTION, _doubts(own, section, method))
    yield from section.evidence(own, method)


def briefly(
    own: Assessment, topics: Sequence[Topic], told: Collection[str], shown: Collection[str]
) -> Iterator[Block]:
    """The findings of the methods `told`, the evidence of those `shown`, and every method's flags."""
    for section, method in ((s, m) for topic in topics for s, m in _reported(own) if s.topic == topic):
        if (method.method in told or section.finding is _headlines) and not uninformative(method):
            notes = (
                messages(own, method, "note", but=[*section.unprinted, *section.warnings])
                if method.method in shown
                else []
            )
            yield Paragraph(run_in(method.title, section.finding(own, method), *notes))
            yield from _notice(_CAUTION, _doubts(own, section, method))
            yield from section.evidence(own, method) if method.method in shown else ()
        else:
            yield from _notice(joined([_CAUTION, lower(method.title)], ", "), _doubts(own, section, method))


def in_full(own: Assessment, but: Collection[str]) -> Iterator[Block]:
    """For the appendix, the account of each method whose evidence the stock's section left out."""
    left = [(section, method) for section, method in _reported(own) if method.method not in but]
    for section, method in left:
        yield from () if uninformative(method) else _account(own, section, method)
    yield from _set_aside(own, [method for _, method in left if uninformative(method)])


def cautions_on(own: Assessment) -> Iterator[Block]:
    return briefly(own, TOPICS, (), ())


def filled_kills(own: Assessment) -> list[Text]:
    """Assumptions that stand in for data, in the methods that the advice rests on."""
    return list(dict.fromkeys(text for method in own.deciding for text in coded(own, method, *_FILLED_KILLS)))


def _doubts(own: Assessment, section: MethodSection, method: MethodRun) -> list[Text]:
    return [*coded(own, method, *section.warnings), *messages(own, method, "flag", but=section.warnings)]


def _set_aside(own: Assessment, methods: list[MethodRun]) -> Iterator[Paragraph]:
    if methods:
        titles = join([methods[0].title, *(lower(method.title) for method in methods[1:])])
        yield Paragraph(run_in(titles, _UNINFORMATIVE.format(count=len(methods))))
    for method in methods:
        yield from caution(own, method, joined([_CAUTION, lower(method.title)], ", "))


def caution(own: Assessment, method: MethodRun, heading: Text = _CAUTION) -> Iterator[Paragraph]:
    return _notice(heading, messages(own, method, "flag"))


def _notice(heading: Text, sentences: list[Text]) -> Iterator[Paragraph]:
    if sentences:
        yield Paragraph(run_in(heading, *sentences), "notice")


def details(own: Assessment, topics: Sequence[Topic]) -> list[Block]:
    reported = ((section, method) for section, method in _reported(own) if section.topic in topics)
    return [block for section, method in reported for block in section.details(own, method)]


def has_other_flags(method: MethodRun) -> bool:
    """Whether it is flagged for anything that `warnings` does not already name."""
    named = known_sections()[method.method].warnings if method.method in known_sections() else {}
    return any(message.kind == "flag" and message.code not in named for message in method.messages)


def cited(own: Assessment, topics: Sequence[Topic]) -> set[str]:
    return {work for section, _ in _reported(own) if section.topic in topics for work in section.cites}


def warnings(own: Assessment, deciding: Sequence[MethodRun]) -> list[Text]:
    """Those that bear on the advice. One about growth does not, where the advice assumes none."""
    growing = any(name in method.values for method in deciding for name in ("r", "lambda_max", "rmax"))
    found = (
        section.warnings.get(message.code)
        for section, method in _reported(own)
        if growing or section.topic != "productivity"
        for message in method.messages
    )
    return list(dict.fromkeys(filter(None, found)))
