"""The annual report in the style of the Agreement on the International Dolphin Conservation Program."""

from dataclasses import replace

from assess.language.text import as_text, phrase
from assess.records.kinds import NARRATIVE_SECTIONS
from assess.reporting.document.blocks import Outline, Section, section
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Report
from assess.reporting.sections.common.method_section import TOPICS
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.styles.aidcp import depletion, kills, options, stock, summary, terms
from assess.reporting.styles.common import parts
from assess.reporting.styles.common.cautions import subtitle
from assess.reporting.styles.common.changes import changes
from assess.reporting.styles.common.method_accounts import cited

_TITLE = phrase("Stock status and mortality limits, {year}")
_STOCKS = phrase("The stocks")
_PLACED = ("summary", "introduction", "limits", "mortality", "status", "references")


def outline(report: Report) -> Outline:
    background = [name for name in NARRATIVE_SECTIONS if name not in _PLACED]
    introduction = report.narratives.on(WHOLE_REPORT, "introduction", *background)
    overview = [
        *section("introduction", parts.INTRODUCTION, introduction),
        *options.overview(report),
        *kills.overview(report),
        *depletion.overview(report),
        *changes(report, "sml"),
    ]
    body = [
        *terms.terms(report),
        *parts.numbered([*overview, _stocks(report, len(overview) + 1)]),
        *_references(report),
    ]
    return Outline(
        _TITLE.format(year=report.year),
        subtitle(report),
        summary.summary(report),
        [*body, *parts.appendices(report, TOPICS, stock.left_out)],
        contents_depth=2,
    )


def _stocks(report: Report, number: int) -> Section:
    sections = [stock.stock_section(report, own) for own in report.stocks]
    if report.only:
        return replace(sections[0], blocks=[*sections[0].blocks, stock.conventions()])
    labelled = [replace(own, label=as_text(f"{number}.{at}")) for at, own in enumerate(sections, 1)]
    return Section("stocks", _STOCKS, [stock.conventions(), *labelled])


def _references(report: Report) -> list[Section]:
    works = {sources.AIDCP}.union(*(cited(own, TOPICS) for own in report.stocks))
    authors = [WHOLE_REPORT, *(own.run.stock for own in report.stocks)]
    added = [text for name in authors for text in report.narratives.on(name, "references")]
    return section("references", parts.REFERENCES, [*sources.references(report.stocks, works), *added])
