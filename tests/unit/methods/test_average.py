import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.methods.average import summarise
from assess.science.averaging import t_80
from assess.science.reference_points import lognormal_nmin
from tests.helpers.data import bundled, codes, kills, run_method, stock_data, survey

# AIDCP 2005, Tables 3.1 and 7.1: Nmin1, SML, se2 and Nmin2.
PRINTED = {
    "northeastern-spotted": (627_306, 627, 29_675, 642_431),
    "western-southern-spotted": (685_213, 685, 51_996, 731_936),
    "eastern-spinner": (516_968, 516, 31_984, 511_875),
    "whitebelly-spinner": (468_666, 468, 141_166, 438_758),
    "northern-common": (377_910, 377, 84_005, 374_931),
    "central-common": (518_914, 518, 14_656, 562_887),
    "southern-common": (1_293_885, 1293, 338_228, 1_230_899),
}
PAIR = stock_data(survey(2000, 100_000, 0.1), survey(2003, 150_000, 0.2))


@pytest.mark.parametrize("stock", PRINTED)
def test_the_meetings_table_is_reproduced_within_one_animal(stock):
    nmin, sml, se2, nmin2 = PRINTED[stock]
    result = run_method("average", bundled(stock), 2005)
    assert (result.status, result.values["sml"]) == ("ok", sml)
    assert result.values["nmin"] == pytest.approx(nmin, abs=1)
    n = result.values["n"]
    assert lognormal_nmin(n, se2 / n, t_80(3)) == pytest.approx(nmin2, abs=1.5)


def test_the_whitebelly_summary_gives_the_printed_figures():
    assert summarise(run_method("average", bundled("whitebelly-spinner"), 2005)) == [
        "Nmin 468,666 and SML 468.",
        "N 559,492 (SE 119,074), from the 1998-2003 estimate.",
    ]


def test_two_surveys_give_the_values_worked_by_hand():
    result = run_method("average", PAIR, 2005)
    assert [row.value for row in result.part("surveys", "surveys_weight")] == pytest.approx([0.8, 0.2])
    values = result.values
    assert (values["n"], values["se1"], values["se2"]) == pytest.approx((110_000, 10_000, 20_000))
    assert (values["se"], values["nmin"]) == (values["se1"], values["nmin1"])
    assert values["nmin1"] == pytest.approx(110_000 / math.exp(0.8416212 * math.sqrt(math.log(1 + 1 / 121))))
    assert values["nmin2"] == pytest.approx(110_000 / math.exp(1.3763819 * math.sqrt(math.log(1 + 4 / 121))))


def test_se2_can_be_chosen_but_needs_two_surveys():
    values = run_method("average", PAIR, 2005, variance="se2").values
    assert (values["se"], values["nmin"]) == (values["se2"], values["nmin2"])
    assert codes(run_method("average", bundled("whitebelly-spinner"), 2005, variance="se2")) == {
        "too_few_surveys"
    }


def test_se2_is_flagged_when_the_surveys_agree_too_well():
    data = stock_data(survey(2000, 1000, 0.3), survey(2001, 1001, 0.3))
    assert codes(run_method("average", data, 2005, variance="se2")) == {"se2_overstates"}


def test_inverse_variance_weights_are_an_option():
    values = run_method("average", PAIR, 2005, weights="inverse-variance").values
    assert (values["n"], values["se"]) == pytest.approx((105_000, (1e-8 + 1e-8 / 9) ** -0.5))


def test_the_surveys_used_ended_within_eight_years_of_the_latest():
    data = stock_data(*(survey(year, 1000, 0.2) for year in (1990, (1991, 1995), 2003)))
    assert run_method("average", data, 2005).values["first_survey_year"] == 1991
    assert run_method("average", data, 2005, window=7).values["survey_count"] == 1
    assert run_method("average", data, 2005, window=13).values["survey_count"] == 3


def test_an_earlier_year_sees_no_later_survey_and_has_the_earlier_limit():
    values = run_method("average", bundled("eastern-spinner"), 1995).values
    assert (values["n"], values["sml"]) == (632_700, math.floor(0.002 * values["nmin"]))


@pytest.mark.parametrize(("year", "expected"), [(2011, set()), (2012, {"survey_outdated"})])
def test_a_survey_more_than_eight_years_old_is_flagged(year, expected):
    assert codes(run_method("average", PAIR, year)) == expected


def test_a_collapse_is_flagged_and_not_averaged_away():
    data = stock_data(survey(1998, 100_000, 0.1), survey(2003, 2000, 0.1))
    assert codes(run_method("average", data, 2005)) == {"surveys_disagree"}


def test_kills_that_the_stock_cannot_have_borne_are_flagged():
    data = stock_data(survey(2000, 1000, 0.1), *kills(2000, [200] * 5))
    assert codes(run_method("average", data, 2005)) == {"kills_since_survey"}


def test_a_stock_with_no_survey_is_skipped():
    assert run_method("average", stock_data(*kills(2000, [1])), 2005).status == "skipped"


@given(st.lists(st.tuples(st.floats(10, 1e6), st.floats(0.02, 1.5)), min_size=1, max_size=8))
def test_the_average_lies_among_the_surveys_and_scales_with_them(estimates):
    def values(scale):
        rows = (survey(2000 + at, scale * n, cv) for at, (n, cv) in enumerate(estimates))
        return run_method("average", stock_data(*rows), 2008).values

    small, sizes = values(1), [n for n, _ in estimates]
    assert min(sizes) * (1 - 1e-12) <= small["n"] <= max(sizes) * (1 + 1e-12)
    assert small["nmin"] < small["n"]
    assert values(1000)["nmin"] == pytest.approx(1000 * small["nmin"])
