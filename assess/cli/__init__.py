"""Arguments and terminal output only. Heavy libraries are imported by the command that needs them."""

import io
import logging
import os
import sys
from typing import Annotated

import typer

from assess.cli import data_commands, record_commands, run_commands, store_commands
from assess.cli.terminal import warn
from assess.errors import AssessError
from assess.version import __version__

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

for command in (
    store_commands.init,
    data_commands.load,
    run_commands.run,
    record_commands.report,
    record_commands.sql,
    data_commands.stocks,
    run_commands.methods,
    run_commands.runs,
    run_commands.show,
    record_commands.diff,
    record_commands.verify,
    record_commands.approve,
    record_commands.withdraw,
    data_commands.template,
    data_commands.retract,
    data_commands.adopt,
    store_commands.export,
    store_commands.upgrade,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"assess {__version__}")
        raise typer.Exit


@app.callback()
def choose_store(
    context: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(metavar="PATH|URL", help="The store. Default: $ASSESS_DB, else ./assess.duckdb."),
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Marine mammal stock assessments: load data, run the methods, publish reports, query the record.

    To begin, in an empty folder: assess run --stock whitebelly
    """
    context.obj = db


def main() -> None:
    # The matrices are small, and `run --all` gives each core a stock of its own.
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(threads, "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    if os.environ.get("ASSESS_DEBUG"):
        logging.getLogger("assess").addHandler(logging.StreamHandler())
        logging.getLogger("assess").setLevel(logging.DEBUG)
    try:
        app(prog_name="assess")
    except AssessError as error:
        warn(f"Error: {error}")
        sys.exit(1)
