"""Where the problems and warnings of one file are gathered."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from assess.errors import Problem
from assess.language.grammar import some_of

_LONGEST_QUOTE = 60
_MOST_IDENTICAL, _MOST_ALIKE = 3, 10
_PARTICULARS = re.compile(r"'[^']*'|[-+]?\d[\d,.]*| Did you mean .*")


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


def merged(problems: Sequence[Problem]) -> list[Problem]:
    """One message for a fault that many rows share, even if each has its own value."""
    groups: dict[tuple[object, ...], list[Problem]] = {}
    shapes = {message: _PARTICULARS.sub("", message) for message in {problem.message for problem in problems}}
    for at, problem in enumerate(problems):
        key = (problem.file, problem.sheet, shapes[problem.message]) if problem.row else (at,)
        groups.setdefault(key, []).append(problem)
    kept: dict[int, Problem] = {}
    for group in groups.values():
        same: dict[str, list[Problem]] = {}
        for problem in group:
            same.setdefault(problem.message, []).append(problem)
        for own in [group] if len(same) > _MOST_ALIKE else same.values():
            if len(own) > _MOST_IDENTICAL:
                columns = listed(problem.column for problem in own if problem.column != own[0].column)
                others = also_in(problem.row or 0 for problem in own)
                others += f" Also in column {columns}." if columns else ""
                first, line, rest = own[0].message.partition("\n")
                kept[id(own[0])] = replace(own[0], message=first + others + line + rest)
            else:
                kept |= {id(problem): problem for problem in own}
    return [kept[id(problem)] for problem in problems if id(problem) in kept]
