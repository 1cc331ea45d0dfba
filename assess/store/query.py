"""A user's own SQL: one SELECT that can change nothing, within limits of time and size."""

import logging
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

from assess import ceilings
from assess.errors import AssessError
from assess.store import sandbox
from assess.store.answers import Answer, Limits, too_slow
from assess.store.duckdb_file import lock_wait, require_file
from assess.store.location import Location
from assess.store.revisions import known_revisions

# A query reads a copy, so that it keeps no writer waiting. A large store is copied only for a slow query.
COPIED_AT_ONCE = 64_000_000
SECONDS_IN_PLACE = 1.0
_START_UP_SECONDS = 120


def run_query(location: Location, query: str, seconds: float) -> Answer:
    limits = Limits(seconds, ceilings.QUERY_ROWS, ceilings.QUERY_BYTES)
    if location.path is None:
        from assess.store.server_query import on_server

        return on_server(location, query, limits)
    require_file(location.path, location.label)
    request = sandbox.Request(location.path, location.label, query, limits, known_revisions(), None)
    answer = None
    if location.path.stat().st_size > COPIED_AT_ONCE:
        answer = _in_child(request._replace(limits=limits._replace(seconds=min(seconds, SECONDS_IN_PLACE))))
        if answer is None and seconds <= SECONDS_IN_PLACE:
            raise too_slow(seconds)
    if answer is None:
        with tempfile.TemporaryDirectory(prefix="assess-") as folder:
            answer = _in_child(request._replace(scratch=Path(folder)))
    if answer is None:
        raise too_slow(seconds)
    return answer


def _in_child(request: sandbox.Request) -> Answer | None:
    """None if it ran out of time. The child ends when its input closes, as it does if this process dies."""
    command = [sys.executable, "-P", "-m", sandbox.__name__]
    env = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2])}
    with (
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=complaints, env=env
        ) as child,
    ):
        assert child.stdin and child.stdout
        # The child keeps its own time limit. This one is for a child that has hung.
        backstop = threading.Timer(request.limits.seconds + lock_wait() + _START_UP_SECONDS, child.kill)
        backstop.start()
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                pickle.dump(request, child.stdin)
                child.stdin.flush()
                while isinstance(answer := pickle.load(child.stdout), str):
                    logging.getLogger("assess").warning(answer)
                if isinstance(answer, AssessError):
                    raise answer
                return answer
            status = child.wait()
        finally:
            backstop.cancel()
            child.kill()
        if status == sandbox.TIMED_OUT:
            return None
        complaints.seek(0)
        last_words = complaints.read().decode(errors="replace").strip().rpartition("\n")[2]
        raise AssessError(f"The query failed. {last_words or 'It may have needed too much memory, or hung.'}")
