"""The depletion determinations, each beside the stock's legal designation."""

from collections.abc import Iterator

from assess.language.grammar import bracketed, in_sentence
from assess.language.text import Text, joined, phrase
from assess.records.inputs import Published
from assess.records.runs import MethodRun, Result
from assess.reporting.document.blocks import (
    Block,
    Cell,
    Column,
    Note,
    Paragraph,
    Row,
    Section,
    Table,
    section,
)
from assess.reporting.document.cells import blank, empty, estimate, number, words
from assess.reporting.document.inline import reference
from assess.reporting.document.numbers import deciding_probability, decimals, interval
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report, determination_year, value_of
from assess.reporting.sections.common.messages import dressed
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import stock_count
from assess.reporting.styles.aidcp.options import PUBLISHED_REMARK, published, published_heading
from assess.reporting.styles.common import findings
from assess.reporting.styles.common.cautions import names

_TITLE = phrase("Depletion determinations")
_DEFINITION = phrase(
    "A stock is found depleted when it is very probably below MNPL, and within OSP when it is very probably "
    "above. Otherwise the evidence is inconclusive. Where no sound estimate can be made, the question is "
    "undetermined. Each determination in {table} is a scientific finding for the year shown, and does not "
    "change a legal designation."
)
_CAPTION = phrase("Scientific determinations, with the method that each rests on, and legal designations.")
_DEPLETED = phrase("Depletion is found for {count}: {stocks}.")
_ONE_DEPLETED = phrase("One stock is found depleted: {stock}.")
_AT = phrase("{stock}, at {size} of carrying capacity in {year}")
_NONE_DEPLETED = phrase("No stock is found depleted.")
_NONE_DETERMINED = phrase(
    "Depletion is undetermined for every stock, which is not a finding that they are healthy."
)
_OTHERS = {
    "within OSP": phrase("Within the optimum sustainable population: {stocks}."),
    "inconclusive": phrase("Inconclusive: {stocks}."),
}
_UNDETERMINED = phrase("Depletion is undetermined for {count}, which is not a finding of good status.")
_NO_CAPACITY = Note(
    phrase("The surveys alone show the fall from an earlier abundance, and give no carrying capacity.")
)
_EARLIER = phrase("Earlier finding")
_DISAGREE = phrase("Not every method gives the same determination for {stocks}.")


def finding(report: Report) -> Text:
    if report.only:
        return findings.depletion(report.only)
    stocks = report.principal

    def having(determination: str) -> list[Assessment]:
        return [own for own in stocks if own.run.advice.determination == determination]

    if len(having("undetermined")) == len(stocks):
        return _NONE_DETERMINED
    disputed = [own for own in stocks if own.run.advice.dissenting]
    return joined(
        [
            _depleted(having("depleted")),
            *(text.format(stocks=names(having(name))) for name, text in _OTHERS.items() if having(name)),
            _UNDETERMINED.format(count=stock_count(len(having("undetermined"))))
            if having("undetermined")
            else None,
            _DISAGREE.format(stocks=names(disputed)) if disputed else None,
        ]
    )


def _depleted(stocks: list[Assessment]) -> Text:
    if not stocks:
        return _NONE_DEPLETED
    if len(stocks) > 1:
        return _DEPLETED.format(count=stock_count(len(stocks)), stocks=names(stocks))
    name, size = in_sentence(stocks[0].name), stocks[0].relative_size
    return _ONE_DEPLETED.format(
        stock=_AT.format(stock=name, size=interval(size, decimals(2)), year=size.year) if size else name
    )


def overview(report: Report) -> list[Section]:
    table = _table(report)
    blocks: list[Block] = [Paragraph(_DEFINITION.format(table=reference(table.key))), table]
    return section("depletion", _TITLE, [*blocks, *report.narratives.on(WHOLE_REPORT, "status")])


def _table(report: Report) -> Table:
    columns = [
        Column(wording.STOCK, numeric=False),
        Column(wording.DETERMINATION, numeric=False),
        Column(wording.METHOD, numeric=False),
        *EVIDENCE_COLUMNS,
        Column(wording.DESIGNATION, numeric=False),
    ]
    rows = [row for own in report.stocks for row in _rows(own, report.year)]
    remark = PUBLISHED_REMARK if any(row.role == "published" for row in rows) else None
    return Table("depletion-determinations", _CAPTION, columns, rows, remark, long_names=True)


EVIDENCE_COLUMNS = (
    Column(wording.YEAR),
    Column(wording.WITH_LIMITS.format(name=wording.RELATIVE_SIZE)),
    Column("MNPL"),
    Column(wording.BELOW_MNPL),
)


def evidence_cells(method: MethodRun) -> list[Cell]:
    size, year = method.headline("relative_size"), determination_year(method)
    return [
        words(str(year)) if year else empty(),
        estimate(size, decimals(2), *notes.data_notes(method)) if size else empty(_NO_CAPACITY),
        number(value_of(method, "mnpl"), decimals(2)),
        number(value_of(method, "p_below_mnpl"), deciding_probability),
    ]


def _rows(own: Assessment, year: int) -> Iterator[Row]:
    advice, method = own.run.advice, own.determining
    explained = (
        [Note(dressed(own, advice.determination_reason))] if method is None or advice.dissenting else []
    )
    found = words(
        wording.DETERMINATIONS[advice.determination], *explained, strong=advice.determination == "depleted"
    )
    evidence = [words(method.title), *evidence_cells(method)] if method else [empty()] * 5
    yield Row(
        [notes.name_cell(own, year), found, *evidence, words(wording.DESIGNATIONS[own.stock.designation])]
    )
    if method:
        yield from _published(own, method)
    for earlier in _earlier(own):
        found = words(wording.DETERMINATIONS[earlier.values["determination"]])
        heading = Cell(_EARLIER, bracketed(_EARLIER, own.name))
        yield Row([heading, found, words(earlier.title), *evidence_cells(earlier), blank()], "aside")
        yield from _published(own, earlier)


def _earlier(own: Assessment) -> Iterator[MethodRun]:
    """Sound findings for years before that of the determination."""
    for method in own.run.methods.values():
        speaks = method.status == "ok" and method.values.get("determination") not in (None, "undetermined")
        if speaks and (determination_year(method) or 0) < (own.determination_year or own.run.year):
            yield method


def _published(own: Assessment, method: MethodRun) -> Iterator[Row]:
    for label, values in published(own, "relative_size", determination_year(method)).items():
        if row := values.get(method.method):
            cells = [blank(), blank(), words(str(row.year)), _published_size(row), *[blank()] * 3]
            yield Row([published_heading(label, own.name), *cells], "published")


def _published_size(row: Published) -> Cell:
    size = Result("published", row.quantity, row.value, row.lower, row.upper)
    return estimate(size, decimals(2), *notes.quality_notes([row]))
