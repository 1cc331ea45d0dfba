import numpy as np
import pytest

from assess.language.text import Text, join, span, year_list


def test_numbers_follow_each_language():
    text = Text("{n:,.1f}, {share:.0%}", "{n:,.1f}; {share:.0%}").format(n=1234567.89, share=0.25)
    assert text == Text("1,234,567.9, 25%", "1\u00a0234\u00a0567,9; 25\u00a0%")


def test_numpy_numbers_follow_the_language_too():
    text = Text("", "{x:.1f} {n:,}").format(x=np.float64(0.5), n=np.int64(12345))
    assert text.es == "0,5 12\u00a0345"


def test_a_year_is_not_grouped_and_a_word_keeps_its_punctuation():
    assert Text("", "{year} {name}").format(year=1988, name="1.5, north").es == "1988 1.5, north"


def test_a_text_within_a_text_gives_its_own_version():
    assert Text("the {what}", "la {what}").format(what=Text("kill", "mortalidad")) == Text(
        "the kill", "la mortalidad"
    )


def test_braces_in_a_value_stay_as_they_are():
    assert Text("{name}", "{name}").format(name="{year}").en == "{year}"


def test_a_text_prints_in_english_and_gives_either_language():
    text = Text("kill", "mortalidad")
    assert (str(text), text.in_language("en"), text.in_language("es")) == ("kill", "kill", "mortalidad")


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([], Text("", "")),
        (["a"], Text("a", "a")),
        (["a", "b", Text("c", "d")], Text("a, b and c", "a, b y d")),
    ],
)
def test_items_are_joined_as_in_a_sentence(items, expected):
    assert join(items) == expected


def test_a_span_of_one_year_is_that_year():
    assert (span(1998, 2003), span(2003, 2003)) == ("1998-2003", "2003")


def test_years_are_sorted_and_run_together():
    years = [2003, *range(1992, 1999), 1986, 1993]
    assert year_list(years) == Text("1986, 1992-1998 and 2003", "1986, 1992-1998 y 2003")
