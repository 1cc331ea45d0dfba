"""A store written by any release opens, whole, in this one."""

import json
import lzma

import pytest

import assess
from assess.store.revisions import known_revisions
from tests.helpers.saved_stores import FOLDER
from tests.helpers.stores import server_database


@pytest.fixture(params=known_revisions())
def saved(request, tmp_path):
    path = tmp_path / "saved.duckdb"
    path.write_bytes(lzma.decompress((FOLDER / f"{request.param}.duckdb.xz").read_bytes()))
    return assess.Store(path), json.loads((FOLDER / f"{request.param}.json").read_text())


def assert_whole(store, views, folder):
    counts = (
        f"SELECT '{name}', count(*) FROM (SELECT {quoted(view)} FROM {name}) v"
        for name, view in views.items()
    )
    assert dict(store.sql(" UNION ALL ".join(counts)).rows) == {
        name: view["rows"] for name, view in views.items()
    }
    assert [run.standing for run in store.runs()] == ["official", "draft", "withdrawn"]
    assert store.verify(1).verdict == "verified"
    assert {verdict.verdict for verdict in store.verify_all()} <= {"verified", "drifted", "unrepeatable"}
    assert store.report(folder / "report.html").run_ids == (1, 2)
    assert store.run("whitebelly", methods=["average"])[0].version == 2


def quoted(view):
    return ", ".join(f'"{column}"' for column in view["columns"].split())


def test_a_saved_store_opens_after_an_upgrade(saved, tmp_path):
    store, views = saved
    store.upgrade()
    assert_whole(store, views, tmp_path)


def test_an_export_of_a_saved_store_opens_on_postgresql(saved, tmp_path):
    store, views = saved
    with server_database() as url:
        assert_whole(assess.init(url, from_export=store.export(tmp_path / "export")), views, tmp_path)
