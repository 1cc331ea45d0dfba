"""Tables as people keep them: each is read rightly, or stops with flags that then read it rightly."""

import re
import shlex

import pytest

from tests.helpers.data import read_csv, shared_file
from tests.helpers.files import EASTERN, only, read, read_path, values_of

UNITS = {"year": "2000", "distance_unit": "km", "effort_unit": "km", "area_unit": "km2"}


def load(folder, text, flags="", **options):
    """` / ` parts the lines. `flags` are as typed."""
    words, options = shlex.split(flags), {"stock": EASTERN, "columns": {}, **options}
    for name, value in zip(words[::2], words[1::2], strict=True):
        if name == "--column":
            options["columns"] |= dict([value.rsplit("=", 1)])
        else:
            options[name[2:].replace("-", "_")] = value
    return read(folder, text.replace(" / ", "\n"), **options)


def amounts(parsed):
    """Each year's total."""
    totals = {}
    field = "kill" if parsed.batches and parsed.batches[0].kind == "kills" else "estimate"
    for year, amount in values_of(parsed, "year", field):
        totals[year] = totals.get(year, 0) + amount
    return list(totals.values())


def offered(parsed):
    return re.findall(r":  (--.*)", "\n".join(problem.message for problem in parsed.problems))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Seal abundance (in millions) / Year,Abundance,CV / 2001,5.5,0.2", [5_500_000]),
        ("Abundance (x 10^6) / Year,N,CV / 2001,5.5,0.2", [5_500_000]),
        ("Año,Abundancia (millones),CV / 2001,5.5,0.2", [5_500_000]),
        ("Year,N (×10³),CV / 2001,5.5,0.2", [5500]),
        ("Year,Catch (100s) / 2001,5.5", [550]),
        ("Tens of thousands of walruses / Year,Catch / 2001,5.5", [55_000]),
        ("Kills in 1000 sets / Year,Kill / 2001,45", [45]),
        ("Catches (2000), to the nearest hundred / Year,Catch / 2000,500", [500]),
        ("Year,Mortality / 2001,27a / 2002,22 (a) / 2003 [2],19[1]", [27, 22, 19]),
        ("Año,Flota,Mortalidad / 2001,Norte,12 / 2001,Sur,3 / 2001,Ambas,15", [15]),
        ("Year,Gear,Kill / 2001,Z,15 / 2001,A,12 / 2001,B,3 / 2002,Z,29 / 2002,A,22 / 2002,B,7", [15, 29]),
        (
            "Year,Gear,Kill / 2001,A,12.3 / 2001,B,3.2 / 2001,Z,15.6 / 2002,A,2.5 / 2002,B,7 / 2002,Z,9.5",
            [15.5, 9.5],
        ),
        ("Year,Gear,Kill / 2001,A,1 / 2001,B,1 / 2001,C,2", [4]),
        ("Year,Gear,Kill / 2001,A,2 / 2001,B,3 / 2001,C,5 / 2002,A,4 / 2002,B,1 / 2002,C,9", [10, 14]),
        ("Year,Series,N,CV / 2001,North,1200,0.2 / 2001,South,310,0.2 / 2001,All,1510,0.1", [1510]),
        ("Year,Date,Mortality / 2001,2001-03-02,1 / 2001,2001-06-11,1 / 2002,2002-04-04,1", [2, 1]),
        ("year,kill,source / 2021,1,strike / 2021,1,strike / 2021,1,strike", [3]),
        ("Year,Gear,Kill / 2001,A,12 / ,B,3 / ,Total,15 / 2002,A,22 / ,B,7 / Total,,44", [15, 29]),
        ("Mortality by fishery / Year,Gillnet,Trawl,Total / 2001,12,3,15", [15]),
        ("Catches / Date,Gillnet,Trawl / 15/07/1976,1046,1040 / 15/07/1977,2832,2359", [2086, 5191]),
        ("Catches / Year,Norway,Iceland / 2001,12,3", [15]),
        ("Catches / Year,Ana,Sol,Insgesamt / 2001,12,31,43 / 2002,11,17,28", [43, 28]),
        ("Year,Catch,, / ,Males,Females,Total / 2001,12,15,27", [27]),
        (",Mortality, / Year,Gillnet,Trawl / 2001,12,3", [15]),
        ("Catches / Country,2001,2002 / Norway,12,13 / Iceland,3,4 / Begge,15,17", [15, 17]),
        ("Year,Catch low,Catch high / 2001,10,20", [15]),
        ('"","year","estimate","cv" / "1",2001,1e+05,0.2 / "2",2002,NA,NA / "3",NA,9,0.2', [100_000]),
        ('"year"\t"kill" / "1"\t2001\t120 / "2"\t2002\t140', [120, 140]),
        ('"year" "kill" "source" / "1" 2001 120 "gill net" / "2" 2002 140 "trawl"', [120, 140]),
        ('"kill" "se" / "2001" 120 12 / "2002" 140 15', [120, 140]),
        ("year   kill /  2001   120 /  2002    14", [120, 14]),
        ('Date,Catch / 15/07/2001,3 / 3 Aug 2002,4 / "July 4, 2003",5 / 2004-01-31,6', [3, 4, 5, 6]),
    ],
)
def test_a_table_with_one_reading_needs_no_flag(tmp_path, text, expected):
    assert amounts(load(tmp_path, text)) == expected


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("Year,Fishery,Estimate,CV / 2001,A,40,0.6", "--kind kills", [40]),
        ("Year,Observed takes,Estimate,CV / 2001,2,40,0.6", "--kind kills", [40]),
        ("Year,What,N,CV / 2001,bycatch,40,0.6", "--kind kills", [40]),
        ("Year,n,Abund,CV / 2001,45,12000,0.2", "--column Abund=estimate", [12000]),
        ("Year,n,Seals,CV / 2001,45,12000,0.2", "--column Seals=estimate", [12000]),
        ("Year,n,N,CV / 2001,45,12000,0.2", "--column 3=estimate", [12000]),
        (
            "Year,Observed,,Estimated, / ,Sets,Mortality,Total,CV / 2001,200,2,80,0.4",
            "--column Total=kill",
            [80],
        ),
        ("Year,Kills,Expanded kills,CV / 2001,2,40,0.5", "--column 'Expanded kills=kill'", [40]),
        ("Year,Count / 2001,1200", "--kind kills --column Count=kill", [1200]),
        ("Year,Males,Females,Total / 2001,12,15,27", "--kind kills", [27]),
        ("Year,0,1,2,3+ / 2001,5,4,3,2", "--kind kills", [14]),
        ("Catches / Year,Ana,Sol / 2001,12,31", "--column Ana=kill --column Sol=kill", [43]),
        ("Year,Core catch,Fringe catch / 2001,10,12", "--column 'Core catch=kill'", [10]),
        ("Catches / Year,Males,Females,Pups,Adults / 2001,10,5,12,3", "--column Pups=kill", [12]),
        ("Year,Gear,Kill / 2001,A,12 / 2001,B,3 / 2001,C,15", "--total C", [15]),
        ("Year,Gear,Kill / 2001,A,100 / 2001,B,200 / 2001,C,300", "--total none", [600]),
        ("Year,Gear,Kill / 2001,A,12 / ,B,3 / 2002,A,22 / ,B,7 / ,Gesamt,44", "--total Gesamt", [15, 29]),
        ("Year,Month,Catch / 2001,1,3 / 2001,2,3", "--repeats sum", [6]),
        ("Year,Sex,Catch / 2001,M,12 / 2001,F,15", "--column Sex=source", [27]),
        ("Year,Catch,Source / 2001,120,Smith 2003 / 2001,125,Jones 2005", "--column Source=source", [245]),
        ("Year,Source,Kill / 2001,Observed,2 / 2001,Estimated,40", "--column Source=source", [42]),
        ("Season,Catch / 1998/99,389 / 1999/00,439", "--season last", [389, 439]),
        ("Period,N,CV / 2001-07,120,0.2 / 2005-08,130,0.2", "--dashed-years month", [120, 130]),
        ("Year,Estimate,CV / 2001,12000,23", "--cv-unit percent", [12000]),
        ("Year,Abundance / 2001,1000 (150)", "--error se", [1000]),
        ("Year,Density,CV,Abundance / 2001,1.2,0.3,240 / 2002,1.2,0.3,540", "--column CV=cv", [240, 540]),
        ("Year,Catch,Lower,Upper / 2001,12,5,30", "--column Lower=lcl --column Upper=ucl", [12]),
        ("Millions of belugas / Year,Catch / 2001,5.5", "--scale 1000000", [5_500_000]),
        ("Catch in tonnes / Year,Catch / 2001,5.5", "--scale 1", [5.5]),
        ("Year,Catch,Unit / 2001,5.5,thousands", "--column Unit=ignore", [5.5]),
        ("Kill per 1000 sets / Year,Kill / 2000,5.5", "--kind kills", [5.5]),
        ("Year,n,Pregnant,SE / 2001,45,12,4", "--kind surveys", [45]),
        ("Pup production / Year,N,CV / 2001,450,0.2", "--index N", [450]),
        ("Year,Sex,State,N / 2001,F,pregnant,5", "--kind kills --column N=kill", [5]),
    ],
)
def test_a_table_with_two_readings_stops_with_flags_that_settle_it(tmp_path, text, flags, expected):
    assert flags in offered(load(tmp_path, text))
    assert amounts(load(tmp_path, text, flags)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "Year,N,CV,Nmin,Effort / 2001,40,0.2,35,9000",
        "Year,Estimate,CV,Region,Source / 2001,40,0.2,Coastal,Hunt 2003",
        "Year,Mortality,Sets,CV,Observed,Cumulative total / 2001,40,500,0.5,2,90",
        "Year,Males,Females,Total mortality / 2001,25,15,40",
        "Year,Abundance,CV,LCL,UCL / 2001,40,0.2,x,y",
        "Year,Catch / 2001,40 / 2001,40",
        "Year,N,SE,Count / 2001,40,8,11",
    ],
)
def test_an_innocent_column_or_repeat_raises_no_doubt(tmp_path, text):
    assert amounts(load(tmp_path, text)) == [40]


@pytest.mark.parametrize(
    ("text", "cv", "basis"),
    [
        ("N,LCL,UCL / 12000,8000,18000", 0.2091, "from lognormal 95% limits 8000 to 18000"),
        ("N,2.5%,97.5% / 12000,8000,18000", 0.2091, "lognormal 95%"),
        ("N,X2.5.,X97.5. / 12000,8000,18000", 0.2091, "lognormal 95%"),
        ("N (thousands),Lower95,Upper95 / 12,8,18", 0.2091, "8000 to 18000"),
        ('N,95% CI / 12000,"(8000, 18000)"', 0.2091, "lognormal 95%"),
        ("N (90% CI) / 12000 (8000–18000)", 0.2503, "lognormal 90%"),
        ("N,5%,95% / 12000,8000,18000", 0.2503, "lognormal 90%"),
        ("N,Lower 95% CI,Upper 95% CI / 1000,804,1196", 0.1, "from normal 95%"),
        ("N ± 95% CI / 1000 ± 196", 0.1, "from normal 95%"),
        ("N / 45 ± 5", 5 / 45, "taken for an SE"),
        ('N / "12,345 (0.23)"', 0.23, "taken for a CV"),
        ('Abundance (CV) / "12,345 (0.23)"', 0.23, None),
        ("N / 1000 (CV = 15%)", 0.15, None),
        ("Population,PopSE / 1000,150", 0.15, None),
        ("Year,Density,SE,Abundance / 2001,1.2,0.3,240 / 2001,1.2,0.3,240", 0.25, "SE of Density"),
    ],
)
def test_uncertainty_is_taken_in_any_form_and_its_derivation_is_recorded(tmp_path, text, cv, basis):
    ((error, recorded),) = values_of(load(tmp_path, text, year="2001"), "relative_error", "cv_basis")
    assert error == pytest.approx(cv, abs=1e-4)
    assert recorded is None if basis is None else basis in recorded


def test_a_cv_by_flag_serves_only_the_counts_that_have_none(tmp_path):
    parsed = load(tmp_path, "Year,Count,CV / 2001,900,0.3 / 2002,950,NA", "--cv 0.1")
    assert values_of(parsed, "cv", "cv_basis") == [(0.3, None), (0.1, "assumed")]


def test_each_source_keeps_the_cv_that_follows_it(tmp_path):
    parsed = load(tmp_path, "Year,Gillnet,,Trawl, / ,Kill,CV,Kill,CV / 2001,12,0.3,3,0.5")
    assert values_of(parsed, "source", "kill", "cv") == [("Gillnet", 12, 0.3), ("Trawl", 3, 0.5)]


@pytest.mark.parametrize("text", ["Year,0,1,2+ / 2001,5,4,3", "Age,2001,2002 / 0,5, / 1,4, / 2+,3,"])
def test_ages_may_run_either_way(tmp_path, text):
    parsed = load(tmp_path, text, "--kind composition")
    assert values_of(parsed, "age", "count") == [("0", 5), ("1", 4), ("2+", 3)]


@pytest.mark.parametrize("flags", ["--column 1=year --column 2=kill", "--column A=year --column B=kill"])
@pytest.mark.parametrize(
    "text", ["2001,1200 / 2002,14", "2001 1200 / 2002 14", "a1,b1 / 2001,1200 / 2002,14"]
)
def test_columns_may_be_named_by_their_place(tmp_path, text, flags):
    assert amounts(load(tmp_path, text, flags)) == [1200, 14]


@pytest.mark.parametrize(
    ("text", "unsaid"),
    [
        ("Year,Count / 2001,1200", "composition"),
        ("Catches / Jahr,A,B / 1976,1946,1940 / 1977,2832,2359", "wide"),
        ("Year,Males,Females,Total / 2001,12,15,27", "reproduction"),
        ("Year,Abundance,Sx / 2001,1200,M", "Did you mean"),
        ("Year,Abundance,Sex / 2001,1200,M", "=se"),
    ],
)
def test_no_poor_guess_is_offered(tmp_path, text, unsaid):
    parsed = load(tmp_path, text)
    said = " ".join(problem.message for problem in (*parsed.problems, *parsed.warnings))
    assert (bool(parsed.problems), unsaid in said, parsed.batches) == (True, False, ())


def test_the_conventions_of_the_program_distance_are_followed(tmp_path):
    text = (
        "Region.Label,Area,Sample.Label,Effort,distance,size / A,0,1,10,-25,3 / A,0,1,10,40,1 / A,0,2,12,NA,0"
    )
    parsed = load(tmp_path, text, **UNITS | {"distance_unit": "cm"})
    assert [batch.kind for batch in parsed.batches] == ["effort", "sightings"]
    assert values_of(parsed, "leg", kind="effort") == ["1", "2"]
    assert values_of(parsed, "distance", kind="sightings") == [0.00025, 0.0004]


def test_a_code_for_no_distance_is_not_taken_for_a_side(tmp_path):
    assert "may stand for" in only(load(tmp_path, "distance / 2 / -999", **UNITS).problems).message


@pytest.mark.parametrize("cell", ["x", "x{}"])
def test_one_fault_on_a_thousand_rows_is_one_message(tmp_path, cell):
    rows = " / ".join(f"{1100 + n},{cell.format(n)}" for n in range(1000))
    problem = only(load(tmp_path, f"year,kill / {rows}").problems)
    assert (problem.row, "994 others" in problem.message) == (2, True)


def test_a_total_is_found_in_a_large_table(tmp_path):
    parts = [(1000 + n // 9, n % 9, n + 1) for n in range(9000)]
    rows = [
        f"{year},s{source},{kill}"
        for year, source, kill in parts
        for source in (source, source + 10, source + 20)
    ]
    rows += [f"{1000 + n},Z,{3 * (81 * n + 45)}" for n in range(1000)]
    assert sum(amounts(load(tmp_path, " / ".join(["year,source,kill", *rows])))) == 3 * sum(range(9001))


@pytest.mark.parametrize(
    ("name", "flags", "column"),
    [
        ("grey_seals_hunted", {}, "Total"),
        ("grey_seal_counts", {"cv": 0.1}, "n"),
        ("right_whale_cooke_2001", {}, "Population"),
        ("gray_whale_calves", {"index": "calves", "columns": {"Mean": "estimate"}}, "Mean"),
    ],
)
def test_other_peoples_series_load_as_they_are(name, flags, column):
    path = shared_file(f"data/series/{name}.csv")
    expected = [float(row[column]) for row in read_csv(path) if row[column] != "NA"]
    assert amounts(read_path(path, stock=EASTERN, **flags)) == expected
