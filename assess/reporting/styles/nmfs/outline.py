"""Stock assessment reports under the headings of the NMFS guidelines (Procedure 02-204-01, 2023)."""

from assess.language.text import phrase
from assess.records.kinds import NARRATIVE_SECTIONS
from assess.reporting.document.blocks import Outline, section
from assess.reporting.sections.common.assessment import Report
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.styles.common import parts
from assess.reporting.styles.common.cautions import subtitle
from assess.reporting.styles.common.changes import changes
from assess.reporting.styles.nmfs.stock import TOPICS, chapter, long_tables
from assess.reporting.styles.nmfs.summary import summary

_TITLE = phrase("Marine mammal stock assessment, {year}")


def outline(report: Report) -> Outline:
    general = [name for name in NARRATIVE_SECTIONS if name != "summary"]
    body = section("introduction", parts.INTRODUCTION, report.narratives.on(WHOLE_REPORT, *general))
    body += [chapter(report, own) for own in report.stocks]
    body += changes(report, "pbr")
    return Outline(
        _TITLE.format(year=report.year),
        subtitle(report),
        summary(report),
        [*body, *parts.appendices(report, TOPICS, long_tables)],
        contents_depth=0 if report.only else 1,
    )
