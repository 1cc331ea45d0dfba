"""Decimal marks, thousands, percentages, units and years."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assess.errors import AssessError
from tests.helpers.files import EASTERN, only, read, values_of


def kills(folder, *cells, header="kill", **flags):
    rows = "".join(f"{2000 + at};{cell}\n" for at, cell in enumerate(cells))
    return read(folder, f"year;{header}\n{rows}", stock=EASTERN, **flags)


def survey(folder, header, row, **flags):
    return read(folder, f"{header}\n{row}\n", **{"stock": EASTERN, "year": "2003", **flags})


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        *(("14.3", 14.3), ("14,3", 14.3), ("0,145", 0.145), ("1145,125", 1145.125), ("1,1450", 1.145)),
        *(("1,293,885", 1293885), ("1.293.885", 1293885), ("1 145", 1145), ("1\u202f145,125", 1145.125)),
        *(("229,335.2", 229335.2), ("229.335,2", 229335.2), ("1'145", 1145), ("1,145E+03", 1145)),
        *((".5", 0.5), ("+5", 5), ("469*", 469), ("469³", 469), ("'12", 12), ("-0", 0)),
    ],
)
def test_a_number_with_one_reading_needs_no_flag(tmp_path, cell, value):
    assert [repr(kill) for kill in values_of(kills(tmp_path, cell), "kill")] == [repr(float(value))]


@pytest.mark.parametrize(
    "cell", ["1,14,5", "12 34", "1_000", "inf", "1e999", "-3", "<", "10³", "5%", "1.145,145.2", "٣", "5 t"]
)
def test_what_is_not_a_possible_kill_is_refused_in_its_place(tmp_path, cell):
    problem = only(kills(tmp_path, "7", cell).problems)
    assert (problem.row, problem.column) == (3, "kill")


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,145", 1145, 1.145), ("1.145", 1.145, 1145)])
def test_a_number_with_two_readings_needs_the_flag(tmp_path, cell, point, comma):
    assert "--decimal" in only(kills(tmp_path, "7", "2 500", cell).problems).message
    assert values_of(kills(tmp_path, cell, decimal="point"), "kill") == [point]
    assert values_of(kills(tmp_path, cell, decimal="comma"), "kill") == [comma]


def test_a_comma_delimiter_does_not_settle_a_point(tmp_path):
    assert "ambiguous" in only(read(tmp_path, "stock,year,kill\nwhitebelly,2003,1.145\n").problems).message


@pytest.mark.parametrize(
    ("other", "value"),
    [("14.3", 1145), ("14,3", 1.145), ("1,293,885", 1145), ("1.293.885", 1.145), ("0,125", 1.145)],
)
def test_another_number_in_the_column_settles_the_mark(tmp_path, other, value):
    assert values_of(kills(tmp_path, "1,145", other), "kill")[0] == value


@pytest.mark.parametrize("row", ["1,145;0.21", "1.145;0,21", "1,145;1.145", "1.145;1,145"])
def test_a_cv_settles_the_mark_since_it_is_never_a_thousand(tmp_path, row):
    assert values_of(kills(tmp_path, row, header="kill;cv"), "kill") == [1145]


def test_a_fraction_of_an_animal_read_on_another_columns_evidence_is_reported(tmp_path):
    parsed = kills(tmp_path, "1.145;0.2", "90;0.2", header="kill;cv")
    assert "'1.145' was read as a decimal" in only(parsed.warnings).message


def test_columns_that_disagree_settle_nothing(tmp_path):
    problem = only(survey(tmp_path, "N;cv;se", "1,145;0,2;229.5").problems)
    assert (problem.column, "ambiguous" in problem.message) == ("N", True)


def test_a_number_against_its_column_or_the_flag_is_refused(tmp_path):
    assert only(kills(tmp_path, "1.5", "2.5", "1,14").problems).row == 4
    assert only(kills(tmp_path, "1.5", decimal="comma").problems).row == 2


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    numbers=st.lists(st.tuples(st.integers(0, 10**10), st.integers(0, 4)), min_size=1, max_size=4),
    marks=st.sampled_from([".,", ",.", ". ", ", ", ".", ","]),
)
def test_a_formatted_number_is_read_rightly_or_called_ambiguous(tmp_path_factory, numbers, marks):
    written = [f"{digits / 10**places:,.{places}f}" for digits, places in numbers]
    local = [text.translate({ord("."): marks[0], ord(","): marks[1:]}) for text in written]
    parsed = kills(tmp_path_factory.getbasetemp(), *local)
    assert all("ambiguous" in problem.message for problem in parsed.problems)
    for batch in parsed.batches:
        expected = [float(written[row - 2].replace(",", "")) for row in batch.rows]
        assert list(batch.columns["kill"]) == expected


@pytest.mark.parametrize(
    "header",
    ["Kill (thousands)", "Mortalidad (miles)", "kill x1000", "Kill ('000)", "Mortality in thousands"],
)
def test_thousands_in_a_header_are_multiplied_exactly(tmp_path, header):
    assert values_of(kills(tmp_path, "14.3", "1.1", "8.05", header=header), "kill") == [14300, 1100, 8050]


def test_thousands_stated_twice_count_once_and_leave_the_cv_alone(tmp_path):
    parsed = survey(tmp_path, "N (thousands);cv", "632.7;0.167", thousands=True)
    assert values_of(parsed, "estimate", "cv") == [(632700, 0.167)]


def test_a_standard_error_beside_thousands_must_say_its_unit(tmp_path):
    assert only(survey(tmp_path, "N (thousands);se", "632.7;105.7").problems).column == "se"
    assert values_of(survey(tmp_path, "N (thousands);se", "632.7;105.7", thousands=True), "se") == [105700]
    assert values_of(survey(tmp_path, "N (thousands);se (animals)", "632.7;105700"), "se") == [105700]


@pytest.mark.parametrize(
    ("title", "note", "value"),
    [
        ("Mortalidad en miles de delfines", "", 14300),
        ("", "Values in thousands", 14300),
        ("Kills, and effort in thousands of sets", "", 14.3),
        ("Kills, not in thousands", "", 14.3),
        ("Kills within 200 nautical miles", "", 14.3),
    ],
)
def test_a_title_or_short_note_may_state_thousands(tmp_path, title, note, value):
    parsed = read(tmp_path, f"{title}\nyear;kill\n1959;14.3\n{note}", stock=EASTERN)
    assert values_of(parsed, "kill") == [value]
    assert any("Multiplied" in warning.message for warning in parsed.warnings) == (value > 1000)


def test_a_longer_note_about_thousands_is_not_acted_on(tmp_path):
    text = "year;kill\n1959;14300\nThe source gave these in thousands and we converted them"
    assert "--thousands" in only(read(tmp_path, text, stock=EASTERN).problems).message


@pytest.mark.parametrize(
    ("header", "cell", "flags"),
    [
        *((header, "36.5", {}) for header in ("% CV", "CV (%)", "cv_percent")),
        ("cv", "36,5 %", {}),
        ("% CV", "36.5%", {}),
        ("cv", "36.5", {"cv_unit": "percent"}),
        ("% CV", "0.365", {"cv_unit": "fraction"}),
    ],
)
def test_a_percentage_cv_becomes_a_fraction(tmp_path, header, cell, flags):
    assert values_of(survey(tmp_path, f"N;{header}", f"900;{cell}", **flags), "cv") == [0.365]


def test_a_cv_that_looks_like_a_percentage_is_refused_unless_it_is_credible(tmp_path):
    assert "--cv-unit percent" in only(survey(tmp_path, "N;cv", "900;36.5").problems).message
    assert values_of(survey(tmp_path, "N;cv", "900;36.5", cv_unit="fraction"), "cv") == [36.5]
    parsed = survey(tmp_path, "N;cv", "900;2.5")
    assert values_of(parsed, "cv") == [2.5]
    assert "--cv-unit percent" in only(parsed.warnings).message


def test_fractions_under_a_percent_header_are_refused(tmp_path):
    assert "--cv-unit" in only(survey(tmp_path, "N;% CV", "900;0.365").problems).message


@pytest.mark.parametrize(
    ("header", "flags", "km"),
    [
        ("distance_km", {}, 250),
        ("Distance (m)", {}, 0.25),
        ("Distancia (millas náuticas)", {}, 463),
        ("distance", {"distance_unit": "NMI"}, 463),
    ],
)
def test_a_distance_is_converted_from_its_stated_unit(tmp_path, header, flags, km):
    assert values_of(survey(tmp_path, header, "250", **flags), "distance") == [pytest.approx(km, rel=1e-15)]


@pytest.mark.parametrize(
    ("header", "flags"), [("distance", {}), ("distance (miles)", {}), ("distance_km", {"distance_unit": "m"})]
)
def test_a_unit_is_never_assumed(tmp_path, header, flags):
    assert "--distance-unit" in only(survey(tmp_path, header, "250", **flags).problems).message


@pytest.mark.parametrize(
    ("header", "km2"), [("Área (km²)", 100), ("Area (sq nmi)", 100 * 1.852**2), ("area_ha", 1)]
)
def test_an_area_is_converted_from_its_stated_unit(tmp_path, header, km2):
    assert values_of(survey(tmp_path, f"stratum;{header}", "North;100"), "area") == [pytest.approx(km2)]


def test_a_unit_of_the_wrong_sort_is_refused(tmp_path):
    assert "cannot be in percent" in only(kills(tmp_path, "5", header="Mortality (%)").problems).message


@pytest.mark.parametrize(
    ("cell", "years"),
    [
        *(
            (cell, (1986, 1990))
            for cell in ("1986-90", "1986–1990", "1986 - 1990", "1986 to 1990", "1986 a 1990")
        ),
        *((cell, (1981, 1981)) for cell in ("19 81", "1981.0", "1,981", "1981*", "1.981E+03")),
        ("1998-03", (1998, 2003)),
        ("1999/00", (1999, 2000)),
    ],
)
def test_years_and_spans_are_read_as_people_write_them(tmp_path, cell, years):
    parsed = read(tmp_path, f"year;N;cv\n{cell};900;0.2", stock=EASTERN)
    assert values_of(parsed, "year_start", "year_end") == [years]


@pytest.mark.parametrize(
    "cell", ["1990-86", "1990-1986", "86", "2003.5", "1,145", "9999", "2003-05-01", "NA"]
)
def test_an_impossible_year_is_refused(tmp_path, cell):
    assert only(read(tmp_path, f"year;N;cv\n{cell};900;0.2", stock=EASTERN).problems).column == "year"


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ({"kind": "kils"}, "--kind.*Did you mean 'kills'"),
        ({"decimal": "dot"}, "--decimal"),
        ({"encoding": "rot13"}, "--encoding"),
        ({"year": "last"}, "--year"),
        ({"stock": "whitebely"}, "--stock.*whitebelly-spinner"),
        ({"cv_unit": "km"}, "--cv-unit"),
        ({"area_unit": "km"}, "--area-unit"),
        ({"effort_unit": "miles"}, "--effort-unit"),
        ({"columns": {"x": "kil"}}, "--column.*Did you mean 'kill'"),
        ({"section": "preface"}, "--section"),
        ({"lang": "fr"}, "--lang"),
    ],
)
def test_a_bad_flag_is_named(tmp_path, flags, named):
    with pytest.raises(AssessError, match=named):
        read(tmp_path, "", **flags)
