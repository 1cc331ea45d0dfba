"""The SML options beside the limit in force and recent kills, as in Table 7.1 of the 2005 meeting."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from assess.language.bundled import data_words
from assess.language.grammar import bracketed, without_article
from assess.language.text import Text, join, joined, phrase, phrase_for
from assess.records.inputs import Published
from assess.reporting.document.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Paragraph,
    Row,
    Section,
    Table,
    section,
)
from assess.reporting.document.cells import blank, number, words
from assess.reporting.document.inline import reference
from assess.reporting.document.numbers import exact, whole
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report, recent_years, value_of
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import run_in

# The meeting's four options always have a column. Any other has one where some stock has a value.
MEETING_OPTIONS = {
    "average": phrase("Weighted average"),
    "trend": phrase("Empirical trend"),
    "logistic": phrase("Logistic model"),
    "age": phrase_for("column heading", "Age-structured model"),
}
_TITLE = phrase("Options for the stock mortality limits")
_DEFINITION = phrase(
    "Each way of estimating abundance gives its own Nmin, and so one option for the SML ({tables}). An "
    "option is recommended only if the data support it and it passes its method's checks."
)
_CAPTION = phrase("SML options for {year}, with the limit in force and the recent kills, in animals a year.")
_SIMULATED = phrase("Simulated data.")
_OPTIONS = phrase("SML options for {year}")
_KILLS = phrase("Estimated kill")
PUBLISHED = phrase("Published: {publication}")
PUBLISHED_REMARK = phrase(
    "Shaded rows in italics give values published by others for the row above, and are blank where none was "
    "published. They were not computed here, and may rest on data that this record lacks."
)


_RECOMMENDATION = phrase("Recommended option")
_OTHERS = phrase("Every other stock")


def overview(report: Report) -> list[Section]:
    tables = list(_tables(report))
    definition = _DEFINITION.format(tables=join(reference(table.key) for table in tables))
    blocks: list[Block] = [Paragraph(definition), *tables, _reasons(report)]
    return section("options", _TITLE, [*blocks, *report.narratives.on(WHOLE_REPORT, "limits")])


def _tables(report: Report) -> Iterator[Table]:
    """One for each assessment year, the latest first, with simulated stocks apart."""

    def group(own: Assessment) -> tuple[bool, int]:
        return own.stock.simulated, -own.run.year

    for at, ((simulated, _), members) in enumerate(groupby(sorted(report.stocks, key=group), group)):
        stocks = list(members)
        year = stocks[0].run.year
        key = "sml-options" + ("" if at == 0 else f"-{year}" + "-simulated" * simulated)
        yield _table(key, joined([_CAPTION.format(year=year), _SIMULATED if simulated else None]), stocks)


def option_titles(stocks: Sequence[Assessment]) -> dict[str, Text]:
    methods = (method for own in stocks for method in own.run.methods.values())
    return {m.method: m.title for m in methods if value_of(m, "sml") is not None}


def _table(key: str, caption: Text, stocks: Sequence[Assessment]) -> Table:
    titles = MEETING_OPTIONS | option_titles(stocks) | MEETING_OPTIONS
    years = recent_years(stocks)
    heading = _OPTIONS.format(year=stocks[0].run.year)
    columns = [
        Column(wording.STOCK, numeric=False),
        Column(wording.LIMIT_IN_FORCE),
        *(Column(title, heading) for title in titles.values()),
        *(Column(str(year), _KILLS) for year in years),
    ]
    rows = []
    for own in stocks:
        options = (option_cell(own, name) for name in titles)
        kills = (notes.kill_cell(own, year) for year in years)
        rows.append(Row([words(own.name), notes.limit_cell(own), *options, *kills]))
        for label, values in published(own, "sml").items():
            printed = (published_cell(values.get(name)) for name in titles)
            rows.append(
                Row(
                    [published_heading(label, own.name), blank(), *printed, *(blank() for _ in years)],
                    "published",
                )
            )
    has_published = any(row.role == "published" for row in rows)
    return Table(key, caption, columns, rows, PUBLISHED_REMARK if has_published else None, long_names=True)


def option_cell(own: Assessment, name: str) -> Cell:
    method = own.result(name)
    if method is None or (sml := value_of(method, "sml")) is None:
        return notes.missing(own, name)
    recommended = name == own.run.advice.recommended_method
    marks = [*([notes.RECOMMENDED] if recommended else notes.doubts(method)), *notes.data_notes(method)]
    return number(sml, whole, *marks, strong=recommended)


def published(own: Assessment, quantity: str, year: int | None = None) -> dict[Text, dict[str, Published]]:
    """What others published for the year, by row label and method."""
    by_publication: dict[Text, dict[str, Published]] = {}
    for row in own.data.published:
        if row.quantity == quantity and row.year == (year or own.run.year):
            label = PUBLISHED.format(publication=data_words(row.publication))
            by_publication.setdefault(label, {})[row.method] = row
    return by_publication


def published_heading(label: Text, subject: Text) -> Cell:
    """Exported rows may be sorted, so there a published row names what it is about."""
    return Cell(label, bracketed(label, subject))


def published_cell(row: Published | None) -> Cell:
    return number(row.value, exact, *notes.quality_notes([row])) if row else blank()


def _reasons(report: Report) -> Block:
    by_reason: dict[Text, list[Assessment]] = {}
    for own in report.stocks:
        by_reason.setdefault(own.run.advice.recommendation_reason, []).append(own)
    by_reason = dict(sorted(by_reason.items(), key=lambda entry: 2 * len(entry[1]) > len(report.stocks)))
    if len(by_reason) == 1:
        return Paragraph(run_in(_RECOMMENDATION, *by_reason))
    return Bullets([run_in(_named(report, stocks), reason) for reason, stocks in by_reason.items()])


def _named(report: Report, stocks: list[Assessment]) -> Text:
    if 2 * len(stocks) > len(report.stocks):
        return _OTHERS
    first, *others = stocks
    return join([first.name, *(without_article(own.name) for own in others)])
