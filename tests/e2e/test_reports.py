"""Reports made from a real store."""

import re

import pytest

import assess
from assess.records.reports import ReportOptions
from assess.reporting.build import build_report
from tests.helpers.reports import pdf_pages, records, text_of
from tests.helpers.stores import QUICK, command


@pytest.fixture
def assessed(file_db):
    store = assess.connect(file_db)
    store.run(methods=QUICK)
    return store


def rows(store, query):
    return store.sql(query).rows


def test_the_pdfs_numbers_equal_those_in_sql(pango, assessed, tmp_path):
    assessed.run("eastern-spinner", methods=[*QUICK, "backcalc"], settings={"backcalc.grid": False})
    pdf = assessed.report(tmp_path / "report.pdf").path.read_bytes()
    pages = pdf_pages(pdf)
    assert ("Summary of findings" in pages[0], "Contents" in pages[1]) == (True, True)
    text = " ".join(" ".join(pages).split())
    found = rows(
        assessed,
        "SELECT stock, method, quantity, value, lower, upper FROM latest_results WHERE part = 'summary'",
    )
    stored = {row[:3]: row[3:] for row in found}
    names = {
        listing.stock: listing.name for listing in (run.data.stock for run in assessed.report_content().runs)
    }
    assert len(names) == 7
    for stock, name in names.items():
        n, nmin, sml = (stored[stock, "average", quantity][0] for quantity in ("n", "nmin", "sml"))
        kills = rows(
            assessed, f"SELECT kill FROM current_kills WHERE stock = '{stock}' AND year >= 1999 ORDER BY year"
        )
        in_options = rf"{name} [\d,]+ {sml:,.0f} ?\*[^\d]+" + r"[ a-z]+".join(
            f"{kill:,.0f}" for (kill,) in kills
        )
        assert re.search(in_options, text), name
        assert re.search(rf"Weighted average {n:,.0f} \(\S+\) {nmin:,.0f} {sml:,.0f} ?\*", text), name
        assert f"PBR is {stored[stock, 'pbr', 'pbr'][0]:,.0f}, and it is" in text
    size, lower, upper = stored["eastern-spinner", "backcalc", "relative_size"]
    below = stored["eastern-spinner", "backcalc", "p_below_mnpl"][0]
    assert re.search(rf"1988 {size:.2f} \({lower:.2f}–{upper:.2f}\)[ a-z]+0.60 {below:.2f} Depleted", text)


def test_the_same_runs_give_the_same_bytes_in_any_process(pango, assessed, file_db, tmp_path):
    for seed, zone in (("1", "UTC"), ("2", "Asia/Tokyo")):
        arguments = (
            "--db",
            file_db,
            "report",
            "--stock",
            "central-common",
            "--style",
            "nmfs",
            "-o",
            f"{seed}.pdf",
        )
        assert command(*arguments, cwd=tmp_path, env={"PYTHONHASHSEED": seed, "TZ": zone}).returncode == 0
    assert (tmp_path / "1.pdf").read_bytes() == (tmp_path / "2.pdf").read_bytes()


def test_changes_since_the_last_assessment_say_what_moved_and_why(assessed, write):
    stock = "central-common"
    assessed.approve(assessed.runs(stock)[0].run_id)
    assessed.load(write("stock,year,estimate,cv", f"{stock},2004,700000,0.1"))
    assessed.load(write("stock,year,kill", f"{stock},2004,120", name="kills.csv"), revise="Recounted")
    (run,) = assessed.run(
        stock, methods=QUICK, settings={"average.weights": "inverse-variance", "pbr.fr": 0.3}
    )
    assessed.approve(run.run_id)
    content = assessed.report_content(stock)
    document = build_report(content, ReportOptions())
    (row,) = records(document, "changes")
    effects = [float(value) for name, value in row.items() if name.startswith("Change due to")]
    assert (row["Before"], float(row["Now"])) == ("518", run.methods["average"].values["sml"])
    assert len(effects) == 2
    assert sum(effects) == float(row["Now"]) - 518
    text = text_of(document, "changes-since-last")
    assert "Surveys, added: 2004 (700,000)." in text
    assert "Kills, revised: 2004 (kill from 100 to 120)." in text
    assert "Settings changed: weighted average and potential biological removal" in text
    assert "average.weights inverse-cv2 inverse-variance" in text_of(document, "record")
    assert f"The recommended SML went from 518 to {row['Now']} for" in text_of(document, "summary")
    assert not document.draft
    nmfs = build_report(content, ReportOptions(style="nmfs", lang="es"))
    assert "Cambió el PBR para el delfín común central" in text_of(nmfs, "summary")


def test_an_unchanged_rerun_is_reported_as_no_change_and_files_are_listed_with_their_hashes(assessed):
    assessed.run("central-common", methods=QUICK)
    content = assessed.report_content("central-common")
    document = build_report(content, ReportOptions())
    assert "No SML option has changed." in text_of(document, "summary")
    assert "The data and settings are the same." in text_of(document, "changes-since-last")
    assert {row["SHA-256"] for row in records(document, "input-files")} == {
        file.sha256 for file in content.files
    }
