import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import make_url

from assess.errors import StoreError
from assess.store.location import locate


@given(st.text("abcXYZ019@:/?#&= ñ'", min_size=1))
def test_any_password_reaches_the_driver_whole_and_the_label_not_at_all(password):
    location = locate(f"postgresql://team:{password}@127.0.0.1:5432/stocks")
    url = make_url(location.url)
    assert (url.password, url.host, url.database) == (password, "127.0.0.1", "stocks")
    assert location.label == "postgresql://team@127.0.0.1:5432/stocks"


def test_a_password_given_as_an_option_is_hidden_too():
    location = locate("postgres://127.0.0.1/stocks?user=team&password=op@en&sslmode=require")
    assert make_url(location.url).query["password"] == "op@en"
    assert "op" not in location.label + repr(location) + location.scrub("bad: op@en, op%40en")


@pytest.mark.parametrize(
    "mistyped",
    [
        "postgresql:/team:sesame@127.0.0.1/stocks",
        "postgresql://team:sesame/stocks",
        "mysql://team:sesame@127.0.0.1/stocks",
        "host=127.0.0.1 password=sesame",
    ],
)
def test_a_mistyped_url_is_refused_without_being_repeated(mistyped):
    with pytest.raises(StoreError) as refusal:
        locate(mistyped)
    assert "sesame" not in str(refusal.value)


def test_the_argument_wins_over_the_environment_and_only_the_default_is_unnamed(monkeypatch):
    assert (locate().label, locate().named) == ("assess.duckdb", False)
    monkeypatch.setenv("ASSESS_DB", "team.duckdb")
    assert (locate().label, locate().named, locate("mine.duckdb").label) == (
        "team.duckdb",
        True,
        "mine.duckdb",
    )
