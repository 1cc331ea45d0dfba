"""Asking which of two readings is meant."""

import shlex
from collections.abc import Iterable


def flag(name: str, value: str) -> str:
    return f"--{name} {shlex.quote(value)}"


def column_flag(column: str, field: str) -> str:
    return flag("column", f"{column}={field}")


def either(doubt: str, readings: Iterable[tuple[str, str]]) -> str:
    """The doubt, then a line for each reading that ends in its flags."""
    return f"{doubt} Add the flags for what is meant:" + "".join(
        f"\n      {reading}:  {flags}" for reading, flags in readings
    )
