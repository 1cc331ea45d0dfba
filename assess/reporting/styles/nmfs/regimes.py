"""Stocks under the NMFS regime get NMFS chapters, whatever else a report holds."""

from collections.abc import Callable
from dataclasses import replace

from assess.language.grammar import some_of
from assess.language.text import Language, phrase
from assess.records.reports import ReportContent
from assess.records.runs import Run
from assess.reporting.document.blocks import Block, Outline, Section
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.method_section import TOPICS
from assess.reporting.styles.aidcp.stock import left_out
from assess.reporting.styles.common import parts
from assess.reporting.styles.common.cautions import subtitle
from assess.reporting.styles.nmfs.gaps import lacking
from assess.reporting.styles.nmfs.stock import chapter, long_tables, with_one_nmin
from assess.reporting.styles.nmfs.summary import summary

_TITLE = phrase("Stocks assessed under the NMFS guidelines")


def _is_nmfs(run: Run) -> bool:
    return run.data.stock.regime == "nmfs"


def as_printed(content: ReportContent, style: str) -> ReportContent:
    """Such a stock shows no other method's Nmin or limit, unless the AIDCP's style is asked for it alone."""
    if style == "aidcp" and all(map(_is_nmfs, content.runs)):
        return content
    return replace(content, runs=tuple(with_one_nmin(run) if _is_nmfs(run) else run for run in content.runs))


def beside(outline: Callable[[Report], Outline], report: Report, language: Language) -> Outline:
    """Another style's outline of the other stocks, with the NMFS stocks' part before the appendices."""
    content = report.content
    ours = tuple(filter(_is_nmfs, content.runs))
    if len(ours) in (0, len(content.runs)):
        return outline(report)
    others = outline(
        Report(
            replace(content, runs=tuple(r for r in content.runs if not _is_nmfs(r))),
            language,
            report.appendices,
        )
    )
    written = tuple(row for row in content.narratives if row.stock)
    region = Report(replace(content, runs=ours, narratives=written, comparisons={}, omitted=()), language)
    opening = [block for section in summary(region) for block in section.blocks]
    body = [
        *(section for section in others.body if not section.series and section.key != "head"),
        Section("nmfs-summary", _TITLE, opening),
        *(chapter(region, own) for own in report.stocks if _is_nmfs(own.run)),
        *parts.appendices(report, TOPICS, _long_tables),
    ]
    return replace(others, subtitle=subtitle(report), body=body)


def _long_tables(own: Assessment) -> list[Block]:
    return list(long_tables(own)) if _is_nmfs(own.run) else list(left_out(own))


def missing(report: Report, style: str) -> list[str]:
    """For the terminal: each thing that the report's NMFS chapters lack, with the stocks that lack it."""
    ours = [own for own in report.stocks if _is_nmfs(own.run)]
    chapters = report.stocks if style == "nmfs" else ours if len(ours) < len(report.stocks) else []
    return [
        f"{gap} ({some_of([own.run.stock for own in stocks])})"
        for gap, stocks in lacking(report, chapters).items()
    ]
