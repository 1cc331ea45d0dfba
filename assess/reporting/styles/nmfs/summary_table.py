"""The region's summary table, with the columns that the regions print."""

from collections.abc import Iterator
from typing import Any

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table
from assess.reporting.document.cells import blank, empty, words
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.pbr_figures import figures, whole_pbr
from assess.reporting.styles.nmfs.gaps import is_strategic
from assess.reporting.styles.nmfs.removal import FISHERY, MORTALITY, STRATEGIC, TOTAL

_CAPTION = phrase("Abundance, potential biological removal (PBR), mortality and status of each stock.")
_REMARK = phrase(
    "Nmin is the minimum population estimate, Rmax the maximum net productivity rate and Fr the recovery "
    "factor. Mortality is the yearly mean of human-caused mortality and serious injury; Fishery is that in "
    "U.S. commercial fisheries, with its CV. Revised is the year of the last new data or judgement; unk is "
    "unknown, and undet undetermined, which is not zero."
)
_DIFFERENCES = phrase("Results that differ from the published table that they rest on.")
_UNK, _UNDET = phrase("unk"), phrase("undet")
_US = Note(phrase("In brackets, the share in U.S. waters."))
_PARTIAL = Note(phrase("For part of the range."))
_JUDGED = Note(phrase("The authors' judgement."))
_CARRIED = Note(phrase("Carried forward from a published table."))
_NOT_RUN = Note(phrase("PBR was not computed."))
_COLUMNS = (
    Column(wording.STOCK, numeric=False),
    Column(phrase("Survey"), wording.ABUNDANCE),
    *(Column(label, wording.ABUNDANCE) for label in ("N", "CV", "Nmin")),
    *map(Column, ("Rmax", "Fr", "PBR")),
    *(Column(label, MORTALITY) for label in (TOTAL, FISHERY, "CV")),
    Column(STRATEGIC),
    Column(phrase("Revised")),
)


def summary_table(report: Report) -> Table:
    rows = [Row([notes.name_cell(own, report.year), *_cells(own)]) for own in report.stocks]
    return Table("summary-table", _CAPTION, _COLUMNS, rows, _REMARK, long_names=True)


def differences_table(report: Report) -> Iterator[Table]:
    rows = [
        Row([words(own.name), words(joined(found))])
        for own in report.stocks
        if (method := own.result("pbr"))
        and (found := [m.finding for m in method.messages if m.code == "differs_from_published"])
    ]
    if rows:
        columns = [Column(label, numeric=False) for label in (wording.STOCK, phrase("Reason"))]
        yield Table("differences-from-published", _DIFFERENCES, columns, rows)


def _cells(own: Assessment) -> list[Cell]:
    method, strategic = own.result("pbr"), is_strategic(own)
    ground = method.values.get("status_ground", "") if method else ""
    why = [note for code, note in (("judgement", _JUDGED), ("published", _CARRIED)) if ground == code]
    status = Cell(_UNK, empty=True)
    if strategic is not None:
        status = words(wording.YES if strategic else wording.NO, *why, strong=strategic)
    if method is None:
        return [*[empty(_NOT_RUN)] * (len(_COLUMNS) - 3), status, words(str(own.run.year))]
    return [*_figures(own, method), status, words(str(_revised(own, method)))]


def _figures(own: Assessment, method: MethodRun) -> list[Cell]:
    values: dict[str, Any] = method.values | {"pbr": whole_pbr(method.values)}
    written = figures(method.values)

    def cell(name: str, *marks: Note, missing: Text | None = _UNK) -> Cell:
        if name not in written:
            return Cell(missing, notes=marks, empty=True) if missing else blank()
        if (us := written.get(f"us_{name}")) is not None:
            return Cell(
                joined([written[name], joined(["(", us, ")"], "")]), values[name], notes=(_US, *marks)
            )
        return Cell(written[name], values.get(name), notes=marks)

    recent = (row for row in own.data.kills if row.year >= values.get("first_kill_year", own.run.year))
    quality = notes.quality_notes(recent)
    return [
        cell("survey_years", missing=None),
        cell("n"),
        cell("cv", missing=None),
        cell("nmin", *([_PARTIAL] if values.get("nmin_partial") else [])),
        cell("rmax"),
        cell("fr"),
        cell("pbr", *notes.doubts(method), missing=_UNDET),
        cell("mean_kill", *quality),
        cell("fishery_kill", *quality),
        cell("fishery_kill_cv", missing=None),
    ]


def _revised(own: Assessment, method: MethodRun) -> int:
    """A stock that rests wholly on a published row was last revised when that row says."""
    table, data = own.data.baseline, own.data
    if table is None or data.surveys or data.kills or data.cases or data.case_years or data.settings:
        return own.run.year
    return table.revised_year or table.year
