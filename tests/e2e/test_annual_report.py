"""The default report on the bundled stocks, as its readers get it, and the terminal after a run."""

import io
import re
import shutil

import pypdf
import pypdfium2
import pytest

import assess
from assess.cli.brief import brief
from assess.records.reports import ReportOptions
from assess.reporting.build import build_report
from tests.helpers.reports import bundled_run, example_run, pdf_pages, plain_run, program_words, report
from tests.helpers.stores import command


@pytest.fixture(scope="module")
def store(bundled_file, tmp_path_factory):
    store = assess.connect(shutil.copy(bundled_file, tmp_path_factory.mktemp("annual") / "assess.duckdb"))
    store.run(jobs=1)
    return store


def test_the_annual_report(pango, store, tmp_path):
    """One test, since the runs and the layout are slow."""
    import pdfua

    issued = store.report(tmp_path / "report.pdf")
    pdf = issued.path.read_bytes()
    pages = pdf_pages(pdf)
    assert len(pages) <= 18
    assert min(filled(pdf)[1:-1]) > 0.6
    tables = [table for page in pypdf.PdfReader(io.BytesIO(pdf)).pages for table in captions(page)]
    assert len(tables) > len(set(tables)), "No table runs over a page with its caption."
    assert [(found.rule_id, found.message) for found in pdfua.validate(issued.path).findings] == []
    assert any("set missing_kills" in remedy for remedy in issued.remedies)

    content = store.report_content()
    for style in ("aidcp", "nmfs"):
        assert program_words(build_report(content, ReportOptions(style=style, appendices="all"))) == []
    for run in content.runs:
        assert "\n".join(brief(run)).count("\n") < 25


@pytest.mark.parametrize("lang", ["en", "es"])
def test_the_nmfs_style_keeps_within_18_well_filled_pages(pango, store, tmp_path, lang):
    pdf = store.report(tmp_path / "report.pdf", style="nmfs", lang=lang).path.read_bytes()
    assert len(pdf_pages(pdf)) <= 18
    assert min(filled(pdf)[:-1]) > 0.7
    assert not any(page.startswith(("Missing.", "Falta.")) for page in pdf_pages(pdf))


def filled(pdf):
    """How far down each page its content reaches, as a share of the height between head and foot."""
    with pypdfium2.PdfDocument(pdf) as document:
        pictures = [page.render(scale=0.25, grayscale=True).to_numpy().squeeze() for page in document]
    bodies = [picture[round(0.08 * len(picture)) : round(0.92 * len(picture))] for picture in pictures]
    return [(body < 240).any(axis=1).nonzero()[0].max() / len(body) for body in bodies]


def captions(page):
    return re.findall(r"(?m)^Table\s(A?\d+)\s?\. \w", page.extract_text())


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_only_the_record_appendix_speaks_of_the_program(style, lang):
    lacking = plain_run("No data", rows=[], methods=())
    assert program_words(report(example_run(), lacking, style=style, lang=lang)) == []


@pytest.mark.parametrize("appendices", ["none", "record", "all"])
def test_no_reference_leads_to_a_table_that_is_left_out(appendices):
    page = report(
        example_run(), bundled_run("eastern-spinner"), appendices=appendices, head="c0ffee" * 10
    ).html
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    assert "c0ffee" * 10 in page
    assert ('id="input-files"' in page or 'id="runs"' in page) == (appendices != "none")


def test_a_run_fits_one_screen_and_names_no_method_that_has_no_data_of_its_kind(file_db, tmp_path):
    shown = command("--db", file_db, "run", "--stock", "central-common", cwd=tmp_path).stdout
    assert len(shown.splitlines()) <= 25
    assert "518" in shown
    assert not re.search("transect|reproduction|survival", shown)
    assert "\n".join(brief(example_run())).count("\n") < 25


def test_a_method_asked_for_alone_says_what_it_needs(tmp_path):
    store = assess.init(tmp_path / "store.duckdb")
    (run,) = store.run("whitebelly", methods=["transect"])
    assert "transect: Needs" in " ".join(brief(run))
