from dataclasses import replace

import numpy as np
import pytest

from assess.errors import ParameterError
from assess.methods.reproduction import METHOD
from assess.records.inputs import GrowthPoint
from assess.records.stock_data import StockData
from tests.helpers.data import ROOT, bundled, codes, read_csv, run_method, stock_data
from tests.helpers.reproduction import STATES, message, part_values, sample, specimens

STOCKS = ("northeastern-spotted", "western-southern-spotted", "eastern-spinner", "whitebelly-spinner")
CURVE = [GrowthPoint(stock="test", age=0, length=80), GrowthPoint(stock="test", age=4, length=160)]


def run(*rows, **parameters):
    return run_method("reproduction", stock_data(*rows), 2005, **parameters)


def measured():
    """260 possible calves whose ages step by 0.02 years, so that the 50th is one year old."""
    rows = specimens()
    young = [row for row in rows if row.sex == "male" or row.state == "immature"]
    grown = [row for row in rows if row not in young]
    return grown + [replace(row, length=80 + 0.4 * (at + 1)) for at, row in enumerate(young)]


def test_all_655_printed_cells_come_from_the_bundled_samples():
    stored = {
        (row.dimensions["population"], row.quantity, row.dimensions["b1"], row.dimensions["b2"]): row.value
        for stock in STOCKS
        for row in run_method("reproduction", bundled(stock), 2005).part("bias")
    }
    cells = read_csv(ROOT / "tests/data/bias.csv")
    assert len(cells) == 655
    for cell in cells:
        value = stored[cell["population"], f"bias_{cell['quantity']}", float(cell["b1"]), float(cell["b2"])]
        assert value == pytest.approx(float(cell["printed"]), abs=0.001), cell


def test_the_whitebelly_shows_both_populations_with_no_limits():
    result = run_method("reproduction", bundled("whitebelly-spinner"), 2005)
    assert result.status == "ok"
    assert all(row.lower is None for row in result.results)
    assert {"no_sample_size", "derived"} <= codes(result)
    assert [line.split() for line in METHOD.summarise(result)[1:]] == [
        ["northern-whitebelly-spinner", "0.527", "0.261", "0.509", "0.353", "0.095"],
        ["southern-whitebelly-spinner", "0.639", "0.316", "0.522", "0.295", "0.098"],
    ]


def test_a_b1_of_0_95_reconciles_the_eastern_spinners_two_rates():
    result = run_method("reproduction", bundled("eastern-spinner"), 2005, reconcile_with=0.447)
    found = part_values(result, "reconcile", source="parameter")
    assert found["b1"] == pytest.approx(0.9515, abs=5e-4)
    assert found["b2"] is None


def test_a_published_method_2_rate_is_a_target_and_not_a_result():
    result = run_method("reproduction", bundled("eastern-spinner"), 2005)
    assert part_values(result, "reconcile", source="published")["target"] == 0.446
    assert not result.part("method_2")


def test_a_b2_of_0_3_raises_the_eastern_spinners_proportion_mature_to_a_half():
    result = run_method(
        "reproduction", bundled("eastern-spinner"), 2005, reconcile="proportion_mature", reconcile_with=0.5
    )
    assert part_values(result, "reconcile")["b2"] == pytest.approx(0.28522 / 0.2212 - 1, abs=1e-5)


def test_counts_have_limits_that_narrow_with_the_sample():
    small, large = (run(sample(times=times)).headline("proportion_mature") for times in (1, 100))
    assert small.dimensions == {"population": "test"}
    assert small.value == large.value == pytest.approx(100 / 180)
    assert small.upper - small.lower == pytest.approx(10 * (large.upper - large.lower), rel=0.03)


def test_specimens_give_the_same_rates_as_their_counts():
    assert run(*specimens(), gestation_months=12).part("summary") == run(sample()).part("summary")


def test_animals_that_are_alike_within_sets_widen_the_limits():
    alone = specimens()
    together = [replace(row, set_id=str(at // 10)) for at, row in enumerate(alone)]
    narrow, wide = (run(*rows).headline("proportion_mature") for rows in (alone, together))
    assert wide.upper - wide.lower == pytest.approx(10**0.5 * (narrow.upper - narrow.lower), rel=0.1)


def test_only_sets_that_killed_more_than_the_number_are_kept():
    rows = [*specimens(set_kill=41), *specimens({"immature": 50}, 2001, set_kill=40), sample(2002)]
    result = run(*rows, *specimens({"males": 3}, 2003), set_kill_above=40)
    assert part_values(result, "sample")["size"] == 360
    assert "360 of 413" in message(result, "small_sets").text.en
    assert "counts of 2002" in message(result, "no_set_kill").text.en
    assert run(sample(), set_kill_above=40).status == "skipped"


@pytest.mark.parametrize(
    ("rows", "size", "left_out"),
    [
        ([sample(2000), sample(2001)], 720, None),
        ([sample(2000), *specimens(year=2001)], 720, None),
        ([sample((2000, 2002), 3), sample(2001), sample(2003)], 1440, "the counts of 2001"),
        ([sample((2000, 2002)), sample(2000), sample(2002)], 720, "the counts of 2000-2002"),
        ([sample(2000), *specimens()], 360, "the counts of 2000"),
        ([sample(2000), *specimens({"males": 4})], 360, "the specimens of 2000"),
        ([sample(2000), sample(2001, 0.001, basis="proportions")], 360, "the proportions of 2001"),
        (
            [sample(year, 0.001, basis="proportions") for year in (2000, 2001)],
            None,
            "the proportions of 2000",
        ),
    ],
)
def test_years_pool_without_counting_any_twice(rows, size, left_out):
    result = run(*rows)
    assert part_values(result, "sample")["size"] == size
    said = [each.text.en for each in result.messages if "left out" in each.text.en]
    assert [text.split("left out ")[1].split(",")[0] for text in said] == ([left_out] if left_out else [])


def test_the_years_can_be_narrowed():
    result = run(sample(1999), sample(2000), sample((2001, 2003)), first_year=2000, last_year=2002)
    assert part_values(result, "sample")["size"] == 360
    assert "1999 and 2001-2003" in message(result, "outside_years").text.en


@pytest.mark.parametrize(
    "rows", [[sample(gestation_months=None)], [sample(), sample(2001, gestation_months=11)]]
)
def test_without_one_gestation_only_the_rates_that_need_it_are_missing(rows):
    result = run(*rows)
    assert [name for name, value in result.values.items() if value is None] == [
        "pregnancy_rate",
        "gross_annual_reproduction",
    ]
    assert "reproduction.gestation_months" in METHOD.summarise(result)[-1]
    assert run(*rows, gestation_months=6).values["pregnancy_rate"] == pytest.approx(0.8)


def test_new_counts_for_a_bundled_stock_take_its_gestation_and_say_so():
    own = sample(stock="whitebelly-spinner", gestation_months=None)
    result = run_method("reproduction", StockData.from_rows([*bundled(own.stock).rows(), own]), 2005)
    assert result.values["whitebelly-spinner"]["pregnancy_rate"] == pytest.approx(0.4 * 12 / 10.6)
    assert message(result, "gestation_borrowed").kind == "assumption"


def test_an_impossible_correction_is_reported_and_has_no_rates():
    result = run(sample(immature=10))
    cell = part_values(result, "bias", b1=0.8, b2=0)
    assert cell.pop("possible") is False
    assert set(cell.values()) == {None}
    assert part_values(result, "bias", b1=0.6, b2=0)["possible"] is True
    assert "12 of 36" in message(result, "impossible_correction").text.en


@pytest.mark.parametrize("state", [*STATES, "unclassified"])
def test_a_sample_of_one_animal_is_flagged_and_does_not_fail(state):
    result = run(*specimens({state: 1}, length=100.0), *CURVE, gestation_months=12, reconcile_with=0.4)
    assert "small_sample" in codes(result)
    assert len(METHOD.summarise(result)) == 2


def test_method_2_reads_the_age_at_weaning_from_the_lengths():
    result = run(*measured(), *CURVE, gestation_months=12)
    assert part_values(result, "method_2") == pytest.approx(
        {
            "weaning_length": 100,
            "lactation_months": 12,
            "resting_months": 6,
            "pregnancy_rate": 1 / 2.5,
            "gross_annual_reproduction": 100 / 360 / 2.5,
        }
    )
    by_b2 = [row.value for row in result.part("method_2_bias", "method_2_bias_pregnancy_rate", b1=0)]
    assert (np.diff(by_b2) < 0).all()


def test_the_reconciling_b2_brings_method_2_down_to_method_1():
    rows = [*measured(), CURVE[0], replace(CURVE[1], age=3)]
    b2 = part_values(run(*rows, gestation_months=12), "reconcile", source="method-2")["b2"]
    table = run(*rows, gestation_months=12, b1=0, b2=(b2 - 0.001, b2))
    before, after = (row.value for row in table.part("method_2_bias", "method_2_bias_pregnancy_rate"))
    assert before > 0.4 >= after


def test_unmeasured_animals_do_not_raise_the_age_at_weaning():
    rows = [replace(row, length=None) if at % 2 == 0 else row for at, row in enumerate(measured())]
    result = run(*rows, *CURVE, gestation_months=12)
    assert part_values(result, "method_2")["lactation_months"] == pytest.approx(12)
    assert "lengths_missing" in codes(result)


@pytest.mark.parametrize(
    ("curve", "needed"),
    [
        ([], "a growth curve of length"),
        ([CURVE[0], replace(CURVE[1], length=90)], "includes the length at weaning, 100 cm"),
        ([*CURVE, GrowthPoint(stock="test", age=5, length=150)], "never falls"),
    ],
)
def test_method_2_says_what_it_lacks(curve, needed):
    result = run(*measured(), *curve, gestation_months=12)
    assert not result.part("method_2")
    assert needed in message(result, "method_2_unavailable").text.en


@pytest.mark.parametrize(
    "parameters", [{"first_year": 2001, "last_year": 2000}, {"reconcile": "proportion_mature"}, {"b1": -0.5}]
)
def test_impossible_parameters_are_refused(parameters):
    with pytest.raises(ParameterError):
        run(sample(), **parameters)
