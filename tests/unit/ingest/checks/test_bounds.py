"""Kills given as floors, ranges and ceilings, and distances given as bins."""

import pytest

from tests.helpers.data import shared_file
from tests.helpers.files import EASTERN, only, read, values_of

GIVEN = {"stock": EASTERN, "year": "2003"}


@pytest.mark.parametrize(
    ("text", "stored"),
    [
        ("kill\n≥321", (321, 321, None)),
        ("kill\n>= 321", (321, 321, None)),
        ("kill\n321+", (321, 321, None)),
        ("kill\n12.2–21.5", (16.85, 12.2, 21.5)),
        ("kill\n12 to 20", (16, 12, 20)),
        ("kill\n<0.1", (0.1, None, 0.1)),
        ("kill (thousands)\n1.5-2.5", (2000, 1500, 2500)),
        ("kill,lower,upper\n,120,400", (260, 120, 400)),
        ("kill,lower,upper\n5,5,", (5, 5, None)),
        ("kill,lower,upper,cv\n5,2,9,0.4", (5, None, None)),
        ("kill\n1e-2", (0.01, None, None)),
    ],
)
def test_a_kill_may_be_a_floor_a_range_or_a_ceiling(tmp_path, text, stored):
    assert values_of(read(tmp_path, text, **GIVEN), "kill", "lower", "upper") == [stored]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("kill\n20-12", "above the upper"),
        ("kill\n-12", "at least 0"),
        ("kill,lower\n4,5", "outside"),
        ("kill,lower\n≥4,5", "Keep one"),
        ("kill,multiplier_sd\n4,0.1", "needs the multiplier"),
        ("distance_begin_km,distance_end_km\n2,1", "nearer first"),
        ("distance_begin_km,distance_end_km\n2,", "both its ends"),
        ("distance_km,distance_begin_km,distance_end_km\n3,1,2", "outside its bin"),
    ],
)
def test_bounds_that_cannot_hold_are_refused(tmp_path, text, cause):
    assert cause in only(read(tmp_path, text, **GIVEN).problems).message


def test_a_binned_sighting_stands_at_the_middle_of_its_bin(tmp_path):
    text = "Region.Label,Area,Sample.Label,Effort,distbegin,distend\nBay,500,1,10,0,250\nBay,500,2,12,NA,NA"
    parsed = read(tmp_path, text, **GIVEN, distance_unit="m", effort_unit="km", area_unit="km2")
    names = ("distance", "distance_begin", "distance_end")
    assert values_of(parsed, *names, kind="sightings") == [(0.125, 0, 0.25)]
    assert values_of(parsed, "leg", kind="effort") == ["1", "2"]


def test_the_humpback_reference_case_loads_as_it_is(tmp_path):
    text = shared_file("data/humpback_1830/kills.csv").read_text().replace("humpback", EASTERN)
    rows = values_of(read(tmp_path, text), "year", "kill", "lower", "upper", "multiplier", "multiplier_sd")
    assert (len(rows), rows[0]) == (213, (1830, 260, 120, 400, 1.71, 0.073))
