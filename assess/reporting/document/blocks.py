"""What a report is built from. Blocks hold text in no language; one is chosen when they are set."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from assess.language.text import Text
from assess.records.inputs import Narrative

if TYPE_CHECKING:
    from assess.reporting.document.charts import Chart


@dataclass(frozen=True)
class Paragraph:
    text: Text
    role: Literal["body", "lead", "byline", "remarks", "notice", "entry"] = "body"


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Note:
    """A table's footnote. With no symbol it takes the next letter."""

    text: Text
    symbol: str | None = None


@dataclass(frozen=True)
class Cell:
    """`text` is printed. `value`, `lower` and `upper` are exported, in full precision."""

    text: Text
    value: float | Text | None = None
    lower: float | None = None
    upper: float | None = None
    notes: tuple[Note, ...] = ()
    strong: bool = False
    empty: bool = False


@dataclass(frozen=True)
class Column:
    """Neighbouring columns with the same `group` share a heading above their own."""

    label: Text | str
    group: Text | None = None
    numeric: bool = True


@dataclass(frozen=True)
class Row:
    """The first cell is the row's header."""

    cells: Sequence[Cell]
    role: Literal["body", "aside", "published", "total"] = "body"


@dataclass(frozen=True)
class Table:
    """`key` names the exported file and is what a cross-reference points at.

    With `long_names`, the columns of numbers take no more room than they need. With `symbols_known`, the
    text has said once what the notes with symbols mean.
    """

    key: str
    caption: Text
    columns: Sequence[Column]
    rows: Sequence[Row]
    remark: Text | None = None
    long_names: bool = False
    symbols_known: bool = False


@dataclass(frozen=True)
class Figure:
    """`finding` is the alt text: what the figure shows to be so. `height` is in inches."""

    key: str
    caption: Text
    finding: Text
    draw: Callable[["Chart"], None]
    height: float = 2.2


@dataclass(frozen=True)
class Section:
    key: str
    title: Text
    blocks: Sequence["Block"]
    label: Text | None = None  # such as "2.1" or "Appendix A"
    series: str = ""  # the letter before the numbers of its tables and figures


Block = Paragraph | Bullets | Table | Figure | Narrative | Section


def section(key: str, title: Text, blocks: Iterable[Block]) -> list[Section]:
    """The section, or nothing where it has nothing to say."""
    content = list(blocks)
    return [Section(key, title, content)] if content else []


def walk(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)


@dataclass(frozen=True)
class Outline:
    """A whole report. `summary` shares the first page with the cover block."""

    title: Text
    subtitle: Text
    summary: Sequence[Section]
    body: Sequence[Section]
    contents_depth: int
