"""Ctrl-C. Libraries turn it into errors of their own, or swallow it, so it is noted when it comes."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass
class Watch:
    interrupted: bool = False
    commits: int = 0


_watches: list[Watch] = []


@contextmanager
def watching(defer: bool = False) -> Iterator[Watch]:
    """After a Ctrl-C the block ends in KeyboardInterrupt, whatever it raised. `defer` lets it finish."""
    watch = Watch()
    outer = signal.getsignal(signal.SIGINT)
    ours = outer is signal.default_int_handler or bool(_watches)
    if threading.current_thread() is not threading.main_thread() or not ours:
        yield watch
        return

    def note(*_: object) -> None:
        # A second Ctrl-C does not wait.
        waits = defer and not watch.interrupted
        for own in _watches:
            own.interrupted = True
        if not waits:
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    _watches.append(watch)
    try:
        yield watch
    finally:
        _watches.pop()
        signal.signal(signal.SIGINT, outer)
        if watch.interrupted:
            raise KeyboardInterrupt from None


def check() -> None:
    if any(watch.interrupted for watch in _watches):
        raise KeyboardInterrupt


def note_commit() -> None:
    for watch in _watches:
        watch.commits += 1
