"""The closing parts that both styles share, and the numbering of sections."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from string import ascii_uppercase

from assess.language.text import as_text, phrase
from assess.reporting.document.blocks import Block, Paragraph, Section, section
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.method_section import Topic
from assess.reporting.styles.common.method_accounts import details
from assess.reporting.styles.common.record_appendix import record

SUMMARY = phrase("Summary of findings")
INTRODUCTION = phrase("Introduction")
REFERENCES = phrase("References")

_APPENDIX = phrase("Appendix {letter}.")
_RECORD = phrase("The record")
_DIGEST = phrase("This digest identifies the record on which the report rests: {head}.")
_SUPPORTING = phrase("Diagnostics and supporting tables")


def numbered(sections: Iterable[Section]) -> list[Section]:
    return [replace(own, label=as_text(str(at))) for at, own in enumerate(sections, 1)]


def appendices(
    report: Report, topics: Sequence[Topic], first: Callable[[Assessment], Iterable[Block]] = lambda own: ()
) -> list[Section]:
    """`first` gives a stock's blocks that come before those of its methods."""
    supporting: list[Block] = []
    for own in report.stocks if report.appendices == "all" else ():
        blocks = [*first(own), *details(own, topics)]
        supporting += blocks if report.only else section(own.key("details"), own.name, blocks)
    sections = [
        *section("supporting", _SUPPORTING, supporting),
        *(() if report.appendices == "none" else record(report)),
    ]
    head = report.content.head if report.appendices == "none" else None
    closing = section("head", _RECORD, [Paragraph(_DIGEST.format(head=head), "remarks")] if head else [])
    lettered = zip(ascii_uppercase, sections, strict=False)
    return closing + [
        replace(own, label=_APPENDIX.format(letter=letter), series=letter) for letter, own in lettered
    ]
