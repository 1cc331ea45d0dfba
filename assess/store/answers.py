"""What a user's query may return, and how it is refused, on either database."""

import pickle
from collections.abc import Iterable
from typing import Any, NamedTuple

from assess.errors import AssessError

Answer = tuple[list[str], list[Any]]

ONLY_SELECT = "`assess sql` takes exactly one SELECT statement, and never changes the store."
_NARROW = "Narrow it, or use `assess export`."


class Limits(NamedTuple):
    seconds: float
    rows: int
    size: int


def within(limits: Limits, rows: Iterable[Any]) -> list[Any]:
    """The rows, taken one at a time so that too many or too large are refused before they fill memory."""
    kept, size = [], 0
    for row in rows:
        kept.append(row)
        size += len(pickle.dumps(row))
        if len(kept) > limits.rows:
            raise AssessError(f"The query gives over {limits.rows:,} rows. {_NARROW}")
        if size > limits.size:
            raise AssessError(f"The query gives over {limits.size / 1e6:,g} MB. {_NARROW}")
    return kept


def out_of_memory() -> AssessError:
    return AssessError(f"The query needs too much memory. {_NARROW}")


def too_slow(seconds: float) -> AssessError:
    return AssessError(f"The query was stopped at the time limit of {seconds:g} s. `--timeout` raises it.")


def refuse_functions(names: Iterable[str]) -> None:
    if refused := sorted(names):
        raise AssessError(f"`assess sql` reads only the store, so it does not allow {', '.join(refused)}().")
