import csv
import json

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import assess
from assess import resources
from assess.store import schema
from assess.store.database import Database
from assess.store.location import locate
from tests.helpers.later_release import later_migrations
from tests.helpers.stores import QUICK, contents, execute

AWKWARD = '=HYPERLINK("x"), \\. ñ\u2028end'


def test_the_migrations_build_the_declared_tables(db):
    with Database(locate(db)).reading() as connection:
        found = compare_metadata(MigrationContext.configure(connection), schema.metadata)
    indexes_wanted = db.startswith("postgresql")
    assert [change for change in found if indexes_wanted or change[0] != "add_index"] == []


def test_init_leaves_an_existing_store_alone(store, db):
    with pytest.raises(assess.StoreError, match="already exists"):
        assess.init(db, empty=True)
    assert len(store.stocks()) == 7


def test_a_missing_store_says_how_to_make_one(vacant):
    with pytest.raises(assess.StoreError, match="assess init"):
        assess.connect(vacant)


def test_a_file_that_is_no_store_is_refused_and_untouched(tmp_path):
    (tmp_path / "notes.txt").write_text("field notes\n" * 2000)
    (tmp_path / "kills.csv").write_text("a,b\n1,2\n")
    execute(tmp_path / "other.duckdb", "CREATE TABLE t (a INTEGER)")
    for path in list(tmp_path.iterdir()):
        before = path.read_bytes()
        for action in (assess.connect, assess.init, lambda db: assess.Store(db).upgrade()):
            with pytest.raises(assess.StoreError):
                action(path)
        assert path.read_bytes() == before


@pytest.mark.parametrize("version", ["ae1027a6acf", "0001"])
def test_another_applications_database_is_called_that(vacant, version):
    execute(vacant, f"CREATE TABLE alembic_version AS SELECT '{version}' AS version_num")
    store = assess.Store(vacant)
    for action in (store.stocks, store.upgrade, store.export, lambda: store.sql("SELECT 1")):
        with pytest.raises(assess.StoreError, match="another application's"):
            action()


def test_a_store_from_a_newer_release_is_recognised(store, db):
    execute(db, "UPDATE alembic_version SET version_num = '9999'")
    for action in (store.stocks, store.upgrade, lambda: store.sql("SELECT 1")):
        with pytest.raises(assess.StoreError, match=r"newer release.*Install a newer assess"):
            action()


def test_an_older_store_is_backed_up_then_upgraded(store, tmp_path, monkeypatch):
    store.run("whitebelly", methods=QUICK)
    before = contents(store, tmp_path)
    assert store.upgrade().backup is None
    with monkeypatch.context() as patch:
        patch.setattr(resources, "MIGRATIONS", later_migrations(tmp_path))
        with pytest.raises(assess.StoreError, match="assess upgrade"):
            store.stocks()
        backup = store.upgrade(tmp_path / "backup").backup
        restored_later = assess.init(tmp_path / "later.duckdb", from_export=backup)
        for upgraded in (store, restored_later):
            assert upgraded.sql("SELECT DISTINCT gear FROM kills").rows == (("purse seine",),)
            assert upgraded.verify(1).ok
    assert contents(assess.init(tmp_path / "earlier.duckdb", from_export=backup), tmp_path) == before


def test_a_migration_that_renames_a_table_is_refused_and_rolled_back(store, tmp_path, monkeypatch):
    before = contents(store, tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(
            resources, "MIGRATIONS", later_migrations(tmp_path, "op.rename_table('files', 'papers')")
        )
        with pytest.raises(RuntimeError, match="may not rename"):
            store.upgrade(tmp_path / "backup")
    assert contents(store, tmp_path) == before


def test_an_export_restores_exactly_on_either_database(store, vacant, tmp_path):
    with (tmp_path / "odd.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [["stock", "year", "kill", "note"], ["whitebelly", 2005, 0.1 + 0.2, AWKWARD]]
        )
    store.load(tmp_path / "odd.csv")
    store.retract("kills", stock="central-common", year=1999, reason="two\r\nlines")
    store.run("whitebelly", methods=[*QUICK, "survival"])
    store.approve(1, reason="adopted")
    store.report(tmp_path / "report.html", stock="whitebelly")
    restored = assess.init(vacant, from_export=store.export(tmp_path / "export"))
    assert contents(restored, tmp_path) == contents(store, tmp_path)
    assert restored.show(1) == store.show(1)
    assert restored.verify(1).ok
    assert restored.run("whitebelly", methods=QUICK)[0].run_id == 2


def test_an_export_keeps_formulas_exact_in_its_tables_and_harmless_in_its_views(file_db, write, tmp_path):
    store = assess.connect(file_db)
    store.load(write("stock,year,kill,note", "whitebelly,2005,3,=1+1"))
    folder = store.export(tmp_path / "export")
    assert json.loads((folder / "tables/kills.jsonl").read_text().splitlines()[-1])["note"] == "=1+1"
    with (folder / "views/current_kills.csv").open(encoding="utf-8-sig") as file:
        assert list(csv.DictReader(file))[-1]["note"] == "'=1+1"
    with pytest.raises(assess.AssessError, match="already exists"):
        store.export(folder)


def test_a_damaged_export_restores_nothing(file_db, vacant, tmp_path):
    folder = assess.connect(file_db).export(tmp_path / "export")
    path = folder / "tables/surveys.jsonl"
    path.write_text(path.read_text().replace("559492", "959492"))
    with pytest.raises(assess.StoreError, match=r"surveys\.jsonl"):
        assess.init(vacant, from_export=folder)
    assert assess.init(vacant, empty=True).stocks() == []
