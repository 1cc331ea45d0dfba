"""What each kind of table must satisfy, its keys, its template and its warnings."""

import re

import pytest

from assess.errors import AssessError
from assess.ingest import describe, jump_warnings, read_files, template
from assess.ingest.common.columns import COLUMNS
from assess.records.kinds import KINDS
from assess.records.loading import ReadOptions
from tests.helpers.data import ROOT
from tests.helpers.files import EASTERN, STOCKS, WHITEBELLY, only, read, rows_of, values_of

GIVEN = {"stock": EASTERN, "year": "2003"}
STATES = "pregnant,resting,lactating,pregnant_lactating,immature,males"
FLAT = """Region.Label,Area,Sample.Label,Effort,object,distance,size
North,1000,1,50,1,250,12
North,1000,1.0,50,2,1500,40
North,1000,2,30,NA,NA,NA
South,400,1,20,,,
"""
UNITS = {"distance_unit": "m", "effort_unit": "nmi", "area_unit": "km2"}


@pytest.mark.parametrize("kind", COLUMNS)
def test_a_template_loads_as_its_kind_with_only_its_required_columns_filled(tmp_path, kind):
    special = {"stock": EASTERN, "year": "2003", "sex": "male", "section": "status"}
    cells = [special.get(name, "1") if required else "" for name, required, _ in describe(kind)]
    if kind == "surveys":
        cells[template(kind).split(",").index("cv")] = "0.2"
    parsed = read(tmp_path, template(kind) + ",".join(cells))
    assert (len(rows_of(parsed, kind)), parsed.warnings) == (1, ())
    assert set(parsed.batches[0].columns) == set(KINDS[kind].columns) - {"from_run_id"}


def test_an_unknown_template_gets_the_nearest_kind():
    with pytest.raises(AssessError, match="Did you mean 'surveys'"):
        template("survys")


@pytest.mark.parametrize("kind", COLUMNS)
def test_the_manual_lists_every_column(kind):
    manual = (ROOT / "docs" / "files.md").read_text(encoding="utf-8")
    line = next(line for line in manual.splitlines() if line.startswith(f"| `{kind}` |"))
    columns = {name for name, _, _ in describe(kind)} - {"quality", "reference", "note"}
    assert set(re.findall(r"\w+", line.split("|")[2])) - {"or"} == columns


def test_columns_that_a_table_does_not_state_are_left_out(tmp_path):
    (batch,) = read(tmp_path, "kill\n5\n", **GIVEN).batches
    assert {name: list(cells) for name, cells in batch.columns.items()} == {
        "stock": [EASTERN],
        "year": [2003],
        "source": [""],
        "kill": [5.0],
    }


def test_every_problem_is_listed_and_the_sound_rows_remain(tmp_path):
    text = "stock,year,N,cv,quality\nnarwhal,03,x,0.2,\nwhitebelly,2003,9,0.2,\nwhitebelly,2004,9,-1,fair\n"
    parsed = read(tmp_path, text)
    places = [(problem.row, problem.column) for problem in parsed.problems]
    assert places == [(2, "year"), (2, "N"), (2, "stock"), (4, "cv"), (4, "quality")]
    assert list(parsed.batches[0].rows) == [3]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("N,cv\n0,0.2", "N", "abundance of zero"),
        ("N,cv\nunk,0.2", "N", "missing"),
        ("N,cv\n900,", "cv", "direct count"),
        ("N,se\n900,NA", "se", "CV or SE"),
        ("N,cv,kind\n900,0.2,index", "kind", "name of its series"),
        (f"{STATES}\n9.5,5,15,1,24,44", "pregnant", "whole numbers"),
        (f"{STATES}\n0,0,0,0,0,0", None, "no animals"),
        ("sex,state\nF,", "state", "needs a state"),
        ("sex,state\nM,pregnant", "state", "male cannot"),
        ("sex,set_kill\nM,2.5", "set_kill", "whole number"),
        ("age,count\n5-2,3", "age", "not an age"),
        ("age,count\n2003-02-05,3", "age", "is a date"),
        ("age_at_maturity,pregnancy_rate\n5,33.9", "pregnancy_rate", "at most 1"),
        ("stratum,area_km2\nNorth,0", "area_km2", "above zero"),
        ("distance_km,size\n,5", "distance_km", "missing"),
        ("publication,method,quantity,value,lower,upper\nA,b,c,2,3,1", "lower", "above the upper"),
    ],
)
def test_an_impossible_row_is_refused(tmp_path, text, column, cause):
    problem = only(read(tmp_path, text, **GIVEN).problems)
    assert (problem.row, problem.column, cause in problem.message) == (2, column, True)


def test_the_kill_of_a_span_is_its_mean(tmp_path):
    parsed = read(tmp_path, "year,kill\n1986-90,5", stock=EASTERN)
    assert values_of(parsed, "first_year", "year", "kill") == [(1986, 1990, 5)]
    assert "not their total" in only(parsed.warnings).message


def test_a_kill_not_given_is_a_missing_year_and_zero_is_zero(tmp_path):
    text = "year,kill\n1990,NA\n1991,n/a\n1992,unk\n1993,\n1994,0\n"
    parsed = read(tmp_path, text, stock=EASTERN)
    assert values_of(parsed, "year", "kill") == [(1994, 0)]
    assert "Likewise rows 3, 4 and 5" in only(parsed.warnings).message


def test_a_cv_replaces_a_stored_standard_error_too(tmp_path):
    assert list(read(tmp_path, "N,cv\n900,0.2", **GIVEN).batches[0].columns["se"]) == [None]


def test_a_cv_beside_a_standard_error_is_kept_only_if_they_disagree(tmp_path):
    assert values_of(read(tmp_path, "N,cv,se\n900,0.2,181", **GIVEN), "cv", "se") == [(None, 181)]
    parsed = read(tmp_path, "N,cv,se\n900,0.2,18", **GIVEN)
    assert (values_of(parsed, "cv"), "SE gives 0.02" in only(parsed.warnings).message) == ([0.2], True)


def test_a_series_is_of_one_kind_and_says_which(tmp_path):
    text = "year,N,cv,series,kind\n2001,9,0.2,tuna,index\n2002,9,0.2,tuna,\n"
    assert only(read(tmp_path, text, stock=EASTERN).problems).row == 3
    assert "kind = index" in only(read(tmp_path, "N,cv,series\n9,0.2,tuna", **GIVEN).warnings).message


def test_a_span_may_come_in_two_columns(tmp_path):
    parsed = read(tmp_path, "year_start,year_end,N,cv\n1998,2003,9,0.2", stock=EASTERN)
    assert values_of(parsed, "year_start", "year_end") == [(1998, 2003)]


@pytest.mark.parametrize(
    ("row", "basis"),
    [
        ("9,5,15,1,24,44,", "counts"),
        ("0.1,0.05,0.15,0.01,0.25,0.44,", "proportions"),
        ("1,0,0,0,0,0,", "counts"),
    ],
)
def test_a_sample_is_proportions_only_if_fractions_sum_to_one(tmp_path, row, basis):
    assert values_of(read(tmp_path, f"{STATES},basis\n{row}", **GIVEN), "basis") == [basis]


def test_specimens_in_spanish_are_numbered_within_their_year(tmp_path):
    text = "Año;Sexo;Estado;Longitud (m);Lance\n"
    text += "1975;H;Preñada y lactante;1,72;7\n1976;M;;;7\n1975;macho;NA;1,8;8"
    assert values_of(read(tmp_path, text, stock=EASTERN), "specimen", "sex", "state", "length", "set_id") == [
        ("#1", "female", "pregnant_lactating", 172, "7"),
        ("#1", "male", None, None, "7"),
        ("#2", "male", None, 180, "8"),
    ]


def test_rows_with_no_identifier_are_numbered_around_those_with_one(tmp_path):
    parsed = read(tmp_path, "specimen,sex\n,M\nA7,M\n,M\n", **GIVEN)
    assert values_of(parsed, "specimen") == ["#1", "A7", "#2"]


def test_ages_and_stages_are_written_one_way(tmp_path):
    parsed = read(tmp_path, "Edad,n\nCría,1\n1.0,2\n2 – 5,3\n10 +,4\nTotal,10\n", **GIVEN)
    assert values_of(parsed, "age") == ["calf", "1", "2-5", "10+"]


def test_a_flat_file_gives_strata_every_leg_and_the_sightings(tmp_path):
    parsed = read(tmp_path, FLAT, **GIVEN, **UNITS)
    assert values_of(parsed, "stratum", "area", kind="strata") == [("North", 1000), ("South", 400)]
    legs = [("North", "1", 50 * 1.852), ("North", "2", 30 * 1.852), ("South", "1", 20 * 1.852)]
    assert values_of(parsed, "stratum", "leg", "effort", kind="effort") == legs
    assert values_of(parsed, "sighting", "distance", "size", kind="sightings") == [
        ("1", 0.25, 12),
        ("2", 1.5, 40),
    ]
    assert not parsed.warnings


def test_a_flat_file_names_all_three_missing_units(tmp_path):
    assert sorted(p.column for p in read(tmp_path, FLAT, **GIVEN).problems) == ["Area", "Effort", "distance"]


@pytest.mark.parametrize(
    ("row", "column"),
    [("North,1000,1,51,3,9,9", "Effort"), ("North,999,3,5,3,9,9", "Area"), ("South,400,2,5,,,9", "distance")],
)
def test_a_flat_file_must_agree_with_itself(tmp_path, row, column):
    problem = only(read(tmp_path, FLAT + row, **GIVEN, **UNITS).problems)
    assert (problem.row, problem.column) == (6, column)


def test_a_repeated_row_is_read_once_and_a_conflicting_one_names_both(tmp_path):
    text = "stock,year,kill\nwhitebelly,2003,5\nwhitebelly,2004,6\nWhitebelly spinner dolphin,2003,"
    same = read(tmp_path, f"{text}5.0")
    assert (values_of(same, "kill"), only(same.warnings).row) == ([5, 6], 4)
    assert only(read(tmp_path, f"{text}7").problems).message.startswith("Rows 2 and 4 have the same")


@pytest.mark.parametrize(
    ("cell", "flags", "value"),
    [
        ("0,04", {}, "0.04"),
        ("1,02:1,08", {}, "1.02:1.08"),
        ("0,5; 1,5", {}, "0.5,1.5"),
        ("20,50", {}, "20,50"),
        ("0,1", {}, "0,1"),
        ("0.5,1.5", {}, "0.5,1.5"),
        ("11,5", {"decimal": "comma"}, "11.5"),
        ("none", {}, "none"),
    ],
)
def test_a_setting_stays_text_with_a_decimal_point(tmp_path, cell, flags, value):
    parsed = read(tmp_path, f"stock\tmethod\tparameter\tvalue\nwhitebelly\tpbr\trmax\t{cell}\n", **flags)
    assert values_of(parsed, "parameter", "value") == [("pbr.rmax", value)]


def test_a_markdown_file_is_one_narrative(tmp_path):
    text = "# Status\r\n\r\nStable, *so far*.\r\n"
    parsed = read(tmp_path, text, "status.md", section="stock-definition", lang="es", stock="whitebelly")
    assert values_of(parsed, "stock", "section", "lang", "text") == [
        (WHITEBELLY, "stock-definition", "es", "# Status\n\nStable, *so far*.")
    ]
    assert values_of(read(tmp_path, text, "a.md", section="summary"), "stock", "lang") == [("", "en")]
    assert "--section" in only(read(tmp_path, text, "a.md").problems).message
    assert "missing" in only(read(tmp_path, " \n", "a.md", section="summary").problems).message


@pytest.mark.parametrize(
    ("rows", "column"),
    [
        ("whitebelly,A,", "stock"),
        ("Eastern Spinner,A,", "stock"),
        ("a,A,eastern-spinner", "aliases"),
        ("a,A,x\nb,B,y; X", "aliases"),
        ("?,A,", "stock"),
    ],
)
def test_an_id_or_alias_may_not_collide_with_another_stocks(tmp_path, rows, column):
    assert only(read(tmp_path, f"stock,name,aliases\n{rows}\n").problems).column == column


def test_an_alias_may_move_to_another_stock_and_serve_in_the_same_load(tmp_path):
    (tmp_path / "k.csv").write_text("stock,year,kill\nwhitebelly,2003,5\n")
    (tmp_path / "s.csv").write_text("stock,name,aliases\nnew,New,whitebelly\nwhitebelly-spinner,Old,\n")
    kills, stocks = read_files([tmp_path / "k.csv", tmp_path / "s.csv"], ReadOptions(), STOCKS)
    assert (values_of(kills, "stock"), len(rows_of(stocks))) == (["new"], 2)


def test_a_thousandfold_jump_within_a_file_is_warned_of(tmp_path):
    kills = read(tmp_path, "year,kill\n1961,138.8\n1959,14300\n1960,124300\n", stock=EASTERN)
    assert (only(kills.warnings).row, "896 times smaller" in kills.warnings[0].message) == (2, True)
    surveys = read(tmp_path, "year,N,cv\n1998,540000,0.2\n1999,560,0.2\n2000,550000,0.2\n", stock=EASTERN)
    assert only(surveys.warnings).row == 3


def test_gradual_change_zeros_and_other_series_are_no_jump(tmp_path):
    kills = "year,kill\n1990,100000\n1991,2000\n1992,0\n1993,30\n"
    surveys = "year,N,cv,series,kind\n1998,540000,0.2,,\n1999,5,0.2,tuna,index\n"
    assert [read(tmp_path, text, stock=EASTERN).warnings for text in (kills, surveys)] == [(), ()]


def test_a_thousandfold_jump_from_the_store_is_warned_of(tmp_path):
    text = "stock,year,N,cv,series,kind\nwhitebelly,2006,5,0.2,tuna,index\neastern-spinner,2006,560,0.2,,\n"
    (batch,) = read(tmp_path, text).batches
    warning = only(jump_warnings(batch, "data.csv", {EASTERN: 542259, WHITEBELLY: 559492}))
    assert (warning.row, "968 times smaller than the stored 542,259" in warning.message) == (3, True)
    assert jump_warnings(batch, "data.csv", {EASTERN: 5000}) == []
