"""Commands on the store as a whole."""

from pathlib import Path
from typing import Annotated

import typer

from assess.cli.options import store_of
from assess.cli.terminal import say
from assess.errors import AssessError


def init(
    context: typer.Context,
    empty: Annotated[bool, typer.Option("--empty", help="Leave out the bundled published data.")] = False,
    example: Annotated[bool, typer.Option("--example", help="Add the simulated example stock.")] = False,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FOLDER", help="Restore what `assess export` wrote.")
    ] = None,
) -> None:
    """Create a store, or restore one from an export."""
    from assess import api

    if source and (empty or example):
        raise AssessError("--from restores an exact copy, so it takes neither --empty nor --example.")
    store = api.init(context.obj, empty=empty, example=example, from_export=source)
    held = ["the bundled published data"] * (not empty) + ["the simulated example stock"] * example
    contents = f"from {source}" if source else f"with {' and '.join(held) or 'no data'}"
    say(f"Created the store {store.location} {contents}.")


def export(
    context: typer.Context,
    folder: Annotated[
        Path | None, typer.Argument(help="A new folder. Default: assess-export-DATE-TIME.")
    ] = None,
) -> None:
    """Write the whole store to open files."""
    from assess.services.lifecycle import head_of_export

    written = store_of(context).export(folder)
    say(f"Exported the store to {written}.", f"To restore it: assess --db NEW_STORE init --from {written}")
    if head := head_of_export(written):
        say(f"Its head, for `assess verify --head`: {head}")


def upgrade(
    context: typer.Context,
    backup: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where to put the backup. Default: beside the store."),
    ] = None,
) -> None:
    """Back up the store and migrate it to this release."""
    store = store_of(context)
    done = store.upgrade(backup)
    if done.backup is None:
        say(f"{store.location} is up to date (store format {done.to_format}).")
    else:
        say(
            f"Backed up to {done.backup}.",
            f"Upgraded {store.location} from format {done.from_format} to {done.to_format}.",
            f"Its head, for `assess verify --head`: {done.head}",
        )
