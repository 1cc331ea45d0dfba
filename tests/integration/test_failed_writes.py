"""What is said of a write that went wrong is true."""

from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest
from sqlalchemy import Connection, exc

import assess
from assess.services import running
from assess.store.database import Database


@contextmanager
def lost_at_commit(monkeypatch, *, made, nth=1, unreachable=False):
    commit, calls = Connection.commit, count(1)

    def lose(*_):
        raise exc.OperationalError(None, None, OSError("the connection was lost"))

    def commit_and_lose(connection):
        failing = next(calls) == nth
        if made or not failing:
            commit(connection)
        if failing and unreachable:
            patch.setattr(Database, "_engine", lose)
        if failing:
            lose()

    with monkeypatch.context() as patch:
        patch.setattr(Connection, "commit", commit_and_lose)
        yield


def test_a_commit_whose_answer_is_lost_is_looked_for(store, monkeypatch):
    with (
        lost_at_commit(monkeypatch, made=False),
        pytest.raises(assess.StoreError, match="nothing was changed"),
    ):
        store.run("whitebelly", methods="average")
    with lost_at_commit(monkeypatch, made=True):
        [run] = store.run("whitebelly", methods="average")
    assert [listing.run_id for listing in store.runs()] == [run.run_id] == [1]


def test_a_commit_that_cannot_be_looked_for_is_called_uncertain(store, monkeypatch):
    with (
        lost_at_commit(monkeypatch, made=True, unreachable=True),
        pytest.raises(assess.StoreError, match="either whole or absent"),
    ):
        store.run("whitebelly", methods="average")


def test_a_failure_among_many_runs_counts_those_stored(store, monkeypatch):
    monkeypatch.setattr(running, "BATCH_SECONDS", 0)
    with (
        lost_at_commit(monkeypatch, made=False, nth=3),
        pytest.raises(assess.StoreError, match="only 2 of the 7"),
    ):
        store.run(methods="average")
    assert [verdict.ok for verdict in store.verify_all()] == [True, True]


def test_a_report_is_written_and_recorded_or_neither(store, tmp_path, monkeypatch):
    store.run("whitebelly", methods="average")
    (folder := tmp_path / "reports").mkdir()
    (folder / "old.html").write_text("last year's")

    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    with monkeypatch.context() as patch, pytest.raises(assess.AssessError, match="Cannot write"):
        patch.setattr(Path, "replace", refuse)
        store.report(folder / "old.html")
    for name in ("old.html", "new.html"):
        with lost_at_commit(monkeypatch, made=False), pytest.raises(assess.StoreError):
            store.report(folder / name)
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"old.html": "last year's"}
    assert store.sql("SELECT * FROM issued_reports").rows == ()
