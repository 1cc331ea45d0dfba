"""What a chapter says of Rmax, the recovery factor and PBR, and the figures that were published before."""

from collections.abc import Iterator

from assess.language.text import Text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Cell, Column, Row, Table
from assess.reporting.document.cells import blank, empty, words
from assess.reporting.sections import pbr
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment
from assess.reporting.sections.common.pbr_figures import figures, whole_pbr

_MOST_YEARS = 10

_RMAX = {
    "default": phrase(
        "No rate measured for this stock is on record, so the maximum net productivity rate, Rmax, is taken "
        "as {rmax}, the guidelines' default (NMFS 2023)."
    ),
    "judgement": phrase("The maximum net productivity rate, Rmax, is set to {rmax} for this stock."),
    "published": phrase(
        "The maximum net productivity rate, Rmax, is {rmax}, carried forward from the summary table of "
        "{year}."
    ),
}
_FORMULA = phrase("Its formula is Nmin × Rmax/2 × Fr.")
_FR = {
    "default": phrase(
        "The recovery factor of {fr} is the guidelines' default for a stock that is threatened, depleted or "
        "of unknown status."
    ),
    "endangered": phrase("The recovery factor of {fr} is the guidelines' default for an endangered stock."),
    "mortality_cv": phrase(
        "The recovery factor is lowered from 0.5 to {fr} because the CV of mortality is {mean_kill_cv}, "
        "above 0.3."
    ),
    "published": phrase("The recovery factor of {fr} is carried forward from the summary table of {year}."),
}
_PARTIAL = phrase("Since Nmin covers only part of the range, this PBR is too low for the whole stock.")
_SHARES = phrase("{stock}: the whole range, on which status rests, and the share in U.S. waters.")
_HISTORY = phrase("{stock}: figures published in earlier summary tables, as printed. None is computed here.")
MORTALITY, TOTAL, FISHERY = phrase("Mortality"), phrase("Total"), phrase("Fishery")
STRATEGIC = phrase("Strategic")


def _fields(method: MethodRun) -> dict[str, object]:
    return {"year": method.values.get("baseline_year"), **figures(method.values)}


def productivity(method: MethodRun) -> Text:
    first_release = "default" if method.parameters["rmax"].value is None else "judgement"
    return _RMAX[method.values.get("rmax_basis", first_release)].format(**_fields(method))


def removal(method: MethodRun) -> Text:
    values = method.values
    first_release = {0.1: "endangered", 0.5: "default"}.get(values["fr"], "mortality_cv")
    why = _FR.get(values.get("fr_basis", first_release)) if method.parameters["fr"].value is None else None
    partial = _PARTIAL if values.get("nmin_partial") and values["pbr"] is not None else None
    return joined([pbr.limit(method), _FORMULA, partial, why and why.format(**_fields(method))])


def shares_table(own: Assessment, method: MethodRun) -> Iterator[Table]:
    values, written = method.values, figures(method.values)
    if "us_pbr" not in written:
        return

    def cell(name: str) -> Cell:
        value = whole_pbr(values) if name == "pbr" else values[name]
        return Cell(written[name], value) if name in written else empty()

    columns = [Column(phrase("Extent"), numeric=False), Column("Nmin"), Column("PBR"), Column(MORTALITY)]
    rows = [
        Row([words(name), *(cell(prefix + quantity) for quantity in ("nmin", "pbr", "mean_kill"))])
        for name, prefix in ((phrase("Whole range"), ""), (phrase("U.S. waters"), "us_"))
    ]
    yield Table(own.key("shares"), _SHARES.format(stock=own.name), columns, rows)


def history_table(own: Assessment) -> Iterator[Table]:
    if not own.data.summaries:
        return
    columns = [
        Column(wording.YEAR, numeric=False),
        *map(Column, ("N", "CV", "Nmin", "Rmax", "Fr", "PBR")),
        Column(TOTAL, MORTALITY),
        Column(FISHERY, MORTALITY),
        Column(STRATEGIC),
    ]
    names = ("n", "cv", "nmin", "rmax", "fr", "pbr", "mean_kill", "fishery_kill")
    rows = []
    for row in own.data.summaries[-_MOST_YEARS:]:
        printed = (getattr(row, f"{name}_printed") for name in names)
        status = blank() if row.strategic is None else words(wording.YES if row.strategic else wording.NO)
        rows.append(
            Row([words(str(row.year)), *(words(text) if text else blank() for text in printed), status])
        )
    yield Table(own.key("published"), _HISTORY.format(stock=own.name), columns, rows)
