"""The manual's examples run, and it names everything that the program offers."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main

import assess
from assess import ceilings
from assess.cli import app
from assess.methods.engine.registry import all_methods
from assess.records.kinds import KINDS
from tests.helpers.data import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def page(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_the_annual_cycle_runs_as_written(tmp_path):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    script = "".join(blocks("annual-cycle.md", "sh"))
    result = subprocess.run(["bash", "-euc", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "new data" in result.stdout
    assert "Run 2: verified" in result.stdout
    report = (tmp_path / "report-2006.html").read_text(encoding="utf-8")
    assert "<strong>every stratum</strong>" in report
    restored = assess.connect(tmp_path / "restored.duckdb")
    assert restored.sql("SELECT run_id, draft FROM issued_reports").rows == ((2, False),)
    assert {method.status for method in restored.show(2).methods.values()} == {"ok"}


def test_the_python_example_runs_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(blocks("python.md", "python")), {})
    assert capsys.readouterr().out.split() == ["516", "depleted", "no-such-file.csv"]


def test_the_example_method_runs_is_stored_and_is_reported(file_db, tmp_path, monkeypatch):
    module = {}
    exec(blocks("adding-a-method.md", "python")[0], module)
    monkeypatch.setitem(all_methods(), "latest", module["METHOD"])
    store = assess.connect(file_db)
    store.run("whitebelly", methods=["latest"], settings={"latest.most_years": 1})
    assert store.sql("SELECT method, sml, status FROM sml_options").rows == (("latest", 468, "flagged"),)
    assert "Latest survey" in store.report(tmp_path / "report.html").path.read_text(encoding="utf-8")


def test_the_ten_queries_each_find_rows(store, write):
    store.load(write("stock,year,kill", "whitebelly,2004,900"), revise="test")
    store.run(
        "eastern-spinner",
        methods=["average", "trend", "backcalc", "survival"],
        settings={"backcalc.rmax": 0.03},
    )
    store.run("whitebelly", methods=["average"])
    assert [bool(store.sql(query).rows) for query in blocks("sql.md", "sql")] == [True] * 10


def test_every_view_and_each_column_that_the_manual_names_exist(store):
    listed = store.sql(
        "SELECT table_name FROM information_schema.views WHERE table_schema = current_schema()"
    )
    views = {name for (name,) in listed.rows if not name.startswith(("duckdb_", "sqlite_", "pragma_"))}
    rows = re.findall(r"^\| `([a-z_]+)` \|.*\|(.*)\|$", page("sql.md"), re.MULTILINE)
    by_kind = {name for kind in KINDS for name in (f"current_{kind}", f"{kind}_history")}
    assert views == {view for view, _ in rows} | by_kind
    for view, named in rows:
        columns = re.findall(r"`(\w+)`", re.sub(r"\(.*?\)", "", named))
        assert set(columns) <= set(store.sql(f"SELECT * FROM {view}").columns), view


def test_every_command_and_flag_is_documented():
    manual = page("commands.md") + page("files.md") + page("reports.md")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"| `{name}" in page("commands.md")
        for flags in (parameter.opts for parameter in command.params if parameter.opts[0].startswith("-")):
            assert any(re.search(rf"{flag}\b", manual) for flag in flags), (name, flags)


def test_every_method_has_a_page():
    assert set(re.findall(r"\(methods/(.*?)\.md\)", page("assessment.md"))) == set(all_methods())


def test_the_stated_limits_are_the_real_ones():
    for stated in (
        f"{ceilings.FILE_BYTES // 10**6} MB",
        f"{ceilings.FILE_ROWS:,} rows",
        f"{ceilings.FIRST_YEAR} to {ceilings.LAST_YEAR}; {ceilings.MODEL_YEARS:,} years",
        f"Draws | {ceilings.DRAWS:,}",
        f"query | {ceilings.QUERY_ROWS:,} rows and {ceilings.QUERY_BYTES // 10**6} MB",
    ):
        assert stated in page("store.md")


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|png))[#)]", path.read_text(encoding="utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []
