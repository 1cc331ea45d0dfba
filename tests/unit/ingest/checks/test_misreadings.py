"""Tables whose plain reading stores a wrong number. A refusal's first flags must give the right one."""

import random
import shlex

import pytest

from tests.helpers.files import EASTERN, read, rows_of, values_of


def by_year(parsed):
    sums = {}
    for row in rows_of(parsed):
        sums[row.year] = sums.get(row.year, 0) + (row.kill if hasattr(row, "kill") else row.estimate)
    return list(sums.values())


def loaded(folder, text, **flags):
    return read(folder, text.replace("|", "\n"), stock=EASTERN, **flags)


def first_flags(parsed):
    words = shlex.split(parsed.problems[0].message.splitlines()[1].partition(":  ")[2])
    pairs = list(zip(words[::2], words[1::2], strict=True))
    return {
        "total": tuple(value for name, value in pairs if name == "--total"),
        "columns": dict(value.rsplit("=", 1) for name, value in pairs if name == "--column"),
    }


@pytest.mark.parametrize(
    ("text", "flags", "totals"),
    [
        ("Year,Month,Kill|2001,Jan,31|2001,Feb,42|2001,Total,73", {"repeats": "sum"}, [73]),
        (
            "Year,Month,Kill|2001,Jan,31|2001,Feb,42|2001,Annual,73|2002,Jan,55|2002,Feb,61|2002,Annual,116",
            {"repeats": "sum"},
            [73, 116],
        ),
        (
            "Mortality|Fishery,2001,2002,2003|Norway,12,15,19|Iceland,31,37,22|Atlantic,43,52,41|"
            "Japan,101,93,88|Korea,23,29,35|Pacific,124,122,123|World,167,174,164",
            {},
            [167, 174, 164],
        ),
        ("Year,Fishery,Kill|2001,Gillnet,1234|2001,Trawl,3171|2001,Overall,4400", {}, [4405]),
        ("Year,Fishery,Kill|2001,Dolphin sets,12|2001,Area 1,31|2001,Hooks,5|2001,Boats,2", {}, [50]),
        ("Year,Fishery,Kill|2001,Gillnet,123|2001,Trawl,317|2001,All other fisheries,445", {}, [885]),
        ("Year,Source,Kill|2001,Gillnet,20|2001,Trawl,10|2001,Longline,10", {}, [40]),
        ("Year,Fishery,Kill,Gear lost|2001,Gillnet,12,1", {}, [12]),
        ("Year,Bycatch,Gillnet,Trawl|2001,43,12,31|2002,36,14,22", {}, [43, 36]),
        ("Total population including pups|Year,Abundance,CV|2001,12400,0.21", {}, [12_400]),
        ("Año,Abundancia (cientos de miles),CV|2001,5.5,0.2", {}, [550_000]),
        ("Year,Abundance (100 thousands),CV|2001,55,0.2", {}, [5_500_000]),
        ("Año,Abundancia (mil),CV|2001,55,0.2", {}, [55_000]),
        ("Year,Abundance/1000,CV|2001,55,0.2", {}, [55_000]),
        ("Units: 1000 animals|Year,Catch|2001,55", {}, [55_000]),
        ("Quota: 1000 animals|Year,Catch|2001,55", {}, [55]),
        ("Year,Catch,,Values in thousands|2001,55,,", {}, [55_000]),
        ('"Gillnet" "Trawl"|"2001" 12 31|"2002" 14 22', {"kind": "kills"}, [43, 36]),
        ("Fishery,X2001,X2002|Gillnet,12,14|Trawl,31,22", {"kind": "kills"}, [43, 36]),
    ],
)
def test_it_is_read_rightly(tmp_path, text, flags, totals):
    assert by_year(loaded(tmp_path, text, **flags)) == totals


@pytest.mark.parametrize(
    ("text", "totals"),
    [
        *(
            (f"Year,Fishery,Kill|2001,Gillnet,12|2001,Trawl,31|2001,{name},21", [43])
            for name in ("Number of sets", "PBR", "Observer coverage (%)", "Promedio", "of which calves")
        ),
        (
            "Mortality|Fishery,2001,2002|Males,12,20|Females,31,17|Gillnet,25,9|Trawl,18,28",
            [43, 37],
        ),
        (
            "Mortality|Fishery,2001,2002,2003|Gillnet,120,131,140|Trawl,31,31,37|Fleet,151,162,187",
            [151, 162, 177],
        ),
        ("Year,Mortality,Serious injury|2001,12,4|2002,9,1", [16, 10]),
        ("Year,Harvest,Bycatch,Ship strikes|2001,100,12,3|2002,120,15,2", [115, 137]),
        ("Year,Source,Kill|2001,A,120|2001,B,120|2002,A,143|2002,B,143", [120, 143]),
        ("Year,Catch,Struck and lost|2001,12,4|2002,9,1", [16, 10]),
        (
            "Mortality|Fishery,2001,2002,2003|Norway,137,121,98|Japan,52,44,41|Iceland,71,63,77|"
            "Korea,19,12,15|Atlantic,208,184,175",
            [279, 240, 231],
        ),
    ],
)
def test_it_stops_with_the_flags_that_read_it(tmp_path, text, totals):
    assert by_year(loaded(tmp_path, text, **first_flags(loaded(tmp_path, text)))) == totals


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Year,Catch,Notes|2001,55,in thousands", "says 'in thousands'"),
        ("Year,Catch,|2001,55,Values in thousands", "gives a unit"),
        ("Year,Abundance,CV²|2001,1000,0.04", "may be a square"),
        ("Year,Abundance|2001,1000 ± 400|Values are estimate ± 2 SE", "speaks of '2 SE'"),
        ("Year,Abundance,g(0),CV|2001,1000,0.5,0.08|2005,1200,0.4,0.07", "may belong to 'g(0)'"),
        ("Year,Estimate,CV,Observer coverage|2001,40,0.3,0.05", "speaks of mortality"),
        ("Estimated entanglements|Year,Estimate,CV|2001,40,0.3", "speaks of mortality"),
        ("Estimated number of schools|Year,N,CV|2001,400,0.3", "not estimates of the whole stock"),
        ("Year,Age (months),Count|2001,6,20|2001,12,30", "must be in years"),
        ("Year,Source,Kill|2001,Struck,50|2001,Landed,41", "two figures for the same animals"),
        ("Year,Common name,Kill|2001,Minke whale,12|2002,Harbour seal,31", "several kinds of animal"),
        ("Year,Region,Abundance,CV|2001,North,1000,0.2|2002,South,4000,0.2", "several areas"),
        ("Year,Fishery,Kill,Status|2001,Gillnet,12,Dead|2001,Trawl,31,Released alive", "not deaths"),
        ("Year,Estimate,Abundance,CV|2001,4100,5120,0.2", "More than one column could be the estimate"),
        ("Year,Abundance,LCL,UCL,Level|2001,1000,720,1390,0.05", "must be 50% or more"),
        ("Year,Abundance,Lower 95% CI,Upper 95% CI,Level|2001,1000,720,1390,0.6", "agree with the headers"),
        ("Year,Leg,Perp distance (km),Distance (km)|2001,1,2.1,4.2", "it is 'Perp distance (km)'"),
        ("Year,Leg,Distance (km),Angle|2001,1,2.1,30", "the distance from the observer"),
        ("Year,Estimate,cv|2001,0.043,0.2", "less than one animal"),
    ],
)
def test_it_stops(tmp_path, text, words):
    assert words in loaded(tmp_path, text).problems[0].message


def test_an_error_after_another_column_is_named(tmp_path):
    parsed = loaded(tmp_path, "Year,Abundance,Group size,CV|2001,1000,12,0.08|2005,1200,9,0.07")
    assert any("follows 'Group size'" in warning.message for warning in parsed.warnings)


def test_one_heading_over_two_limits_gives_the_cv(tmp_path):
    merged = loaded(tmp_path, "Year,Abundance,90% CI,|2001,1000,720,1390")
    named = loaded(tmp_path, "Year,Abundance,LCL,UCL|2001,1000,720,1390", confidence=90)
    assert values_of(merged, "cv") == values_of(named, "cv")


@pytest.mark.parametrize("ninety", ["90", "90%", "0.9"])
def test_a_column_of_levels_gives_each_rows_own(tmp_path, ninety):
    own = loaded(tmp_path, f"Year,Abundance,LCL,UCL,Level|2001,1000,720,1390,{ninety}|2002,1000,720,1390,")
    assert values_of(own, "cv") == pytest.approx([0.2020, 0.1690], abs=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "Year,Leg,Distance (km),ICES rectangle|2001,1,2.1,30",
        "Year,Leg,Perp distance (km),Angle|2001,1,2.1,30",
        "Year,Leg,Distance (km),Radial,Angle|2001,1,2.1,4.2,30",
    ],
)
def test_a_distance_that_is_plainly_from_the_trackline_is_read_beside_an_angle(tmp_path, text):
    assert values_of(loaded(tmp_path, text), "distance") == [2.1]


@pytest.mark.parametrize("name", ["kills_in_thousands.csv", "kills-x1000.csv", "Mortalidad (en miles).csv"])
def test_a_scale_in_the_files_name_is_asked_about(tmp_path, name):
    assert "--thousands" in loaded(tmp_path, "Year,Kill|2001,14.3", name=name).problems[0].message
    assert by_year(loaded(tmp_path, "Year,Kill|2001,14.3", name=name, thousands=True)) == [14_300]
    assert by_year(loaded(tmp_path, "Year,Kill (thousands)|2001,14.3", name=name)) == [14_300]


@pytest.mark.parametrize("name", ["kills_100.csv", "kills-000.csv", "kills_2000s.csv", "kills 1000.csv"])
def test_a_number_in_the_files_name_is_no_scale(tmp_path, name):
    assert by_year(loaded(tmp_path, "Year,Kill|2001,14", name=name)) == [14]


def test_unrelated_sources_are_seldom_taken_for_subtotals(tmp_path):
    rng, stopped = random.Random(1), 0
    for _ in range(150):
        sizes = [rng.choice([2, 10, 60, 400]) for _ in range(rng.randint(4, 12))]
        years = range(2001, 2001 + rng.randint(1, 6))
        rows = (
            f"{year},Fleet {chr(65 + at)},{rng.randint(0, size)}"
            for year in years
            for at, size in enumerate(sizes)
        )
        problems = loaded(tmp_path, "|".join(["Year,Fishery,Kill", *rows])).problems
        stopped += any("equals the sum of 'Fleet" in problem.message for problem in problems)
    assert stopped <= 1
