"""What a sheet shows that its values do not say: fonts, number formats, hidden rows and comments."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from assess.ingest.common.cells import Cell, Percent, Whole, text_of
from assess.ingest.values.scales import scale_in

_RAISED = dict(zip("0123456789abcde", "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ", strict=True))
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')


@dataclass
class Appearance:
    """Rows and columns count from 0. `folded` rows are hidden by a filter or an outline, not by hand."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    folded_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    comments: list[str] = field(default_factory=list)


class Run(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    raised: bool = False
    struck: bool = False


def as_printed(runs: Iterable[Run]) -> str | None:
    """With superscripts, and less what is struck out; or None if that changes nothing. `2nd` stays."""
    every = list(runs)
    kept = [run for run in every if not run.struck]
    kept = kept if any(run.text.strip() for run in kept) else every
    pairs = [(text, raised and not re.fullmatch(r"\s*[^\W\d]{2,}\s*|\s*", text)) for text, raised, _ in kept]
    if not any(raised for _, raised in pairs) or all(raised for text, raised in pairs if text.strip()):
        return "".join(run.text for run in kept) if kept != every else None
    return "".join(
        "".join(_RAISED.get(char, char if char.isspace() else "*") for char in text) if raised else text
        for text, raised in pairs
    )


@lru_cache(maxsize=256)
def effect_of(number_format: str) -> str | None:
    """How a format changes a number's meaning: `percent`, `whole`, `%` or a scale that it only prints."""
    code = _LITERAL.sub("", number_format).partition(";")[0]
    words = "".join(map("".join, _LITERAL.findall(number_format.partition(";")[0]))).strip()
    if "%" in code:
        return "percent"
    if re.search(r"[0#],+(?![0#?,])", code):
        return "whole"
    return words if words in ("%", "k", "K", "M") or scale_in(words) else None


def as_shown(cell: Cell, effect: str) -> Cell:
    if isinstance(cell, str):
        return cell
    if effect == "%":
        return Percent(Decimal(repr(cell)) / 100)
    if effect in ("percent", "whole"):
        return Percent(cell) if effect == "percent" else Whole(cell)
    return f"{text_of(cell)} {effect}"
