"""A store written by any release opens, whole, in this one."""

import json
import lzma

import pytest

import assess
from assess.store.revisions import known_revisions
from tests.helpers.later_release import correct, scaled
from tests.helpers.saved_stores import FOLDER
from tests.helpers.stores import execute, server_database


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
    assert store.verify(1).ok
    assert {verdict.verdict for verdict in store.verify_all()} <= {
        "verified",
        "corrected",
        "drifted",
        "unrepeatable",
    }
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


def test_an_upgraded_stores_chain_starts_from_all_that_it_held(saved, tmp_path):
    store, _ = saved
    restored = assess.init(tmp_path / "restored.duckdb", from_export=store.export(tmp_path / "export"))
    assert store.upgrade().head == restored.head()
    execute(store.location, "UPDATE run_events SET made_by = 'another' WHERE run_id = 3")
    assert [verdict.run_id for verdict in store.verify_all() if verdict.verdict == "edited"] == [3]
    assert store.verify(1).ok
    execute(store.location, "UPDATE narratives SET text = 'Reworded.'")
    assert "narratives" in store.verify(1).record[0]


def test_a_run_of_an_earlier_release_is_corrected_since(saved, monkeypatch):
    store, _ = saved
    store.upgrade()
    correct(monkeypatch, "pbr", scaled("pbr", 2), "PBR was half its size.")
    verdict = store.verify(1)
    assert verdict.verdict == "corrected"
    assert "pbr has been corrected since, for this reason: PBR was half its size." in verdict.details
