"""Plain text for the terminal. Results go to standard output, progress and warnings to standard error."""

import codecs
import json
import logging
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from assess.records.loading import RowChange

# Users' text must not be able to move the cursor or recolour the screen.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# One huge cell must not make every row as long.
_WIDEST_PADDING = 300
_FIGURE = re.compile(r"[-+]?[\d,.]+(e[-+]?\d+)?[%*!]*|-?")


def say(*lines: str) -> None:
    for line in lines or [""]:
        print(_CONTROL.sub("?", line))


def warn(line: str) -> None:
    print(_CONTROL.sub("?", line), file=sys.stderr, flush=True)


class Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(self.format(record))


def say_csv(rows: Iterable[Sequence[Any]]) -> None:
    from assess.services.spreadsheet import write_csv

    write_csv(sys.stdout, rows, lambda line: _CONTROL.sub("?", line.replace("\r\n", "\n")))


def read_input() -> str:
    """Standard input, as UTF-8 or with a byte order mark. Other bytes become lone surrogates."""
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read() if sys.stdin else ""
    given = sys.stdin.buffer.read()
    if given.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        with suppress(UnicodeError):
            return given.decode("utf-16")
    return given.decode("utf-8-sig", "surrogateescape")


def busy(task: str) -> AbstractContextManager[object]:
    """A spinner for a long step, on a screen only."""
    if not sys.stderr.isatty():
        return nullcontext()
    from rich.console import Console

    return Console(stderr=True).status(task)


def say_json(value: Any) -> None:
    json.dump(_jsonable(value), sys.stdout, indent=2, allow_nan=False)
    print()


def _jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_jsonable, value))
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    return value if value is None or isinstance(value, str | int) else str(value)


def wrapped(text: str, label: str = "", indent: int = 2, label_width: int = 0) -> str:
    """A paragraph, with an optional hanging label. It is wrapped on a screen, and left whole in a pipe."""
    first = " " * indent + label.ljust(label_width)
    if not sys.stdout.isatty():
        return first + text
    width = min(shutil.get_terminal_size().columns, 110)
    return textwrap.fill(
        text,
        max(width, len(first) + 20),
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_on_hyphens=False,
    )


def table(header: Sequence[str], rows: Iterable[Sequence[str]], indent: int = 0) -> list[str]:
    """Aligned columns, with figures to the right. Nothing is cut short."""
    body = [[" ".join(cell.split()) for cell in row] for row in rows]
    columns = list(zip(header, *body, strict=True))
    widths = [min(max(map(len, column)), _WIDEST_PADDING) for column in columns]
    numeric = [any(column[1:]) and all(map(_FIGURE.fullmatch, column[1:])) for column in columns]

    def line(row: Sequence[str]) -> str:
        cells = zip(row, widths, numeric, strict=True)
        return (
            " " * indent + "  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells)
        ).rstrip()

    return [line(row) for row in (header, *body)]


def whole(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}"


def figure(value: Any) -> str:
    """Any stored value, to a precision fit for reading."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    if isinstance(value, int):
        return f"{value:,}" if abs(value) >= 10_000 else str(value)
    return "-" if value is None else str(value)


def moment(at: datetime) -> str:
    return f"{at:%Y-%m-%d %H:%M:%S} UTC"


def change_line(change: "RowChange") -> str:
    from assess.records.kinds import describe_change

    word = "new" if change.before is None else "revised" if change.after else "removed"
    return f"{word:8}{describe_change(change.before, change.after)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
