"""CSV for people, who will open it in a spreadsheet."""

import csv
import json
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TextIO

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?%?|-")


def harmless(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers are left alone."""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def write_csv(file: TextIO, rows: Iterable[Sequence[Any]], shown: Callable[[str], str] = str) -> None:
    """Each line goes through `shown`."""
    # The writer quotes a carriage return only if it is part of the line ending.
    writer = csv.writer(_UnixLines(file, shown), lineterminator="\r\n")
    writer.writerows(map(harmless, row) for row in rows)


class _UnixLines:
    def __init__(self, file: TextIO, shown: Callable[[str], str]) -> None:
        self.file, self.shown = file, shown

    def write(self, line: str) -> int:
        return self.file.write(self.shown(line.removesuffix("\r\n")) + "\n")
