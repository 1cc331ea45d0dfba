"""What a report says must hold whatever the data are."""

from dataclasses import replace

import pytest

from assess.language.text import as_text
from assess.records.inputs import Published, Stock
from assess.records.runs import Message, MethodRun, Result
from tests.helpers.data import kills, survey
from tests.helpers.reports import Page, bundled_run, limit, plain_run, records, report, text_of, with_methods

SURVEY = survey(2003, 100_000, 0.1)


def killed(name, first_year, amounts, *limits, **stock):
    return plain_run(name, rows=[SURVEY, *kills(first_year, amounts), *limits], **stock)


def model(name, determination="undetermined", *, status="ok", prior=False, messages=()):
    values = {
        "n": 100_000,
        "nmin": 80_000,
        "sml": 80,
        "mnpl": 0.5,
        "p_below_mnpl": 0.02,
        "relative_size": 0.8,
    }
    results = [Result("summary", quantity, float(value), year=2005) for quantity, value in values.items()]
    results += [
        Result("summary", "determination", text=determination),
        Result("summary", "mostly_prior", float(prior), text=str(prior).lower()),
    ]
    return MethodRun(name, as_text("Other model"), status, {}, tuple(messages), tuple(results))


def test_one_survey_is_called_one_and_gives_the_recommended_limit():
    text = text_of(report(plain_run()))
    assert "The recommended SML for 2005 is 91 (weighted average), below the limit in force of 100." in text
    assert "from the survey estimate of 2003" in text
    assert "their scatter" not in text


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ([limit(2001, 91)], "the same as the limit in force"),
        ([limit(2001, 50)], "above the limit in force of 50"),
        ([limit(2001, 500), limit(2005, 50), limit(2006, 900)], "above the limit in force of 50"),
        ([], "no limit in force is on record"),
    ],
)
def test_the_recommendation_is_set_against_the_limit_in_force(limits, words):
    assert words in text_of(report(killed("A", 2004, [1], *limits)), "summary")


def test_no_kills_is_not_reported_as_a_kill_within_the_limit():
    run = plain_run(rows=[SURVEY, limit(2001, 100)])
    for style in ("aidcp", "nmfs"):
        text = text_of(report(run, style=style))
        assert "No kill is on record." in text
        assert "stayed within" not in text
        assert "does not exceed PBR" not in text


def test_a_kill_is_judged_by_the_limit_of_its_own_year():
    run = killed("A", 2000, [900, 100, 101, 60, 60], limit(2001, 100), limit(2004, 50))
    assert "exceeded the limit then in force in 2002 and 2004." in text_of(report(run), "summary")


def test_kills_from_several_sources_add_before_they_are_compared():
    rows = [SURVEY, *kills(2004, [60], source="a"), *kills(2004, [60], source="b"), limit(2001, 100)]
    text = text_of(report(plain_run(rows=rows)), "summary")
    assert (
        "is 120, which is above the recommended SML. The kill exceeded the limit then in force in 2004"
        in text
    )


def test_the_summary_names_the_stock_that_exceeded_its_limit_and_counts_those_not_compared():
    runs = (
        killed("A", 2004, [150], limit(2001, 100)),
        killed("B", 2004, [5], limit(2001, 100)),
        killed("C", 2004, [5]),
    )
    text = text_of(report(*runs), "summary")
    assert "exceeded the limit in force for one stock: the A (2004)." in text
    assert "No year has both a kill and a limit on record for one stock." in text
    assert "No recorded kill exceeded" not in text


def test_the_cap_counts_real_stocks_only_and_admits_missing_records():
    runs = (
        killed("A", 2003, [4000, 100]),
        killed("B", 2003, [1001]),
        killed("C", 2004, [9000], simulated=True),
    )
    document = report(*runs)
    text = text_of(document, "summary")
    assert "together was 100 in 2004 (with no record for one stock), 2% of the cap" in text
    assert "It exceeded the cap in 2003." in text
    assert "leave out the C (simulated)" in text
    assert "≥100" in document.figures["kills-against-cap"]


def test_a_report_on_one_stock_says_nothing_of_the_cap():
    assert "cap of" not in text_of(report(plain_run(), all_stocks=False))


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_a_simulated_stock_is_called_simulated_wherever_it_is_named(style):
    text = text_of(report(plain_run("Real"), plain_run("Invented", simulated=True), style=style))
    assert text.count("Invented") == text.count("Invented (simulated)") > 3


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
@pytest.mark.parametrize("lang", ["en", "es"])
def test_stocks_with_no_data_get_no_numbers_and_no_empty_sections(style, lang):
    document = report(*(plain_run(name, rows=[], methods=()) for name in "AB"), style=style, lang=lang)
    page = Page(document)
    headings = page.texts("h2", "h3", "h4")
    assert not set(page.texts("section")) & set(headings)
    assert not document.figures
    assert not {"None.", "nan", "{year}"} & set(text_of(document).split())
    if (style, lang) == ("aidcp", "en"):
        assert "No stock mortality limit can be recommended for the A and the B." in text_of(document)
        assert "Kills against the limits" not in " ".join(headings)


def test_an_empty_option_says_which_data_would_fill_it():
    (row,) = records(report(plain_run(methods=("average", "trend"))), "sml-options")
    assert row["SML options for 2005: Empirical trend"] == ""
    assert "Empirical trend] Needs surveys" in row["Notes"]
    assert "Logistic model] This method was not run." in row["Notes"]


def test_a_flagged_result_is_marked_explained_and_not_recommended():
    document = report(plain_run(rows=[survey(1990, 100_000, 0.1)], methods=["average"]))
    (row,) = records(document, "sml-options")
    assert "Weighted average] Flagged" in row["Notes"]
    assert "Recommended" not in row["Notes"]
    assert "The latest survey ended in 1990" in Page(document).texts("p", **{"class": "notice"})[0]
    assert "Flagged: weighted average." in text_of(document, "summary")


def test_a_failed_method_is_reported_with_its_error():
    error = Message("error", "failed", as_text("The method failed: overflow"))
    failed = MethodRun("logistic", as_text("Logistic model"), "failed", {}, (error,))
    document = report(with_methods(plain_run(), failed))
    assert "Failed: logistic model." in text_of(document, "summary")
    assert "The method failed: overflow" in records(document, "sml-options")[0]["Notes"]


def test_a_fit_that_is_mostly_prior_is_marked_and_given_no_figure():
    document = report(with_methods(plain_run(), model("logistic", prior=True)))
    (row,) = records(document, "sml-options")
    assert row["SML options for 2005: Logistic model"] == "80"
    assert "Logistic model] Mostly prior" in row["Notes"]
    assert document.figures == report(plain_run()).figures


def test_a_survey_that_is_drawn_but_not_used_is_named_under_the_figure():
    said = "abundance, kills and limits. Surveys of 2003 are left out because they overlap"
    assert said in text_of(report(bundled_run("northern-common")))


def test_a_method_with_no_section_still_gets_its_column_and_its_values():
    document = report(with_methods(plain_run(), model("new-model")))
    assert records(document, "sml-options")[0]["SML options for 2005: Other model"] == "80"
    assert "nmin = 80,000" in text_of(document)


def test_methods_that_disagree_are_both_shown_and_the_summary_says_so():
    run = bundled_run("eastern-spinner", "backcalc")
    run = replace(
        with_methods(run, model("new-model", "within OSP")),
        advice=replace(run.advice, dissenting=("new-model",), determination_reason=as_text("They differ.")),
    )
    document = report(run, plain_run())
    assert "Not every method gives the same determination for the eastern spinner dolphin." in text_of(
        document, "summary"
    )
    assert "They differ." in records(document, "depletion-determinations")[0]["Notes"]
    found = [row["Determination"] for row in records(document, "eastern-spinner_determinations")]
    assert found == ["Depleted", "Within OSP"]


def test_a_legal_designation_stands_beside_an_undetermined_finding():
    (row,) = records(report(plain_run(designation="depleted")), "depletion-determinations")
    assert (row["Determination"], row["Legal designation"]) == ("Undetermined", "Depleted")
    assert "needs the year in which exploitation began" in row["Notes"]


def test_published_values_have_a_row_of_their_own_and_only_for_the_year_assessed():
    def printed(year, value):
        return Published(
            stock="test", publication="Others", method="trend", quantity="sml", year=year, value=value
        )

    document = report(plain_run(rows=[SURVEY, printed(2005, 77), printed(2004, 66)]))
    computed, published = records(document, "sml-options")
    column = "SML options for 2005: Empirical trend"
    assert (computed[column], published[column], published["Stock"]) == (
        "",
        "77",
        "Published: Others (Test stock)",
    )
    assert Page(document).texts("tr", **{"class": "published"}) == ["Published: Others 77"]


def test_stocks_assessed_in_different_years_are_not_put_under_one_year():
    document = report(plain_run("A"), plain_run("B", year=2007))
    assert "SML options for 2007: Weighted average" in document.tables["sml-options"][0]
    assert [row["Stock"] for row in records(document, "sml-options-2005")] == ["A"]
    assert "Assessed for 2005." in records(document, "stocks-at-a-glance")[0]["Notes"]


def test_stocks_with_no_run_are_named_as_not_assessed():
    document = report(plain_run(), omitted=(Stock(stock="x", name="Harbor seal"),))
    assert "Not assessed, for want of a run: the Harbor seal." in text_of(document, "summary")


def test_a_growth_conflict_reaches_the_summary_only_where_the_advice_assumes_growth():
    words, methods = "allow less growth than the assessment assumes", ("average", "reproduction", "survival")
    assert words not in text_of(report(bundled_run("whitebelly-spinner", *methods)), "summary")
    assert words in text_of(report(bundled_run("eastern-spinner", *methods, "backcalc")), "summary")


def test_the_whitebelly_is_not_viable():
    document = report(bundled_run("whitebelly-spinner", "pbr", "reproduction", "survival"))
    assert "the reproductive data allow only a decline" in text_of(document, "whitebelly-spinner_stock")
    assert "no viable solution meets both criteria" in text_of(document)
    table = records(document, "whitebelly-spinner_survival_method-1_northern-whitebelly-spinner")
    (row,) = (row for row in table if row["Adult survival"] == "0.8")
    assert float(row["Matrix I: λ"]) == pytest.approx(0.888, abs=5e-4)


def test_a_mean_of_yearly_totals_is_shown_with_every_total():
    named = [*kills(2004, [12], source="gillnet"), *kills(2004, [8], source="trawl")]
    document = report(plain_run(rows=[SURVEY, *kills(2000, [15] * 4), *named]), style="nmfs")
    (row,) = records(document, next(name for name in document.tables if name.endswith("sources")))
    assert (row["Source"], float(row["2004"]), float(row["Mean"])) == ("All sources", 20, 16)
