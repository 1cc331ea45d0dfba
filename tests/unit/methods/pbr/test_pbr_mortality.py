import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.methods.engine.plan import make_plan, run_plan
from assess.records.inputs import Kill, Limit
from tests.helpers.data import codes, kills, stock_data, survey
from tests.helpers.nmfs import cases, flags, pbr

SURVEY = survey(2004, 1000, 0.2)  # PBR 8.46


def mean(*rows, **parameters):
    return pbr(SURVEY, *rows, **parameters).values["mean_kill"]


def mean_row(first, last, kill, **fields):
    return Kill(stock="test", first_year=first, year=last, kill=kill, **fields)


@pytest.mark.parametrize("source", ["gillnet", ""])
@pytest.mark.parametrize("late", [2002, 2004])
@pytest.mark.parametrize(("seen", "added"), [(0, 0), (1, 0.2)])
def test_3_3_a_stranding_does_not_move_another_sources_years(source, late, seen, added):
    rows = *kills(1995, [30, 30, 4, 4, 4], source=source, cv=0.2), *kills(late, [seen], source="stranding")
    assert mean(*rows) == pytest.approx(14.4 + added)


@given(st.lists(st.integers(0, 50), min_size=5, max_size=8), st.integers(0, 4))
def test_3_3_a_source_that_lags_another_keeps_its_own_five_years(amounts, lag):
    rows = *kills(2005 - lag - len(amounts), amounts, source="trawl"), *kills(2004, [0], source="gillnet")
    assert mean(*rows) == pytest.approx(sum(amounts[-5:]) / 5)


def test_3_3_a_source_may_be_averaged_over_more_years_or_fewer():
    rows = *kills(1997, [50] * 6 + [2, 4], source="gillnet"), *kills(1997, [9] + [1] * 7, source="trawl")
    assert mean(*rows, source_years="Gillnet=2; trawl=8") == 5
    assert "unknown_source" in codes(pbr(SURVEY, *rows, source_years="seine=2"))


def test_3_3_a_source_that_ends_is_flagged_where_it_would_decide_the_status():
    result = pbr(SURVEY, *kills(1993, [30] * 5, source="gillnet"), *kills(2004, [0], source="trawl"))
    assert (result.values["mean_kill"], flags(result)) == (0, {"ended_source_decides"})


@pytest.mark.parametrize(
    "fields", [{"source": "vessel strike"}, {"source": "Shooting"}, {"source": "x", "data_type": "stranding"}]
)
def test_3_3_sparse_cases_are_averaged_over_five_years(fields):
    assert mean(*kills(2001, [2], **fields), *kills(2003, [1], **fields)) == pytest.approx(0.6)


def test_3_3_the_reading_of_missing_years_is_flagged_where_it_decides_and_can_be_set():
    strike, net = kills(2003, [20], source="ship strike"), kills(2003, [20], source="gillnet")
    assert (mean(*strike), mean(*net)) == (4, 20)
    assert flags(pbr(SURVEY, *strike)) == flags(pbr(SURVEY, *net)) == {"missing_years_decide"}
    assert (mean(*strike, missing_years="unmonitored"), mean(*net, missing_years="zero")) == (20, 4)
    assert not flags(pbr(SURVEY, *net, missing_years="zero"))


@pytest.mark.parametrize(
    ("sources", "expected"),
    [
        ([[(10, 4), (3, 2), (19, 8)], [(2, 2), (13, 14), (6, 4)], [(6, 8), (33, 23), (5, 4)]], (32.33, 7.67)),
        ([[(10, 4), (0, 0), (19, 8)], [(2, 2), (13, 14), (6, 4)], [(0, 0), (0, 0), (5, 4)]], (18.33, 9.22)),
    ],
)
def test_appendix_a_tables_2_and_3_are_reproduced(sources, expected):
    rows = [
        Kill(stock="test", year=2002 + at, kill=kill, se=variance**0.5, source=f"fishery {name}")
        for name, years in enumerate(sources)
        for at, (kill, variance) in enumerate(years)
    ]
    values = pbr(*rows).values
    assert (values["mean_kill"], (values["mean_kill"] * values["mean_kill_cv"]) ** 2) == pytest.approx(
        expected, abs=0.005
    )


@pytest.mark.parametrize("exact", [0, None])
def test_appendix_a_years_known_exactly_count_in_the_variance(exact):
    values = pbr(SURVEY, *kills(2000, [7.5] * 4, cv=exact), *kills(2004, [7.5], cv=0.9)).values
    assert (values["mean_kill_cv"], values["fr"]) == (pytest.approx(0.18), 0.5)


@pytest.mark.parametrize(
    ("fields", "parameters"),
    [({}, {"kills_without_cv": "estimates"}), ({"data_type": "estimate"}, {}), ({"coverage": 0.3}, {})],
)
def test_appendix_a_method_2_gives_the_variance_of_estimates_that_have_none(fields, parameters):
    values = pbr(SURVEY, *kills(2000, [0, 0, 36, 0, 1], **fields), **parameters).values
    assert (round(values["mean_kill_cv"], 2), values["fr"], values["strategic"]) == (0.97, 0.4, True)


def test_appendix_a_method_2_is_pointed_out_where_it_would_change_the_status():
    rows = SURVEY, *kills(2000, [0, 0, 36, 0, 1])
    assert (flags(pbr(*rows)), flags(pbr(*rows, kills_without_cv="counts"))) == ({"variance_decides"}, set())


def test_3_3_a_mean_of_several_years_is_used_as_it_stands_until_later_years_come():
    values = pbr(SURVEY, mean_row(1999, 2003, 145, cv=0.18)).values
    assert (values["mean_kill"], values["mean_kill_cv"], values["first_kill_year"]) == (
        145,
        pytest.approx(0.18),
        1999,
    )
    assert pbr(SURVEY, mean_row(1995, 2004, 9, cv=0.2)).values["mean_kill_cv"] == pytest.approx(0.2)
    assert mean(mean_row(1999, 2003, 145), *kills(2004, [45])) == 125
    assert mean(mean_row(1999, 2003, 145), mean_row(2000, 2004, 100)) == 100
    assert mean(mean_row(1999, 2003, 145), *kills(2000, [10] * 5, source="gillnet")) == 10


def test_other_methods_see_a_mean_in_each_of_its_years():
    def exceedance(*rows):
        data = stock_data(SURVEY, *rows, Limit(stock="test", year=2000, sml=4))
        return run_plan(data, 2005, make_plan(data, ["average", "risk"]))["risk"].results

    assert exceedance(mean_row(2000, 2004, 5.0)) == exceedance(*kills(2000, [5.0] * 5)) != ()


def test_3_3_floors_ranges_and_ceilings_keep_their_bounds():
    def values(**bounds):
        return pbr(SURVEY, *kills(2000, [6] * 5, **bounds)).values

    assert [values(lower=6)[name] for name in ("mean_kill_lower", "mean_kill_upper", "status_case")] == [
        6,
        None,
        "II",
    ]
    assert [values(upper=6)[name] for name in ("mean_kill_lower", "mean_kill_upper", "status_case")] == [
        0,
        6,
        "I",
    ]
    assert flags(pbr(SURVEY, *kills(2000, [6] * 5, lower=2, upper=10))) == {"range_decides"}


def test_3_3_mixed_stocks_are_split_where_there_is_a_share_and_otherwise_charged_in_full():
    rows = kills(2000, [10] * 5, shared_with="Coastal", cv=0.2)
    in_full, split = pbr(SURVEY, *rows), pbr(SURVEY, *(replace(row, share=0.3) for row in rows))
    assert (in_full.values["mean_kill"], in_full.values["mortality_complete"]) == (10, False)
    assert (split.values["mean_kill"], split.values["mean_kill_cv"]) == pytest.approx((3, 0.2 / 5**0.5))
    assert "mixed_stocks" in codes(in_full) & codes(split)


def test_3_3_1_undetected_deaths_are_added_and_one_multipliers_error_does_not_average_out():
    values = pbr(SURVEY, *kills(2000, [2] * 5, multiplier=3, multiplier_sd=0.6)).values
    assert (values["mean_kill"], values["undetected_kill"], values["mean_kill_cv"]) == pytest.approx(
        (6, 4, 0.2)
    )
    rows = *cases(2000, 2004, (2001, {"source": "rope"})), *kills(2000, [1] * 5, source="trawl", cv=0.1)
    values = pbr(SURVEY, *rows, carcass_recovery=0.25).values
    assert (values["mean_kill"], values["mortality_complete"]) == (pytest.approx(1.8), True)


def test_3_3_1_the_larger_of_two_estimates_of_one_source_counts_and_both_are_kept():
    observed, stranded = (
        kills(2000, [6] * 5, source="gillnet"),
        kills(2000, [2] * 5, source="gillnet strandings"),
    )
    result = pbr(SURVEY, *observed, *stranded, same_sources="gillnet strandings=gillnet")
    assert (result.values["mean_kill"], mean(*observed, *stranded)) == (6, 8)
    assert [row.plain for row in result.part("sources", "sources_counted")] == [True, False]
    assert mean(*observed, *cases(2000, 2004, (2001, {"source": "GILLNET"}))) == 6


@pytest.mark.parametrize(
    ("fields", "parameters", "commercial"),
    [
        ({"source": "gillnet fishery, tribal"}, {}, False),
        ({"source": "Canadian gillnet"}, {}, False),
        ({"source": "recreational hook and line"}, {}, False),
        ({"source": "research trawl"}, {}, False),
        ({"source": "vessel strike"}, {}, False),
        ({"source": "set net", "category": "Subsistence"}, {}, False),
        ({"source": "weir, upriver"}, {"non_fishery_sources": "x, weir, upriver, y"}, False),
        ({"source": "Gulf of Mexico shrimp trawl"}, {}, True),
        ({"source": "shooting", "category": "commercial fishery"}, {}, True),
    ],
)
def test_3_3_2_us_commercial_fisheries_are_kept_apart(fields, parameters, commercial):
    values = pbr(SURVEY, *kills(2000, [3] * 5, **fields), **parameters).values
    assert (values["mean_kill"], values["fishery_kill"]) == (3, 3 * commercial)


def test_3_3_2_a_year_with_no_source_does_not_make_named_sources_fisheries():
    named = *kills(2001, [1] * 4, source="gillnet"), *kills(2001, [20] * 4, source="vessel strike")
    values = pbr(SURVEY, *kills(2000, [21]), *named).values
    assert (values["mean_kill"], values["fishery_kill"]) == (21, 5)


def test_3_3_2_cases_add_their_prorated_values_and_non_serious_injuries_are_reported_apart():
    freed = {
        "source": "pot",
        "value": 0,
        "against_pbr": False,
        "initial_injury": "serious",
        "final_injury": "non-serious",
    }
    listed = (
        (2001, {"source": "pot", "value": 0.75}),
        (2001, freed),
        (2003, {"source": "ship", "category": "vessel-strike"}),
    )
    result = pbr(SURVEY, *cases(1998, 2004, (1998, {}), *listed))
    assert (result.values["mean_kill"], result.values["fishery_kill"]) == pytest.approx((0.35, 0.15))
    assert [(row.year, row.value) for row in result.part("injuries", "injuries_averted")] == [(2001, 1)]
    assert mean(*cases(2000, 2004)) == 0


@pytest.mark.parametrize("data_type", ["logbook", "self-report"])
def test_3_3_2_a_logbook_can_show_that_the_goal_is_missed_but_not_that_it_is_met(data_type):
    def goal(kill, **parameters):
        rows = kills(2000, [kill] * 5, source="gillnet", data_type=data_type)
        return pbr(SURVEY, *rows, **parameters).values["fishery_insignificant"]

    assert (goal(2), goal(0.2), goal(0.2, mortality="complete")) == (False, None, True)


@pytest.mark.parametrize(
    ("nmin", "years", "least"), [(100, 5, 0.2), (300, 5, 0.075), (900, 5, 0.02), (200, 1, 0.4), (50, 1, 0.8)]
)
def test_3_3_and_table_6_too_little_coverage_is_a_small_sample(nmin, years, least):
    def small(coverage):
        rows = kills(2005 - years, [0.1] * years, source="gillnet", coverage=coverage, cv=0.1)
        return "small_sample" in codes(pbr(*rows, nmin=nmin))

    assert (small(least), small(least * 0.99)) == (False, True)


def test_3_3_seeing_no_bycatch_comes_with_its_chance_and_an_upper_limit():
    result = pbr(*kills(2000, [0] * 5, source="gillnet", coverage=0.1), nmin=200)
    (fields,) = (message.fields for message in result.messages if message.code == "none_observed")
    assert (fields["chance"], fields["most"]) == pytest.approx((math.exp(-1), 6.0))  # 2.996 / 0.5, rounded
