"""The publications that a report cites, and the words of the data's rows."""

from collections.abc import Iterable
from itertools import cycle

from assess.language.bundled import bundled_words, data_words, glossary
from assess.language.text import Computed, Text, Voice, as_text, joined, phrase
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.inline import italic, quoted
from assess.reporting.sections.common.assessment import Assessment

# Short citations, as in seeds/glossary/publications.csv.
AIDCP, WADE, NMFS = "AIDCP 2005", "Wade 1993", "NMFS 2023"
BIAS, SURVIVAL = "Polacheck 1983 (NOAA-TM-NMFS-SWFC-26)", "Polacheck 1983 (LJ-83-11)"
DERIVATION = "Polacheck, Reproductive estimates"

_OTHER_SOURCE = phrase("Source of data, as cited in the record: {words}.")


def population_name(identifier: str) -> Text | None:
    """Only the bundled populations have one."""
    name = glossary("populations").get(identifier)
    return data_words(name) if name else None


def users_words(words: str) -> Text:
    """A row's note or reference: translated if it is bundled, and otherwise quoted."""
    return data_words(words) if words in bundled_words() or _is_citation(words) else quoted(words)


def references(stocks: Iterable[Assessment], cited: Iterable[str]) -> list[Paragraph]:
    """The works that the text cites, then every other source that the stocks' rows name."""
    given = dict.fromkeys(row.reference for own in stocks for row in own.data.rows() if row.reference)
    mentioned = {*given, *cited}
    works = glossary("publications").items()
    known = [_citation(full) for short, full in works if any(short in words for words in mentioned)]
    others = [_OTHER_SOURCE.format(words=users_words(words)) for words in given if not _is_citation(words)]
    return [Paragraph(entry, "entry") for entry in (*known, *others)]


def _citation(full: str) -> Text:
    """The glossary puts italics between asterisks."""

    def rule(voice: Voice) -> str:
        runs = zip(cycle((as_text, italic)), data_words(full).spoken(voice).split("*"))
        return joined((style(words) for style, words in runs), "").spoken(voice)

    return Computed(rule)


def _is_citation(words: str) -> bool:
    return all(work.partition(", ")[0] in glossary("publications") for work in words.split("; "))
