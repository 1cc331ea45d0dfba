import datetime
import zipfile

import openpyxl
import pytest

from assess import ceilings
from tests.helpers.data import canonical_rows
from tests.helpers.files import (
    EASTERN,
    SEEDS,
    WHITEBELLY,
    cells_of,
    only,
    read_path,
    rows_of,
    values_of,
    write_workbook,
)

HEADER = ["stock", "year", "kill", "cv"]
ROW = ["whitebelly", 2003, 169, 0.2]


def edited(folder, rows, edit):
    path = write_workbook(folder / "book.xlsx", {"Notes & kills": rows})
    book = openpyxl.load_workbook(path)
    edit(book.active)
    book.save(path)
    return read_path(path)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_of_the_bundled_files_gives_the_same_rows(tmp_path, suffix):
    paths = sorted(SEEDS.glob("*.csv"))
    sheets = {path.stem: cells_of(path.read_text(encoding="utf-8")) for path in paths}
    parsed = read_path(write_workbook(tmp_path / f"all.{suffix}", sheets), stocks=[])
    for path in paths:
        assert rows_of(parsed, path.stem) == canonical_rows(path.stem, path)
    assert not parsed.warnings


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_problem_names_its_sheet_and_its_row_in_the_sheet(tmp_path, suffix):
    rows = [[], [], ["", *HEADER], ["", "whitebelly", 2003, "1,145", 0.2]]
    problem = only(read_path(write_workbook(tmp_path / f"b.{suffix}", {"Kills": rows})).problems)
    assert str(problem).startswith(f"b.{suffix}, sheet Kills, row 4, column kill: '1,145' is ambiguous")


def test_a_numeric_cell_is_never_ambiguous(tmp_path):
    path = write_workbook(tmp_path / "b.xlsx", {"A": [HEADER, ["whitebelly", 2003, 1.145]]})
    assert values_of(read_path(path, decimal="comma"), "kill") == [1.145]


def test_other_sheets_are_passed_over_with_a_warning(tmp_path):
    sheets = {
        "Read me": [["column", "meaning"], ["stock", "The stock's id"]],
        "Fleet": [["Year", "Boats", "Sets"], [2003, 90, 12000]],
        "Empty": [],
        "Kills": [HEADER, ROW],
    }
    parsed = read_path(write_workbook(tmp_path / "b.xlsx", sheets))
    assert (len(rows_of(parsed)), [warning.sheet for warning in parsed.warnings]) == (1, ["Read me", "Fleet"])


def test_a_sheet_with_a_misspelt_column_is_not_passed_over(tmp_path):
    sheets = {
        "A": [HEADER, ROW],
        "B": [["stock", "year", "kil"], ROW[:3]],
        "Whitebelly": [["year", "kil"], ROW[1:3]],
    }
    problems = read_path(write_workbook(tmp_path / "b.xlsx", sheets)).problems
    assert [problem.sheet for problem in problems] == ["B", "Whitebelly"]


def test_a_sheet_is_chosen_by_name_or_number_and_may_name_its_stock(tmp_path):
    sheets = {name: [["year", "kill"], [2003, 5]] for name in ("Eastern spinner", "Whitebelly")}
    path = write_workbook(tmp_path / "b.xlsx", sheets)
    assert values_of(read_path(path), "stock") == [EASTERN, WHITEBELLY]
    assert values_of(read_path(path, sheet="whitebelly"), "stock") == [WHITEBELLY]
    assert values_of(read_path(path, sheet="1"), "stock") == [EASTERN]
    assert "'Eastern spinner' and 'Whitebelly'" in only(read_path(path, sheet="3").problems).message


def test_a_hidden_sheet_is_read_only_on_request(tmp_path):
    path = write_workbook(tmp_path / "b.xlsx", {"New": [HEADER, ROW], "Old": [HEADER, ROW]})
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    assert only(read_path(path).warnings).sheet == "Old"
    assert read_path(path, sheet="Old").batches[0].sheet == "Old"


def test_a_merged_name_belongs_to_each_row_but_a_merged_amount_does_not(tmp_path):
    def merge(sheet):
        sheet.merge_cells("A2:A4")
        sheet.merge_cells("C3:C4")

    parsed = edited(tmp_path, [HEADER, ROW, ["", 2004, 2000], ["", 2005]], merge)
    assert values_of(parsed, "stock", "kill") == [(WHITEBELLY, 169), (WHITEBELLY, 2000)]


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [
        ("D2", "#DIV/0!", "#DIV/0!"),
        ("C2", "=1+1", "no saved result"),
        ("B2", datetime.date(2003, 5, 1), "is a date"),
        ("C2", True, "not a number"),
    ],
)
def test_errors_formulas_and_dates_do_not_pass_for_values(tmp_path, cell, value, cause):
    parsed = edited(tmp_path, [HEADER, ROW], lambda sheet: sheet.__setitem__(cell, value))
    assert cause in only(parsed.problems).message


@pytest.mark.parametrize("column", [30, 16_384])
def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_opened(tmp_path, column):
    parsed = edited(tmp_path, [HEADER, ROW], lambda sheet: sheet.cell(1_048_576, column, "x"))
    assert "stray cells" in only(parsed.problems).message


def test_formatting_far_away_is_no_obstacle(tmp_path):
    def format_far_cell(sheet):
        sheet.cell(1_048_576, 16_384).number_format = "0.00"

    assert len(rows_of(edited(tmp_path, [HEADER, ROW], format_far_cell))) == 1


def test_an_ods_sheet_that_repeats_a_value_without_end_is_refused(tmp_path):
    small = zipfile.ZipFile(write_workbook(tmp_path / "small.ods", {"A": [HEADER, ROW]}))
    with small, zipfile.ZipFile(tmp_path / "huge.ods", "w") as huge:
        for name in small.namelist():
            repeated = b'<table:table-row table:number-rows-repeated="999999999">'
            huge.writestr(name, small.read(name).replace(b"<table:table-row>", repeated))
    assert "at most 2,000,000 rows" in only(read_path(tmp_path / "huge.ods").problems).message


def test_a_workbook_that_unpacks_past_the_ceiling_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(ceilings, "UNPACKED_WORKBOOK_BYTES", 1000)
    assert "unpacks" in only(read_path(write_workbook(tmp_path / "b.xlsx", {"A": [HEADER]})).problems).message
