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
