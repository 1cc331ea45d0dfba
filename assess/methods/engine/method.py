"""What a method is given and what it returns."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from assess.language.text import Text
from assess.methods.engine.parameters import Parameter
from assess.records.inputs import Row, Stock
from assess.records.kill_means import spread
from assess.records.runs import SUMMARY, Message, MethodRun, Result
from assess.records.stock_data import StockData


class SkipError(Exception):
    """The data cannot answer. The message says which data would."""

    def __init__(self, code: str, text: Text, **fields: object) -> None:
        self.message = Message("need", code, text.format(**fields))
        super().__init__(self.message.text.en)


@dataclass
class Findings:
    """Collects a method's output. Any flag makes its status `flagged`."""

    results: list[Result] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)
    used: list[Row] = field(default_factory=list)
    derived: dict[str, Any] = field(default_factory=dict)
    handover: Any = None  # kept in memory for later methods, such as posterior draws; never stored

    def add(
        self,
        part: str,
        quantity: str,
        value: Any,
        *,
        lower: Any = None,
        upper: Any = None,
        year: Any = None,
        **dimensions: Any,
    ) -> None:
        """Add a number, word or boolean to a table. NaN and infinity are stored as no value."""
        text = None
        if isinstance(value, bool | np.bool_):
            text = "true" if value else "false"
        elif isinstance(value, str):
            text, value = value, None
        # Rounding lets `WHERE b1 = 0.6` find a grid point that was computed as 3 * 0.2.
        at = {key: on if isinstance(on, str) else round(float(on), 10) for key, on in dimensions.items()}
        limits = _finite(lower), _finite(upper)
        self.results.append(
            Result(part, quantity, _finite(value), *limits, text, None if year is None else int(year), at)
        )

    def add_columns(self, part: str, columns: Mapping[str, Any], by: Mapping[str, Any], **fixed: Any) -> None:
        """A row named PART_COLUMN for each element of each column. `by` holds the dimensions that vary."""
        for name, values in columns.items():
            for at, value in enumerate(values):
                self.add(part, f"{part}_{name}", value, **fixed, **{key: on[at] for key, on in by.items()})

    def headline(self, quantity: str, value: Any, **details: Any) -> None:
        """Add one of the method's `values`. Its name may not appear in any other part."""
        self.add(SUMMARY, quantity, value, **details)

    def flag(self, code: str, text: Text, **fields: object) -> None:
        self.messages.append(Message("flag", code, text.format(**fields)))

    def assume(self, code: str, text: Text, **fields: object) -> None:
        self.messages.append(Message("assumption", code, text.format(**fields)))

    def note(self, code: str, text: Text, **fields: object) -> None:
        self.messages.append(Message("note", code, text.format(**fields)))

    def use(self, rows: Iterable[Row]) -> None:
        """Record rows that the result rests on, so that derived and suspect ones are named."""
        self.used.extend(rows)


def _finite(value: Any) -> float | None:
    # Adding zero turns -0.0, which the databases do not agree on, into 0.0.
    return None if value is None or not math.isfinite(value) else float(value) + 0.0


def by_year(data: StockData) -> StockData:
    return replace(data, kills=tuple(spread(data.kills)))


@dataclass(frozen=True)
class Context:
    """`data` is already cut to what an assessment for `year` may use. `rng` is the method's own stream.

    `given` is the same data before means of several years' kills were spread over those years.
    """

    data: StockData
    year: int
    parameters: Mapping[str, Any]
    rng: np.random.Generator
    earlier: Mapping[str, MethodRun] = field(default_factory=dict)
    handovers: Mapping[str, Any] = field(default_factory=dict)
    given: StockData | None = None

    def until(self, year: int) -> "Context":
        """That of an earlier assessment, which lacks any mean that reaches its year."""
        given = (self.given or self.data).until(year)
        return replace(self, data=by_year(given), year=year, given=given)

    def __getitem__(self, parameter: str) -> Any:
        return self.parameters[parameter]


@dataclass(frozen=True, kw_only=True)
class Method:
    """A module or package in `assess.methods` that defines `METHOD` is a method.

    order: methods run and are listed by it.
    run: fills the findings, or raises `SkipError`.
    summarise: a few terminal lines from stored results, finding first, messages left out.
    check: raises `ParameterError` on parameters that are impossible together.
    builds_on: the methods whose results it reads. Asking for it alone runs them too.
    reads_means: whether it takes a mean of several years' kills as it is, and not as a row for each year.
    by_default: whether it runs on a stock when no method is named.
    corrections: why its results have changed, a sentence for each revision after the first. Only append.
    """

    name: str
    title: Text
    description: str
    order: int
    parameters: Sequence[Parameter]
    run: Callable[[Context, Findings], None]
    summarise: Callable[[MethodRun], list[str]]
    check: Callable[[Mapping[str, Any]], None] | None = None
    builds_on: tuple[str, ...] = ()
    reads_means: bool = False
    by_default: Callable[[Stock], bool] = lambda stock: stock.regime != "nmfs"
    corrections: tuple[str, ...] = ()

    @property
    def revision(self) -> int:
        return 1 + len(self.corrections)

    @property
    def parameters_by_name(self) -> dict[str, Parameter]:
        """Earlier names included."""
        return {name: parameter for parameter in self.parameters for name in parameter.names}
