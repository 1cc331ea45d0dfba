from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.methods.common.kills import (
    annual_kills,
    history_is_complete,
    kill_history,
    mean_multiplier,
    require_complete_history,
)
from assess.methods.common.surveys import absolute_surveys, independent_surveys
from assess.methods.engine.method import Findings, SkipError
from assess.records.regions import Case
from tests.helpers.data import codes, kills, stock_data, survey


def kept(*years, **fields):
    surveys = [survey(year, 1000, 0.2, **fields) for year in years]
    return [each.years for each in independent_surveys(surveys, Findings())]


def test_a_pooled_survey_stands_at_its_middle_year_rounded_down():
    assert (survey((1986, 1990), 1, 0.1).year, survey((1998, 2003), 1, 0.1).year) == (1988, 2000)


def test_annual_estimates_replace_a_pooled_one_when_they_include_both_its_ends():
    assert kept((1998, 2003), 1998, 2000, 2003) == ["1998", "2000", "2003"]


def test_annual_estimates_otherwise_give_way_and_the_run_says_so():
    assert kept((1998, 2003), 1997, 2003, 2006) == ["1997", "1998-2003", "2006"]
    findings = Findings()
    independent_surveys([survey((1998, 2003), 1000, 0.2), survey(2003, 900, 0.3)], findings)
    assert "Surveys of 2003 are left out" in findings.messages[0].text.en


def test_of_two_pooled_estimates_that_overlap_the_later_and_then_the_longer_is_kept():
    assert kept((1986, 1999), (1998, 2003)) == ["1998-2003"]
    assert kept((1998, 2003), (2000, 2003)) == ["1998-2003"]


def test_an_index_does_not_displace_another_series():
    index = survey(2000, 5, 0.2, series="vessels", kind="index")
    assert len(independent_surveys([survey((1998, 2003), 1000, 0.2), index], Findings())) == 2


@given(st.sets(st.tuples(st.integers(1990, 2005), st.integers(0, 5)), min_size=1, max_size=10))
def test_no_year_is_ever_counted_twice_whatever_the_order(spans):
    surveys = [survey((first, first + length), 1000, 0.2) for first, length in sorted(spans)]
    chosen = independent_surveys(surveys, Findings())
    years = [year for each in chosen for year in range(each.year_start, each.year_end + 1)]
    assert years
    assert years == sorted(set(years))
    assert independent_surveys(surveys[::-1], Findings()) == chosen


def test_an_index_alone_is_not_an_estimate_of_abundance():
    with pytest.raises(SkipError, match="absolute abundance"):
        absolute_surveys(stock_data(survey(2000, 5, 0.2, series="vessels", kind="index")), Findings())


def test_kills_from_several_sources_add():
    assert annual_kills([*kills(2001, [5], source="b"), *kills(2000, [1, 2], source="a")]) == {
        2000: 1,
        2001: 7,
    }


@pytest.mark.parametrize(
    ("start", "rows", "need"),
    [
        (None, kills(1959, [1]), "exploitation_start"),
        (1959, [], "none are on record"),
        (1959, kills(1999, [1]), "kills of 1959-1998"),
    ],
)
def test_an_incomplete_history_names_what_it_lacks(start, rows, need):
    with pytest.raises(SkipError, match=need):
        require_complete_history(stock_data(*rows, exploitation_start=start))


@pytest.mark.parametrize("first", [1950, 1959])
def test_a_history_that_begins_by_the_start_of_exploitation_is_complete_even_with_a_zero(first):
    assert history_is_complete(stock_data(*kills(first, [0]), exploitation_start=1959))


GAPPED = stock_data(*kills(2000, [10, 0]), *kills(2004, [30]), exploitation_start=2000)


def test_a_missing_year_is_not_zero():
    with pytest.raises(SkipError, match="kills of 2002-2003"):
        kill_history(GAPPED, 2000, 2005, "skip", Findings())


@pytest.mark.parametrize(("missing", "filled"), [("interpolate", [10, 20]), ("zero", [0, 0])])
def test_a_filled_year_is_recorded_as_an_assumption(missing, filled):
    findings = Findings()
    assert kill_history(GAPPED, 2000, 2005, missing, findings).totals.tolist() == [10, 0, *filled, 30]
    assert [(each.kind, each.code) for each in findings.messages] == [("assumption", f"kills_{missing}")]


def test_interpolation_does_not_run_past_the_record():
    with pytest.raises(SkipError, match="2005-2006, which cannot be interpolated"):
        kill_history(GAPPED, 2000, 2007, "interpolate", Findings())


def test_the_years_before_exploitation_had_no_kill_but_only_if_its_start_is_known():
    findings = Findings()
    assert kill_history(GAPPED, 1998, 2002, "skip", findings).totals.tolist() == [0, 0, 10, 0]
    assert (findings.messages, findings.used) == ([], list(GAPPED.kills[:2]))
    unknown = replace(GAPPED, stock=replace(GAPPED.stock, exploitation_start=None))
    with pytest.raises(SkipError, match="1998-1999"):
        kill_history(unknown, 1998, 2002, "skip", Findings())


def test_a_gap_in_one_source_is_named():
    gillnet = [*kills(2000, [1], source="gillnet"), *kills(2002, [1], source="gillnet")]
    findings = Findings()
    kill_history(stock_data(*kills(2000, [5, 5, 5], source="seine"), *gillnet), 2000, 2003, "skip", findings)
    assert codes(findings) == {"source_gap"}
    assert "'gillnet' has no record for 2001" in findings.messages[0].text.en


@pytest.mark.parametrize(("last", "expected"), [(1, {"source_gap"}), (0, set())])
def test_a_source_that_stops_short_is_named_unless_it_ended_at_zero(last, expected):
    data, findings = (
        stock_data(*kills(2000, [5] * 4, source="seine"), *kills(2000, [9, last], source="net")),
        Findings(),
    )
    kill_history(data, 2000, 2004, "skip", findings)
    assert codes(findings) == expected


def test_a_zero_that_nobody_watched_is_missing():
    data = stock_data(*kills(2000, [150, 0], coverage=0.1), *kills(2002, [0], coverage=0.0))
    assert annual_kills(data.kills) == {2000: 150, 2001: 0}
    with pytest.raises(SkipError, match="kills of 2002"):
        kill_history(data, 2000, 2003, "skip", Findings())


def mean(first, last, kill):
    return replace(*kills(last, [kill]), first_year=first)


def test_a_mean_fills_only_the_years_with_no_row_and_keeps_its_total():
    given = [*kills(2010, [25, 25, 400]), mean(2010, 2014, 100)]
    assert list(annual_kills(given).values()) == [25, 25, 400, 25, 25]


def test_rolling_means_of_a_steady_fall_give_each_year_its_own_kill():
    truth = {year: 1000 - 50 * (year - 2000) for year in range(2000, 2015)}
    found = annual_kills([mean(year - 2, year + 2, truth[year]) for year in range(2002, 2013)])
    assert all(found[year] == truth[year] for year in range(2002, 2013))
    assert sum(found.values()) == sum(truth.values())


def test_the_mean_multiplier_is_that_of_the_stocks_own_share():
    given = [*kills(2000, [1000], share=0.01, source="net"), *kills(2000, [20], multiplier=5.0)]
    assert mean_multiplier(given) == pytest.approx(110 / 30)


@pytest.mark.parametrize(("count", "kind"), [(2, "assumption"), (3, "flag")])
def test_cases_that_a_history_leaves_out_are_named(count, kind):
    cases, findings = [Case(stock="test", year=2000, case_id=str(at)) for at in range(count)], Findings()
    kill_history(stock_data(*kills(2000, [10]), *cases), 2000, 2001, "skip", findings)
    assert [(each.kind, each.code) for each in findings.messages] == [(kind, "cases_left_out")]


def test_a_history_of_over_a_thousand_years_is_refused():
    with pytest.raises(SkipError, match="at most 1,000"):
        kill_history(GAPPED, 1000, 2005, "zero", Findings())
