"""The real command line, in a process that is killed at a chosen point, or that runs as a later release."""

import os
import signal
import threading
from itertools import count
from pathlib import Path

from assess import resources
from assess.cli import main
from assess.store import bulk


def kill_after_appends(number, how):
    append, calls = bulk.append, count(1)

    def append_then_die(*arguments):
        append(*arguments)
        if next(calls) == number:
            os.kill(os.getpid(), how)

    bulk.append = append_then_die


def interrupt_inside_the_database():
    """DuckDB turns a Ctrl-C during a statement into an error of its own."""
    append = bulk.append

    def append_slowly(connection, *arguments):
        append(connection, *arguments)
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        on_file = connection.dialect.name == "duckdb"
        connection.exec_driver_sql(
            "SELECT max(hash(n)) FROM range(100000000000) t(n)" if on_file else "SELECT pg_sleep(60)"
        )

    bulk.append = append_slowly


def kill_between_commit_and_close(how):
    from duckdb_sqlalchemy import Dialect

    commit = Dialect.do_commit

    def commit_then_die(self, connection):
        commit(self, connection)
        if any(Path.cwd().glob("*.wal")):
            os.kill(os.getpid(), how)

    Dialect.do_commit = commit_then_die


if __name__ == "__main__":
    if "MIGRATIONS" in os.environ:
        resources.MIGRATIONS = Path(os.environ["MIGRATIONS"])
    # A shell starts its background jobs with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sent = signal.Signals[os.environ.get("SIGNAL", "SIGKILL")]
    if "INTERRUPT_STATEMENT" in os.environ:
        interrupt_inside_the_database()
    if "KILL_AFTER" in os.environ:
        kill_after_appends(int(os.environ["KILL_AFTER"]), sent)
    if "KILL_AT_COMMIT" in os.environ:
        kill_between_commit_and_close(sent)
    main()
