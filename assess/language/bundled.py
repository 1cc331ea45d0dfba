"""The words of the bundled data. They are the only words of a data row that are translated."""

import csv
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from assess.language.catalogue import catalogue
from assess.language.text import Computed, Text
from assess.resources import SEEDS

CONTEXT = "bundled data"
_WORDY_COLUMNS = ("name", "note", "reference", "publication", "citation", "source", "series", "stratum")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def glossary(name: str) -> dict[str, str]:
    """The two columns of `seeds/glossary/NAME.csv`."""
    rows = (list(row.values()) for row in _rows(SEEDS / "glossary" / f"{name}.csv"))
    return {row[0]: row[1] for row in rows}


def occurrences() -> Iterator[tuple[Path, str]]:
    for path in sorted(SEEDS.rglob("*.csv")):
        yield from ((path, row[name]) for row in _rows(path) for name in _WORDY_COLUMNS if row.get(name))


@cache
def bundled_words() -> frozenset[str]:
    return frozenset(words for _, words in occurrences())


def data_words(words: str, spanish: str | None = None) -> Text:
    """Translated if they are bundled. `spanish` is the user's own version."""
    given = {"es": spanish}
    return Computed(
        lambda voice: given.get(voice.language) or catalogue(voice.language).find(words, CONTEXT) or words
    )
