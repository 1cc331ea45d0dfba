"""What a workbook shows, and files that would not fit in memory."""

import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf.office import Annotation
from odf.opendocument import load
from odf.style import Style, TextProperties
from odf.table import TableCell, TableRow
from odf.text import P, Span
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.comments import Comment
from openpyxl.xml.constants import SHEET_MAIN_NS

from assess import ceilings
from tests.helpers.files import EASTERN, only, read, read_path, values_of, write_workbook

ROWS = [["Year", "Kill", "CV (%)"], [2001, "27", 0.23], [2002, 99, 0.5]]
KILLS = [["Year", "Kill"], [2002, 99]]


def xlsx(folder, edit, rows=ROWS):
    path = write_workbook(folder / "book.xlsx", {"A": rows})
    book = openpyxl.load_workbook(path)
    edit(book.active)
    book.save(path)
    return path


def rewritten(path, part, edit):
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in members.items():
            new.writestr(name, edit(data) if name.endswith(part) else data)
    return path


def shown_xlsx(folder):
    def edit(sheet):
        sheet["B2"] = CellRichText(
            TextBlock(InlineFont(strike=True), "9"), "27", TextBlock(InlineFont(vertAlign="superscript"), "1")
        )
        sheet["C2"].number_format = sheet["C3"].number_format = "0.0%"
        sheet.row_dimensions[3].hidden = True

    return xlsx(folder, edit)


def with_shared_strings(path):
    """As Excel saves it: openpyxl writes each text in its own cell."""
    strings = {}

    def share(match):
        return b't="s"><v>%d</v>' % strings.setdefault(match[1], len(strings))

    rewritten(path, "sheet1.xml", lambda xml: re.sub(rb't="inlineStr"><is>(.*?)</is>', share, xml))
    table = b'<sst xmlns="%s"><si>%s</si></sst>' % (SHEET_MAIN_NS.encode(), b"</si><si>".join(strings))
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", table)
    return path


def shown_by_excel(folder):
    return with_shared_strings(shown_xlsx(folder))


def shown_xls(folder):
    book, raised = xlwt.Workbook(), xlwt.easyfont("escapement superscript")
    sheet, percent = book.add_sheet("A", cell_overwrite_ok=True), xlwt.easyxf(num_format_str="0.0%")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *[percent] * (column == 2))
    sheet.write_rich_text(1, 1, ["27", ("9", xlwt.easyfont("struck_out on")), ("1", raised)])
    sheet.row(2).hidden = True
    book.save(str(folder / "book.xls"))
    return folder / "book.xls"


def shown_ods(folder):
    path = write_workbook(folder / "book.ods", {"A": ROWS})
    book, raised = load(str(path)), Style(name="T1", family="text")
    raised.addElement(TextProperties(textposition="super 58%"))
    book.automaticstyles.addElement(raised)
    rows = book.spreadsheet.getElementsByType(TableRow)
    struck = Style(name="struck", family="text")
    struck.addElement(TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(struck)
    rows[1].getElementsByType(P)[1].addElement(Span(stylename=struck, text="9"))
    rows[1].getElementsByType(P)[1].addElement(Span(stylename=raised, text="1"))
    for row in rows[1:]:
        row.getElementsByType(TableCell)[2].setAttribute("valuetype", "percentage")
    rows[2].setAttribute("visibility", "collapse")
    book.save(str(path))
    return path


@pytest.mark.parametrize("write", [shown_xlsx, shown_by_excel, shown_xls, shown_ods])
def test_superscripts_struck_out_text_percent_formats_and_hidden_rows_are_heeded(tmp_path, write):
    path = write(tmp_path)
    parsed = read_path(path, stock=EASTERN)
    assert (values_of(parsed, "kill", "cv"), only(parsed.warnings).row) == ([(27, 0.23)], 3)
    parsed = read_path(path, stock=EASTERN, hidden_rows=True, cv_unit="percent")
    assert values_of(parsed, "kill", "cv") == [(27, 0.23), (99, 0.5)]


def test_rows_that_a_filter_hides_are_read_with_a_warning(tmp_path):
    def edit(sheet):
        sheet.auto_filter.ref = "A1:B3"
        sheet.auto_filter.add_filter_column(0, ["2001"])
        sheet.row_dimensions[3].hidden = True

    parsed = read_path(xlsx(tmp_path, edit, [row[:2] for row in ROWS]), stock=EASTERN)
    assert (values_of(parsed, "kill"), only(parsed.warnings).row) == ([27, 99], 3)


@pytest.mark.parametrize(
    ("header", "form", "kill"),
    [
        ("Kill (thousands)", "#,##0,", 12000),
        ("Kill", "#,##0", 12000),
        ("Kill", "0%", None),
        ("Kill", '0" M"', None),
    ],
)
def test_a_number_format_that_changes_the_meaning_is_heeded(tmp_path, header, form, kill):
    path = xlsx(
        tmp_path, lambda sheet: setattr(sheet["B2"], "number_format", form), [["Year", header], [2001, 12000]]
    )
    parsed = read_path(path, stock=EASTERN)
    assert values_of(parsed, "kill") == [kill] if kill else only(parsed.problems).row == 2


@pytest.mark.parametrize(("cell", "cause"), [("x" * 200, "characters of text"), (1.5, "repeated cells")])
def test_an_ods_cell_repeated_millions_of_times_is_refused_before_it_is_opened(tmp_path, cell, cause):
    def repeat(xml):
        xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="2000"')
        return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="16000"')

    path = rewritten(write_workbook(tmp_path / "b.ods", {"A": [[cell]]}), "content.xml", repeat)
    assert cause in only(read_path(path).problems).message


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_a_shared_text_counts_each_time_that_it_is_used(tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(ceilings, "WORKBOOK_CHARACTERS", 50_000)
    path = write_workbook(tmp_path / f"b.{suffix}", {"A": [["x" * 1000] * 10] * 10})
    path = with_shared_strings(path) if suffix == "xlsx" else path
    assert "characters of text" in only(read_path(path).problems).message


def test_an_endless_line_or_cell_is_refused_before_it_is_split(tmp_path):
    assert "A line is longer" in only(read(tmp_path, "a," * ceilings.LINE_BYTES).problems).message
    path = write_workbook(tmp_path / "b.ods", {"A": [["x" * 2 * ceilings.LINE_BYTES]]})
    assert "A cell is longer" in only(read_path(path).problems).message


def commented_xlsx(folder, text):
    return xlsx(folder, lambda sheet: setattr(sheet["B1"], "comment", Comment(text, "")), KILLS)


def commented_ods(folder, text):
    path = write_workbook(folder / "book.ods", {"A": KILLS})
    book, comment = load(str(path)), Annotation()
    comment.addElement(P(text=text))
    cell = book.getElementsByType(TableCell)[1]
    cell.insertBefore(comment, cell.firstChild)
    book.save(str(path))
    return path


@pytest.mark.parametrize("commented", [commented_xlsx, commented_ods])
def test_a_scale_in_a_cells_comment_is_asked_about(tmp_path, commented):
    assert values_of(read_path(commented(tmp_path, "To the nearest ten"), stock=EASTERN), "kill") == [99]
    path = commented(tmp_path, "In thousands")
    assert "comment says 'In thousands'" in only(read_path(path, stock=EASTERN).problems).message
    assert values_of(read_path(path, stock=EASTERN, thousands=True), "kill") == [99_000]
