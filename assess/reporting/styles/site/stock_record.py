"""A stock's assessments, as the site's pages look at them."""

from collections.abc import Sequence
from dataclasses import dataclass

from assess.language.text import Text, as_text, phrase
from assess.records.runs import MethodRun
from assess.records.stock_data import StockData
from assess.reporting.document.blocks import Cell
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.numbers import whole
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, stock_name, value_of
from assess.reporting.sections.common.pbr_figures import figures

PBR = as_text("PBR")
_STRATEGIC = {True: phrase("Strategic"), False: phrase("Not strategic")}


@dataclass(frozen=True)
class StockRecord:
    """`data` holds what others published. `runs` are those that the site shows, oldest first."""

    data: StockData
    slug: str
    runs: Sequence[Assessment]

    @property
    def name(self) -> Text:
        return stock_name(self.data.stock)

    @property
    def by_year(self) -> list[Assessment]:
        """One for each year: the official run, else the newest."""
        ranked = sorted(self.runs, key=lambda own: (own.run.year, own.run.standing == "official"))
        return list({own.run.year: own for own in ranked}.values())

    @property
    def latest(self) -> Assessment | None:
        return self.by_year[-1] if self.runs else None


def leads_with_pbr(own: Assessment) -> bool:
    """By its regime, or because it has no other limit."""
    has_options = any(method.headline("sml") for method in own.run.methods.values())
    return own.result("pbr") is not None and (own.stock.regime == "nmfs" or not has_options)


def leading(own: Assessment) -> MethodRun | None:
    return own.result("pbr") if leads_with_pbr(own) else own.recommended


def limit_of(own: Assessment) -> float | None:
    return value_of(leading(own), "pbr" if leads_with_pbr(own) else "sml")


def advice_cells(own: Assessment) -> list[Cell]:
    """Nmin, the kind of limit, the limit, and the stock's status."""
    method, limit = leading(own), limit_of(own)
    nmin = number(value_of(method, "nmin"))
    if method is None or not leads_with_pbr(own):
        found = wording.DETERMINATIONS[own.run.advice.determination]
        return [nmin, words(wording.SML), number(limit, whole), words(found)]
    status = _STRATEGIC.get(method.values["strategic"])
    pbr = empty() if limit is None else Cell(figures(method.values)["pbr"], limit)
    return [nmin, words(PBR), pbr, words(status) if status else empty()]
