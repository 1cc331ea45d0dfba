import builtins
import io
from collections import Counter
from functools import cache
from itertools import pairwise

import pypdf
import pypdfium2
import pytest

from assess.errors import AssessError, PdfUnavailableError
from tests.helpers.reports import Page, bundled_run, pdf_pages, plain_run, report


@cache
def rendered():
    """Spanish on A4 is the tightest fit."""
    options = {"paper": "a4", "issuer": "Una agencia", "document_number": "DOC-7"}
    document = report(bundled_run("western-southern-spotted"), lang="es", options=options)
    return document, document.pdf()


@pytest.fixture
def reader(pango):
    return pypdf.PdfReader(io.BytesIO(rendered()[1]))


def children(element):
    kids = (kid.get_object() for kid in element.get("/K", ()))
    return [kid for kid in kids if isinstance(kid, dict) and "/S" in kid]


def tagged(element, *kinds):
    for child in children(element):
        if child["/S"] in kinds:
            yield child
        yield from tagged(child, *kinds)


def tags(reader, *kinds):
    return list(tagged(reader.root_object["/StructTreeRoot"], *kinds))


def test_the_pdf_declares_its_title_language_tags_and_pdf_ua(reader):
    root = reader.root_object
    assert reader.metadata.title == "Estado de los stocks y límites de mortalidad, 2005 (BORRADOR)"
    assert (root["/Lang"], root["/MarkInfo"]["/Marked"].value) == ("es", True)
    assert root["/ViewerPreferences"]["/DisplayDocTitle"].value
    assert b"pdfuaid:part" in root["/Metadata"].get_data()
    assert reader.metadata.creation_date.date().isoformat() == "2005-08-05"


def test_headings_are_tagged_and_bookmarked_with_no_level_skipped(reader):
    levels = [int(tag["/S"][2]) for tag in tags(reader, "/H1", "/H2", "/H3", "/H4")]
    assert levels[0] == 1
    assert all(after <= before + 1 for before, after in pairwise(levels))
    bookmarks = [" ".join(entry.title.split()) for entry in reader.outline if not isinstance(entry, list)]
    assert bookmarks == Page(rendered()[0]).texts("h1", "h2")


def test_every_figure_carries_its_finding_as_alt_text(reader):
    alts = Page(rendered()[0]).attributes("alt")
    assert [figure["/Alt"] for figure in tags(reader, "/Figure")] == alts
    assert "248" in alts[0]


def test_every_data_cell_is_tied_to_its_row_and_column_headings(reader):
    headings = {heading["/ID"]: heading["/A"] for heading in tags(reader, "/TH")}
    assert reader.root_object["/StructTreeRoot"]["/IDTree"]["/Names"][::2] == sorted(headings)
    bodies = [[cell["/A"]["/Headers"] for cell in tagged(body, "/TD")] for body in tags(reader, "/TBody")]
    for named in (named for body in bodies for named in body):
        assert {headings[name]["/Scope"] for name in named} == {"/Row", "/Column"}
    # In the table of options, all six years lie under the heading that spans them.
    spanning = Counter(
        name for named in bodies[0][:11] for name in named if headings[name].get("/ColSpan") == 6
    )
    assert list(spanning.values()) == [6]


def test_all_text_is_either_in_the_tag_tree_or_marked_as_an_artifact(reader):
    in_tree = {
        (element["/Pg"].indirect_reference.idnum, kid)
        for element in tags(reader, "/Span", "/Link", "/Figure")
        for kid in element["/K"]
        if isinstance(kid, int)
    }
    running_heads = 0
    for page in reader.pages:
        marks = []
        for operands, operator in page.get_contents().operations:
            if operator in (b"BMC", b"BDC"):
                marks.append(operands)
            elif operator == b"EMC":
                marks.pop()
            elif operator in (b"TJ", b"Tj") and marks[-1][0] == "/Artifact":
                running_heads += 1
            elif operator in (b"TJ", b"Tj"):
                assert (page.indirect_reference.idnum, marks[-1][1]["/MCID"]) in in_tree
    assert running_heads >= len(reader.pages)


def test_only_the_embedded_fonts_are_used(reader):
    fonts = [font.get_object() for font in reader.pages[0]["/Resources"]["/Font"].values()]
    assert fonts
    for font in fonts:
        assert "Report" in font["/BaseFont"]
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_every_page_says_draft_and_gives_the_document_number(pango):
    pages = pdf_pages(rendered()[1])
    assert all("BORRADOR" in page.replace(" ", "") and "DOC-7" in page for page in pages)


def test_no_text_strays_into_the_side_margins(pango):
    with pypdfium2.PdfDocument(rendered()[1]) as document:
        for page in document:
            text = page.get_textpage()
            boxes = [text.get_rect(at) for at in range(text.count_rects())]
            assert min(box[0] for box in boxes) > 58
            assert max(box[2] for box in boxes) < page.get_width() - 58


def test_the_bytes_depend_on_neither_the_clock_nor_harfbuzz_subset(pango, monkeypatch):
    with_it = report(plain_run(), appendices="none").pdf()
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    assert report(plain_run(), appendices="none").pdf() == with_it


def test_a_template_that_asks_for_a_file_is_refused(pango, tmp_path):
    (tmp_path / "logo.svg").write_text("<svg xmlns='http://www.w3.org/2000/svg'/>")
    (tmp_path / "report.html").write_text(f'<img alt="Logo" src="{(tmp_path / "logo.svg").as_uri()}">')
    with pytest.raises(AssessError, match="reports fetch nothing"):
        report(plain_run(), options={"templates": tmp_path}).pdf()


def test_without_pango_the_html_is_made_and_the_error_says_how_to_get_a_pdf(monkeypatch, capsys):
    real_import = builtins.__import__

    def without_pango(name, *arguments, **options):
        if name == "weasyprint":
            print("WeasyPrint could not import some external libraries.")
            raise OSError("cannot load library 'libgobject-2.0-0'")
        return real_import(name, *arguments, **options)

    monkeypatch.setattr(builtins, "__import__", without_pango)
    document = report(plain_run())
    with pytest.raises(PdfUnavailableError) as raised:
        document.pdf()
    assert all(words in str(raised.value) for words in ("apt", "dnf", "brew", "MSYS2", "-o FILE.html"))
    assert capsys.readouterr() == ("", "")
