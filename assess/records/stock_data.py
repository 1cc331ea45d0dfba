"""All that is known of one stock."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from assess.records import inputs, regions
from assess.records.kinds import kind_of


@dataclass(frozen=True)
class StockData:
    """One stock's input rows, each kind in key order. Field names are the kinds' names."""

    stock: inputs.Stock
    surveys: tuple[inputs.Survey, ...] = ()
    kills: tuple[inputs.Kill, ...] = ()
    reproduction: tuple[inputs.ReproductiveSample, ...] = ()
    specimens: tuple[inputs.Specimen, ...] = ()
    growth: tuple[inputs.GrowthPoint, ...] = ()
    rates: tuple[inputs.Rates, ...] = ()
    composition: tuple[inputs.Composition, ...] = ()
    strata: tuple[inputs.Stratum, ...] = ()
    effort: tuple[inputs.Leg, ...] = ()
    sightings: tuple[inputs.Sighting, ...] = ()
    settings: tuple[inputs.Setting, ...] = ()
    limits: tuple[inputs.Limit, ...] = ()
    published: tuple[inputs.Published, ...] = ()
    summaries: tuple[regions.Summary, ...] = ()
    baselines: tuple[regions.Baseline, ...] = ()
    cases: tuple[regions.Case, ...] = ()
    case_years: tuple[regions.CaseYear, ...] = ()

    @classmethod
    def from_rows(cls, rows: Iterable[inputs.Row]) -> "StockData":
        by_kind: dict[str, Any] = {}
        for row in rows:
            by_kind.setdefault(kind_of(row).name, []).append(row)
        (stock,) = by_kind.pop("stocks")
        ordered = {name: tuple(sorted(own, key=kind_of(own[0]).key_of)) for name, own in by_kind.items()}
        return cls(stock, **ordered)

    def rows(self) -> Iterator[inputs.Row]:
        yield self.stock
        for kind in fields(self)[1:]:
            yield from getattr(self, kind.name)

    def until(self, year: int) -> "StockData":
        """What an assessment for `year` may use: kills before it, and anything else that ended by it."""

        def known(row: inputs.Row) -> bool:
            if isinstance(row, inputs.Kill | regions.Case | regions.CaseYear):
                return row.year < year
            if isinstance(row, inputs.Composition):
                return row.year_end < year
            if isinstance(row, inputs.Limit | regions.Summary | regions.Baseline):
                return row.year <= year
            return not isinstance(row, inputs.Period) or row.year_end <= year

        kinds = (kind.name for kind in fields(self)[1:])
        kept: dict[str, Any] = {name: tuple(filter(known, getattr(self, name))) for name in kinds}
        return replace(self, **kept)

    @property
    def baseline(self) -> regions.Summary | None:
        """The latest published row that was taken as inputs."""
        years = {row.year for row in self.baselines}
        return next((row for row in reversed(self.summaries) if row.year in years), None)

    def limit_in(self, year: int) -> inputs.Limit | None:
        return max((row for row in self.limits if row.year <= year), key=lambda row: row.year, default=None)
