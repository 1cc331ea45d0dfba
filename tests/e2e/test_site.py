"""The record as static pages: what they hold, and how they behave in a browser."""

import csv
import re
import shutil
from urllib.parse import unquote

import pytest

import assess
from assess.errors import AssessError
from tests.helpers.browser import PHONE, scrolls_sideways, violations
from tests.helpers.reports import bundled_run, example_run, report
from tests.helpers.stores import QUICK, command

MARKUP = '<script>alert(1)</script> & <img src=x> "seal" `x` *y*'
PAGES = ("index.html", "stocks/whitebelly-spinner.html", "runs/2.html", "es/stocks/odd.html")


@pytest.fixture(scope="module")
def store(bundled_file, tmp_path_factory):
    """Runs 1, 2, 4 and 5 are approved, 3 is a draft and 6 is withdrawn. A new survey comes before 2 and 3."""
    folder = tmp_path_factory.mktemp("record")
    store = assess.connect(shutil.copy(bundled_file, folder / "assess.duckdb"))

    def load(name, *rows):
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        store.load(folder / name)

    def run(stock, year=None, approve=True):
        (made,) = store.run(stock, year=year, methods=QUICK)
        if approve:
            store.approve(made.run_id)

    survey = ("stock", "year", "estimate", "cv")
    run("whitebelly")
    load("2005.csv", survey, ("whitebelly", 2005, 400_000, 0.1))
    run("whitebelly", 2006)
    load("2006.csv", survey, ("whitebelly", 2006, 123_457, 0.1))
    run("whitebelly", 2007, approve=False)
    run("southern-common")
    load("stocks.csv", ("stock", "name", "taxon", "regime"), ("odd", MARKUP, "pinniped", "nmfs"))
    load("odd.csv", (*survey, "note"), ("odd", 2004, 900, 0.2, MARKUP))
    run("odd")
    run("central-common")
    store.withdraw(6, reason="In error")
    return store


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    return store.site(tmp_path_factory.mktemp("site") / "public").index.parent


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_nothing_of_a_run_appears_until_it_is_approved_or_drafts_are_asked_for(store, site, tmp_path):
    assert sorted(path.stem for path in (site / "runs").iterdir()) == ["1", "2", "4", "5"]
    assert not [name for name, data in files(site).items() if re.search(rb"123[, ]?457", data)]
    drafts = store.site(tmp_path / "drafts", drafts=True)
    assert (drafts.run_ids, drafts.drafts_left_out) == ((1, 2, 3, 4, 5), 0)
    page = (tmp_path / "drafts" / "stocks" / "whitebelly-spinner.html").read_text(encoding="utf-8")
    assert ("123,457" in page, "Not approved" in page) == (True, True)


def test_the_numbers_behind_a_figure_are_the_stored_ones_and_published_ones_say_so(store, site):
    rows = table(site / "data" / "stocks" / "whitebelly-spinner_numbers.csv")
    limits = [row for row in rows if row["Quantity"] == "SML"]
    stored = store.sql("SELECT assessment_year, sml FROM sml_options WHERE run_id < 3 AND recommended").rows
    computed = {(int(row["Year"]), float(row["Value"])) for row in limits if row["Source"] == "Computed here"}
    assert computed == {tuple(row) for row in stored} >= {(2005, 468)}
    assert len(computed) == 2
    assert {row["Source"][:21] for row in limits if float(row["Value"]) == 248} == {"Published: AIDCP 2005"}


def test_a_runs_page_says_what_changed_and_why(site):
    page = (site / "runs" / "2.html").read_text(encoding="utf-8")
    assert "Surveys, added: 2005 (400,000)." in page
    assert "The assessment year went from 2005 to 2006." in page


def test_every_link_leads_to_a_file_of_the_site_in_both_languages(site):
    pages = {path.relative_to(site) for path in site.rglob("*.html")}
    assert {path.relative_to("es") for path in pages if path.parts[0] == "es"} == {
        path for path in pages if path.parts[0] != "es"
    }
    for path in pages:
        text = (site / path).read_text(encoding="utf-8")
        for address in re.findall(r'<[^>]* (?:href|src)="(?!data:)([^"]+)"', text):
            file, _, anchor = unquote(address).partition("#")
            assert (site / path.parent / file).is_file() if file else f'id="{anchor}"' in text, (
                path,
                address,
            )


def test_a_new_site_replaces_the_last_and_leaves_other_files_alone(store, site, tmp_path):
    folder = store.site(tmp_path / "site", drafts=True).index.parent
    (folder / "CNAME").write_text("ours")
    assert store.site(folder).drafts_left_out == 1
    assert files(folder) == files(site) | {"CNAME": b"ours"}


def test_a_folder_that_holds_something_else_is_refused(store, tmp_path):
    (tmp_path / "index.html").write_text("ours")
    with pytest.raises(AssessError, match="not a site"):
        store.site(tmp_path)
    assert files(tmp_path) == {"index.html": b"ours"}


def test_the_command_says_what_it_left_out(file_db, tmp_path):
    assess.connect(file_db).run("whitebelly", methods=QUICK)
    result = command("--db", file_db, "site", "public", cwd=tmp_path)
    assert "7 stocks and 0 runs" in result.stdout
    assert "1 run not approved" in result.stderr


@pytest.mark.parametrize("address", PAGES)
def test_a_page_is_accessible_and_fits_a_phone(site, visit, address):
    page = visit(site / address, viewport=PHONE)
    assert (violations(page), scrolls_sideways(page)) == ([], False)
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")


@pytest.mark.parametrize(("style", "lang"), [("aidcp", "en"), ("nmfs", "es")])
def test_the_html_report_is_accessible_and_fits_a_phone(visit, tmp_path, style, lang):
    document = report(bundled_run("whitebelly-spinner"), example_run(), style=style, lang=lang)
    (tmp_path / "report.html").write_text(document.html, encoding="utf-8")
    page = visit(tmp_path / "report.html", viewport=PHONE)
    assert (violations(page), scrolls_sideways(page)) == ([], False)


def names(page):
    return page.locator("#stocks tbody tr:visible th").all_inner_texts()


def test_the_table_of_stocks_is_searched_and_sorted(site, visit):
    page = visit(site / "es" / "index.html")
    limit = page.get_by_role("button", name="Límite")
    limit.click()
    rising = names(page)[:3]
    limit.click()
    assert rising == names(page)[2::-1] == [MARKUP, "Delfín tornillo panza blanca", "Delfín común sureño"]
    page.get_by_label("Buscar").fill("COMUN sur")
    assert names(page) == ["Delfín común sureño"]


def test_it_reads_without_javascript_and_users_text_stays_text(site, visit):
    page = visit(site / "index.html", java_script_enabled=False)
    assert (len(names(page)), page.locator("input, button").count()) == (8, 0)
    page.get_by_role("link", name="alert(1)").click()
    assert page.locator("h1").inner_text() == page.title() == MARKUP
    assert page.locator("main script, img[src=x]").count() == 0
