"""Frozen types that the layers pass to one another. The input rows are in `assess.inputs`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from assess import inputs
from assess.errors import Problem
from assess.kinds import kind_of
from assess.text import Language, Text

Status = Literal["ok", "flagged", "skipped", "failed"]
Determination = Literal["depleted", "within OSP", "inconclusive", "undetermined"]
Standing = Literal["draft", "official", "superseded", "withdrawn"]
Cause = Literal["new data", "revised data", "assessment year", "settings", "seed", "software"]
Value = float | int | str | bool | None

SUMMARY = "summary"


# --- Loading


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What a file may leave unsaid. Each field is the `assess load` flag of the same name."""

    kind: str | None = None
    stock: str | None = None
    year: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    thousands: bool = False
    cv_unit: str | None = None
    distance_unit: str | None = None
    effort_unit: str | None = None
    area_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    reference: str | None = None
    section: str | None = None
    lang: str | None = None


@dataclass(frozen=True)
class Batch:
    """Checked rows of one kind from one table, held by column.

    `columns` holds the whole key and the other fields that the table stated; the rest take their
    defaults. `rows` gives each row's number in the file. No key is repeated. `cv` and `se` come
    together or not at all, so that a new CV never leaves an old SE in place.
    """

    kind: str
    columns: Mapping[str, Sequence[Any]]
    rows: Sequence[int]
    sheet: str | None = None


@dataclass(frozen=True)
class ParsedFile:
    """A file as read. Where there are `problems`, its batches hold only the sound rows."""

    name: str
    sha256: str
    batches: tuple[Batch, ...] = ()
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class SourceFile:
    """Where stored rows came from. Rows made by a command, such as an adopted survey, have no hash."""

    file_id: int
    name: str
    sheet: str | None
    sha256: str | None
    loaded_at: datetime
    loaded_by: str
    reason: str | None


@dataclass(frozen=True)
class RowChange:
    """A new row has no `before`; a retracted one has no `after`."""

    kind: str
    before: inputs.Row | None
    after: inputs.Row | None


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
            if isinstance(row, inputs.Kill):
                return row.year < year
            if isinstance(row, inputs.Composition):
                return row.year_end < year
            if isinstance(row, inputs.Limit):
                return row.year <= year
            return not isinstance(row, inputs.Period) or row.year_end <= year

        kinds = (kind.name for kind in fields(self)[1:])
        kept: dict[str, Any] = {name: tuple(filter(known, getattr(self, name))) for name in kinds}
        return replace(self, **kept)

    def limit_in(self, year: int) -> inputs.Limit | None:
        return max((row for row in self.limits if row.year <= year), key=lambda row: row.year, default=None)


# --- Runs


@dataclass(frozen=True, slots=True)
class Message:
    """`code` is stable, for programs. The kinds:

    need: the data that a skipped method lacks. flag: a reason to doubt a result. error: why a method
    failed. assumption: something taken as true. data: a derived or suspect row in use. note: the rest.
    """

    kind: Literal["need", "flag", "error", "assumption", "data", "note"]
    code: str
    text: Text


@dataclass(frozen=True, slots=True)
class Result:
    """One long row. `part` is `summary` for a headline value, else the name of a table or grid.

    Numbers are finite or None. A yes or no has `value` 1 or 0 and `text` `true` or `false`.
    """

    part: str
    quantity: str
    value: float | None = None
    lower: float | None = None
    upper: float | None = None
    text: str | None = None
    year: int | None = None
    dimensions: Mapping[str, float | str] = field(default_factory=dict)

    @property
    def plain(self) -> Value:
        if self.text is not None:
            return self.text if self.value is None else bool(self.value)
        if self.value is not None and self.value.is_integer() and abs(self.value) < 2**53:
            return int(self.value)
        return self.value


@dataclass(frozen=True, slots=True)
class ParameterValue:
    """`derived` is what the method worked out from the data where `value` left it open."""

    value: Any
    source: Literal["default", "stock", "set"] = "default"
    derived: Any = None

    @property
    def effective(self) -> Any:
        return self.value if self.derived is None else self.derived


@dataclass(frozen=True)
class MethodRun:
    method: str
    title: Text
    status: Status
    parameters: Mapping[str, ParameterValue]
    messages: tuple[Message, ...] = ()
    results: tuple[Result, ...] = ()

    @property
    def has_result(self) -> bool:
        return self.status in ("ok", "flagged")

    @property
    def values(self) -> dict[str, Any]:
        """The headline values by name; with several populations, one such mapping for each."""
        by_population: dict[Any, dict[str, Any]] = {}
        for row in self.part(SUMMARY):
            by_population.setdefault(row.dimensions.get("population"), {})[row.quantity] = row.plain
        shared = by_population.pop(None, {})
        if len(by_population) == 1:
            return shared | next(iter(by_population.values()))
        return shared | by_population

    def part(self, name: str, quantity: str | None = None, **dimensions: float | str) -> list[Result]:
        """The rows of one part, in stored order, narrowed by quantity and dimensions."""
        return [
            row
            for row in self.results
            if row.part == name
            and quantity in (None, row.quantity)
            and all(row.dimensions.get(key) == value for key, value in dimensions.items())
        ]

    def headline(self, quantity: str, **dimensions: float | str) -> Result | None:
        return next(iter(self.part(SUMMARY, quantity, **dimensions)), None)


@dataclass(frozen=True)
class Advice:
    """What a run's methods amount to. `dissenting` names those whose determination differs."""

    recommended_method: str | None
    recommendation_reason: Text
    determination: Determination
    determination_method: str | None
    determination_reason: Text
    dissenting: tuple[str, ...] = ()


@dataclass(frozen=True)
class RunEvent:
    run_id: int
    action: Literal["approve", "withdraw"]
    made_at: datetime
    made_by: str
    reason: str | None


@dataclass(frozen=True, kw_only=True)
class Run:
    """An assessment of one stock. `run_id` and `version` are 0 until it is stored."""

    stock: str
    year: int
    seed: int
    data: StockData
    methods: Mapping[str, MethodRun]
    advice: Advice
    software: Mapping[str, str]
    created_at: datetime
    created_by: str
    as_of: datetime | None = None
    run_id: int = 0
    version: int = 0
    standing: Standing = "draft"
    events: tuple[RunEvent, ...] = ()

    @property
    def failed(self) -> bool:
        return any(method.status == "failed" for method in self.methods.values())


@dataclass(frozen=True)
class RunListing:
    """A run without its contents. The current run is the official one, else the newest not withdrawn."""

    run_id: int
    stock: str
    year: int
    version: int
    standing: Standing
    is_current: bool
    simulated: bool
    created_at: datetime
    created_by: str
    recommended_method: str | None
    determination: Determination


# --- Comparing runs


@dataclass(frozen=True)
class ParameterChange:
    parameter: str  # METHOD.PARAMETER
    before: Any
    after: Any


@dataclass(frozen=True)
class Step:
    """A limit before and after one cause is applied. None means that the method gave no limit."""

    cause: Cause
    before: float | None
    after: float | None

    @property
    def change(self) -> float:
        """No limit counts as zero, so that the steps add up when a limit appears or goes."""
        return (self.after or 0) - (self.before or 0)


@dataclass(frozen=True)
class LimitChange:
    """One method's `sml` or `pbr` in two runs. Each step starts where the one before it ended."""

    method: str
    quantity: str
    before: float | None
    after: float | None
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Comparison:
    before: Run
    after: Run
    rows: tuple[RowChange, ...]
    parameters: tuple[ParameterChange, ...]
    limits: tuple[LimitChange, ...]


# --- Reporting


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """`templates` is a folder whose files replace the packaged templates of the same name."""

    style: Literal["aidcp", "nmfs"] = "aidcp"
    lang: Language = "en"
    title: str | None = None
    issuer: str | None = None
    document_number: str | None = None
    paper: Literal["letter", "a4"] = "letter"
    templates: Path | None = None


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    """All that a report is made from.

    `runs` holds one run per stock; their years can differ, and `year` is the latest. `comparisons` is by
    stock, for those assessed before. `omitted` lists the stocks with no run in a report on all stocks.
    """

    year: int
    runs: tuple[Run, ...]
    all_stocks: bool = True
    comparisons: Mapping[str, Comparison] = field(default_factory=dict)
    narratives: tuple[inputs.Narrative, ...] = ()
    files: tuple[SourceFile, ...] = ()
    omitted: tuple[inputs.Stock, ...] = ()
