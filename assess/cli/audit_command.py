"""The command that checks published summary tables."""

from typing import Annotated

import typer

from assess.cli.options import Json, store_of
from assess.cli.terminal import counted, say, say_json, wrapped

_KEYS = ("stock", "year", "quantity", "published", "recomputed")


def audit(
    context: typer.Context,
    year: Annotated[int | None, typer.Option("--year", metavar="YEAR", help="Default: every table.")] = None,
    as_json: Json = False,
) -> None:
    """List the published rows that do not follow from their own figures."""
    items = store_of(context).audit(year)
    if as_json:
        say_json([{key: getattr(item, key) for key in _KEYS} for item in items])
        return
    rows: dict[str, list[str]] = {}
    for item in items:
        place = f"{item.year}{f', row {item.number}' if item.number else ''}: {item.stock}"
        rows.setdefault(place, []).append(wrapped(item.detail))
    if not rows:
        say("Every published row follows from its own figures, allowing for rounding.")
        return
    say(
        f"{counted(len(rows), 'row')} to check. Some may have reasons, such as a direct count,",
        "a share for U.S. waters, or an estimate that pools several stocks: see each stock's chapter.",
        "",
        *(line for place, details in rows.items() for line in (place, *details)),
    )
