"""Saves a store of the current format for later releases to open: `python -m tests.helpers.saved_stores`."""

import json
import lzma
import os
import tempfile
from pathlib import Path

import assess
from assess.store.revisions import known_revisions
from tests.helpers.data import ROOT

FOLDER = ROOT / "tests" / "data" / "stores"


def view_summary(store):
    """Each public view's columns and row count, which must survive every migration."""
    names = store.sql("SELECT view_name FROM duckdb_views() WHERE NOT internal ORDER BY 1").rows
    answers = {name: store.sql(f"SELECT * FROM {name}") for (name,) in names}
    return {
        name: {"columns": " ".join(answer.columns), "rows": len(answer.rows)}
        for name, answer in answers.items()
    }


def fill(store, folder):
    """Put at least one row in every table. The added values are made up, for the simulated stock."""
    store.run("whitebelly", methods=["average", "pbr", "backcalc"])
    store.run("example", methods=["average", "logistic", "transect"], settings={"logistic.r_prior": "0:0.06"})
    (folder / "kills.csv").write_text("stock,year,kill,source\nexample,2004,200,purse-seine\n")
    store.load(folder / "kills.csv", revise="A simulated revision")
    store.retract("kills", stock="example", year=2003, every_match=True, reason="A simulated retraction")
    (folder / "note.md").write_text("A *simulated* note.\n")
    store.load(folder / "note.md", stock="example", section="status")
    store.adopt(2, revise="A simulated adoption")
    store.run("example", methods=["average"])
    store.approve(1, reason="A test approval")
    store.report(folder / "compared.html", stock="example")
    store.withdraw(3, reason="A test withdrawal")
    store.report(folder / "report.html")


def main():
    os.environ["ASSESS_USER"] = "test"
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "store.duckdb"
        store = assess.init(path, example=True)
        fill(store, path.parent)
        revision = known_revisions()[-1]
        with (FOLDER / f"{revision}.duckdb.xz").open("xb") as file:
            file.write(lzma.compress(path.read_bytes()))
        (FOLDER / f"{revision}.json").write_text(json.dumps(view_summary(store), indent=1) + "\n")


if __name__ == "__main__":
    main()
