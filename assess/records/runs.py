"""A run and its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, Literal

from assess.language.messages import fields_of, finding_of, remedy_of
from assess.language.text import Text
from assess.records.stock_data import StockData

Status = Literal["ok", "flagged", "skipped", "failed"]
Determination = Literal["depleted", "within OSP", "inconclusive", "undetermined"]
Standing = Literal["draft", "official", "superseded", "withdrawn"]
Value = float | int | str | bool | None

SUMMARY = "summary"
_OWN_DATA = {
    "reproduction": ("reproduction", "specimens"),
    "survival": ("reproduction", "specimens", "rates"),
    "transect": ("strata", "effort", "sightings"),
    **dict.fromkeys(("average", "trend", "drift"), ("surveys",)),
    **dict.fromkeys(("logistic", "age", "bayes-backcalc", "backcalc", "risk"), ("kills",)),
}


@dataclass(frozen=True, slots=True)
class Message:
    """`code` is stable, for programs. The kinds:

    need: the data that a skipped method lacks. flag: a reason to doubt a result. error: why a method
    failed. assumption: something taken as true. data: a derived or suspect row in use. note: the rest.
    """

    kind: Literal["need", "flag", "error", "assumption", "data", "note"]
    code: str
    text: Text

    @property
    def finding(self) -> Text:
        """The text without its remedy. Store format 0001 did not keep them apart."""
        return finding_of(self.text)

    @property
    def remedy(self) -> Text | None:
        return remedy_of(self.text)

    @property
    def fields(self) -> dict[str, Any]:
        return fields_of(self.text)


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
    """`revision` is 1, and one more for each correction that the method had had.

    `consulted` names the methods whose results it read. It is known only while computing, and is not stored.
    """

    method: str
    title: Text
    status: Status
    parameters: Mapping[str, ParameterValue]
    messages: tuple[Message, ...] = ()
    results: tuple[Result, ...] = ()
    revision: int = 1
    consulted: tuple[str, ...] = field(default=(), compare=False, repr=False)

    @property
    def has_result(self) -> bool:
        return self.status in ("ok", "flagged")

    @property
    def values(self) -> dict[str, Any]:
        """The headline values by name; with several populations, one such mapping for each."""
        return {name: dict(own) if isinstance(own, dict) else own for name, own in self._values.items()}

    @cached_property
    def _values(self) -> dict[str, Any]:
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
    revision: int = 1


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

    def applies(self, method: str) -> bool:
        """False for a method that was skipped on a stock with none of its own kind of data."""
        kinds = _OWN_DATA.get(method)
        return (
            not kinds or self.methods[method].status != "skipped" or any(getattr(self.data, k) for k in kinds)
        )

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
