"""The findings on strategic status, and the summary table of all stocks."""

from assess.language.text import Text, joined, phrase, span
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Bullets, Cell, Column, Note, Row, Section, Table, section
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.numbers import decimals, exact, whole
from assess.reporting.sections import pbr
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.messages import messages
from assess.reporting.sections.common.narratives import WHOLE_REPORT
from assess.reporting.sections.common.wording import run_in, stock_count
from assess.reporting.styles.common import changes, parts
from assess.reporting.styles.common.cautions import cautions, names
from assess.reporting.styles.nmfs.stock import TOPICS

_STATUS = phrase("Status")
_REMOVALS = phrase("Mortality and PBR")
_CHANGES = phrase("Changes")
_STRATEGIC = phrase("Strategic: {stocks}.")
_NONE_STRATEGIC = phrase("No stock is found strategic.")
_UNKNOWN = phrase("Strategic status cannot be determined for {stocks}.")
_EXCEEDS = phrase("Mortality exceeds the potential biological removal (PBR) for {stocks}.")
_WITHIN = phrase("Mortality is within the potential biological removal (PBR) for {count}.")
_NOT_COMPARED = phrase("Mortality cannot be compared with PBR for {count}.")
_CAPTION = phrase("Abundance, potential biological removal (PBR), mortality and status of each stock.")
_REMARK = phrase(
    "Nmin is the minimum population estimate, Rmax the maximum net productivity rate and Fr the recovery "
    "factor. Mortality is the yearly mean of human-caused mortality and serious injury."
)
_NO_SURVEY = Note(phrase("Needs a survey estimate of absolute abundance."))
_NO_KILLS = Note(phrase("Needs the recent kills; none is on record."))
_NEEDS_BOTH = Note(phrase("Needs both PBR and mortality."))
_COLUMNS = (
    Column(wording.STOCK, numeric=False),
    Column(phrase("Survey"), wording.ABUNDANCE),
    Column("N", wording.ABUNDANCE),
    Column("CV", wording.ABUNDANCE),
    Column("Nmin", wording.ABUNDANCE),
    *map(Column, ("Rmax", "Fr", "PBR")),
    Column(phrase("Total"), phrase("Mortality")),
    Column(phrase("Fishery"), phrase("Mortality")),
    Column(phrase("Strategic")),
)


def summary(report: Report) -> list[Section]:
    changed = changes.finding(report, "pbr")
    items = [
        *_findings(report),
        *([run_in(_CHANGES, changed)] if changed else []),
        *cautions(report, (*TOPICS, "limits")),
    ]
    rows = [Row([notes.name_cell(own, report.year), *_cells(report, own)]) for own in report.stocks]
    blocks: list[Block] = [Bullets(items), *report.narratives.on(WHOLE_REPORT, "summary")]
    if not report.only:
        blocks.append(Table("summary-table", _CAPTION, _COLUMNS, rows, _REMARK))
    return section("summary", parts.SUMMARY, blocks)


def _answer(own: Assessment, question: str) -> bool | None:
    """A legal designation makes a stock strategic whether or not PBR was computed."""
    if method := own.result("pbr"):
        return method.values[question]
    return True if question == "strategic" and own.stock.designation else None


def _findings(report: Report) -> list[Text]:
    if report.only and (method := report.only.result("pbr")):
        return [
            run_in(_STATUS, pbr.status(method)),
            run_in(_REMOVALS, pbr.limit(method), pbr.mortality(method)),
        ]

    def where(question: str, answer: bool | None) -> list[Assessment]:
        return [own for own in report.principal if _answer(own, question) is answer]

    strategic, unknown = where("strategic", True), where("strategic", None)
    over, within, uncompared = (where("exceeds_pbr", answer) for answer in (True, False, None))
    status = [
        _STRATEGIC.format(stocks=names(strategic, 5)) if strategic else None,
        _NONE_STRATEGIC if not strategic and where("strategic", False) else None,
        _UNKNOWN.format(stocks=names(unknown)) if unknown else None,
    ]
    removals = [
        _EXCEEDS.format(stocks=names(over, 5)) if over else None,
        _WITHIN.format(count=stock_count(len(within))) if within else None,
        _NOT_COMPARED.format(count=stock_count(len(uncompared))) if uncompared else None,
    ]
    return [run_in(_STATUS, *status), run_in(_REMOVALS, *removals)]


def _cells(report: Report, own: Assessment) -> list[Cell]:
    strategic = _answer(own, "strategic")
    status = (
        empty(_NEEDS_BOTH)
        if strategic is None
        else words(wording.YES if strategic else wording.NO, strong=strategic)
    )
    if (method := own.result("pbr")) is None:
        return [*[notes.missing(own, "pbr", report.stocks)] * (len(_COLUMNS) - 2), status]
    values = method.values
    pbr_form, kill_form = map(decimals, pbr.places(method))
    undetermined = empty(Note(joined(messages(own, method, "flag"))))
    known = values["pbr"] is not None
    kills = [
        number(values[name], kill_form, *_kill_notes(own, method)) for name in ("mean_kill", "fishery_kill")
    ]
    return [
        *_abundance(method),
        number(values["nmin"], whole) if known else undetermined,
        number(values["rmax"], exact),
        number(values["fr"], exact),
        number(values["pbr"], pbr_form, *notes.doubts(method)) if known else undetermined,
        *kills,
        status,
    ]


def _kill_notes(own: Assessment, method: MethodRun) -> list[Note]:
    if method.values["mean_kill"] is None:
        return [_NO_KILLS]
    return notes.quality_notes(row for row in own.data.kills if row.year >= method.values["first_kill_year"])


def _abundance(method: MethodRun) -> list[Cell]:
    values = method.values
    if "n" not in values:
        return [empty(_NO_SURVEY)] * 3
    years = span(values["first_survey_year"], values["last_survey_year"])
    return [words(years), number(values["n"]), number(values["cv"], decimals(2))]
