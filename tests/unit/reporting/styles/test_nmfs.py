import base64
import json
import re
from dataclasses import replace

import pytest

from assess.records.inputs import Narrative
from assess.records.judgements import JUDGEMENTS
from tests.helpers.data import kills, survey
from tests.helpers.nmfs import baseline, cases, judgement
from tests.helpers.reports import Page, plain_run, records, report, text_of

SURVEY = survey(2003, 1000, 0.2)
MAP = "data:image/svg+xml;base64," + base64.b64encode(b'<svg xmlns="http://www.w3.org/2000/svg"/>').decode()


@pytest.fixture(autouse=True)
def laid_out_in_full(caplog):
    yield
    assert not caplog.get_records("call")


def nmfs(*rows, settings=None, written=(), name="Test stock", lang="en", **stock):
    run = plain_run(name, rows=rows, settings=settings, **{"taxon": "cetacean"} | stock)
    narratives = tuple(Narrative(stock=run.stock, **own) for own in written)
    return report(run, style="nmfs", lang=lang, all_stocks=False, narratives=narratives)


def killed(amount, source="gillnet", **fields):
    return kills(2000, [amount] * 5, source=source, **fields)


def test_appendix_c_the_title_and_headings_are_the_guidelines_in_their_order():
    page = Page(
        nmfs(SURVEY, *killed(99), name="Harbor porpoise (Morro Bay)", scientific_name="Phocoena phocoena")
    )
    assert "Harbor porpoise (Phocoena phocoena): Morro Bay Stock" in page.texts("h2")
    assert page.texts("h3", "h4") == [
        "Stock Definition and Geographic Range",
        "Population Size",
        "Minimum Population Estimate",
        "Current Population Trend",
        "Current and Maximum Net Productivity Rates",
        "Potential Biological Removal",
        "Annual Human-Caused Mortality and Serious Injury",
        "Fisheries Information",
        "Other Mortality",
        "Status of Stock",
        "Other Factors That May Be Causing a Decline or Impeding Recovery",
        "References Cited",
    ]


def test_3_5_a_missing_compulsory_section_is_reported():
    definition = {"section": "stock-definition", "text": "Here."}
    assert [gap.partition(" (")[0] for gap in nmfs(SURVEY, *killed(99), written=[definition]).missing] == [
        "Other Factors That May Be Causing a Decline or Impeding Recovery"
    ]
    assert not nmfs(SURVEY, *killed(1), written=[definition]).missing
    assert "it has not been written" in text_of(nmfs(SURVEY), "test-stock_stock-definition")
    assert "The reason for Fr" in nmfs(SURVEY, settings={"pbr.fr": 1}, written=[definition]).missing[0]


@pytest.mark.parametrize(
    ("nmin", "kill", "pbr_shown", "kill_shown"),
    [
        (1567, 3.26, "16", "3.3"),
        (567, 0.456, "5.7", "0.46"),
        (1540, 15.2, "15.4", "15.2"),
        (10_200, 10.4, "102", "10.4"),
    ],
)
def test_appendix_a_pbr_and_mortality_are_rounded_as_the_guidelines_say(nmin, kill, pbr_shown, kill_shown):
    text = text_of(nmfs(*kills(2004, [kill]), settings={"pbr.nmin": nmin}))
    assert f"PBR is {pbr_shown} a year" in text
    assert f"injury was {kill_shown} in 2004." in text
    assert "20th percentile" not in text


def test_appendix_a_the_printed_inputs_are_those_used_and_a_small_fishery_is_not_zero():
    rows = survey(2003, 50_000, 0.054), *killed(0.4), *killed(35, "oil spill")
    document = report(plain_run(rows=rows, taxon="cetacean"), plain_run("B"), style="nmfs")
    assert "50,000 0.054 47,779 0.04 0.5 478 35 0.40" in text_of(document, "summary-table")
    assert "50,000 (CV 0.054)" in text_of(document, "test-stock_population-size")
    assert "0.054" in text_of(document, "test-stock_surveys")


@pytest.mark.parametrize(
    ("kill", "designation", "status", "fishery"),
    [
        (20, None, "is strategic, because mortality exceeds PBR.", "is above 10% of PBR"),
        (5, None, "is not strategic", "is above 10% of PBR"),
        (0, "threatened", "is strategic, because it is listed", "is no more than 10% of PBR"),
    ],
)
def test_3_4_the_status_section_gives_all_five_kinds_and_the_ground(kill, designation, status, fishery):
    text = text_of(nmfs(SURVEY, *killed(kill), designation=designation), "test-stock_status")
    for words in (
        status,
        fishery,
        "(ESA)",
        "(MMPA)",
        "(OSP)",
        "case I of",
        "trend in abundance",
        "trend in mortality",
    ):
        assert words in text


def test_3_4_an_unknown_nmin_gives_the_critical_nmin_and_an_unknown_goal():
    text = text_of(nmfs(survey(1980, 1000, 0.2), *killed(100)), "test-stock_status")
    assert "probably smaller than the critical Nmin of 10,000" in text
    assert "It is unknown whether commercial fishery mortality" in text


def test_3_4_1_a_fall_and_the_trend_in_mortality_are_put_in_words():
    text = text_of(nmfs(survey(1990, 10_000, 0.1), survey(2003, 3000, 0.1), *kills(1995, [9] * 5 + [2] * 5)))
    assert (
        "probably below its optimum sustainable population (OSP). The latest estimate is 30% of that of 1990"
        in text
    )
    assert "averages 2.0 a year, against 9.0 in the years to 1999" in text


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        (kills(1999, [9] + [2] * 5), {}, "averages 2.0 a year, against 9.0 in 1999."),
        ([*kills(1980, [50]), *kills(1999, [9] + [2] * 5)], {}, "against 9.0 in 1999."),
        (kills(1998, [9] * 2 + [2] * 5), {}, "against 9.0 in the years to 1999."),
        ([replace(*kills(1999, [9]), first_year=1995), *killed(2, "")], {}, "9.0 in the years to 1999."),
        (kills(1999, [9] + [2] * 5), {"pbr.missing_years": "zero"}, "against 1.8 in the years to 1999."),
        (kills(2002, [5, 9, 2]), {"pbr.years": 1}, "Mortality was 2.0 in 2004, against 9.0 in 2003."),
        (kills(1996, [2] * 9), {"pbr.years": 9}, "The mean also covers 1996, not shown here."),
        (kills(1995, [2] * 10), {"pbr.years": 10}, "The mean also covers 1995–1996, not shown here."),
    ],
)
def test_one_year_is_not_called_several(rows, settings, words):
    assert words in text_of(nmfs(SURVEY, *rows, settings=settings))


def test_a_chapter_opens_with_its_findings_and_gives_their_inputs_once():
    text = text_of(report(plain_run(taxon="cetacean"), plain_run("B"), style="nmfs"), "test-stock_stock")
    assert "PBR is 919 a year, and human-caused mortality and serious injury is 40. The stock is not" in text
    assert text.count("from an Nmin of 91,944") == 1


def test_deaths_with_no_source_are_not_called_other_sources():
    text = text_of(nmfs(SURVEY, *killed(2, "")), "test-stock_other-mortality")
    assert "The record does not divide deaths by source." in text
    assert "other sources" not in text


def test_one_years_kill_is_not_called_a_mean():
    run = plain_run(methods=("average", "pbr", "risk"))
    assert not re.search("averaged|unweighted mean", text_of(report(run, style="nmfs")))
    assert "The kill was 40 in 2004." in text_of(report(run))


def test_3_2_1_and_3_4_4_a_partial_nmin_and_the_us_share_stand_beside_pbr():
    document = nmfs(survey(2003, 10_000, 0.2, extent="part"), *killed(50), judgement("share", 0.5))
    assert "Nmin covers only part of the range" in text_of(document, "test-stock_limits")
    assert "Whole range 8,464 85 50 U.S. waters 4,232 42 50" in text_of(document, "test-stock_shares")


@pytest.mark.parametrize(
    ("rows", "fields", "words"),
    [
        (killed(1), {}, "of 0.5 is the guidelines’ default"),
        (kills(2004, [1], cv=0.7), {}, "lowered from 0.5 to 0.45 because the CV of mortality is 0.70"),
        ([], {"designation": "endangered"}, "default for an endangered stock"),
        (baseline(fr=0.75), {}, "0.75 is carried forward from the summary table of 2004"),
        (
            [judgement("fr", 1, "It is rising")],
            {},
            "Authors’ judgement. Fr is taken as 1. Reason: “It is rising”",
        ),
    ],
)
def test_3_2_4_the_reason_for_fr_is_given(rows, fields, words):
    assert words in text_of(nmfs(SURVEY, *rows, **fields), "test-stock_limits")


VALUES = {"abundance": "geometric", "nmin_extent": "part", "projection": "stable", "growth_range": "-0.1:0"}
VALUES |= {"source_years": "gillnet=3", "same_sources": "gillnet=trawl", "missing_years": "zero", "years": 3}
VALUES |= {
    "kills_without_cv": "counts",
    "published_mortality": "drop",
    "mortality": "us-only",
    "osp": "below",
}
VALUES |= {"trend": "stable", "strategic": "yes", "nmin": 50, "percentile": 10}


@pytest.mark.parametrize("name", JUDGEMENTS)
def test_every_judgement_is_printed_as_one_with_its_reason_and_no_parameters_name(name):
    needed = {"growth_rate": {"pbr.growth_rate_sd": 0.01}, "correction": {"pbr.correction_cv": 0.1}}.get(name)
    rows = SURVEY, *killed(1), *killed(2, "trawl"), judgement(name, VALUES.get(name, 0.2), "So we find")
    text = text_of(nmfs(*rows, settings=needed), "test-stock_stock")
    assert len(re.findall("Authors’ judgement. [^“]* Reason: “So we find”", text)) == 1
    assert "_" not in text


def test_appendix_b_the_fishery_table_has_its_columns_with_floors_in_brackets():
    observed = kills(2003, [0, 29], source="drift gillnet", cv=0.42, coverage=0.05, observed_count=2)
    rows = *kills(2001, [0, 1, 1, 1], source="a set net", data_type="logbook"), *observed
    assert re.search(
        r"Fishery Years Data type Observer coverage Observed Estimated Mean CV "
        r"drift gillnet 2003–2004 Observers 5% 2; 2 0; 29 15 0.84 "
        r"a set net 2001–2004 Logbooks — 0; 1; 1; 1 — \[≥0.75\] — Minimum total ≥15",
        text := text_of(nmfs(SURVEY, *rows)),
    )
    assert "count of verified cases, and should be considered a minimum" in text


def test_3_3_3_other_sources_and_averted_injuries_have_tables_of_their_own():
    freed = {
        "source": "CA POT",
        "against_pbr": False,
        "initial_injury": "serious",
        "final_injury": "non-serious",
    }
    rows = (
        *kills(2002, [2], source="hunt"),
        *kills(2004, [6], source="hunt"),
        *cases(2000, 2004, (2001, freed)),
    )
    document = nmfs(SURVEY, *killed(1), *rows)
    table = records(document, "test-stock_mortality_sources")
    assert [(row["Source"], row["Kind"], row["2003"], row["Mean"]) for row in table] == [
        ("hunt", "Subsistence", "", "4"),
        ("Cases", "Other", "0", "0"),
        ("U.S. commercial fisheries", "", "", "1"),
        ("All sources", "", "", "5"),
    ]
    assert records(document, "test-stock_injuries") == [{"Source": "CA pot", "2001": "1 (1)"}]


def test_the_summary_table_has_the_regions_columns_and_an_undetermined_pbr_is_not_zero():
    old = plain_run("Old", rows=[survey(1980, 1000, 0.2), *kills(2004, [3])], taxon="cetacean")
    carried = plain_run("Carried", rows=baseline(revised_year=1999, pbr=85.0), taxon="cetacean")
    document = report(old, carried, style="nmfs")
    first, second = records(document, "summary-table")
    assert (first["PBR"], first["Strategic"], first["Mortality: Total"], first["Revised"]) == (
        "",
        "No",
        "3",
        "2005",
    )
    assert (second["Abundance: Survey"], second["Abundance: Nmin"], second["Revised"]) == (
        "2001",
        "846",
        "1999",
    )
    assert "undet" in text_of(document, "summary-table")
    assert [row["Stock"] for row in records(document, "differences-from-published")] == ["Carried"]


def test_a_designated_stock_is_strategic_even_where_pbr_was_not_run():
    runs = plain_run("A", methods=["average"], designation="endangered"), plain_run("B", methods=["average"])
    document = report(*runs, style="nmfs")
    assert [row["Strategic"] for row in records(document, "summary-table")] == ["Yes", ""]
    assert "PBR was not computed." in text_of(document)


def test_an_nmfs_stock_has_one_nmin_and_nothing_of_the_aidcp_whatever_was_run_and_whatever_is_beside_it():
    rows = [survey(1990 + 2 * at, 1000 + 50 * at, 0.2) for at in range(7)]
    run = plain_run(rows=rows, methods=("average", "trend", "pbr"), regime="nmfs", taxon="cetacean")
    assert not re.search("AIDCP|SML|2005 meeting", text_of(report(run, style="nmfs")))
    mixed = report(plain_run("Dolphin"), run)
    assert "recommended SML" in text_of(mixed, "summary")
    chapter = text_of(mixed, "test-stock_stock")
    assert "SML" not in chapter
    assert set(re.findall(r"Nmin,? (?:is|of) (\d[\d,]*\d)", chapter)) == {"1,100"}
    page = Page(mixed)
    assert len(ids := page.attributes("id")) == len(set(ids))
    assert {link.removeprefix("#") for link in page.attributes("href")} <= set(ids)


def test_live_values_follow_the_run_and_the_texts_language():
    written = {
        "section": "limits",
        "text": "PBR {{pbr}} of {{ Nmin }} in {{year}}, {{strategic}}; {{other}}.",
    }
    assert "PBR 8.5 of 846 in 2005, not strategic; {{other}}." in text_of(nmfs(SURVEY, written=[written]))
    assert "PBR undetermined of unknown" in text_of(nmfs(written=[written]))
    assert "PBR 8,5 of 846" in text_of(nmfs(SURVEY, written=[written | {"lang": "es"}], lang="es"))


def test_an_author_can_replace_a_passage_but_not_its_cautions():
    written = {"section": "minimum-population", "text": "{{replace}}\nOurs."}
    text = text_of(nmfs(survey(1994, 1000, 0.2), written=[written]), "test-stock_minimum-population")
    assert text.startswith("Minimum Population Estimate Ours. Caution. The latest survey ended in 1994")


def test_only_a_stored_image_is_shown_and_it_has_its_alt_text():
    text = '![The *bay* & "sea"](my%20map.svg "Range.")\n\n![Other](other.png) [file](my%20map.svg)'
    written = {"section": "stock-definition", "text": text, "images": json.dumps({"my map.svg": MAP})}
    page = Page(nmfs(written=[written]))
    assert (page.attributes("src"), page.attributes("alt")) == ([MAP], ['The bay & "sea"'])
    assert page.texts("figcaption") == ["Range."]
    assert all(link.startswith("#") for link in page.attributes("href"))
