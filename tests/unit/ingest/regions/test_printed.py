import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.ingest.common.problems import CellError
from assess.ingest.regions.printed import Figure, read_figure, read_survey_years
from assess.ingest.regions.summaries import VOCABULARY
from assess.records.regions import species_and_area


@pytest.mark.parametrize(
    ("text", "figure"),
    [
        ("≥321", Figure(321, 321)),
        (">= 3.6", Figure(3.6, 3.6)),
        ("<0.1", Figure(0.1, upper=0.1)),
        ("12.2–21.5", Figure(16.85, 12.2, 21.5)),
        ("0 - 18", Figure(9, 0, 18)),
        ("unk", Figure()),
        ("N/A", Figure()),
        ("UNDET", Figure(undetermined=True)),
        ("undet for all but 3 stocks", Figure(undetermined=True)),
        ("439 (299 for U.S. only)", Figure(439, us=299)),
        ("73,211 (49,837 in U.S. only)", Figure(73_211, us=49_837)),
        ("3.4 (0.2 for US waters)", Figure(3.4, us=0.2)),
        ("2,178 (U.S. only)", Figure(2178, us=2178)),
        ("1,348 (0.12)", Figure(1348, cv=0.12)),
        ("3, 391", Figure(3391)),
        ("0,24", Figure(0.24)),
        ("229a", Figure(229)),
        ("7.6M", Figure(7.6e6)),
    ],
)
def test_a_cell_keeps_its_meaning(text, figure):
    assert read_figure(text) == figure


@pytest.mark.parametrize("text", ["-3", "5-2", "see text", "1.2.3", "1e99", "3 (see text)", "2021-03-04"])
def test_what_is_not_a_figure_is_not_guessed(text):
    with pytest.raises(CellError):
        read_figure(text)


@given(st.text("0123456789.,-–≥<() aUS%", max_size=12), st.booleans())
def test_any_cell_is_a_figure_or_a_clear_error(text, decimal_comma):
    try:
        figure = read_figure(text, decimal_comma)
    except CellError:
        return
    assert figure.value is None or (figure.lower or 0) <= figure.value <= (figure.upper or 1e12)


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("2017, 2018", (2017, 2018)),
        ("1980–2008", (1980, 2008)),
        ("2005 and 2011", (2005, 2011)),
        ("n/a", None),
    ],
)
def test_survey_years_are_a_span(text, years):
    assert read_survey_years(text) == years


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("Species (Stock Area)", "stock"),
        ("Stock Area", "area"),
        ("NMFS Ctr.", "center"),
        ("Nbest CV", "cv"),
        ("CV N est", "cv"),
        ("NEST", "n"),
        ("N MIN", "nmin"),
        ("F R", "fr"),
        ("Total Annual S.I and Mort.", "mean_kill"),
        ("Total Annual Mortality + Serious Injury", "mean_kill"),
        ("Annual Fish. S.I. and Mort. (cv)", "fishery_kill"),
        ("Annual U.S. Commercial Fishery Mortality/Serious Injury", "fishery_kill"),
        ("msi_fisheries_cv", "fishery_kill_cv"),
        ("Annual Native Subsistence Mortality", "ignore"),
        ("Year of Last Survey", "surveys"),
        ("SAR Last Revised", "revised"),
        ("Strategic Status", "strategic"),
    ],
)
def test_headers_are_recognised_as_printed(header, field):
    assert VOCABULARY.field(header, {}) == field


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Killer whale (Northern (BC))", ("Killer whale", "Northern (BC)")),
        ("Pilot whale (spp.) (Atlantic)", ("Pilot whale (spp.)", "Atlantic")),
        ("Harbor seal (Pribilof Islands", ("Harbor seal", "Pribilof Islands")),
        ("Ribbon seal", ("Ribbon seal", None)),
    ],
)
def test_a_name_is_a_species_and_an_area(name, parts):
    assert species_and_area(name) == parts
