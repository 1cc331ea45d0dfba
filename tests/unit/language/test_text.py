import numpy as np
import pytest

from assess.language.grammar import in_sentence, some_of
from assess.language.text import as_text, join, phrase, plural, span, year_list


def both(text):
    return text.en, text.es


def test_numbers_follow_each_language():
    text = phrase("{n:,.1f}; {share:.0%}").format(n=1234567.89, share=0.25)
    assert both(text) == ("1,234,567.9; 25%", "1\u00a0234\u00a0567,9; 25\u00a0%")


def test_numpy_numbers_follow_the_language_too():
    assert phrase("{x:.1f} {n:,}").format(x=np.float64(0.5), n=np.int64(12345)).es == "0,5 12\u00a0345"


def test_a_year_is_not_grouped_and_a_word_keeps_its_punctuation():
    assert phrase("{year} {name}").format(year=1988, name="1.5, north").es == "1988 1.5, north"


def test_a_text_within_a_text_gives_its_own_version():
    assert both(phrase("Needs {what}.").format(what=phrase("kills"))) == (
        "Needs kills.",
        "Requiere mortalidad.",
    )


def test_braces_and_backticks_in_a_value_stay_as_they_are():
    assert phrase("{name} `x`").format(name="`{year}`").en == "`{year}` x"


def test_a_text_prints_in_english_and_gives_either_language():
    text = phrase("kill")
    assert (str(text), text.in_language("en"), text.in_language("es")) == ("kill", "kill", "mortalidad")


@pytest.mark.parametrize(
    ("count", "expected"),
    [(0, ("0 rows", "0 filas")), (1, ("one row", "una fila")), (2, ("2 rows", "2 filas"))],
)
def test_the_count_chooses_the_form(count, expected):
    assert both(plural("one row", "{count:,} rows").format(count=count)) == expected


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([], ("", "")),
        (["a"], ("a", "a")),
        (["a", "b", phrase("kill")], ("a, b and kill", "a, b y mortalidad")),
    ],
)
def test_items_are_joined_as_in_a_sentence(items, expected):
    assert both(join(items)) == expected


def test_a_long_list_is_cut_short():
    assert both(some_of("abcde", 2)) == ("a, b and 3 others", "a, b y otros 3")


def test_a_name_loses_its_capital_only_where_it_is_surely_common():
    names = ("Eastern spinner dolphin", "Risso's dolphin", "The Bay stock")
    assert [in_sentence(as_text(name)).en for name in names] == [
        "the eastern spinner dolphin",
        "the Risso's dolphin",
        "The Bay stock",
    ]
    assert [in_sentence(as_text(name)).es for name in ("Delfín de Risso", "Foca")] == [
        "el delfín de Risso",
        "Foca",
    ]


def test_a_span_of_one_year_is_that_year():
    assert (span(1998, 2003), span(2003, 2003)) == ("1998-2003", "2003")


def test_years_are_sorted_and_run_together():
    years = [2003, *range(1992, 1999), 1986, 1993]
    assert both(year_list(years)) == ("1986, 1992-1998 and 2003", "1986, 1992-1998 y 2003")
