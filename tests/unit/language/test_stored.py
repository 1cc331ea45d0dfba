import json
from dataclasses import asdict, replace

import numpy as np

from assess.language.messages import about_population, with_remedy
from assess.language.stored import StoredText, stored
from assess.language.text import Voice, phrase, year_list
from assess.records.runs import Message
from tests.helpers.data import kills, run_method, stock_data, survey

MARKED = Voice("es", lambda style, words: f"<{style}>{words}</>")


def need():
    data = stock_data(
        survey(1995, 5000, 0.2), *kills(1990, [9, 9]), *kills(1994, [9]), exploitation_start=1990
    )
    (message,) = run_method("backcalc", data, 1995).messages
    return message


def test_a_message_keeps_its_finding_apart_from_its_remedy():
    message = need()
    assert (message.code, message.fields) == ("missing_kills", {"years": year_list([1992, 1993])})
    assert message.finding.en == "Needs the kills of 1992-1993."
    assert message.remedy.es == "Cárguela, o fije missing_kills en interpolate o zero."
    assert message.text.en == f"{message.finding} {message.remedy}"


def test_a_remedy_within_a_field_is_set_apart_too():
    message = Message("note", "x", phrase("Outer. {inner}").format(inner=need().text))
    assert message.finding.en == "Outer. Needs the kills of 1992-1993."
    assert message.remedy == need().remedy


def test_a_results_text_is_still_plain_data():
    written = json.loads(json.dumps(asdict(need())))
    assert written["text"]["es"].startswith("Requiere la mortalidad de 1992-1993.")


def test_the_source_alone_gives_the_words_again():
    text = with_remedy(about_population(phrase("{n:,.1f} in {year}.")), phrase("Set `a_b`."))
    kept = stored(text.format(population="north", n=np.float32(1234.5), year=np.int64(1990)))
    assert StoredText("", "", kept.source).spoken(MARKED) == "north: 1\u00a0234,5 in 1990. Set <code>a_b</>."


def test_a_stored_phrase_keeps_its_spanish_when_its_english_is_reworded():
    text = need().text
    reworded = replace(text, source=text.source.replace("Needs the kills", "Wants the kills"))
    assert reworded.spoken(MARKED).startswith("Requiere la mortalidad de 1992-1993.")


def test_a_sentence_of_the_first_format_has_its_parameters_found():
    text = StoredText("north: set logistic.start_year.", "north: fije logistic.start_year.")
    assert text.spoken(MARKED) == "north: fije <code>logistic.start_year</>."
    assert Message("note", "x", text).fields == {"population": "north"}
