import math

import numpy as np
import pytest

from assess.errors import ParameterError
from tests.helpers.data import codes, kills, run_method, stock_data, survey
from tests.helpers.nmfs import flags, pbr

SURVEY = survey(2000, 1000, 0.2)


def nmin_of(n, cv):
    return n / math.exp(0.842 * math.sqrt(math.log(1 + cv**2)))


def count(year, animals, **fields):
    return survey(year, animals, None, kind="count", **fields)


@pytest.mark.parametrize("method", ["pbr", "average"])
@pytest.mark.parametrize(
    ("names", "extent"),
    [
        (("US waters", "Canadian waters"), None),
        (("north", "south"), None),
        (("inshore aerial", "offshore ship"), None),
        (("Gulf of Maine", "Scotian Shelf"), None),
        (("a", "b"), "part"),
    ],
)
def test_3_2_1_areas_surveyed_in_one_year_add(method, names, extent):
    rows = (
        survey(2004, 75_000, 0.38, series=names[0], extent=extent),
        survey(2004, 20_000, 0.39, series=names[1], extent=extent),
    )
    result = run_method(method, stock_data(*rows, taxon="cetacean"), 2005)
    assert (result.values["n"], result.values["cv"]) == pytest.approx(
        (95_000, math.hypot(28_500, 7800) / 95_000)
    )
    assert (result.status, "areas_added" in codes(result)) == ("ok", True)


@pytest.mark.parametrize(
    ("names", "extent", "status"),
    [
        (("aerial", "ship"), None, "ok"),
        (("north", "south"), "whole", "ok"),
        (("US aerial", "US ship"), None, "flagged"),
        (("a", "b"), None, "flagged"),
    ],
)
def test_appendix_a_estimates_of_the_same_animals_average_and_doubt_is_flagged(names, extent, status):
    result = pbr(*(survey(2004, 1000, 0.2, series=name, extent=extent) for name in names))
    assert (result.values["n"], result.status) == (pytest.approx(1000), status)


def test_3_2_1_a_total_beside_its_parts_is_not_added_to_them():
    rows = [
        survey(2004, n, 0.2, series=name) for name, n in (("north", 600), ("south", 400), ("total", 1000))
    ]
    assert pbr(*rows).values["n"] == 1000


def test_3_2_1_an_area_that_the_latest_survey_missed_keeps_its_own_while_that_is_current():
    both = survey(1998, 600, 0.2, series="north"), survey(1998, 400, 0.2, series="south")
    values = pbr(*both, survey(2003, 500, 0.2, series="north")).values
    assert (values["n"], values["nmin_partial"], values["osp"]) == (900, False, "unknown")
    values = pbr(*both, survey(2010, 300, 0.2, series="north"), year=2011).values
    assert (values["n"], values["nmin_partial"], values["osp"]) == (300, True, "unknown")


def test_3_2_1_places_surveyed_in_different_years_add_only_if_they_say_that_they_are_parts():
    def rows(extent):
        return survey(2003, 600, 0.2, series="north", extent=extent), survey(
            2004, 400, 0.2, series="south", extent=extent
        )

    assert pbr(*rows("part")).values["n"] == 1000
    assert (pbr(*rows(None)).values["n"], flags(pbr(*rows(None)))) == (400, {"areas_unclear"})


def test_3_2_1_a_correction_carries_its_error_into_the_cv():
    values = pbr(SURVEY, correction=2.5, correction_cv=0.3).values
    assert (values["n"], values["nmin"]) == pytest.approx(
        (2500, nmin_of(2500, math.sqrt(0.04 + 0.09 + 0.0036)))
    )
    with pytest.raises(ParameterError, match="correction_cv"):
        pbr(SURVEY, correction=2)


def test_3_2_1_a_count_is_nmin_and_ages_like_an_estimate():
    result = pbr(survey(1998, 700, 0.2), count(2003, 372))
    assert (result.values["nmin"], result.values["cv"], result.status) == (372, None, "ok")
    assert flags(pbr(count(1995, 372))) == {"survey_outdated"}


def test_3_2_1_an_nmin_for_part_of_the_range_is_marked_and_not_extrapolated():
    values = pbr(survey(2003, 1000, 0.2, extent="part")).values
    assert (values["nmin_partial"], values["nmin"]) == (True, pytest.approx(nmin_of(1000, 0.2)))


@pytest.mark.parametrize(
    ("age", "fr", "flag"),
    [
        (4, 0.1, None),
        (5, 0.1, "nmin_unadjusted"),
        (5, 0.48, "nmin_unadjusted"),
        (8, 0.5, None),
        (9, 1, "survey_outdated"),
    ],
)
def test_3_2_1_nmin_is_due_for_adjustment_from_the_ninth_year_or_the_fifth_at_a_low_fr(age, fr, flag):
    assert flags(pbr(SURVEY, year=2000 + age, fr=fr)) == {flag} - {None}


def test_3_2_1_a_given_nmin_ages_with_the_surveys():
    assert flags(pbr(SURVEY, year=2030, nmin=402)) == {"nmin_unadjusted"}
    assert pbr(SURVEY, year=2030, nmin=402, projection="stable").status == "ok"


def test_3_2_1_nmin_does_not_lapse_at_eight_years_and_is_unknown_only_with_no_basis():
    assert 0 < pbr(SURVEY, year=2009).values["nmin"] < nmin_of(1000, 0.2)
    assert pbr(SURVEY, year=2040, growth_range="-0.02:0.02").values["pbr"] > 0
    assert pbr(SURVEY, year=2040).values["pbr"] is None
    declared = pbr(SURVEY, year=2006, projection="unknown")
    assert (declared.values["nmin"], declared.values["pbr"], declared.status) == (None, None, "ok")


@pytest.mark.parametrize("cv", [None, 0.2, 1.0])
def test_3_2_1_a_uniform_growth_rate_gives_the_20th_percentile_of_a_simulation(cv):
    rng = np.random.default_rng(1)
    logs = rng.normal(0, math.sqrt(math.log1p((cv or 0) ** 2)), 400_000) + 12 * rng.uniform(
        -0.1, 0.04, 400_000
    )
    result = pbr(survey(2000, 1000, cv) if cv else count(2000, 1000), year=2012, growth_range="-0.1:0.04")
    assert result.values["nmin"] == pytest.approx(1000 * np.exp(np.quantile(logs, 0.2)), rel=0.005)
    assert result.status == "ok"


def test_3_2_1_and_3_2_2_a_fitted_trend_is_extended_with_its_error():
    years, estimates, cvs = (
        np.array([1990, 1994, 1997, 2000]),
        np.array([2000, 1700, 1350, 1250]),
        np.array([0.1, 0.15, 0.1, 0.2]),
    )
    line, covariance = np.polyfit(
        years - 2012, np.log(estimates), 1, w=np.log1p(cvs**2) ** -0.5, cov="unscaled"
    )
    rows = [survey(int(year), float(n), float(cv)) for year, n, cv in zip(years, estimates, cvs, strict=True)]
    result = pbr(*rows, year=2012, projection="trend")
    assert result.values["nmin"] == pytest.approx(math.exp(line[1] - 0.842 * covariance[1, 1] ** 0.5))
    assert result.headline("trend_rate").upper == pytest.approx(
        math.expm1(line[0] + 1.96 * covariance[0, 0] ** 0.5)
    )
    assert result.values["trend"] == "declining"
    assert flags(pbr(SURVEY, year=2012, projection="trend")) == {"no_trend"}


def test_3_2_1_a_stable_stock_keeps_its_nmin_and_trials_may_choose_another_percentile():
    kept = pbr(SURVEY, year=2020, projection="stable")
    assert (kept.values["nmin"], kept.status) == (pytest.approx(nmin_of(1000, 0.2)), "ok")
    assert pbr(SURVEY, percentile=5).values["nmin"] == pytest.approx(
        1000 / math.exp(1.644854 * 0.198042), rel=1e-6
    )


def test_appendix_a_a_changing_stock_takes_the_geometric_mean():
    values = pbr(survey(2000, 400, 0.2), survey(2004, 900, 0.2), abundance="geometric").values
    assert (values["n"], values["cv"]) == pytest.approx((600, math.sqrt(1.04**0.5 - 1)))


def test_3_2_2_noise_is_no_trend_and_an_index_gives_a_direction_but_no_nmin():
    assert pbr(survey(1996, 1000, 0.5), survey(2004, 700, 0.5)).values["trend"] == "unknown"
    index = [survey(2000 + at, 10 * 1.3**at, 0.05, kind="index", series="pups") for at in range(4)]
    values = pbr(SURVEY, *index, *kills(2004, [1]), projection="trend").values
    assert (values["trend"], values["nmin"]) == ("increasing", None)


def part(year, animals, name):
    return survey(year, animals, 0.2, series=name, extent="part")


@pytest.mark.parametrize(
    ("rows", "flagged"),
    [
        (
            [survey(2004, 6000, 0.2, series="US waters"), survey(2004, 10_000, 0.2, series="US and Canada")],
            True,
        ),
        ([part(2004, 6000, "California"), part(2004, 10_000, "California/Oregon")], True),
        ([part(2000, 9000, "Gulf of Maine"), part(2004, 10_000, "Gulf of Maine/Bay of Fundy")], False),
        ([part(2000, 5000, "north"), part(2000, 4000, "south"), part(2004, 6000, "Northern waters")], False),
        (
            [
                part(2000, 500, "north"),
                part(2000, 400, "south"),
                part(2004, 6000, "A"),
                part(2004, 4000, "B"),
            ],
            False,
        ),
        ([survey(2000, 10_000, 0.2, extent="whole"), part(2004, 1000, "bay")], False),
    ],
    ids=["nested", "nested parts", "widened", "respelt", "divided anew", "one bay after the whole range"],
)
def test_3_2_1_no_area_is_counted_twice_or_taken_for_the_whole(rows, flagged):
    result = run_method("pbr", stock_data(*rows, taxon="cetacean"), 2005)
    assert (result.values["n"], "areas_unclear" in flags(result)) == (10_000, flagged)


@pytest.mark.parametrize(("north", "n"), [(2000, 22_000), (25_000, 50_000)])
def test_a_survey_of_one_area_counts_in_every_method_if_it_shows_a_fall(north, n):
    data = stock_data(part(1995, 30_000, "north"), part(1995, 20_000, "south"), part(2004, north, "north"))
    assert run_method("average", data, 2005).values["n"] == pytest.approx(n)


def test_3_2_1_a_count_far_below_a_current_estimate_is_doubted():
    rows = survey(2003, 10_000, 0.2), count(2004, 300, series="pups")
    assert "count_below_estimate" in flags(run_method("pbr", stock_data(*rows, taxon="pinniped"), 2005))
