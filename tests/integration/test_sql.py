from datetime import UTC
from pathlib import Path

import pytest

import assess
from assess import ceilings
from tests.helpers.stores import contents

WRITES = [
    "DELETE FROM kills",
    "DROP VIEW results",
    "SELECT 1; DELETE FROM kills",
    "COMMIT; DELETE FROM kills",
    "SELECT 1; COMMIT; DELETE FROM kills",
    "CREATE TABLE copied AS SELECT * FROM kills",
    "SELECT * INTO copied FROM kills",
    "WITH gone AS (DELETE FROM kills RETURNING *) SELECT * FROM gone",
    "EXPLAIN ANALYZE DELETE FROM kills",
    "COPY kills TO '{folder}/out.csv'",
    "EXPLAIN ANALYZE COPY kills TO '{folder}/out.csv'",
    "",
]
ON_A_FILE = [
    "COPY kills TO '{folder}/store.duckdb'",
    "SELECT * FROM read_text('{folder}/private.csv')",
    "SELECT * FROM '{folder}/private.csv'",
    "SELECT * FROM glob('{folder}/*')",
    "SELECT * FROM query('SELECT * FROM checkpoint()')",
    "SELECT (SELECT count(*) FROM enable_logging(storage = 'file', storage_path = '{folder}/store.duckdb'))",
    "ATTACH '{folder}/other.duckdb'",
    "EXPORT DATABASE '{folder}/out'",
    "PRAGMA import_database('{folder}')",
    "SET enable_external_access = true",
    'PIVOT (FROM kills, "checkpoint" /* ñ */ ()) ON year',
    "PIVOT query('FROM kills') ON year",
    "CREATE TEMP TABLE t AS SELECT 1; PIVOT kills ON year",
    "CREATE TEMP TABLE t AS PIVOT kills ON year",
]
ON_A_SERVER = [
    "SELECT pg_read_file('{folder}/private.csv')",
    'SELECT "pg_catalog"."pg_ls_dir"(\'{folder}\')',
    "SELECT U&\"pg\\005fread_file\"('{folder}/private.csv')",
    "SELECT lo_export(1, '{folder}/out')",
    "SELECT query_to_xml('SELECT pg_re' || 'ad_file(''{folder}/private.csv'')', true, true, '')",
    "SELECT set_config('transaction_read_only', 'off', true)",
    "SELECT * FROM kills FOR UPDATE",
    "SELECT (CAST('{folder}/private.csv' AS text)).pg_read_file",
    "SELECT pg_read_file /* a /* b */ ' */ ('{folder}/private.csv')",
    "SELECT E'\\'', pg_read_file('{folder}/private.csv') --'",
    "SELECT E'a' -- b\n'\\'', pg_read_file('{folder}/private.csv') --'",
    "SELECT '\\', pg_read_file('{folder}/private.csv') --'",
    "SELECT $a$'$a$, pg_read_file('{folder}/private.csv') --'",
    "SELECT 1 AS a$$, pg_read_file('{folder}/private.csv') --$$",
    "SELECT 1 -- a\r, pg_read_file('{folder}/private.csv')",
]


def assert_refused_and_harmless(db, statements, folder):
    store = assess.connect(db)
    (folder / "private.csv").write_text("word\nsecret\n")
    before, files = contents(store, folder), set(folder.iterdir())
    for statement in statements:
        with pytest.raises(assess.AssessError):
            store.sql(statement.format(folder=folder))
    assert set(folder.iterdir()) == files
    assert contents(store, folder) == before


def test_no_statement_changes_the_store(db, tmp_path):
    assert_refused_and_harmless(db, WRITES, tmp_path)


def test_no_statement_reaches_a_file_from_duckdb(file_db, tmp_path):
    before = Path(file_db).read_bytes()
    assert_refused_and_harmless(file_db, ON_A_FILE, tmp_path)
    assert Path(file_db).read_bytes() == before


def test_no_statement_reaches_a_file_from_postgresql(server_db, tmp_path):
    assert_refused_and_harmless(server_db, ON_A_SERVER, tmp_path)


def test_ordinary_queries_run(store):
    query = """-- the spinners; no others
        WITH spinners AS (SELECT stock FROM current_stocks WHERE stock LIKE '%spinner' AND name <> ':delete')
        SELECT a.stock, a.stock, n FROM spinners a, generate_series(1, 1) AS g(n) ORDER BY 1;"""
    assert store.sql(query).dicts() == [
        {"stock": s, "stock_2": s, "n": 1} for s in ("eastern-spinner", "whitebelly-spinner")
    ]


def test_a_function_may_be_named_where_it_is_not_called(store):
    query = "SELECT 'nextval', $$setval(1)$$, 'it''s lo_export(' AS nextval /* pg_read_file() */ -- setval("
    assert store.sql(query).rows == (("nextval", "setval(1)", "it's lo_export("),)


@pytest.mark.parametrize("query", ["{};", "SELECT * FROM ({}) WHERE stock <> ';'"])
def test_a_pivot_finds_its_own_columns(file_db, query):
    pivot = "PIVOT (FROM current_kills WHERE stock LIKE 'white%') ON year USING sum(kill) GROUP BY stock"
    [row] = assess.connect(file_db).sql(query.format(pivot)).dicts()
    assert (row["stock"], row["2004"]) == ("whitebelly-spinner", 214)


def test_a_query_with_no_rows_still_has_columns(store):
    assert store.sql("SELECT 1 AS one WHERE false").columns == ("one",)


def test_times_are_in_utc_whatever_the_users_zone(db, monkeypatch):
    for name in ("TZ", "PGTZ"):
        monkeypatch.setenv(name, "Asia/Tokyo")
    query = "SELECT CAST(TIMESTAMPTZ '2020-01-01 00:00:00+00' AS VARCHAR), CAST(now() AS TIMESTAMP), now()"
    [(written, plain, now)] = assess.connect(db).sql(query).rows
    assert (written, plain.replace(tzinfo=UTC)) == ("2020-01-01 00:00:00+00", now)


def test_a_mistake_is_explained(store):
    with pytest.raises(assess.AssessError, match=r"The query failed.*no_such_view"):
        store.sql("SELECT * FROM no_such_view")


def test_a_long_query_is_stopped_and_frees_the_store(store):
    endless = "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n % 7 + 1 FROM up) SELECT count(*) FROM up"
    with pytest.raises(assess.AssessError, match="time limit"):
        store.sql(endless, timeout=0.5)
    assert store.run("whitebelly", methods=["average"])[0].version == 1


def test_too_many_rows_are_refused_not_cut_short(store, monkeypatch):
    monkeypatch.setattr(ceilings, "QUERY_ROWS", 6)
    with pytest.raises(assess.AssessError, match="over 6 rows"):
        store.sql("SELECT * FROM current_stocks")


def test_too_much_text_is_refused_not_cut_short(store, monkeypatch):
    monkeypatch.setattr(ceilings, "QUERY_BYTES", 1_000_000)
    with pytest.raises(assess.AssessError, match="over 1 MB"):
        store.sql("SELECT ARRAY[repeat('x', 200000)] FROM current_stocks")


def test_a_determination_from_the_surveys_alone_has_its_year(store, write):
    surveys = (f"central-common,{2006 + 2 * n},{400_000 // 2**n},0.1" for n in range(4))
    store.load(write("stock,year,estimate,cv", *surveys))
    store.run("central-common", methods=["drift"])
    found = store.sql("SELECT determination, method, year, relative_size FROM depletion_determinations").rows
    assert found == (
        ("depleted", "drift", store.show(1).methods["drift"].headline("determination").year, None),
    )
    assert found[0][2] >= 2012
