"""A method's parameters: their defaults, their meaning, and how a typed value is read and checked."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Parameter:
    """A default of None leaves the value to the data, and `meaning` says how.

    `parse` raises ValueError on a value outside `allowed`. Its results must survive JSON: numbers, text,
    booleans or tuples of those. `formerly` holds its earlier names, which stored runs and settings may use.
    """

    name: str
    default: Any
    meaning: str
    allowed: str
    parse: Callable[[str], Any]
    by_taxon: Mapping[str | None, Any] = field(default_factory=dict)  # defaults in place of `default`
    formerly: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.name, *self.formerly


def _finite(text: str) -> float:
    # With one or two digits after it, a comma can only be a decimal mark.
    value = float(re.sub(r"(?<=\d),(?=\d{1,2}$)", ".", text))
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _within(text: str, low: float, high: float) -> float:
    value = _finite(text)
    if not low <= value <= high:
        raise ValueError(text)
    return value


def _between(low: float, high: float) -> str:
    return f"from {low:,.10g} up" if high == math.inf else f"from {low:,.10g} to {high:,.10g}"


def number(name: str, default: float | None, meaning: str, low: float, high: float = math.inf) -> Parameter:
    allowed = f"a number {_between(low, high)}"
    return Parameter(name, default, meaning, allowed, lambda text: _within(text, low, high))


def integer(name: str, default: int | None, meaning: str, low: int, high: int) -> Parameter:
    def parse(text: str) -> int:
        value = _within(text, low, high)
        if not value.is_integer():
            raise ValueError(text)
        return int(value)

    grouping = "," if high > 9999 else ""
    allowed = f"a whole number from {low:{grouping}} to {high:{grouping}}"
    return Parameter(name, default, meaning, allowed, parse)


def interval(
    name: str, default: tuple[float, float] | None, meaning: str, low: float, high: float = math.inf
) -> Parameter:
    def parse(text: str) -> tuple[float, float]:
        first, last = (_within(end, low, high) for end in text.split(":"))
        if first >= last:
            raise ValueError(text)
        return first, last

    allowed = f"a range LOW:HIGH with LOW below HIGH, {_between(low, high)}"
    return Parameter(name, default, meaning, allowed, parse)


def numbers(
    name: str, default: tuple[float, ...] | None, meaning: str, low: float, high: float = math.inf
) -> Parameter:
    def parse(text: str) -> tuple[float, ...]:
        return tuple(_within(item, low, high) for item in text.split(","))

    return Parameter(name, default, meaning, f"numbers separated by commas, {_between(low, high)}", parse)


def choice(name: str, default: str | None, meaning: str, *choices: str) -> Parameter:
    def parse(text: str) -> str:
        return choices[[option.lower() for option in choices].index(text.lower())]

    return Parameter(name, default, meaning, f"one of {', '.join(choices)}", parse)


def switch(name: str, default: bool, meaning: str) -> Parameter:
    def parse(text: str) -> bool:
        return ["false", "true", "no", "yes", "off", "on", "0", "1"].index(text.lower()) % 2 == 1

    return Parameter(name, default, meaning, "true or false", parse)


def words(name: str, default: str | None, meaning: str) -> Parameter:
    return Parameter(name, default, meaning, "text", str)


def for_fast_growers(parameter: Parameter, default: float | tuple[float, float]) -> Parameter:
    """Give pinnipeds and sea otters a default of their own."""
    written = ":".join(f"{end:g}" for end in (default if isinstance(default, tuple) else [default]))
    meaning = f"{parameter.meaning} For pinnipeds and sea otters the default is {written}."
    return replace(parameter, meaning=meaning, by_taxon=dict.fromkeys(("pinniped", "sea-otter"), default))


# Every method that speaks to depletion has this one.
THRESHOLD = number("threshold", 0.9, "The probability of being below MNPL that means depleted.", 0.51, 1)
