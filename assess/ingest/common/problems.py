"""Where the problems and warnings of one file are gathered."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from assess.errors import Problem
from assess.language.grammar import some_of

_LONGEST_QUOTE = 60


class UnreadableError(Exception):
    """A whole file or sheet cannot be read."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


class CellError(Exception):
    """One cell cannot be read."""


@dataclass(frozen=True)
class Log:
    file: str
    sheet: str | None = None
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def for_sheet(self, sheet: str | None) -> "Log":
        return Log(self.file, sheet, self.problems, self.warnings)

    def problem(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self.problems.append(Problem(message, self.file, self.sheet, row, column))

    def warn(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self.warnings.append(Problem(message, self.file, self.sheet, row, column))

    @contextmanager
    def catching_refusal(self) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            self.problem(str(error), error.row)


def shown(value: object) -> str:
    """A value on one short line that is safe to print."""
    text = f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
    short = text if len(text) <= _LONGEST_QUOTE else f"{text[: _LONGEST_QUOTE - 3]}..."
    return "".join(char if char.isprintable() else "?" for char in short)


def quoted(value: object) -> str:
    return f"'{shown(value)}'"


def listed(items: Iterable[object]) -> str:
    """`3, 4 and 9`, cut short when there are many."""
    return some_of([str(item) for item in dict.fromkeys(items)]).en


def also_in(rows: Iterable[int]) -> str:
    """A sentence that lists the rows after the first, with a leading space, or nothing."""
    others = list(dict.fromkeys(rows))[1:]
    return f" Likewise row{'s' if len(others) > 1 else ''} {listed(others)}." if others else ""
