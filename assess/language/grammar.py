"""Names, terms, counts and dates within a sentence. Each language's rules are entries of its catalogue."""

import re
from collections.abc import Sequence
from datetime import datetime

from assess.language.text import Computed, Text, Voice, join, phrase, phrase_for, plural

MOST_NAMED = 5

# Translators: A regular expression. A term that begins so keeps its capital within a sentence.
_PROPER_TERM = phrase_for("rule: terms that keep their capital", "Bayes")
# Translators: A regular expression for the whole of a stock's name, where it is surely not a proper noun.
_COMMON_NAME = phrase_for(
    "rule: names that lose their capital",
    "((North|South)(ern|eastern|western)|Eastern|Western|Central|Coastal|Offshore|Whitebelly|Simulated)"
    "[ -][^A-Z]*",
)
_THE_COMMON = phrase_for("a name that lost its capital", "the {name}")
# Translators: Leave the article out if it depends on a gender that cannot be known.
_THE_OTHER = phrase_for("any other name", "the {name}")
_BRACKETED = phrase("{text} ({aside})")
_OTHERS = plural("{count:,} other", "{count:,} others")
# Translators: A date pattern in the Unicode (CLDR) notation.
_DATE = phrase_for("rule: a long date", "d MMMM y")


def bracketed(text: Text | str, aside: Text | str) -> Text:
    return _BRACKETED.format(text=text, aside=aside)


def some_of(items: Sequence[Text | str], most: int = MOST_NAMED) -> Text:
    """A list that stays short however many items there are."""
    if len(items) <= most + 1:
        return join(items)
    return join([*items[:most], _OTHERS.format(count=len(items) - most)])


def capitalised(clause: Text) -> Text:
    return Computed(lambda voice: (words := clause.spoken(voice))[:1].upper() + words[1:])


def lower(term: Text) -> Text:
    """One of our own terms, for the middle of a sentence. A user's names keep their capitals."""

    def rule(voice: Voice) -> str:
        words = term.spoken(voice)
        return words if re.match(_PROPER_TERM.spoken(voice), words) else words[:1].lower() + words[1:]

    return Computed(rule)


def _is_common(name: Text, voice: Voice) -> bool:
    return re.fullmatch(_COMMON_NAME.spoken(voice), name.spoken(voice)) is not None


def without_article(name: Text) -> Text:
    """A name within a list. It keeps its capital unless it is surely not a proper noun."""
    return Computed(lambda voice: (lower(name) if _is_common(name, voice) else name).spoken(voice))


def in_sentence(name: Text) -> Text:
    """`the eastern spinner dolphin`."""

    def rule(voice: Voice) -> str:
        with_article = _THE_COMMON if _is_common(name, voice) else _THE_OTHER
        has_one = name.spoken(voice).lower().startswith(with_article.format(name="").spoken(voice) or "\0")
        return (name if has_one else with_article.format(name=without_article(name))).spoken(voice)

    return Computed(rule)


def long_date(moment: datetime) -> Text:
    """In figures, for a language whose months Babel does not know."""
    from babel import localedata
    from babel.dates import format_date

    def rule(voice: Voice) -> str:
        known = localedata.exists(voice.language)
        day = moment.date()
        return format_date(day, _DATE.spoken(voice), voice.language) if known else day.isoformat()

    return Computed(rule)


def language_name(language: str) -> Text:
    """Its code, if Babel does not know it."""
    from babel import Locale, localedata

    def rule(voice: Voice) -> str:
        names = Locale.parse(voice.language if localedata.exists(voice.language) else "en").languages
        return names.get(language, language)

    return Computed(rule)
