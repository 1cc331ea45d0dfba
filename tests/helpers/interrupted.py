"""The real command line, in a process that is killed at a chosen point, or that runs as a later release."""

import os
import signal
from itertools import count
from pathlib import Path

from assess import resources
from assess.cli import main
from assess.store import bulk


def kill_after_appends(number):
    append, calls = bulk.append, count(1)

    def append_then_die(*arguments):
        append(*arguments)
        if next(calls) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    bulk.append = append_then_die


def kill_between_commit_and_close():
    from duckdb_sqlalchemy import Dialect

    commit = Dialect.do_commit

    def commit_then_die(self, connection):
        commit(self, connection)
        if any(Path.cwd().glob("*.wal")):
            os.kill(os.getpid(), signal.SIGKILL)

    Dialect.do_commit = commit_then_die


if __name__ == "__main__":
    if "MIGRATIONS" in os.environ:
        resources.MIGRATIONS = Path(os.environ["MIGRATIONS"])
    if "KILL_AFTER" in os.environ:
        kill_after_appends(int(os.environ["KILL_AFTER"]))
    if "KILL_AT_COMMIT" in os.environ:
        kill_between_commit_and_close()
    main()
