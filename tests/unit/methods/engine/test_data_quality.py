from assess.methods.engine.data_quality import quality_messages
from assess.records.inputs import Rates
from tests.helpers.data import kills, survey


def test_reported_rows_need_no_comment():
    assert quality_messages([survey(2000, 1000, 0.2), *kills(2000, [1])]) == []


def test_derived_and_suspect_rows_are_named_apart_by_kind_and_year():
    rows = [
        *kills(1986, [1, 2], quality="derived"),
        survey((1998, 2003), 1000, 0.2, quality="derived"),
        *kills(1999, [1], quality="suspect") * 2,
        *kills(2000, [1]),
    ]
    derived, suspect = quality_messages(rows)
    assert (derived.kind, derived.code, suspect.code) == ("data", "derived", "suspect")
    assert derived.text.en == "Rests on derived data: kills of 1986-1987 and surveys of 1998-2003."
    assert (suspect.text.en, suspect.text.es) == (
        "Rests on suspect data: kills of 1999.",
        "Se basa en datos dudosos: mortalidad de 1999.",
    )


def test_a_row_with_no_year_is_named_by_its_kind():
    (message,) = quality_messages([Rates(stock="test", age_at_maturity=9, quality="suspect")])
    assert message.text.en == "Rests on suspect data: published rates."
