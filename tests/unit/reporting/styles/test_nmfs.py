import pytest

from tests.helpers.data import kills, survey
from tests.helpers.reports import Page, plain_run, records, report, text_of


def nmfs(*rows, settings=None, **stock):
    return report(plain_run(rows=rows, settings=settings, **stock), style="nmfs", all_stocks=False)


def test_the_headings_are_the_guidelines_in_their_order():
    page = Page(nmfs(survey(2003, 1000, 0.2), *kills(2004, [1]), scientific_name="Phocoena phocoena"))
    assert page.texts("h3", "h4") == [
        "Stock Definition and Geographic Range",
        "Population Size",
        "Minimum Population Estimate",
        "Current Population Trend",
        "Current and Maximum Net Productivity Rates",
        "Potential Biological Removal",
        "Human-Caused Mortality and Serious Injury",
        "Status of Stock",
        "References",
    ]
    assert page.texts("h4") == ["Minimum Population Estimate", "Current Population Trend"]


@pytest.mark.parametrize(
    ("nmin", "kill", "pbr_shown", "kill_shown"),
    [(1567, 3.26, "16", "3.3"), (567, 0.456, "5.7", "0.46"), (1540, 15.2, "15.4", "15.2")],
)
def test_pbr_and_mortality_are_rounded_as_the_guidelines_say(nmin, kill, pbr_shown, kill_shown):
    text = text_of(nmfs(*kills(2004, [kill]), settings={"pbr.nmin": nmin}, taxon="cetacean"))
    assert f"PBR is {pbr_shown} a year" in text
    assert f"averaged {kill_shown} a year" in text
    assert "20th percentile" not in text


@pytest.mark.parametrize(
    ("kill", "designation", "status", "fishery"),
    [
        (20, None, "is strategic, because mortality exceeds PBR.", "is above 10% of PBR"),
        (5, None, "is not strategic", "is above 10% of PBR"),
        (0, "threatened", "is strategic, because it is listed", "is no more than 10% of PBR"),
    ],
)
def test_the_status_gives_its_grounds(kill, designation, status, fishery):
    text = text_of(
        nmfs(survey(2003, 1000, 0.2), *kills(2004, [kill]), designation=designation, taxon="cetacean")
    )
    assert status in text
    assert fishery in text


def test_an_outdated_survey_leaves_pbr_undetermined_and_not_zero():
    old = plain_run("Old", rows=[survey(1990, 1000, 0.2), *kills(2004, [3])], taxon="cetacean")
    document = report(old, plain_run(taxon="cetacean"), style="nmfs")
    row = records(document, "summary-table")[0]
    assert (row["PBR"], row["Strategic"], row["Mortality: Total"]) == ("", "", "3")
    assert "[PBR] PBR is undetermined, which is not zero" in row["Notes"]
    assert "Strategic status cannot be determined for the Old." in text_of(document, "summary")


def test_a_designated_stock_is_strategic_even_where_pbr_was_not_run():
    runs = plain_run("A", methods=["average"], designation="endangered"), plain_run("B", methods=["average"])
    document = report(*runs, style="nmfs")
    assert [row["Strategic"] for row in records(document, "summary-table")] == ["Yes", ""]
    assert "PBR was not computed. This method was not run." in text_of(document)


def test_mortality_is_tabled_by_source_with_unmonitored_years_left_empty():
    rows = [
        *kills(2003, [0, 19], source="gillnet"),
        *kills(2002, [2], source="trawl"),
        *kills(2004, [6], source="trawl"),
    ]
    table = records(nmfs(survey(2003, 1000, 0.2), *rows), "test-stock_mortality_sources")
    assert [[row[name] for name in ("Source", "2002", "2003", "Mean")] for row in table] == [
        ["gillnet", "", "0", "9.5"],
        ["trawl", "2", "", "4"],
        ["All sources", "", "", "13.5"],
    ]
