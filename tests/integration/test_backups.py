"""A backup is whole, or it fails."""

import json

import pytest

import assess
from assess import resources
from assess.store import dump
from tests.helpers.later_release import later_migrations
from tests.helpers.stores import QUICK, contents, execute, role


def test_a_schema_named_after_the_role_hides_nothing(server_db, tmp_path, monkeypatch):
    store = assess.connect(server_db)
    before = contents(store, tmp_path)
    execute(server_db, "CREATE SCHEMA AUTHORIZATION CURRENT_USER", "CREATE TABLE kills AS SELECT 1 AS mine")
    assert contents(store, tmp_path) == before
    monkeypatch.setattr(
        resources, "MIGRATIONS", later_migrations(tmp_path, "op.execute('CREATE VIEW v AS SELECT 1')")
    )
    backup = store.upgrade(tmp_path / "backup").backup
    assert (backup / "tables/kills.jsonl").read_bytes() == before["kills.jsonl"]
    assert store.sql("SELECT * FROM public.v").rows == ((1,),)


def test_no_setting_of_the_database_changes_what_is_read(server_db, tmp_path):
    store = assess.connect(server_db)
    [run] = store.run("whitebelly", methods=QUICK)
    before = contents(store, tmp_path)
    settings = (
        "extra_float_digits = 0",
        "DateStyle = 'SQL, DMY'",
        "TimeZone = 'Asia/Tokyo'",
        "standard_conforming_strings = off",
        "client_encoding = 'LATIN1'",
        "default_transaction_isolation = 'serializable'",
        "quote_all_identifiers = on",
        "idle_in_transaction_session_timeout = 50",
    )
    execute(server_db, *(f"ALTER DATABASE {server_db.rpartition('/')[2]} SET {own}" for own in settings))
    assert (contents(store, tmp_path), store.show(1)) == (before, run)
    store.run("whitebelly", methods=QUICK)
    assert [verdict.verdict for verdict in store.verify_all()] == ["verified"] * 2


@pytest.mark.parametrize(
    "hiding", ["REVOKE ALL ON limits FROM {role}", "ALTER TABLE limits ENABLE ROW LEVEL SECURITY"]
)
def test_a_table_that_cannot_be_read_in_full_fails_the_export(server_db, tmp_path, hiding):
    with role(server_db, "SELECT") as (name, url):
        execute(server_db, hiding.format(role=name))
        with pytest.raises(assess.StoreError, match="limits"):
            assess.connect(url).export(tmp_path / "export")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("edit", ["DROP TABLE comparisons", "ALTER TABLE run_inputs ADD COLUMN mine INTEGER"])
def test_a_store_that_is_not_of_its_format_fails_the_export(store, db, tmp_path, edit):
    execute(db, edit)
    with pytest.raises(assess.StoreError, match=edit.split()[2]):
        store.export(tmp_path / "export")
    assert not (tmp_path / "export").exists()


def test_an_export_that_does_not_read_back_is_not_kept_and_stops_an_upgrade(store, tmp_path, monkeypatch):
    write_dump = dump.write_dump

    def lose_a_row(connection, folder, label):
        write_dump(connection, folder, label)
        path = folder / "tables/kills.jsonl"
        path.write_bytes(path.read_bytes().partition(b"\n")[2])

    with monkeypatch.context() as patch:
        patch.setattr(dump, "write_dump", lose_a_row)
        patch.setattr(resources, "MIGRATIONS", later_migrations(tmp_path))
        for action in (store.export, store.upgrade):
            with pytest.raises(assess.StoreError, match=r"does not restore.*kills"):
                action(tmp_path / "export")
    assert (len(store.stocks()), (tmp_path / "export").exists()) == (7, False)


def test_a_value_that_would_come_back_changed_fails_the_export(store, db, tmp_path):
    execute(db, "UPDATE kills SET cv = 'NaN' WHERE row_id = 1")
    with pytest.raises(assess.StoreError, match="kills comes back with other values"):
        store.export(tmp_path / "export")


def test_an_edited_record_is_exported_with_a_warning_and_stays_edited(store, db, tmp_path, caplog):
    execute(db, "UPDATE loads SET loaded_by = 'another'")
    restored = assess.init(tmp_path / "restored.duckdb", from_export=store.export(tmp_path / "export"))
    assert "edited outside assess" in caplog.text
    assert [verdict.verdict for verdict in restored.verify_all()] == ["edited"]


@pytest.mark.parametrize("damage", [{"tables": {}}, {"head": "0" * 64}])
def test_a_manifest_that_does_not_describe_the_export_restores_nothing(file_db, tmp_path, damage):
    path = assess.connect(file_db).export(tmp_path / "export") / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | damage))
    with pytest.raises(assess.StoreError, match="Nothing was restored"):
        assess.init(tmp_path / "restored.duckdb", from_export=path.parent)
    assert not (tmp_path / "restored.duckdb").exists()
