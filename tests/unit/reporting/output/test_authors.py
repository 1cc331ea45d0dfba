"""What users can add: names, notes, narratives, the cover and templates."""

from dataclasses import replace
from datetime import UTC, datetime
from xml.etree import ElementTree

import pytest

from assess.errors import AssessError
from assess.records.inputs import Narrative
from assess.records.kinds import NARRATIVE_SECTIONS
from assess.records.loading import SourceFile
from assess.records.runs import RunEvent
from tests.helpers.data import kills, survey
from tests.helpers.reports import MADE, Page, plain_run, records, report, text_of

MARKUP = '<script>x</script><img src="logo.png"></style>{{ 7 * 191 }} {year} $\\frac$ *stars* & "'


def narrative(text, section="status", stock="test-stock", lang="en"):
    return Narrative(stock=stock, section=section, lang=lang, text=text)


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_markup_in_names_notes_and_the_cover_stays_text(style):
    rows = [
        survey(2003, 1000, 0.2, reference=MARKUP),
        *kills(2002, [1, 2, 3], source=MARKUP, note=MARKUP, quality="suspect"),
    ]
    run = plain_run(MARKUP, rows=rows, scientific_name=MARKUP)
    cover = dict.fromkeys(("title", "issuer", "document_number"), MARKUP)
    document = report(
        run, style=style, options=cover, files=(SourceFile(1, MARKUP, MARKUP, "ab", MADE, MARKUP, None),)
    )
    page = Page(document)
    assert page.texts("h1") == [MARKUP]
    assert text_of(document).count(MARKUP) > 8
    assert "1337" not in text_of(document)
    assert not page.texts("script")
    assert len(page.texts("style")) == 1
    assert all(source.startswith("data:image/svg+xml") for source in page.attributes("src"))
    assert all(ElementTree.fromstring(svg) is not None for svg in document.figures.values())


def test_stocks_whose_ids_differ_only_in_punctuation_keep_their_own_tables():
    runs = [
        replace(plain_run(name), stock=stock) for name, stock in (("A", "a/b"), ("B", "a.b"), ("C", "海豚"))
    ]
    assert len([key for key in report(*runs).tables if key.endswith("_options")]) == 3


def test_a_narrative_is_markdown_that_runs_and_fetches_nothing():
    links = "![a map](map.png) [site](https://example.org) [x](javascript:x) [f](file:notes.txt)"
    text = f"Some **bold** words. {MARKUP}\n\n{links}"
    document = report(plain_run(), narratives=(narrative(text),))
    page = Page(document)
    assert "bold" in page.texts("strong")
    assert "<script>x</script>" in text_of(document, "test-stock_status")
    assert "a map" in text_of(document)
    assert page.attributes("src") == Page(report(plain_run())).attributes("src")
    assert [link for link in page.attributes("href") if not link.startswith("#")] == ["https://example.org"]


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_every_section_that_authors_can_write_is_printed_once(style):
    written = [
        narrative(f"On:{stock}:{name}.", name, stock)
        for stock in ("", "test-stock")
        for name in NARRATIVE_SECTIONS
    ]
    text = text_of(report(plain_run(), style=style, narratives=tuple(written)))
    assert [own.text for own in written if text.count(own.text) != 1] == []


def test_an_authors_headings_rank_below_the_section_and_their_tables_are_exported():
    text = "# First\n\n### Second\n\n# Third\n\n| Gear | Sets |\n|---|---|\n| *Net* | 3 |"
    document = report(plain_run(), narratives=(narrative(text),))
    page = Page(document)
    assert (page.texts("h4"), page.texts("h5")) == (["First", "Third"], ["Second"])
    assert records(document, "narrative-1") == [{"Gear": "Net", "Sets": "3"}]


def test_the_reports_language_is_preferred_and_the_other_is_kept_and_labelled():
    written = (narrative("Hola.", lang="es"), narrative("Hello."), narrative("Only English.", "trend"))
    page = Page(report(plain_run(), lang="es", narratives=written))
    assert (page.texts("div", lang="es"), page.texts("div", lang="en")) == (["Hola."], ["Only English."])
    assert any("solo en inglés" in text for text in page.texts("p"))


def test_a_users_note_is_quoted_as_written_in_the_spanish_report():
    run = plain_run(rows=[*kills(2004, [1], quality="derived", note="From the logbook's 1.5 sets")])
    assert Page(report(run, lang="es")).texts("span", translate="no") == ["«From the logbook's 1.5 sets»"]


def test_by_default_no_agency_is_named_as_the_issuer():
    page = Page(report(plain_run()))
    assert not {"AIDCP", "IATTC", "NMFS", "NOAA"} & set(page.texts("header")[0].split())
    assert "author" not in page.attributes("name")


def test_a_report_is_a_draft_until_every_run_is_approved_and_takes_its_date_from_them():
    approval = RunEvent(1, "approve", datetime(2005, 9, 1, tzinfo=UTC), "chair", None)
    approved = replace(plain_run("A"), standing="official", events=(approval,))
    mixed, final = report(approved, plain_run("B")), report(approved)
    assert (mixed.draft, "DRAFT" in mixed.html) == (True, True)
    assert (final.draft, "DRAFT" in text_of(final), '"DRAFT"' in final.html) == (False, False, False)
    assert "1 September 2005" in Page(final).texts("header")[0]
    assert records(final, "runs")[0]["Standing"] == "Approved 2005-09-01, chair"


def test_a_users_templates_replace_or_extend_the_packaged_ones(tmp_path):
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    (tmp_path / "custom.css").write_text("h1 { color: teal }")
    (tmp_path / "cover.html").write_text(
        '<img alt="Logo" src="{{ embed("logo.svg") }}">{% include "packaged/cover.html" %}'
    )
    document = report(plain_run(), options={"templates": tmp_path, "paper": "a4", "issuer": "An agency"})
    assert "color: teal" in document.html
    assert "size: A4" in document.html
    assert Page(document).attributes("src")[0].startswith("data:image/svg+xml;base64,")
    assert "An agency" in Page(document).texts("header")[0]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ isuer }}", "'isuer' is undefined"),
        ('{% include "absent.html" %}', "no template 'absent.html'"),
        ('{{ embed("../logo.png") }}', "no file '../logo.png'"),
        ("{{ 1 / 0 }}", "division by zero"),
    ],
)
def test_a_broken_template_is_named_with_its_line(tmp_path, line, cause):
    folder = tmp_path / "templates"
    folder.mkdir()
    (tmp_path / "logo.png").write_bytes(b"outside the folder")
    (folder / "cover.html").write_text(f"<h1>Title</h1>\n{line}\n")
    with pytest.raises(AssessError, match=r"cover\.html, line 2: ") as raised:
        report(plain_run(), options={"templates": folder})
    assert cause in str(raised.value)
