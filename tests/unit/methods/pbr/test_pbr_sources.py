import pytest

from tests.helpers.data import codes, kills, run_method, stock_data, survey

SURVEY = survey(2004, 3000, 0.2)


def test_years_with_no_source_are_totals_and_are_not_added_to_named_sources():
    named = [*kills(2004, [12], source="gillnet", se=3.0), *kills(2004, [8], source="trawl", se=4.0)]
    result = run_method(
        "pbr", stock_data(SURVEY, *kills(2000, [15, 15, 15, 15]), *named, taxon="cetacean"), 2005
    )
    assert (result.status, result.values["mean_kill"], result.values["strategic"]) == ("ok", 16, False)
    assert "sources_pooled" in codes(result)
    as_totals = stock_data(
        SURVEY, *kills(2000, [15, 15, 15, 15]), *kills(2004, [20], se=5.0), taxon="cetacean"
    )
    assert result.values["mean_kill_cv"] == pytest.approx(
        run_method("pbr", as_totals, 2005).values["mean_kill_cv"]
    )


def test_a_renamed_source_is_flagged_since_its_means_would_add():
    renamed = [*kills(2000, [15, 15, 15], source="gillnet"), *kills(2003, [15, 15], source="set net")]
    result = run_method("pbr", stock_data(SURVEY, *renamed, taxon="cetacean"), 2005)
    assert (result.status, result.values["mean_kill"]) == ("flagged", 30)
    assert "mean_above_every_year" in codes(result)


def mortality(*rows):
    return run_method("pbr", stock_data(SURVEY, *rows, taxon="cetacean"), 2005).values


def test_appendix_a_a_zero_with_no_observers_is_not_a_zero():
    unwatched = kills(2000, [0, 0, 0], source="gillnet", coverage=0.0)
    assert mortality(*unwatched, *kills(2003, [15, 15], source="gillnet", coverage=0.2))["mean_kill"] == 15
    values = mortality(*unwatched, *kills(2000, [0] * 5, source="trawl"))
    assert (values["status_case"], values["fishery_insignificant"]) == ("II", None)
    assert mortality(*unwatched)["mean_kill"] is None


@pytest.mark.parametrize("cause", ["oil spill", "research", "vessel strike"])
def test_3_3_one_event_is_spread_over_the_five_years(cause):
    assert (
        mortality(*kills(2000, [1] * 5, source="gillnet"), *kills(2004, [30], source=cause))["mean_kill"] == 7
    )


def test_3_4_3_a_ceiling_cannot_show_that_the_goal_is_missed():
    assert mortality(*kills(2000, [100] * 5, source="gillnet", upper=100.0))["fishery_insignificant"] is None
