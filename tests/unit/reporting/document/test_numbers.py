from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from assess.reporting.document import inline, numbers
from assess.reporting.document.charts import spread
from assess.reporting.sections.common.assessment import slugs


@pytest.mark.parametrize(
    ("form", "value", "english", "spanish"),
    [
        (numbers.whole, 468666.3, "468,666", "468\u00a0666"),
        (numbers.rough, 1434710, "1,435,000", "1\u00a0435\u00a0000"),
        (numbers.decimals(2), -0.001, "0.00", "0,00"),
        (numbers.signed_percent, -0.035, "−3.5%", "−3,5\u00a0%"),
        (numbers.probability, 1.0, ">0.99", ">0,99"),
        (numbers.deciding_probability, 0.896, "0.896", "0,896"),
        (numbers.percent, 1.004, "100.4%", "100,4\u00a0%"),
        (numbers.percent, 0.0001, "<0.1%", "<0,1\u00a0%"),
        (numbers.growth, 0.9997, "0.9997", "0,9997"),
    ],
)
def test_numbers_follow_the_language_and_never_round_across_a_threshold(form, value, english, spanish):
    assert (form(value).en, form(value).es) == (english, spanish)


@given(st.text(alphabet="<>&\"'ab Nmin1-\ue000\ue002\ue004\ue005"))
def test_no_text_can_open_a_tag_of_its_own(words):
    html = str(inline.html(words, lambda key: None))
    for ours in (
        "<i>",
        "</i>",
        "<sub>",
        "</sub>",
        "<strong>",
        "</strong>",
        "<code>",
        "</code>",
        "</a>",
        '<a href="#',
    ):
        html = html.replace(ours, "")
    assert "<" not in html


@given(st.lists(st.text(max_size=4), unique=True))
def test_distinct_names_get_distinct_file_stems(names):
    assert len(set(slugs(names).values())) == len(names)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=8))
def test_labels_never_overlap_or_leave_the_figure(wanted):
    placed = spread(sorted(wanted), [0.1] * len(wanted))
    assert all(above - below > 0.1 - 1e-9 for below, above in pairwise(placed))
    assert 0 <= placed[0] <= placed[-1] <= 1
