"""Offering again the flags that settled how a header is read."""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

from assess.errors import Problem
from assess.records.loading import ParsedFile, ReadOptions
from assess.store import settled_headers
from assess.store.database import Connection

# These are about one file's rows, not about what its columns mean.
_OF_ONE_FILE = (
    "stock",
    "year",
    "sheet",
    "encoding",
    "decimal",
    "reference",
    "section",
    "lang",
    "hidden_rows",
)


def recorded(options: ReadOptions, file: ParsedFile, sheet: str | None) -> dict[str, Any]:
    """The options to store with a file."""
    given = {name: value for name, value in asdict(options).items() if value}
    if _flags(given) and sheet in file.headers:
        given[settled_headers.HEADER] = file.headers[sheet]
    return given


def offers(connection: Connection, file: ParsedFile, options: ReadOptions) -> Iterator[Problem]:
    """Offered and never applied, so that a command means the same in any store."""
    given = set(_flags(asdict(options)))
    for digest, sheet in {digest: sheet for sheet, digest in file.headers.items()}.items():
        name, earlier = settled_headers.last_settled(connection, digest) or ("", {})
        if not given.issuperset(flags := _flags(earlier)):
            yield Problem(
                f"{name} had the same header, and was loaded with:  {' '.join(flags)}", file.name, sheet
            )


def _flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        if name == "columns":
            flags += [f"--column {shlex.quote(f'{header}={field}')}" for header, field in value.items()]
        elif isinstance(value, list | tuple):
            flags += [f"--{name} {shlex.quote(item)}" for item in value]
        elif value and name not in (*_OF_ONE_FILE, settled_headers.HEADER):
            flags.append(
                f"--{name.replace('_', '-')}" + ("" if value is True else f" {shlex.quote(str(value))}")
            )
    return flags
