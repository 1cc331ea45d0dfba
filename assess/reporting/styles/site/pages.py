"""The site's pages, as outlines of the reports' own blocks. Addresses are from a language's own folder."""

from collections.abc import Iterator
from dataclasses import replace

from assess.language.text import Text, as_text, joined, phrase
from assess.records.reports import ReportContent, SiteContent
from assess.reporting.document.blocks import (
    Block,
    Cell,
    Column,
    Outline,
    Paragraph,
    Row,
    Section,
    Table,
    section,
)
from assess.reporting.document.cells import blank, empty, words
from assess.reporting.document.inline import italic, link
from assess.reporting.sections import pbr
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, Report, slugs
from assess.reporting.sections.common.messages import dressed
from assess.reporting.styles.aidcp.stock import options_table
from assess.reporting.styles.common import findings
from assess.reporting.styles.common.changes import changes
from assess.reporting.styles.common.method_accounts import cautions_on
from assess.reporting.styles.common.record_appendix import STANDINGS, head_of_chain, record
from assess.reporting.styles.site.history import history
from assess.reporting.styles.site.stock_record import StockRecord, advice_cells, leads_with_pbr

TITLE = phrase("Stock assessments")
_APPROVED = phrase("Only approved assessments appear.")
_DRAFTS = phrase("Assessments that are not approved appear too, and are marked.")
_STOCKS = phrase("The stocks")
_LATEST = phrase("Each stock's latest assessment.")
_LIMITS = phrase(
    "SML is the recommended stock mortality limit, and PBR the potential biological removal, in animals a "
    "year. Nmin is the minimum abundance behind it."
)
_NO_RUN = phrase("No assessment is shown.")
_ADVICE, _HISTORY, _ASSESSMENTS = phrase("Advice"), phrase("History"), phrase("Assessments")
_RUNS = phrase("{stock}: every assessment.")
_RUN = phrase("{year}, version {version}")
_RUN_TITLE = phrase("{stock}: assessment for {year}, version {version}")
_FIRST = phrase("No earlier assessment is shown.")
_ADVICE_COLUMNS = (
    Column("Nmin"),
    Column(phrase("Kind"), numeric=False),
    Column(phrase("Limit")),
    Column(phrase("Status"), numeric=False),
    Column(phrase("Standing"), numeric=False),
)


def stock_records(content: SiteContent) -> list[StockRecord]:
    names = slugs(data.stock.stock for data in content.stocks)
    runs: dict[str, list[Assessment]] = {stock: [] for stock in names}
    for run in sorted(content.runs, key=lambda run: (run.year, run.version)):
        runs[run.stock].append(Assessment(run, names[run.stock]))
    return [StockRecord(data, names[data.stock.stock], runs[data.stock.stock]) for data in content.stocks]


def stock_address(stock: StockRecord) -> str:
    return f"stocks/{stock.slug}.html"


def run_address(own: Assessment) -> str:
    return f"runs/{own.run.run_id}.html"


def _page(title: Text, subtitle: Text, *sections: Section) -> Outline:
    return Outline(title, subtitle, (), sections, contents_depth=0)


def _cells(own: Assessment) -> list[Cell]:
    return [*advice_cells(own), words(STANDINGS[own.run.standing])]


def index_page(content: SiteContent, stocks: list[StockRecord]) -> Outline:
    rows = [
        Row(
            [
                words(link(stock_address(stock), stock.name)),
                *([words(str(own.run.year)), *_cells(own)] if own else [empty(), *[blank()] * 5]),
            ]
        )
        for stock, own in ((stock, stock.latest) for stock in stocks)
    ]
    columns = [Column(wording.STOCK, numeric=False), Column(wording.YEAR), *_ADVICE_COLUMNS]
    blocks: list[Block] = [Table("stocks", _LATEST, columns, rows, _LIMITS)]
    if content.head:
        blocks.append(replace(head_of_chain(content.head), role="remarks"))
    return _page(TITLE, _DRAFTS if content.drafts else _APPROVED, Section("all", _STOCKS, blocks))


def _advice(own: Assessment) -> Iterator[Paragraph]:
    yield from findings.introduction(own)
    if own.run.standing == "draft":
        yield Paragraph(STANDINGS["draft"], "notice")
    if leads_with_pbr(own) and (method := own.result("pbr")):
        yield Paragraph(joined([pbr.limit(method), pbr.mortality(method), pbr.status(method)]))
        return
    reason = dressed(own, own.run.advice.recommendation_reason) if own.recommended else None
    yield Paragraph(joined([findings.recommendation(own), reason, findings.mortality(own)]))
    yield Paragraph(findings.depletion(own))


def stock_page(stock: StockRecord) -> Outline:
    rows = [
        Row(
            [
                words(
                    link(f"../{run_address(own)}", _RUN.format(year=own.run.year, version=own.run.version))
                ),
                *_cells(own),
            ]
        )
        for own in reversed(stock.runs)
    ]
    columns = [Column(phrase("Assessment"), numeric=False), *_ADVICE_COLUMNS]
    runs = (
        [Table(f"{stock.slug}_assessments", _RUNS.format(stock=stock.name), columns, rows, _LIMITS)]
        if rows
        else []
    )
    figure_and_numbers = list(history(stock))
    species = stock.data.stock.scientific_name
    return _page(
        stock.name,
        italic(species) if species and not stock.latest else as_text(""),
        *section("advice", _ADVICE, _advice(stock.latest) if stock.latest else [Paragraph(_NO_RUN)]),
        *section("assessments", _ASSESSMENTS, runs),
        *section("history", _HISTORY, figure_and_numbers),
    )


def run_page(content: SiteContent, stock: StockRecord, own: Assessment) -> Outline:
    run, used = own.run, {row.file_id for row in own.run.data.rows()}
    compared = {run.stock: content.comparisons[run.run_id]} if run.run_id in content.comparisons else {}
    files = tuple(file for file in content.files if file.file_id in used)
    report = Report(ReportContent(year=run.year, runs=(run,), comparisons=compared, files=files), "en")
    options = () if leads_with_pbr(own) else options_table(own)
    advice = Section("advice", _ADVICE, [*_advice(own), *options, *cautions_on(own)])
    changed = changes(report, "pbr" if leads_with_pbr(own) else "sml")
    return _page(
        _RUN_TITLE.format(stock=stock.name, year=run.year, version=run.version),
        joined([STANDINGS[run.standing], link(f"../{stock_address(stock)}", stock.name)], " · "),
        advice if changed else replace(advice, blocks=[*advice.blocks, Paragraph(_FIRST, "remarks")]),
        *changed,
        *record(report),
    )
