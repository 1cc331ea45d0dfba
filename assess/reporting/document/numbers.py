"""Numbers as the reports print them."""

import math
from collections.abc import Callable

from assess.language.text import Number, Text, as_text, phrase
from assess.records.runs import Result

Format = Callable[[float], Text]

DASH = as_text("—")
WITH_LIMITS = phrase("{value} ({limits})")
_RANGE = phrase("{lower}–{upper}")
_SIGNED_RANGE = phrase("{lower} to {upper}")
_INTERVAL = phrase("{value} (95% limits {limits})")
_THRESHOLDS = (0.1, 0.9)


def _written(value: float, spec: str, sign: str = "") -> Text:
    return Number(float(value), f"{sign}z{spec}")


def whole(value: float) -> Text:
    return _written(value, ",.0f")


def decimals(places: int) -> Format:
    return lambda value: _written(value, f",.{places}f")


def significant(value: float, digits: int = 3) -> Text:
    """For a sampled value whose later digits are noise."""
    places = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return _written(round(value, places), f",.{max(places, 0)}f")


def rough(value: float) -> Text:
    """A number of animals to four significant digits."""
    return significant(value, 4) if abs(value) >= 1000 else whole(value)


def exact(value: float) -> Text:
    """An input, with the digits that it was given."""
    return whole(value) if float(value).is_integer() or abs(value) >= 1e6 else _written(value, ",.6g")


def percent(share: float) -> Text:
    """Never 0% or 100% for a share that is not."""
    close = 0 < abs(share) < 0.01 or 0 < abs(share - 1) < 0.01
    if 0 < share < 0.0005:
        return phrase("<0.1%")
    return _written(share, ",.1%" if close else ",.0%")


def signed_percent(share: float) -> Text:
    return _written(share, ".1%", "+")


def growth(factor: float) -> Text:
    """λ, never rounded onto 1 from either side."""
    return decimals(next((places for places in (3, 4, 5) if round(factor, places) != 1), 3))(factor)


def p_value(value: float) -> Text:
    if value < 0.001:
        return phrase("p\u00a0<\u00a00.001")
    return phrase("p\u00a0=\u00a0{p}").format(p=decimals(3 if value < 0.1 else 2)(value))


def probability(value: float) -> Text:
    """Never certain either way."""
    if value > 0.99:
        return phrase(">0.99")
    return phrase("<0.01") if value < 0.01 else decimals(2)(value)


def deciding_probability(value: float) -> Text:
    """One that decides a determination is not rounded onto the usual thresholds."""
    return decimals(3)(value) if round(value, 2) in _THRESHOLDS else probability(value)


def survey_cv(value: float) -> Text:
    """With the digits that it was given, or three decimals if it was derived."""
    return decimals(next((places for places in (2, 3, 4) if round(value, places) == value), 3))(value)


def limits(lower: float, upper: float, form: Format) -> Text:
    return (_SIGNED_RANGE if lower < 0 else _RANGE).format(lower=form(lower), upper=form(upper))


def interval(result: Result | None, form: Format, limit_form: Format | None = None) -> Text:
    """For a sentence: `0.44 (95% limits 0.29–0.62)`."""
    return in_pattern(_INTERVAL, result, form, limit_form or form)


def with_limits(result: Result | None, form: Format) -> Text:
    """`0.44 (0.29–0.62)`, where the reader has been told what the brackets hold."""
    return in_pattern(WITH_LIMITS, result, form, form)


def in_pattern(pattern: Text, result: Result | None, form: Format, limit_form: Format) -> Text:
    if result is None or result.value is None:
        return DASH
    if result.lower is None or result.upper is None:
        return form(result.value)
    return pattern.format(value=form(result.value), limits=limits(result.lower, result.upper, limit_form))
