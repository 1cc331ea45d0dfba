"""Encodings, delimiters, quoting, and files that are not tables at all."""

import gc
import hashlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess import ceilings
from assess.ingest import read_files
from assess.records.loading import ReadOptions
from tests.helpers.files import EASTERN, only, read, read_path, values_of

SPANISH = "Stock;Año;Mortalidad;Nota\nDelfín tornillo oriental;2003;14,5;Estimación según el año\n"
READING = [(EASTERN, 2003, 14.5, "Estimación según el año")]
HEADER = "stock,year,kill,note\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_and_line_ends_make_no_difference(tmp_path, encoding, ending):
    parsed = read(tmp_path, SPANISH.replace("\n", ending).encode(encoding))
    assert values_of(parsed, "stock", "year", "kill", "note") == READING
    assert not parsed.warnings


@pytest.mark.parametrize("encoding", ["windows-1252", "mac-roman", "cp850"])
def test_excels_code_pages_are_told_apart_and_reported(tmp_path, encoding):
    parsed = read(tmp_path, SPANISH.encode(encoding))
    assert values_of(parsed, "stock", "year", "kill", "note") == READING
    assert f"read as {encoding}, which gives 'Año'" in only(parsed.warnings).message


def test_windows_dashes_are_not_taken_for_macintosh_letters(tmp_path):
    text = "stock,year,estimate,cv,note\nwhitebelly,1998–2003,5,0.2,Wade’s Eastern—Oriental\n"
    parsed = read(tmp_path, text.encode("windows-1252"))
    assert values_of(parsed, "year_end", "note") == [(2003, "Wade’s Eastern—Oriental")]


def test_another_script_needs_its_encoding_named(tmp_path):
    data = f"{HEADER}whitebelly,2003,5,дельфин\n".encode("cp1251")
    assert "--encoding" in only(read(tmp_path, data).problems).message
    assert values_of(read(tmp_path, data, encoding="cp1251"), "note") == ["дельфин"]


def test_a_wrong_encoding_is_reported_with_its_row(tmp_path):
    problem = only(
        read(tmp_path, f"{HEADER}whitebelly,2003,5,año".encode("cp1252"), encoding="utf-8").problems
    )
    assert (problem.row, "--encoding" in problem.message) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "stock\tyear\tkill\nwhitebelly\t2003\t5\n",
        "stock|year|kill\nwhitebelly|2003|5",
        "sep=;\nstock;year;kill\nwhitebelly;2003;5\n",
        "Kills, by year, for one stock\nstock;year;kill\nwhitebelly;2003;5\n",
        '"stock" , "year" , "kill"\n"whitebelly" , "2003" , "5"\n',
        " stock , year , kill \n whitebelly\u00a0, 2003 ,\u200b5 \n\n\n\x1a",
        "stock,year,kill\nwhitebelly,2003,5,,\n",
    ],
)
def test_delimiters_and_padding_make_no_difference(tmp_path, text):
    assert values_of(read(tmp_path, text), "year", "kill") == [(2003, 5)]


def test_a_single_column_is_not_split_at_its_decimal_commas(tmp_path):
    parsed = read(tmp_path, "distance_km\n2,25\n0,5\n", stock=EASTERN, year="2003")
    assert values_of(parsed, "distance") == [2.25, 0.5]


def test_rows_are_numbered_as_a_spreadsheet_shows_them(tmp_path):
    text = f'Title\n\n{HEADER}whitebelly,2001,5,"two\nlines"\n\nwhitebelly,2002,x,\n'
    parsed = read(tmp_path, text)
    assert str(only(parsed.problems)) == "data.csv, row 6, column kill: 'x' is not a number."
    assert list(parsed.batches[0].rows) == [4]


def test_an_open_quote_does_not_swallow_the_rows_after_it(tmp_path):
    text = f'{HEADER}whitebelly,2001,5,"open\nwhitebelly,2002,6,"again\nwhitebelly,2003,7,\n'
    assert only(read(tmp_path, text).problems).row == 2


@pytest.mark.parametrize("row", ["whitebelly,2003,1,145,x", "whitebelly,2003,1,145,"])
def test_an_unquoted_comma_in_a_number_is_refused(tmp_path, row):
    text = f"{HEADER}whitebelly,2001,5,\nwhitebelly,2002,5,\n{row}\n"
    problem = only(read(tmp_path, text).problems)
    assert (problem.row, "5 cells" in problem.message) == (4, True)


def test_a_long_file_with_uneven_stretches_keeps_every_row_in_place(tmp_path):
    lines = [f"whitebelly,{1200 + n % 1000},{n + 1000},s{n // 1000}" if n % 2999 else "" for n in range(9000)]
    parsed = read(tmp_path, "\n".join(["stock,year,kill,source", *lines]))
    assert values_of(parsed, "kill") == [n + 1000 for n in range(9000) if n % 2999]
    assert list(parsed.batches[0].rows) == [n + 2 for n in range(9000) if n % 2999]


def test_control_codes_are_removed_from_text(tmp_path):
    assert values_of(read(tmp_path, f"{HEADER}whitebelly,2003,5,\x1b[31mred\x07\n"), "note") == ["red"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (HEADER.encode(), "no rows"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "neither text nor a workbook"),
        (HEADER.encode() + b"white\x00belly,2003,5\n", "NUL"),
        (b"PK\x03\x04 cut short", "cannot be opened as a workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be opened as a workbook"),
        (b"whitebelly,2003,5\nwhitebelly,2004,6\n", "No header"),
        (b"," * 20_000 + b"\n", "columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_table_gets_one_problem(tmp_path, content, cause):
    assert cause in only(read(tmp_path, content).problems).message


def test_a_missing_file_and_a_folder_are_problems(tmp_path):
    assert "no such file" in only(read_path(tmp_path / "absent.csv").problems).message
    assert "folder" in only(read_path(tmp_path).problems).message


@pytest.mark.parametrize(("ceiling", "cause"), [("FILE_BYTES", "MB"), ("FILE_ROWS", "30 rows")])
def test_a_file_past_a_ceiling_is_refused(tmp_path, monkeypatch, ceiling, cause):
    monkeypatch.setattr(ceilings, ceiling, 30)
    assert cause in only(read(tmp_path, HEADER + "whitebelly,2003,5,\n" * 40).problems).message


def test_the_hash_is_of_the_files_bytes(tmp_path):
    data = SPANISH.encode("utf-16")
    assert read(tmp_path, data).sha256 == hashlib.sha256(data).hexdigest()
    assert gc.isenabled()


def test_files_that_share_a_name_are_told_apart(tmp_path):
    paths = [tmp_path / "a" / "kills.csv", tmp_path / "b" / "kills.csv", tmp_path / "c.csv"]
    names = [parsed.name for parsed in read_files(paths, ReadOptions(), [])]
    assert names == [str(paths[0]), str(paths[1]), "c.csv"]


WORDS = st.sampled_from(
    [
        *(
            "stock",
            "year",
            "kill",
            "N",
            "cv",
            "% CV",
            "se",
            "name",
            "aliases",
            "distance_km",
            "effort_km",
            "leg",
        ),
        *(
            "stratum",
            "area_km2",
            "sex",
            "state",
            "sml",
            "value",
            "parameter",
            "whitebelly",
            "Central",
            "Total",
        ),
        *("2003", "1999", "1998-03", "0", "1,145", "0.2", "-1", "1e999", "5%", "NA", "", "", '"', "#", "M"),
    ]
)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(rows=st.lists(st.lists(WORDS | st.text(max_size=3), max_size=5), max_size=5))
def test_any_text_gives_rows_or_a_problem(tmp_path_factory, rows):
    parsed = read(tmp_path_factory.getbasetemp(), "\n".join(";".join(row) for row in rows))
    assert parsed.batches or parsed.problems
