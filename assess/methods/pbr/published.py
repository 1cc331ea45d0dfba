"""Where a run that rests on a published row comes out otherwise than the row, and why."""

from assess.language.text import Text, phrase
from assess.methods.engine.method import Findings
from assess.methods.pbr.status import Evidence
from assess.records.regions import Summary
from assess.science.printed_figures import nmin_follows, pbr_follows, rounds_to

_NMIN = phrase("Nmin is {nmin:,.0f}, and the summary table of {year} prints {printed}: {why}.")
_PBR = phrase("PBR is {pbr:,.10g}, and the summary table of {year} prints {printed}: {why}.")
_STATUS = {
    True: phrase("The stock is strategic, and the summary table of {year} says that it is not: {why}."),
    False: phrase("The stock is not strategic, and the summary table of {year} says that it is: {why}."),
}
_CAUTIOUS = phrase("The Nmin kept from the summary table of {year} is lower than its N and CV would give.")
_NO_FIGURE = phrase("no figure")
_NOT_FROM_N = phrase("the printed figure does not follow from the printed N and CV")
_NOT_FROM_NMIN = phrase("the printed figure does not follow from the printed Nmin, Rmax and Fr")
_FROM_NMIN = phrase("Nmin differs")
_ROUNDING = phrase("the difference is within the rounding of the printed figures")
_FORMULA = phrase("the guidelines ask for the formula's value wherever there is an Nmin")
_OTHER_FACTORS = phrase("Rmax or Fr differs")
_EXCEEDS = phrase("mortality exceeds PBR")
_WITHIN = phrase("mortality does not exceed PBR")
_LEGAL = phrase("its legal status makes it so")


def note_differences(
    findings: Findings, table: Summary, evidence: Evidence, factors: tuple[float, float], strategic: bool
) -> None:
    """Only what still rests on the table is compared. A newer survey is expected to differ."""
    nmin, pbr = evidence.minimum.nmin, evidence.pbr

    def differs(text: Text, why: Text, printed: str | None = None) -> None:
        add = findings.note if why is _ROUNDING else findings.flag
        fields = {
            "nmin": nmin,
            "pbr": pbr and round(pbr, 2 if pbr < 100 else 0),
            "printed": printed or _NO_FIGURE,
        }
        add("differs_from_published", text, year=table.year, why=why, **fields)

    if nmin is not None and nmin != table.nmin:
        differs(_NMIN, _NOT_FROM_N, table.nmin_printed)
    elif nmin and table.n and table.cv and not nmin_follows(table.n, table.cv, nmin):
        findings.flag("nmin_below_formula", _CAUTIOUS, year=table.year)
    if pbr is not None and not (table.pbr is not None and rounds_to(pbr, table.pbr)):
        differs(_PBR, _why_pbr(table, nmin, factors), table.pbr_printed)
    if table.strategic is not None and strategic != table.strategic and evidence.mortality.published:
        exceeds = pbr is not None and (evidence.mortality.mean or 0) > pbr
        differs(_STATUS[strategic], _EXCEEDS if exceeds else _LEGAL if strategic else _WITHIN)


def _why_pbr(table: Summary, nmin: float | None, factors: tuple[float, float]) -> Text:
    if table.pbr is None or table.nmin is None:
        return _FORMULA
    if factors != (table.rmax, table.fr):
        return _OTHER_FACTORS
    if not pbr_follows(table.nmin, *factors, table.pbr):
        return _NOT_FROM_NMIN
    return _ROUNDING if nmin == table.nmin else _FROM_NMIN
