"""Footnotes that say how far a cell can be trusted, or what would fill it."""

from collections.abc import Iterable

from assess.language.text import Text, joined, phrase
from assess.records.inputs import Row
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Cell, Note
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.inline import if_shown, reference
from assess.reporting.document.numbers import exact, whole
from assess.reporting.sections.common.assessment import Assessment, mostly_prior
from assess.reporting.sections.common.messages import messages

DOUBTFUL_DATA = "derived-and-suspect-data"

RECOMMENDED = Note(phrase("Recommended option."), "*")
MOSTLY_PRIOR = Note(
    phrase(
        "Mostly prior: the result reflects the model's priors more than the data, and is not recommended."
    ),
    "†",
)
FLAGGED = Note(
    phrase("Flagged: the stock's section gives the reason to doubt this result."),
    "‡",
)
OVER_LIMIT = Note(phrase("Over the limit then in force."), "§")
NO_LIMIT = Note(
    phrase("No limit in force is on record. Needs the limit and the year in which it took effect.")
)
NO_KILL = Note(
    phrase("No kill is on record, which is not a kill of zero. Needs the year's mortality estimate.")
)
_QUALITY = {"derived": phrase("Derived data{see}."), "suspect": phrase("Suspect data{see}.")}
_RESTS_ON = {
    "derived": phrase("Rests on derived data{see}."),
    "suspect": phrase("Rests on suspect data{see}."),
}
SEE_DOUBTFUL = if_shown(DOUBTFUL_DATA, phrase("; see {table}").format(table=reference(DOUBTFUL_DATA)))
_NOT_RUN = phrase("This method was not run.")
_NO_VALUE = phrase("The method does not give this value.")
_OTHER_YEAR = phrase("Assessed for {year}.")


def quality_notes(rows: Iterable[Row]) -> list[Note]:
    present = {row.quality for row in rows}
    return [Note(text.format(see=SEE_DOUBTFUL)) for quality, text in _QUALITY.items() if quality in present]


def doubts(method: MethodRun) -> list[Note]:
    marks = ((MOSTLY_PRIOR, mostly_prior(method)), (FLAGGED, method.status == "flagged"))
    return [note for note, holds in marks if holds]


def data_notes(method: MethodRun) -> list[Note]:
    """The worst quality among the rows that a result rests on."""
    present = {message.code for message in method.messages if message.kind == "data"}
    worst = [quality for quality in _RESTS_ON if quality in present][-1:]
    return [Note(_RESTS_ON[quality].format(see=SEE_DOUBTFUL)) for quality in worst]


def why_missing(own: Assessment, name: str) -> Text:
    method = own.run.methods.get(name)
    if method is None:
        return _NOT_RUN
    reasons = messages(own, method, "need", "error") or messages(own, method, "flag")
    return joined(reasons) if reasons else _NO_VALUE


def missing(own: Assessment, name: str) -> Cell:
    return empty(Note(why_missing(own, name)))


def name_cell(own: Assessment, year: int) -> Cell:
    """The stock's name, with its assessment year where that is not the table's."""
    return words(own.name, *([] if own.run.year == year else [Note(_OTHER_YEAR.format(year=own.run.year))]))


def limit_cell(own: Assessment) -> Cell:
    return number(own.limit.sml, exact, *quality_notes([own.limit])) if own.limit else empty(NO_LIMIT)


def kill_cell(own: Assessment, year: int | None) -> Cell:
    """Bold where the kill was over the limit then in force."""
    if year is None or year not in own.kills:
        return empty(NO_KILL)
    over = own.kills[year] > own.limits.get(year, float("inf"))
    notes = [*([OVER_LIMIT] if over else []), *quality_notes(own.kill_rows[year])]
    return number(own.kills[year], kill_number, *notes, strong=over)


def kill_number(kill: float) -> Text:
    """An estimated kill keeps its fraction while that could matter."""
    return exact(round(kill, 2)) if kill < 1000 else whole(kill)
