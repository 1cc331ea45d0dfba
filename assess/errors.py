"""Errors that a user can put right. The command line prints them with no traceback."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

MOST_PROBLEMS_SHOWN = 1000
_MOST_WARNINGS_SHOWN = 10


class AssessError(Exception):
    """A mistake or an obstacle, with a message that says what to do."""


class StoreError(AssessError):
    """The store is missing, busy, damaged or from another release."""


class ParameterError(AssessError):
    """An unknown or impossible method parameter."""


class PdfUnavailableError(AssessError):
    """The system lacks the libraries that draw a PDF."""


@dataclass(frozen=True, slots=True)
class Problem:
    """Something wrong or doubtful in a file. Rows count from 1, as a spreadsheet shows them."""

    message: str
    file: str
    sheet: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        labelled = (("sheet", self.sheet), ("row", self.row), ("column", self.column))
        place = [self.file, *(f"{label} {value}" for label, value in labelled if value is not None)]
        return f"{', '.join(place)}: {self.message}"


class LoadError(AssessError):
    """A refused load. `problems` holds every problem, however many the message shows."""

    def __init__(self, problems: Sequence[Problem], warnings: Sequence[Problem] = ()) -> None:
        self.problems, self.warnings = tuple(problems), tuple(warnings)
        count = len(self.problems)
        lines = [f"  {problem}" for problem in self.problems[:MOST_PROBLEMS_SHOWN]]
        if count > MOST_PROBLEMS_SHOWN:
            lines.append(f"  ... and {count - MOST_PROBLEMS_SHOWN:,} more")
        # A warning, such as a thousandfold jump, often explains the problems.
        lines += [f"Warning: {warning}" for warning in self.warnings[:_MOST_WARNINGS_SHOWN]]
        heading = f"Nothing was loaded: {count:,} problem{'' if count == 1 else 's'}."
        super().__init__("\n".join([heading, *lines]))


def require_text(text: str, what: str) -> str:
    """Python keeps bytes that are not UTF-8 as lone surrogates. No database takes those, or NUL."""
    if found := re.search("[\0\ud800-\udfff]", text):
        raise AssessError(
            f"{what} is not UTF-8 text, at character {found.start() + 1}. "
            "Set the terminal to UTF-8, or save the text as UTF-8."
        )
    return text
