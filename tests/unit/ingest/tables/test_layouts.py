"""Headers, titles, notes, totals, short names and wide tables."""

import pytest

from tests.helpers.files import EASTERN, WHITEBELLY, only, read, rows_of, values_of

ROWS = "eastern-spinner,2003,287\nwhitebelly,2003,169\n"
KILLS = [(EASTERN, 2003, 287), (WHITEBELLY, 2003, 169)]
WIDE = [(EASTERN, 1999, 1469), (EASTERN, 2000, 1905), (WHITEBELLY, 1999, 372), (WHITEBELLY, 2000, 186)]


def kills_in(parsed):
    return sorted(values_of(parsed, "stock", "year", "kill"))


@pytest.mark.parametrize(
    "header",
    [
        "STOCK,YEAR,KILL",
        "Especie,Año,Mortalidad",
        "Stock name,Year / Año,Estimated mortality¹",
        "StockName,yr,Kill (animals)",
        "stock,year,kill\nStock,Año,Mortalidad",
        "Stock,Incidental catch,\n,Year,Kill",
        "stock,year,kill\n,-,(animals)",
        "Dolphin kills\nSource: IATTC, 2004, 2005\n\nstock,year,kill\n,,",
    ],
)
def test_headers_are_read_as_people_write_them(tmp_path, header):
    parsed = read(tmp_path, f"{header}\n{ROWS}")
    assert kills_in(parsed) == KILLS
    assert not parsed.warnings


def test_blank_rows_blank_columns_and_a_repeated_header_are_passed_over(tmp_path):
    text = ",Kills,,,\n,stock,,year,kill\n,eastern-spinner,,2003,287\n,,,,\n"
    text += ",stock,,year,kill\n,whitebelly,,2003,169"
    parsed = read(tmp_path, text)
    assert (kills_in(parsed), parsed.warnings) == (KILLS, ())


@pytest.mark.parametrize(
    "line",
    [
        *("Total,,456", "TOTALES,2003,456", "Promedio,,228", "whitebelly,Total,169", "All stocks,2003,456"),
        *(
            "* Preliminary",
            "Source: IATTC, 2005",
            "Observers saw every set, except in May",
            "# whitebelly,2004,9",
        ),
    ],
)
def test_notes_and_totals_are_left_out_with_a_warning(tmp_path, line):
    parsed = read(tmp_path, f"stock,year,kill\n{ROWS}{line}\n")
    assert (kills_in(parsed), only(parsed.warnings).row) == (KILLS, 4)


@pytest.mark.parametrize("line", ["whitebelly,,", ",,456", "whitebelly;2004;5", "Totoaba,2003,5", ",2004,5"])
def test_a_row_that_could_be_data_is_a_problem(tmp_path, line):
    assert {problem.row for problem in read(tmp_path, f"stock,year,kill\n{ROWS}{line}\n").problems} == {4}


def test_data_above_the_header_is_a_problem(tmp_path):
    assert only(read(tmp_path, f"whitebelly,2002,5\nstock,year,kill\n{ROWS}").problems).row == 1


@pytest.mark.parametrize(
    "text",
    [
        "distance_m,size\n1500,1900\n20,3",
        "sex,state\nM,\nF,resting",
        "state,sex\nresting,F\npregnant and lactating,F",
        "year,sex,state\n,male,immature\n2003,male,",
    ],
)
def test_data_that_resembles_a_header_or_a_note_is_kept(tmp_path, text):
    assert len(rows_of(read(tmp_path, text, stock=EASTERN, year="2003"))) == 2


def test_a_total_of_sources_is_left_out_only_beside_its_parts(tmp_path):
    text = "year,source,kill\n2002,Total,9\n2003,net,4\n2003,line,3\n2003,Total,7\n"
    parsed = read(tmp_path, text, stock=EASTERN)
    assert (values_of(parsed, "kill"), only(parsed.warnings).row) == ([9, 4, 3], 5)


def test_a_total_may_be_labelled_in_any_first_column(tmp_path):
    parsed = read(tmp_path, "fleet,year,kill\nnet,2003,4\nTotal,,4\n", stock=EASTERN)
    assert (values_of(parsed, "source"), only(parsed.warnings).row) == (["net"], 3)


def test_an_unknown_column_is_reported_with_the_nearest_name(tmp_path):
    warning = only(read(tmp_path, "stock,year,kill,sorce\nwhitebelly,2003,5,net\n").warnings)
    assert (warning.column, "Did you mean 'source'?" in warning.message) == ("sorce", True)


def test_values_with_no_header_are_reported(tmp_path):
    assert only(read(tmp_path, "stock,year,kill,\nwhitebelly,2003,5,0.2\n").warnings).column == "D"


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("stock,year,kil,cv", "needs the column 'kill'. Did you mean 'kil'?"),
        ("stock,year,estimate", "needs the column 'cv' or 'se'"),
        ("stock,kill", "--year"),
        ("year,kill", "--stock"),
        ("stock,year,kill,sml", "--kind"),
        ("stock,year,N,cv,kill", "--kind"),
        ("stock,year,kill,kill", "both give kill"),
        ("stock,year,amount", "--column"),
        ("stock,name,year,amount", "--column"),
        ("Dolphin mortality\nstock,year,estimate,cv", "--kind kills"),
    ],
)
def test_a_header_that_does_not_settle_the_table_gets_advice(tmp_path, header, advice):
    row = ",".join(
        {"stock": "whitebelly", "year": "2003"}.get(n, "1") for n in header.split("\n")[-1].split(",")
    )
    parsed = read(tmp_path, f"{header}\n{row}\n")
    assert (advice in only(parsed.problems).message, parsed.batches) == (True, ())


def test_the_kind_flag_makes_an_estimate_a_kill(tmp_path):
    assert kills_in(read(tmp_path, f"stock,year,estimate\n{ROWS}", kind="kills")) == KILLS


def test_a_column_flag_that_matches_nothing_is_reported(tmp_path):
    parsed = read(tmp_path, f"stock,year,kill\n{ROWS}", columns={"kil": "ignore"})
    assert "--column names 'kil'" in only(parsed.warnings).message


def test_flags_fill_blanks_but_never_overrule_the_table(tmp_path):
    text = "stock,year,kill,reference\n,2003,1,\nwhitebelly,2004,2,Own\n"
    parsed = read(tmp_path, text, stock="whitebelly", reference="Given")
    assert values_of(parsed, "stock", "reference") == [(WHITEBELLY, "Given"), (WHITEBELLY, "Own")]
    assert "--stock" in only(read(tmp_path, text, stock=EASTERN).problems).message
    assert "--year" in only(read(tmp_path, text, stock=WHITEBELLY, year="2003").problems).message


def test_an_unknown_stock_gets_the_nearest_name(tmp_path):
    problem = only(read(tmp_path, "stock,year,kill\neastern-spiner,2003,5\n").problems)
    assert "Did you mean 'eastern-spinner'?" in problem.message


@pytest.mark.parametrize(
    "text",
    [
        "stock,year,kill\nSpotted dolphin\nNortheastern,2003,1\nCommon dolphin\nSouthern—Sureño,2003,2",
        "Especie,stock,año,kill\nDelfín manchado,Nororiental,2003,1\nDelfín común,Sureño,2003,2",
    ],
)
def test_a_species_completes_a_short_name(tmp_path, text):
    assert values_of(read(tmp_path, text), "stock") == ["northeastern-spotted", "southern-common"]


@pytest.mark.parametrize(
    "text",
    [
        "stock,year,kill\nSpotted dolphin\nSouthern,2003,1",
        "stock,year,kill\nSpinner dolphin\nCentral,2003,1",
        "stock,year,kill\nSouthern,2003,1",
        "Dolphins killed in the eastern Pacific\nstock,year,kill\nSpinner,2003,1",
        "Spotted dolphins\nstock,year,kill\nNorthern,2003,1\nCentral,2003,1",
    ],
)
def test_a_short_name_that_nothing_completes_is_not_guessed(tmp_path, text):
    parsed = read(tmp_path, text)
    assert not parsed.batches
    assert all("Unknown stock" in problem.message for problem in parsed.problems)


@pytest.mark.parametrize("corner", ["stock", "", "Year", "Stock / Year", "Mortalidad"])
def test_years_may_run_across(tmp_path, corner):
    text = f"{corner},1999,2000,Total\n"
    text += "eastern-spinner,1469,1905,3374\nwhitebelly,372,186,558\nTotal,1841,2091,\n"
    assert kills_in(read(tmp_path, text, kind="kills")) == WIDE


@pytest.mark.parametrize(
    "header",
    [
        *(
            f"{corner},Eastern spinner dolphin,whitebelly,Total"
            for corner in ("Año", "", "stock", "Mortality")
        ),
        "Year,Mortality,,\n,eastern-spinner,whitebelly,Total",
        ",Spinner dolphin,,\nYear,Eastern,Whitebelly,Total",
    ],
)
def test_stocks_may_run_across(tmp_path, header):
    assert (
        kills_in(read(tmp_path, f"{header}\n1999,1469,372,1841\n2000,1905,186,2091\n", "kills.csv")) == WIDE
    )


def test_a_wide_table_must_say_what_it_holds(tmp_path):
    text = "stock,X1999,X2000\nwhitebelly,372,\n"
    assert "--kind kills" in only(read(tmp_path, text).problems).message
    assert values_of(read(tmp_path, f"Mortality limits\n{text}"), "year", "sml") == [(1999, 372)]
    assert values_of(read(tmp_path, f"Mortalidad (miles de delfines)\n{text}"), "kill") == [372000]
    assert "Surveys need" in only(read(tmp_path, f"Abundance\n{text}", "kills.csv").problems).message


def test_years_under_another_heading_never_become_kills(tmp_path):
    text = "stock,SML,,Mortality,\n,2005,2006,2003,2004\nwhitebelly,468,470,169,214\n"
    assert values_of(read(tmp_path, text, kind="kills"), "year", "kill") == [(2003, 169), (2004, 214)]
    assert values_of(read(tmp_path, text, kind="limits"), "year", "sml") == [(2005, 468), (2006, 470)]
    unnamed = text.replace("SML", "Sets").replace("Mortality", "Observed")
    assert "Keep only one" in only(read(tmp_path, unnamed, kind="kills").problems).message


def test_a_wide_tables_problems_name_their_own_cells(tmp_path):
    text = "year,whitebelly,eastern-spiner\n1999,x,5\n2000,6,7\n"
    places = [(problem.row, problem.column) for problem in read(tmp_path, text, kind="kills").problems]
    assert sorted(places) == [(2, "eastern-spiner"), (2, "whitebelly"), (3, "eastern-spiner")]
