import math

import pytest

from assess.errors import ParameterError
from assess.methods.pbr import summarise
from assess.records.inputs import Kill
from tests.helpers.data import bundled, codes, kills, read_csv, run_method, shared_file, survey
from tests.helpers.nmfs import pbr

SURVEY = survey(2000, 10_000, 0.3)
NMIN = 10_000 / math.exp(0.842 * math.sqrt(math.log(1.09)))


def test_3_2_and_3_2_1_pbr_comes_from_the_unrounded_nmin_with_the_guidelines_z():
    values = pbr(SURVEY).values
    assert (values["nmin"], values["pbr"]) == pytest.approx((NMIN, NMIN * 0.02 * 0.5), rel=1e-12)


@pytest.mark.parametrize(
    ("taxon", "rmax"), [("cetacean", 0.04), ("manatee", 0.04), ("pinniped", 0.12), ("sea-otter", 0.12)]
)
def test_3_2_3_rmax_follows_the_taxon_and_is_recorded(taxon, rmax):
    result = pbr(SURVEY, taxon=taxon)
    assert (result.status, result.values["rmax"], result.parameters["rmax"].derived) == ("ok", rmax, rmax)


def test_with_no_taxon_the_lower_rmax_is_flagged_unless_one_is_set():
    result = pbr(SURVEY, taxon=None)
    assert (result.status, result.values["rmax"]) == ("flagged", 0.04)
    assert pbr(SURVEY, taxon=None, rmax=0.065).status == "ok"


@pytest.mark.parametrize(
    ("cv", "fr"), [(None, 0.5), (0.3, 0.5), (0.31, 0.48), (0.6, 0.48), (0.61, 0.45), (0.8, 0.45), (0.81, 0.4)]
)
def test_3_2_4_the_recovery_factor_falls_with_the_cv_of_mortality(cv, fr):
    assert pbr(SURVEY, *kills(2004, [37], cv=cv)).values["fr"] == fr


def test_3_2_4_an_endangered_stock_has_a_recovery_factor_of_a_tenth_unless_one_is_set():
    rows = SURVEY, *kills(2004, [37], cv=0.9)
    assert pbr(*rows, designation="endangered").values["fr"] == 0.1
    assert pbr(*rows, designation="endangered", fr=0.3).values["pbr"] == pytest.approx(NMIN * 0.02 * 0.3)


def test_appendix_a_the_latest_survey_is_used_unless_an_average_is_asked_for():
    rows = survey(1990, 1, 0.1), survey(2000, 100_000, 0.1), survey(2003, 150_000, 0.2)
    latest = pbr(*rows)
    assert (latest.values["n"], latest.values["cv"], latest.headline("n").year) == (150_000, 0.2, 2003)
    assert pbr(*rows, abundance="average").values["n"] == pytest.approx(105_000)


def test_appendix_a_the_example_of_three_sources_is_reproduced():
    sources = {
        "a": {2003: (0, 0), 2004: (19, 8)},
        "b": {2002: (2, 2), 2004: (6, 4)},
        "c": {2002: (0, 0), 2003: (0, 0), 2004: (5, 4)},
    }
    result = pbr(
        *(
            Kill(stock="test", year=year, kill=kill, se=math.sqrt(variance), source=source)
            for source, years in sources.items()
            for year, (kill, variance) in years.items()
        )
    )
    mean, cv = result.values["mean_kill"], result.values["mean_kill_cv"]
    assert (mean, (mean * cv) ** 2) == pytest.approx((15.17, 13.50), abs=0.005)
    assert [row.value for row in result.part("sources", "sources_mean_kill")] == pytest.approx(
        [9.5, 4, 5 / 3]
    )
    assert result.part("sources", "sources_mean_kill_cv", source="a")[0].value == pytest.approx(8**0.5 / 9.5)
    assert "unmonitored_years" in codes(result)


def test_thirty_published_five_year_means_of_harbor_porpoise_bycatch_are_reproduced():
    table = read_csv(shared_file("data/harbor_porpoise_bycatch.csv"))
    rows = [kills(int(r["year"]), [float(r["totalest1y"])], cv=float(r["totalcv1y"]))[0] for r in table]
    published = [row for row in table if row["totalest5y"] != "NA"]
    assert len(published) == 30
    for row in published:
        values = pbr(*rows, year=int(row["year"]) + 1).values
        expected = float(row["totalest5y"]), float(row["totalcv5y"])
        assert (values["mean_kill"], values["mean_kill_cv"]) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("row_id", ["3", "21", "23", "24", "49", "51", "96", "105", "110"])
def test_published_atlantic_stocks_that_follow_the_formulas_are_reproduced(row_id):
    (row,) = (row for row in read_csv(shared_file("data/atlantic_sar_2023.csv")) if row["id"] == row_id)
    values = pbr(survey(2000, float(row["n"]), float(row["n_cv"])), rmax=row["r_max"], fr=row["rf"]).values
    assert values["nmin"] == pytest.approx(float(row["n_min"]), rel=3e-4)
    assert f"{values['pbr']:.{0 if values['pbr'] > 10 else 1}f}" == row["pbr"]


def test_3_3_the_window_ends_at_the_latest_kill_before_the_assessment_year():
    values = pbr(SURVEY, *kills(1996, [900, 900, 1, 2, 3, 4, 5]), *kills(2005, [900])).values
    assert (values["first_kill_year"], values["last_kill_year"], values["mean_kill"]) == (1998, 2002, 3)


def test_appendix_a_a_zero_kill_counts_and_a_missing_year_drops_out():
    assert pbr(SURVEY, *kills(2000, [9, 0]), *kills(2004, [3])).values["mean_kill"] == 4


def test_kills_with_no_cv_give_no_cv_and_the_run_says_so():
    result = pbr(SURVEY, *kills(2000, [5] * 5))
    assert (result.values["mean_kill_cv"], codes(result)) == (None, {"kills_without_cv"})


def test_old_kills_are_flagged_and_an_ended_source_is_named():
    assert "kills_outdated" in codes(pbr(SURVEY, *kills(1999, [5])))
    result = pbr(SURVEY, *kills(1990, [500], source="whaling"), *kills(2004, [5], source="gillnet", cv=0.1))
    assert (result.values["mean_kill"], "source_ended" in codes(result)) == (5, True)


@pytest.mark.parametrize(
    ("kill", "designation", "grounds"),
    [
        (10, None, set()),
        (10.01, None, {"exceeds_pbr"}),
        (1, "threatened", {"listed"}),
        (11, "endangered", {"listed", "exceeds_pbr"}),
        (1, "depleted", {"designated_depleted"}),
    ],
)
def test_3_4_2_a_stock_is_strategic_on_any_of_three_grounds(kill, designation, grounds):
    values = pbr(*kills(2004, [kill]), designation=designation, nmin=1000, fr=0.5).values
    assert (values["pbr"], values["strategic"]) == (10, bool(grounds))
    assert {name for name in ("exceeds_pbr", "listed", "designated_depleted") if values[name]} == grounds


def test_3_4_3_only_fisheries_count_toward_a_tenth_of_pbr():
    rows = SURVEY, *kills(2004, [7], source="gillnet"), *kills(2004, [20], source="Vessel strike")
    assert pbr(*rows, *kills(2004, [1], source="weir")).values["fishery_insignificant"] is False
    result = pbr(*rows, non_fishery_sources="vessel strike, harpoon")
    values = result.values
    assert (values["mean_kill"], values["fishery_kill"], values["fishery_insignificant"]) == (27, 7, True)
    assert result.part("sources", "sources_fishery", source="Vessel strike")[0].plain is False
    assert any("'harpoon'" in message.text.en for message in result.messages)


def test_3_2_1_an_old_survey_can_be_projected():
    result = pbr(SURVEY, year=2010, growth_rate=-0.02, growth_rate_sd=0.03)
    assert result.status == "ok"
    assert result.values["nmin"] == pytest.approx(
        10_000 * math.exp(-0.2 - 0.842 * (math.log(1.09) + 0.09) ** 0.5)
    )


@pytest.mark.parametrize(
    "parameters", [{"growth_rate": 0}, {"growth_rate": 0, "growth_rate_sd": 0, "nmin": 5}]
)
def test_a_projection_needs_its_error_and_a_survey_to_start_from(parameters):
    with pytest.raises(ParameterError, match="growth_rate"):
        pbr(SURVEY, **parameters)


def test_3_4_4_a_share_scales_pbr_but_not_nmin():
    values = pbr(SURVEY, share=0.25).values
    assert (values["nmin"], values["pbr"]) == pytest.approx((NMIN, NMIN * 0.01 / 4))


def test_kills_with_no_survey_still_give_the_mortality():
    result = pbr(*kills(2003, [4, 6]))
    assert (result.status, result.values["pbr"], result.values["mean_kill"]) == ("flagged", None, 5)
    assert pbr(*kills(2003, [0, 0])).values["strategic"] is False


def test_the_eastern_spinner_is_strategic_by_designation_and_rests_on_suspect_kills():
    result = run_method("pbr", bundled("eastern-spinner"), 2005)
    assert summarise(result)[:2] == [
        "PBR 5,170; mortality 321 a year in 2000-2004.",
        "Strategic: designated depleted.",
    ]
    assert "suspect" in codes(result)
