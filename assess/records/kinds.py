"""The kinds of input: each one's row type and what makes two rows the same fact."""

from dataclasses import MISSING, dataclass, fields
from functools import cached_property
from typing import Any

from assess.errors import AssessError
from assess.language.text import span
from assess.records import inputs, regions
from assess.records.names import did_you_mean

PROVENANCE = ("reference", "note", "quality")
_PERIOD = ("year_start", "year_end")

NARRATIVE_SECTIONS = (
    "summary",
    "introduction",
    "stock-definition",
    "population-size",
    "minimum-population",
    "trend",
    "productivity",
    "limits",
    "mortality",
    "fisheries",
    "other-mortality",
    "status",
    "other-factors",
    "reproduction",
    "references",
)

# Rows that a file gives no identifier are numbered within their group: #1, #2, ...
SERIAL_MARK = "#"


@dataclass(frozen=True)
class Kind:
    """`name` is also the table's name. `serial` is the part of the key that a file may leave out."""

    name: str
    row_type: type[inputs.Row]
    key: tuple[str, ...]
    serial: str | None = None

    @cached_property
    def columns(self) -> tuple[str, ...]:
        """The key, the values and the provenance, in that order."""
        others = (*self.key, *PROVENANCE, "row_id", "file_id")
        values = [field.name for field in fields(self.row_type) if field.name not in others]
        return (*self.key, *values, *PROVENANCE)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        optional = (field for field in fields(self.row_type) if field.default is not MISSING)
        return {field.name: field.default for field in optional if field.name in self.columns}

    def key_of(self, row: inputs.Row) -> tuple[Any, ...]:
        return tuple(getattr(row, name) for name in self.key)

    def label(self, row: inputs.Row) -> str:
        """The key within the stock, as a person would write it: `1998-2003`, `2004 gillnet`."""
        parts = [span(row.year_start, row.year_end)] if isinstance(row, inputs.Period) else []
        named = (name for name in self.key if name not in ("stock", *_PERIOD))
        parts += [str(getattr(row, name)) for name in named if getattr(row, name) != self.defaults.get(name)]
        return " ".join(parts)


KINDS = {
    kind.name: kind
    for kind in (
        Kind("stocks", inputs.Stock, ("stock",)),
        Kind("surveys", inputs.Survey, ("stock", *_PERIOD, "series")),
        Kind("kills", inputs.Kill, ("stock", "year", "source")),
        Kind("reproduction", inputs.ReproductiveSample, ("stock", "population", *_PERIOD)),
        Kind("specimens", inputs.Specimen, ("stock", "population", *_PERIOD, "specimen"), "specimen"),
        Kind("growth", inputs.GrowthPoint, ("stock", "population", "age")),
        Kind("rates", inputs.Rates, ("stock", "population", "pregnancy_method")),
        Kind("composition", inputs.Composition, ("stock", *_PERIOD, "age")),
        Kind("strata", inputs.Stratum, ("stock", *_PERIOD, "stratum")),
        Kind("effort", inputs.Leg, ("stock", *_PERIOD, "stratum", "leg")),
        Kind("sightings", inputs.Sighting, ("stock", *_PERIOD, "stratum", "leg", "sighting"), "sighting"),
        Kind("settings", inputs.Setting, ("stock", "parameter")),
        Kind("limits", inputs.Limit, ("stock", "year")),
        Kind("published", inputs.Published, ("stock", "publication", "method", "quantity", "year")),
        Kind("narratives", inputs.Narrative, ("stock", "section", "lang")),
        Kind("summaries", regions.Summary, ("stock", "year")),
        Kind("baselines", regions.Baseline, ("stock", "year")),
        Kind("cases", regions.Case, ("stock", "year", "case_id"), "case_id"),
        Kind("case_years", regions.CaseYear, ("stock", "year")),
    )
}

_BY_TYPE = {kind.row_type: kind for kind in KINDS.values()}


def kind_of(row: inputs.Row) -> Kind:
    return _BY_TYPE[type(row)]


def kind_named(name: str) -> Kind:
    if name not in KINDS:
        raise AssessError(
            f"Unknown kind '{name}'.{did_you_mean(name, KINDS)} The kinds are {', '.join(KINDS)}."
        )
    return KINDS[name]


def describe_change(before: inputs.Row | None, after: inputs.Row | None) -> str:
    """One line for the terminal: `kills eastern-spinner 1999: kill 469 -> 470`."""
    row = after or before
    if row is None:
        raise ValueError("a change needs a row")
    kind = kind_of(row)
    subject = " ".join(filter(None, (kind.name, row.stock, kind.label(row))))
    values = kind.columns[len(kind.key) :]
    if before is None or after is None:
        stated = (n for n in values if n not in PROVENANCE and getattr(row, n) != kind.defaults.get(n))
        return f"{subject}: {', '.join(f'{name} {_brief(getattr(row, name))}' for name in stated)}"
    changed = [name for name in values if getattr(before, name) != getattr(after, name)]
    telling = [name for name in changed if name not in PROVENANCE] or changed
    moves = (f"{name} {_brief(getattr(before, name))} -> {_brief(getattr(after, name))}" for name in telling)
    return f"{subject}: {', '.join(moves)}"


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.12g}"
    written = "none" if value is None else " ".join(str(value).split())
    return written if len(written) <= 40 else f"{written[:37]}..."
