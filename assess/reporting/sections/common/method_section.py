"""What a method's section module defines."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from assess.language.text import Text
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block
from assess.reporting.sections.common.assessment import Assessment

Topic = Literal["abundance", "options", "trend", "limits", "mortality", "status", "productivity"]
TOPICS: tuple[Topic, ...] = get_args(Topic)
Blocks = Callable[[Assessment, MethodRun], Iterable[Block]]


def nothing(own: Assessment, method: MethodRun) -> Iterable[Block]:
    return ()


@dataclass(frozen=True, kw_only=True)
class MethodSection:
    """A module in this package that defines `SECTION` reports one method, whenever it has a result.

    topic: where in a stock's section it goes.
    finding: the opening sentences. The method's flags and notes are printed after them.
    evidence: the tables and figures for the stock's section.
    details: those for the appendix.
    cites: short citations, from `sources.py`.
    unprinted: the codes of notes about results that the section does not show.
    warnings: the codes of messages that are printed as cautions, each with a few words for the summary.
    """

    method: str
    topic: Topic
    finding: Callable[[Assessment, MethodRun], Text]
    evidence: Blocks = nothing
    details: Blocks = nothing
    cites: tuple[str, ...] = ()
    unprinted: tuple[str, ...] = ()
    warnings: Mapping[str, Text] = field(default_factory=dict)
