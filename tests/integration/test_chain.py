"""Whatever is done to a store outside assess, `verify` sees it."""

import lzma
from unittest import mock

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import Boolean, DateTime, Integer, String

import assess
from assess import resources
from assess.store import audit, chain, dump, layout, revisions, schema
from assess.store.database import Database
from assess.store.location import locate
from tests.helpers.later_release import later_migrations
from tests.helpers.saved_stores import FOLDER
from tests.helpers.stores import QUICK, execute, role, server_database

LATEST = revisions.known_revisions()[-1]
TABLES = schema.metadata.sorted_tables
SAMPLES = {Boolean: False, DateTime: "2001-02-03 04:05:06", String: "x"}


def sample(column):
    return next((value for kind, value in SAMPLES.items() if isinstance(column.type, kind)), 1)


@pytest.fixture(scope="module")
def full_export(tmp_path_factory):
    """The first release's store, upgraded and used again. Any table still empty gets a made-up row."""
    folder = tmp_path_factory.mktemp("full")
    (folder / "store.duckdb").write_bytes(lzma.decompress((FOLDER / "0001.duckdb.xz").read_bytes()))
    store = assess.Store(folder / "store.duckdb")
    store.upgrade()
    store.approve(store.run("whitebelly", methods=QUICK)[0])
    store.report(folder / "report.html", stock="whitebelly")
    with store._database.writing() as connection:
        for table in TABLES:
            if connection.execute(table.select().limit(1)).first() is None:
                connection.execute(table.insert().values({c.name: sample(c) for c in table.c}))
    return store.export(folder / "export")


@pytest.fixture(scope="module", params=["duckdb", "postgresql"])
def full(request, full_export, tmp_path_factory):
    """With no keys between tables, which whoever edits a store could drop too."""

    def restored(db):
        database = assess.init(db, from_export=full_export)._database
        with database.transaction(write=True) as connection:
            for table in reversed(TABLES):
                connection.exec_driver_sql(f"CREATE TABLE kept AS SELECT * FROM {table.name}")
                connection.exec_driver_sql(f"DROP TABLE {table.name} CASCADE")
                connection.exec_driver_sql(f"CREATE TABLE {table.name} AS SELECT * FROM kept")
                connection.exec_driver_sql("DROP TABLE kept")
            layout.build(connection, LATEST)
        assert faults_after(database, "SELECT 1") == []
        return database

    if request.param == "duckdb":
        yield restored(tmp_path_factory.mktemp("restored") / "store.duckdb")
    else:
        with server_database() as url:
            yield restored(url)


def faults_after(database, edit):
    with database._connect(write=True) as connection:
        connection.exec_driver_sql(edit)
        return [fault.text for fault in audit.faults(connection, LATEST, "the store")]


def changed(column):
    """An expression that differs from the column's value, by as little as it can."""
    name = f'"{column.name}"'
    if isinstance(column.type, Boolean):
        return f"COALESCE(NOT {name}, false)"
    if isinstance(column.type, String):
        return f"COALESCE({name} || ' ', '')"
    if isinstance(column.type, DateTime):
        return f"COALESCE({name} + INTERVAL '1 microsecond', TIMESTAMP '2001-01-01')"
    if isinstance(column.type, Integer):
        return f"COALESCE({name} + 1, 0)"
    return f"COALESCE({name} + abs({name}) * 3e-16 + 1e-300, 0)"


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.name)
@settings(max_examples=2, suppress_health_check=[HealthCheck.too_slow])
@given(data=st.data())
def test_any_single_change_to_any_row_is_caught(full, table, data):
    keys = ", ".join(table.c.keys()[: 2 if "ordinal" in table.c or len(table.primary_key) > 1 else 1])
    with full.reading() as connection:
        rows = connection.exec_driver_sql(f"SELECT {keys} FROM {table.name} ORDER BY {keys}").all()
    where = f"WHERE ({keys}) = ({', '.join(map(str, data.draw(st.sampled_from(rows))))})"
    column = data.draw(st.sampled_from(list(table.c)))
    stored = layout.expected(LATEST).tables[table.name]
    moved = ", ".join([f"{chain.key_of(table)} + 1000000", *(f'"{name}"' for name in stored.c.keys()[1:])])
    edits = [
        f'UPDATE {table.name} SET "{column.name}" = {changed(column)} {where}',
        f"DELETE FROM {table.name} {where}",
        f"INSERT INTO {table.name} SELECT * FROM {table.name} {where}",
        f"INSERT INTO {table.name} SELECT {moved} FROM {table.name} {where}",
    ]
    # The other tables and the views are passed over, for speed.
    with mock.patch.object(layout, "expected", return_value=layout.Layout({table.name: stored}, {}, {})):
        for edit in edits:
            assert any(table.name in fault for fault in faults_after(full, edit)), edit


def test_every_column_of_every_table_is_in_the_hash(full):
    with full._connect(write=True) as connection:
        for table in chain.chained(schema.metadata.tables):
            key = chain.key_of(table)
            first = connection.exec_driver_sql(f"SELECT min({key}) FROM {table.name}").scalar()
            hashes = [next(chain.entries(connection, "rows", table, None, first)).sha256]
            for column in reversed(list(table.c)):
                edit = f'UPDATE {table.name} SET "{column.name}" = {changed(column)} WHERE {key} = {first}'
                connection.exec_driver_sql(edit)
                end = first + (column.name == key)
                hashes.append(next(chain.entries(connection, "rows", table, None, end)).sha256)
            assert len(set(hashes)) == len(hashes), table.name


def test_every_view_is_checked(full):
    views = layout.expected(LATEST).views
    assert views.keys() == layout.expected(LATEST).rendered.keys()
    with full._connect(write=True) as connection:
        for name, query in views.items():
            narrowed = f"SELECT * FROM ({query}) v WHERE CAST(v AS VARCHAR) <> 'never'"
            revisions.driver_of(connection).execute(f"CREATE OR REPLACE VIEW {name} AS {narrowed}")
        found = {fault.text for fault in audit.faults(connection, LATEST, "the store")}
    assert found == {f"The view {name} was redefined." for name in views}
    assert faults_after(full, "DROP VIEW approvals") == ["The view approvals is missing."]


@pytest.mark.parametrize(
    ("edit", "run_id", "named"),
    [
        ("UPDATE run_events SET made_by = 'the chair'", 1, "run_events"),
        ("DELETE FROM run_events", 1, "run_events"),
        ("INSERT INTO run_events VALUES (9, 2, 'approve', '2020-01-01', 'nobody', NULL)", 2, "did not write"),
        ("UPDATE loads SET reason = 'another'", 0, "loads"),
        ("UPDATE kills SET retracted = true WHERE stock = 'central-common'", 0, "kills"),
        ("ALTER TABLE chain ALTER row_count TYPE decimal(18, 0)", 0, "chain.row_count has another type"),
        ("DROP TABLE comparisons", 0, "comparisons is missing"),
        ("ALTER TABLE kills ADD COLUMN gear VARCHAR", 0, "kills.gear was added"),
    ],
)
def test_an_edit_is_put_down_to_its_run_or_to_the_record(store, db, edit, run_id, named):
    store.approve(store.run(["whitebelly", "eastern-spinner"], methods="average")[0])
    execute(db, edit)
    [failed] = [verdict for verdict in store.verify_all() if not verdict.ok]
    assert (failed.run_id, failed.verdict, named in failed.details[0]) == (run_id, "edited", True)
    if run_id:
        assert [store.verify(run).ok for run in (1, 2)] == [run != run_id for run in (1, 2)]
        with pytest.raises(assess.AssessError, match="edited outside assess"):
            store.report_content()
    else:
        assert store.verify(1).verdict == "edited"


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        ("CREATE MACRO max(x) AS min(x) * 2", "max was redefined"),
        ("DROP VIEW run_history", "run_history is missing"),
    ],
)
def test_what_the_views_rest_on_is_checked(file_db, edit, named):
    store = assess.connect(file_db)
    store.run("whitebelly", methods="average")
    execute(file_db, "CREATE MACRO twice(x) AS 2 * x")
    assert store.verify(1).ok
    execute(file_db, edit)
    assert any(named in fault for fault in store.verify(1).record)


def test_edited_text_and_published_values_are_not_published(store, db, tmp_path):
    store.run("whitebelly", methods="average")
    (tmp_path / "note.md").write_text("A note.")
    store.load(tmp_path / "note.md", stock="whitebelly", section="status")
    execute(
        db,
        "UPDATE narratives SET text = 'Another'",
        "UPDATE published SET value = 1 WHERE stock LIKE 'north%%'",
    )
    with pytest.raises(assess.AssessError, match="narratives was changed"):
        store.report_content()
    with pytest.raises(assess.AssessError, match="published was changed"):
        store.site(tmp_path / "site")


def test_a_later_write_does_not_vouch_for_a_row_slipped_in_before_it(store, db):
    store.run("whitebelly", methods="average")
    execute(db, "INSERT INTO run_events VALUES (1, 1, 'approve', '2020-01-01', 'nobody', NULL)")
    store.approve(store.run("whitebelly", methods="average")[0])
    assert [verdict.verdict for verdict in store.verify_all()] == ["edited", "verified"]


def test_the_newest_run_cannot_be_deleted_unseen(store, db):
    for _ in range(2):
        earlier = store.head()
        store.run("whitebelly", methods="average")
    head = store.head()
    parts = [table.name for table in TABLES if chain.key_of(table) == "run_id"]
    execute(db, *(f"DELETE FROM {name} WHERE run_id = 2" for name in parts))
    assert [verdict.ok for verdict in store.verify_all()] == [True, False]
    execute(db, "DELETE FROM chain WHERE run_id = 2")
    assert [verdict.ok for verdict in store.verify_all(head=earlier[:16].upper())] == [True]
    assert [verdict.ok for verdict in store.verify_all(head=head)] == [True, False]
    assert "does not hold" in store.verify(1, head=head).record[0]


def test_a_deleted_runs_id_is_not_given_out_again(store, db):
    store.run("whitebelly", methods="average")
    execute(db, "DELETE FROM runs")
    assert store.verify(store.run("whitebelly", methods="average")[0]).run_id == 2


def test_a_role_that_may_only_add_can_work_but_not_add_unseen(server_db, tmp_path):
    with role(server_db, "SELECT, INSERT") as (_, url):
        store = assess.connect(url)
        store.approve(store.run("whitebelly", methods=QUICK)[0])
        store.report(tmp_path / "report.html")
        store.export(tmp_path / "export")
        assert store.verify(1).ok
        execute(url, "INSERT INTO run_methods SELECT * FROM run_methods")
        assert "run_methods" in store.verify(1).details[0]


LATER = """op.create_table("gear", sa.Column("gear_id", sa.BigInteger), sa.Column("name", sa.String))
    op.execute("INSERT INTO gear VALUES (1, 'gillnet')")
    op.add_column("runs", sa.Column("panel", sa.String))
    op.execute("CREATE VIEW gears AS SELECT name FROM gear")"""


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE gear SET name = 'trawl'",
        "UPDATE kills SET gear = NULL",
        "UPDATE runs SET panel = 'another'",
        "CREATE OR REPLACE VIEW gears AS SELECT name FROM gear WHERE false",
    ],
)
def test_a_later_format_keeps_old_heads_and_brings_its_additions_under_the_chain(
    store, db, tmp_path, monkeypatch, edit
):
    store.run("whitebelly", methods="average")
    head = store.head()
    monkeypatch.setattr(resources, "MIGRATIONS", later_migrations(tmp_path, LATER))
    store.upgrade(tmp_path / "backup")
    assert store.verify(1, head=head).ok
    execute(db, edit)
    assert not store.verify(1).ok


def test_a_team_keeps_its_rights_through_an_upgrade(tmp_path):
    (tmp_path / "old.duckdb").write_bytes(lzma.decompress((FOLDER / "0001.duckdb.xz").read_bytes()))
    folder = assess.Store(tmp_path / "old.duckdb").export(tmp_path / "export")
    with server_database() as url:
        with Database(locate(url)).creating() as connection:
            dump.restore_dump(connection, folder)
        with role(url, "SELECT, INSERT") as (_, members):
            assess.Store(url).upgrade(tmp_path / "backup")
            store = assess.connect(members)
            assert store.verify(store.run("whitebelly", methods="average")[0]).ok
