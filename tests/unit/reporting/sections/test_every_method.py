"""The simulated stock, on which every method runs, in both languages."""

import re
from functools import cache
from xml.etree import ElementTree

import pytest

from assess.methods.engine.registry import all_methods
from assess.reporting.sections.common.sources import users_words
from assess.reporting.styles.common.method_accounts import known_sections
from tests.helpers.reports import Page, example_run, plain_run, records, report, text_of

SVG = "{http://www.w3.org/2000/svg}"
ENGLISH = re.compile(
    r"\b(the|and|of|with|is|are|from|year|kill|limit|survey|Table|Figure|Needs|model)\b", re.I
)


def full(lang, style="aidcp"):
    return _built(lang, style)


@cache
def _built(lang, style):
    return report(example_run(), plain_run("Foca", rows=[]), lang=lang, style=style)


def figure_words(document):
    return [
        node.text or ""
        for svg in document.figures.values()
        for node in ElementTree.fromstring(svg).iter(f"{SVG}text")
    ]


def test_every_method_has_a_section_and_a_result_to_show_in_it():
    assert known_sections().keys() == all_methods().keys()
    text = text_of(full("en"))
    for method in example_run().methods.values():
        assert method.has_result
        assert f"{method.title.en}. " in text


def test_the_papers_kinds_of_table_and_figure_and_the_diagnostics_are_there():
    document = full("en")
    figures = {key.removeprefix("simulated-dolphin_") for key in document.figures}
    tables = {key.removeprefix("simulated-dolphin_") for key in document.tables}
    assert figures >= {
        *(
            "kills",
            "trend_fit",
            "backcalc_trajectory",
            "backcalc_contours",
            "logistic_fit",
            "logistic_priors",
        ),
        *("age_composition", "bayes-backcalc_retrospective_paths", "risk_outlook", "reproduction_bias"),
        *("survival_curves", "transect_detection_all"),
    }
    assert tables >= {
        *("sml-options", "kills-against-limits", "logistic_parameters", "bayes-backcalc_sensitivity"),
        *("bayes-backcalc_retrospective", "risk_projections", "reproduction_bias_proportion-mature"),
        *("survival_method-1", "survival_method-2", "transect_strata", "runs", "assumptions", "software"),
    }


def test_exported_numbers_are_the_stored_ones_in_full_in_either_language():
    stored = example_run().methods["logistic"].headline("n")
    row = next(
        row for row in records(full("en"), "simulated-dolphin_options") if row["Method"] == "Logistic model"
    )
    name = "Abundance (95% limits)"
    exported = [float(row[column]) for column in (name, f"{name}, lower limit", f"{name}, upper limit")]
    assert exported == [stored.value, stored.lower, stored.upper]
    assert row[name] in [cell for cells in full("es").tables["simulated-dolphin_options"] for cell in cells]


def test_every_table_and_figure_is_exported_under_a_safe_name():
    document, page = full("en"), Page(full("en"))
    assert len(document.tables) == len(page.texts("table"))
    assert len(document.figures) == len(page.texts("img"))
    assert all(re.fullmatch(r"[a-z0-9_-]+", stem) for stem in (*document.tables, *document.figures))
    assert all(
        len(set(map(len, rows))) == 1 and len(set(rows[0])) == len(rows[0])
        for rows in document.tables.values()
    )


@pytest.mark.parametrize(("lang", "style"), [("en", "aidcp"), ("es", "nmfs")])
def test_every_cross_reference_finds_one_target(lang, style):
    page = Page(full(lang, style))
    ids = page.attributes("id")
    assert len(ids) == len(set(ids))
    assert {link.removeprefix("#") for link in page.attributes("href")} <= set(ids)


def test_alt_text_states_a_finding_with_its_numbers():
    for alt in Page(full("en")).attributes("alt"):
        assert re.search(r"\d", alt)
        assert alt.endswith(".")


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_the_spanish_report_has_no_english_and_no_decimal_points(style):
    document = full("es", style)
    page, text = Page(document), text_of(document)
    for kept in sorted([*page.texts("code"), *page.texts("p", **{"class": "entry"})], key=len, reverse=True):
        text = text.replace(kept, "")
    for words in (text, *page.attributes("alt"), *figure_words(document)):
        assert not ENGLISH.findall(words), words
    for words in (*page.texts("td", **{"class": "n"}), *figure_words(document)):
        assert not re.search(r"\d\.\d", words)


def test_bundled_words_are_translated_and_a_users_own_are_quoted():
    assert users_words("AIDCP 2005, section 5 and Table 7.1").es == "APICD 2005, sección 5 y Tabla 7.1"
    assert users_words("Smith and Jones 2001, Table 1").es == "«Smith and Jones 2001, Table 1»"
