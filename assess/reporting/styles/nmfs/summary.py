"""The findings on strategic status, and what the authors have still to supply."""

from assess.language.grammar import lower
from assess.language.text import Text, joined, phrase
from assess.reporting.document.blocks import Block, Bullets, Section, section
from assess.reporting.sections import pbr
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import run_in, stock_count
from assess.reporting.styles.common import changes, parts
from assess.reporting.styles.common.cautions import cautions, names
from assess.reporting.styles.nmfs.gaps import is_strategic, lacking
from assess.reporting.styles.nmfs.summary_table import differences_table, summary_table

_STATUS = phrase("Status")
_REMOVALS = phrase("Mortality and PBR")
_CHANGES = phrase("Changes")
_MISSING = phrase("Missing")
_STRATEGIC = phrase("Strategic: {stocks}.")
_NONE_STRATEGIC = phrase("No stock is found strategic.")
_UNKNOWN = phrase("Strategic status cannot be determined for {stocks}.")
_EXCEEDS = phrase("Mortality exceeds the potential biological removal (PBR) for {stocks}.")
_WITHIN = phrase("Mortality is within the potential biological removal (PBR) for {count}.")
_NOT_COMPARED = phrase("Mortality cannot be compared with PBR for {count}.")
_GAP = phrase("{what}: {stocks}.")


def summary(report: Report) -> list[Section]:
    changed, missing = changes.finding(report, "pbr"), _gaps(report)
    items = [
        *_findings(report),
        *([run_in(_CHANGES, changed)] if changed else []),
        *cautions(report, by_pbr=True),
        *([run_in(_MISSING, *missing)] if missing else []),
    ]
    generated = [] if report.narratives.replaces(WHOLE_REPORT, "summary") else [Bullets(items)]
    blocks: list[Block] = [*generated, *report.narratives.on(WHOLE_REPORT, "summary")]
    if not report.only:
        blocks += [summary_table(report), *differences_table(report)]
    return section("summary", parts.SUMMARY, blocks)


def _gaps(report: Report) -> list[Text]:
    """A sentence for each thing that some chapters lack."""
    found = lacking(report, report.stocks)
    if report.only:
        return [joined([gap, "."], "") for gap in found]
    return [
        _GAP.format(what=gap, stocks=names(stocks) if len(stocks) <= 3 else lower(stock_count(len(stocks))))
        for gap, stocks in found.items()
    ]


def _findings(report: Report) -> list[Text]:
    if report.only and (method := report.only.result("pbr")):
        return [
            run_in(_REMOVALS, pbr.limit(method), pbr.mortality(method)),
            run_in(_STATUS, pbr.status(method)),
        ]

    def exceeds(own: Assessment) -> bool | None:
        method = own.result("pbr")
        return method.values["exceeds_pbr"] if method and method.values["pbr"] is not None else None

    answers = (True, False, None)
    strategic, others, unknown = (
        [own for own in report.principal if is_strategic(own) is a] for a in answers
    )
    over, within, uncompared = ([own for own in report.principal if exceeds(own) is a] for a in answers)
    status = [
        _STRATEGIC.format(stocks=_some(strategic)) if strategic else None,
        _NONE_STRATEGIC if others and not strategic else None,
        _UNKNOWN.format(stocks=names(unknown)) if unknown else None,
    ]
    removals = [
        _EXCEEDS.format(stocks=_some(over)) if over else None,
        _WITHIN.format(count=stock_count(len(within))) if within else None,
        _NOT_COMPARED.format(count=stock_count(len(uncompared))) if uncompared else None,
    ]
    return [run_in(_REMOVALS, *removals), run_in(_STATUS, *status)]


def _some(stocks: list[Assessment]) -> Text:
    return names(stocks, 5) if len(stocks) <= 6 else stock_count(len(stocks))
