"""Recomputing each published row from its own figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from assess.errors import AssessError
from assess.language.text import year_list
from assess.records.kinds import KINDS
from assess.records.regions import Summary
from assess.science.printed_figures import half_unit, nmin_follows, pbr_follows
from assess.science.removals import potential_biological_removal, projected_nmin
from assess.store import input_rows
from assess.store.database import Database


@dataclass(frozen=True)
class AuditItem:
    """Something to check, which may have a reason. `number` is the row's own, where its table has them."""

    stock: str
    year: int
    quantity: str
    published: float | bool
    recomputed: float | bool
    number: str | None
    detail: str


def audit(database: Database, year: int | None = None) -> list[AuditItem]:
    with database.reading() as connection:
        rows = cast(list[Summary], input_rows.current_rows(connection, KINDS["summaries"]))
    if not rows:
        raise AssessError("There is no summary table to audit. `assess load FILE --year YEAR` stores one.")
    if year is not None and year not in (years := {row.year for row in rows}):
        raise AssessError(f"There is no summary table for {year}, only for {year_list(years)}.")
    chosen = sorted((row for row in rows if year in (None, row.year)), key=lambda row: row.year)
    return [
        AuditItem(row.stock, row.year, quantity, published, recomputed, row.number, detail)
        for row in chosen
        for quantity, published, recomputed, detail in _to_check(row)
    ]


def _to_check(row: Summary) -> Iterator[tuple[str, float | bool, float | bool, str]]:
    """Each figure is recomputed from those printed beside it, so one slip is listed once."""
    n, cv, nmin, pbr = row.n, row.cv, row.nmin, row.pbr
    if n and cv and nmin is not None and not nmin_follows(n, cv, nmin):
        own = projected_nmin(n, cv)
        detail = f"Nmin is {row.nmin_printed}; N {n:,.0f} with CV {cv:g} gives {own:,.0f}."
        yield "nmin", nmin, own, detail
    if nmin is not None and pbr is not None and row.rmax and row.fr:
        own = potential_biological_removal(nmin, row.rmax, row.fr)
        if not pbr_follows(nmin, row.rmax, row.fr, pbr):
            terms = f"Nmin {row.nmin_printed}, Rmax {row.rmax:g} and Fr {row.fr:g}"
            yield "pbr", pbr, own, f"PBR is {row.pbr_printed}; {terms} give {own:,.4g}."
    total = _least(row.mean_kill, row.mean_kill_lower, row.mean_kill_upper)
    fishery = _least(row.fishery_kill, row.fishery_kill_lower, row.fishery_kill_upper)
    least = fishery if total is None else total
    if row.strategic is False and pbr is not None and least is not None and least > pbr:
        kill = row.fishery_kill_printed if total is None else row.mean_kill_printed
        detail = f"Mortality, {kill}, is above PBR, {row.pbr_printed}, but the stock is not marked strategic."
        yield "strategic", False, True, detail
    most = row.mean_kill_upper or row.mean_kill
    if most is not None and fishery and fishery - half_unit(fishery) > most + half_unit(most):
        detail = (
            f"Total mortality, {row.mean_kill_printed}, is below the fisheries', {row.fishery_kill_printed}."
        )
        yield "mean_kill", most, fishery, detail


def _least(mean: float | None, lower: float | None, upper: float | None) -> float | None:
    return mean if upper is None else lower or 0.0
