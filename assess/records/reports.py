"""What a report is made from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from assess.language.text import Language
from assess.records import inputs
from assess.records.comparisons import Comparison
from assess.records.loading import SourceFile
from assess.records.runs import Run
from assess.records.stock_data import StockData

Appendices = Literal["none", "record", "all"]


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """`templates` is a folder whose files replace the packaged templates of the same name."""

    style: Literal["aidcp", "nmfs"] = "aidcp"
    lang: Language = "en"
    title: str | None = None
    issuer: str | None = None
    document_number: str | None = None
    paper: Literal["letter", "a4"] = "letter"
    templates: Path | None = None
    appendices: Appendices = "record"


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    """All that a report is made from.

    `runs` holds one run per stock; their years can differ, and `year` is the latest. `comparisons` is by
    stock, for those assessed before. `omitted` lists the stocks with no run in a report on all stocks.
    `head` is the chain's head just after the last write that the report rests on.
    """

    year: int
    runs: tuple[Run, ...]
    all_stocks: bool = True
    comparisons: Mapping[str, Comparison] = field(default_factory=dict)
    narratives: tuple[inputs.Narrative, ...] = ()
    files: tuple[SourceFile, ...] = ()
    omitted: tuple[inputs.Stock, ...] = ()
    head: str | None = None


@dataclass(frozen=True, kw_only=True)
class SiteContent:
    """All that a site is made from. `stocks` hold only what others published; `comparisons` is by run."""

    stocks: tuple[StockData, ...]
    runs: tuple[Run, ...]
    comparisons: Mapping[int, Comparison]
    files: tuple[SourceFile, ...]
    drafts: bool
    head: str | None
