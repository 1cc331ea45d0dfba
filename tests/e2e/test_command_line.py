import hashlib
import io
import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest

from assess.cli import main
from assess.methods.engine.registry import all_methods
from tests.helpers.stores import execute

RUN = ("run", "--stock", "whitebelly", "--method", "average", "--method", "pbr")


@pytest.fixture
def assess(file_db, tmp_path, monkeypatch, capsys):
    """Calls the command line in this process, and returns its status, output and warnings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("ASSESS_DB", file_db)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["assess", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def test_help_imports_no_heavy_library():
    listed = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "assess", "--help"], capture_output=True, text=True
    )
    imported = {line.rpartition("|")[2].strip() for line in listed.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "scipy", "sqlalchemy", "duckdb", "matplotlib", "weasyprint"}


def test_run_prints_json_alone_on_standard_output(assess):
    status, out, _ = assess(*RUN, "--method", "backcalc", "--json")
    [run] = json.loads(out)
    assert (status, run["run_id"], run["stock"], run["year"]) == (0, 1, "whitebelly-spinner", 2005)
    assert run["methods"]["average"]["values"]["sml"] == 468
    assert run["methods"]["pbr"]["values"]["strategic"] is False
    assert run["methods"]["backcalc"] == {
        "status": "skipped",
        "messages": [run["methods"]["backcalc"]["messages"][0]],
        "values": {},
    }


def test_the_summary_sets_the_options_beside_the_limit_and_the_kills(assess):
    _, out, _ = assess(*RUN, "--method", "trend")
    words = " ".join(out.split())
    for expected in ("468,666 468 recommended", "limit in force 871", "2004: 214", "suspect", "trend: Needs"):
        assert expected in words


def test_each_listing_and_comparison_prints_as_text_and_as_json(assess, write):
    assess(*RUN)
    assess("load", write("stock,year,estimate,cv", "whitebelly,2004,700000,0.2"))
    assess(*RUN, "--set", "pbr.fr=0.25")
    assert "now use run 2 (official)" in assess("approve", 2, "--reason", "adopted")[1]
    for arguments, expected in {
        ("stocks",): "whitebelly",
        ("methods",): "r_prior",
        ("runs",): "official",
        ("show", 2): "adopted",
        ("diff", 1, 2): "new data",
        ("verify", "--all"): "verified",
    }.items():
        status, out, _ = assess(*arguments)
        assert (status, expected in out) == (0, True), arguments
        assert expected in json.dumps(json.loads(assess(*arguments, "--json")[1]))


def test_sql_prints_a_table_csv_and_json(assess):
    query = "SELECT '=1' AS a, -2 AS b, NULL AS c, 1.5 AS d, CAST('nan' AS DOUBLE) AS e"
    assert assess("sql", query)[1].split() == ["a", "b", "c", "d", "e", "=1", "-2", "1.5", "nan"]
    assert assess("sql", query, "--format", "csv")[1] == "a,b,c,d,e\n'=1,-2,,1.5,nan\n"
    assert json.loads(assess("sql", query, "--format", "json")[1]) == [
        {"a": "=1", "b": -2, "c": None, "d": 1.5, "e": None}
    ]


def test_a_query_imports_no_heavy_library_of_its_own(file_db):
    listed = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "assess", "--db", file_db, "sql", "SELECT 1"],
        capture_output=True,
        text=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in listed.stderr.splitlines()}
    assert (listed.returncode, imported & {"numpy", "sqlalchemy", "duckdb"}) == (0, set())


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_stored_text_cannot_steer_the_terminal(assess, form):
    out = assess("sql", "SELECT chr(27) || '[2J' || chr(155) || chr(13) AS text", "--format", form)[1]
    assert ("[2J" in out, set(out) & set("\x1b\x9b\r")) == (True, set())


@pytest.mark.parametrize(
    ("encoding", "status"), [("utf-8", 0), ("utf-8-sig", 0), ("utf-16", 0), ("cp1252", 1)]
)
def test_a_piped_query_is_read_rightly_or_refused(assess, monkeypatch, encoding, status):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("SELECT 'Peña' AS a".encode(encoding))))
    found, out, err = assess("sql", "-")
    assert (found, "not UTF-8" in err if status else "Peña" in out) == (status, True)


def test_a_name_that_is_not_utf8_is_refused_wherever_it_comes_from(assess, monkeypatch):
    monkeypatch.setenv("ASSESS_USER", "Pe\udcf1a")
    for arguments in (RUN, (*RUN, "--by", "Pe\udcf1a"), ("report", "--title", "Pe\udcf1a")):
        status, _, err = assess(*arguments)
        assert (status, "not UTF-8" in err) == (1, True)


def test_the_head_of_a_report_or_export_is_checked(assess, file_db, tmp_path):
    assess(*RUN)
    assess("report", "-o", "report.html")
    head = assess("export", "export")[1].split()[-1]
    assert head == json.loads((tmp_path / "export/manifest.json").read_text())["head"]
    printed = re.search(r"rests on, is <code>(\w+)", (tmp_path / "report.html").read_text(encoding="utf-8"))[
        1
    ]
    assert [assess("verify", "--head", given)[0] for given in (head, printed, "0" * 64, "x")] == [0, 0, 1, 1]
    execute(file_db, "UPDATE reports SET sha256 = 'another'")
    status, out, _ = assess("verify", "--all")
    assert (status, "Run 1: verified\nThe record: edited" in out, "reports" in out) == (1, True, True)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (("run",), "--stock STOCK or --all"),
        (("run", "--stock", "whitebely"), "Did you mean 'whitebelly-spinner'"),
        ((*RUN, "--set", "pbr.fr"), "METHOD.PARAM=VALUE"),
        (("--db", "absent.duckdb", "run", "--all"), "assess init"),
        (("load", "absent.csv"), "absent.csv"),
        (("report",), "assess run --all"),
        (
            ("report", "--stock", "whitebelly", "--year", 1990),
            "assess run --stock whitebelly-spinner --year 1990",
        ),
        (("report", "-o", "store.duckdb"), ".pdf or .html"),
        (("show", 1), "assess runs"),
        (("template", "survey"), "Did you mean 'surveys'"),
        (("template", "kills", "-o", "store.duckdb"), "exists"),
        (("init", "--from", "nowhere", "--empty"), "exact copy"),
    ],
)
def test_a_mistake_gets_one_message_that_says_what_to_do(assess, arguments, advice):
    status, out, err = assess(*arguments)
    assert (status, out) == (1, "")
    assert err.startswith("Error: ")
    assert advice in err


def test_a_failed_method_or_an_edited_run_makes_the_exit_status_non_zero(assess, file_db, monkeypatch):
    monkeypatch.setitem(
        all_methods(), "pbr", replace(all_methods()["pbr"], run=lambda context, findings: 1 / 0)
    )
    status, out, err = assess(*RUN)
    assert (status, "468" in out, "pbr in run 1" in err) == (1, True, True)
    execute(file_db, "UPDATE surveys SET se = 1")
    assert assess("verify", 1)[0] == 1


def test_a_dry_run_in_an_empty_folder_creates_no_store(assess, write, tmp_path, monkeypatch):
    monkeypatch.delenv("ASSESS_DB")
    status, out, err = assess("load", write("stock,year,kill", "whitebelly,2004,215"), "--dry-run")
    assert (status, "kill 214 -> 215" in out, "--revise" in err) == (0, True, True)
    assert not (tmp_path / "assess.duckdb").exists()


def test_a_report_on_some_stocks_names_the_rest_and_is_recorded_with_its_hash(assess, tmp_path):
    assess(*RUN)
    status, out, err = assess("report", "-o", "report.html", "--assets", "assets")
    assert (status, "DRAFT" in out, "central-common" in err, "assess run --all" in err) == (
        0,
        True,
        True,
        True,
    )
    [issued] = json.loads(assess("sql", "SELECT * FROM issued_reports", "--format", "json")[1])
    assert (issued["run_id"], issued["sha256"]) == (
        1,
        hashlib.sha256((tmp_path / "report.html").read_bytes()).hexdigest(),
    )
    assert {path.suffix for path in (tmp_path / "assets").iterdir()} == {".csv", ".svg"}
