"""Arguments and terminal output only. Heavy libraries are imported by the command that needs them."""

import atexit
import gc
import io
import logging
import os
import signal
import sys
from typing import Annotated

import typer

from assess.cli import audit_command, data_commands, record_commands, run_commands, store_commands
from assess.cli.options import taking_only_text
from assess.cli.terminal import Warnings, warn
from assess.errors import AssessError
from assess.store import interrupts
from assess.version import __version__

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)

for command in (
    store_commands.init,
    data_commands.load,
    run_commands.run,
    record_commands.report,
    record_commands.site,
    record_commands.sql,
    data_commands.stocks,
    run_commands.methods,
    run_commands.runs,
    run_commands.show,
    record_commands.diff,
    record_commands.verify,
    audit_command.audit,
    record_commands.approve,
    record_commands.withdraw,
    data_commands.template,
    data_commands.retract,
    data_commands.adopt,
    store_commands.export,
    store_commands.upgrade,
):
    app.command()(taking_only_text(command))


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
    logger = logging.getLogger("assess")
    logger.handlers = [Warnings()]
    if os.environ.get("ASSESS_DEBUG"):
        logger.setLevel(logging.DEBUG)
    # A command keeps nearly all that it makes, so the collector's passes, and its last one, find little.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
    atexit.register(signal.signal, signal.SIGINT, signal.SIG_IGN)
    watch = interrupts.Watch()
    try:
        with interrupts.watching() as watch:
            _keep_quiet_once_interrupted(watch)
            app(prog_name="assess")
    except AssessError as error:
        warn(f"Error: {error}")
        sys.exit(1)
    except MemoryError:
        warn("Error: Out of memory. Each write is whole or absent.")
        sys.exit(1)
    except KeyboardInterrupt:
        state = "What was already written is kept, whole" if watch.commits else "The store is unchanged"
        warn(f"Interrupted. {state}.")
        sys.exit(130)


def _keep_quiet_once_interrupted(watch: interrupts.Watch) -> None:
    """Libraries print a Ctrl-C that lands in their tidying up."""
    usual = sys.unraisablehook
    sys.unraisablehook = lambda unraisable: None if watch.interrupted else usual(unraisable)
    if logging.lastResort:
        logging.lastResort.filters = [lambda record: not watch.interrupted]
