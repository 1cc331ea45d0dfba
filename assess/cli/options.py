"""Arguments that several commands share, and the store that they act on."""

import os
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assess.cli.terminal import warn
from assess.errors import AssessError, require_text

if TYPE_CHECKING:
    from assess.api import Store

RUN_HELP = "A run's id, or STOCK[/YEAR[/VERSION]]."

RunArgument = Annotated[str, typer.Argument(metavar="RUN", help=RUN_HELP)]
Stock = Annotated[str | None, typer.Option("--stock", metavar="STOCK", help="A stock's id, alias or name.")]
Year = Annotated[
    int | None, typer.Option("--year", metavar="YEAR", min=1, max=9999, help="The assessment year.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
By = Annotated[
    str | None,
    typer.Option("--by", metavar="NAME", help="Who is acting. Default: $ASSESS_USER, else the login name."),
]
Revise = Annotated[
    str | None,
    typer.Option("--revise", metavar="REASON", help="Replace stored values, keeping the old ones."),
]
Jobs = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Processes to use. Default: one per core.")
]


def taking_only_text(command: Callable[..., None]) -> Callable[..., None]:
    """Refuse any argument that is not UTF-8, other than a path."""

    @wraps(command)
    def checked(**arguments: Any) -> None:
        for name, given in arguments.items():
            for value in given if isinstance(given, list) else [given]:
                if isinstance(value, str):
                    require_text(value, f"The value of `{name.replace('_', '-')}`")
        command(**arguments)

    return checked


def store_of(context: typer.Context, create: bool = False) -> "Store":
    from assess.api import Store

    store = Store(context.obj)
    if create and store._create_if_default():
        warn(f"Created the store {store.location} with the bundled published data.")
    return store


def cores(asked: int | None) -> int:
    if asked:
        return asked
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def assignments(given: list[str] | None, flag: str, form: str) -> dict[str, str]:
    """Read repeated `NAME=VALUE` options."""
    pairs = [item.rpartition("=") for item in given or ()]
    for name, _, value in pairs:
        if not name.strip():
            raise AssessError(f"{flag} takes {form}, not '{value}'.")
    return {name.strip(): value.strip() for name, _, value in pairs}
