"""Confidence limits: the headers that name them, and the CV that they imply."""

import math
import re
import unicodedata
from statistics import NormalDist

from assess.ingest.common.clues import only_about

_SIDES = {
    **dict.fromkeys(("lower", "low", "lo", "l", "lb", "ll", "inferior", "inf", "li", "min"), "lcl"),
    **dict.fromkeys(("upper", "high", "hi", "u", "ub", "ul", "superior", "sup", "ls", "up", "max"), "ucl"),
}
_LIMITS = dict.fromkeys(("lcl", "lci", "lwr", "cil"), "lcl") | dict.fromkeys(
    ("ucl", "uci", "upr", "ciu"), "ucl"
)
_INTERVALS = {"ci", "cl", "ic", "cri", "hpd", "hdi", "conf", "confidence", "credible", "confianza"}
_PERCENTILES = {"%", "q", "p", "quantile", "percentile", "percentil", "pct"}
_NEUTRAL = {
    "limit",
    "limits",
    "limite",
    "bound",
    "interval",
    "intervalo",
    "x",
    "th",
    "lognormal",
    *_PERCENTILES,
}
_TAILS = (0.5, 2.5, 5, 10)
_STATED_LEVEL = re.compile(
    r"\b([5-9]\d) ?% ?(?:ci|cl|cri|conf|cred|hpd|hdi|prob|lognormal|de conf)"
    r"|(?:ic|confianza)(?: del?| al)? ([5-9]\d) ?%",
    re.IGNORECASE,
)


def limit_named(header: str) -> tuple[str, float | None] | None:
    """The field (`lcl`, `ucl`, or `ci` for both in a cell) and the level, in percent, if it is stated."""
    plain = unicodedata.normalize("NFKD", header).encode("ascii", "ignore").decode().lower()
    figures, words = re.findall(r"\d+(?:[.,]\d+)?", plain), set(re.findall(r"[a-z]+|%", plain))
    rest = words - _SIDES.keys() - _LIMITS.keys() - _INTERVALS - _NEUTRAL
    if len(figures) > 1 or not only_about(" ".join(rest), "surveys", "kills", "middle", "final"):
        return None
    number = _percent(figures[0]) if figures else None
    tail = None if number is None else round(min(number, 100 - number), 6)
    sides = {side for word in words if (side := _LIMITS.get(word) or _SIDES.get(word))}
    if len(sides) == 1 and number is not None:
        stated = 50 <= number < 100 and number.is_integer()
        return (min(sides), number if stated else 100 - 2 * (tail or 0)) if stated or tail in _TAILS else None
    if len(sides) == 1:
        return (min(sides), None) if words & (_INTERVALS | _LIMITS.keys()) else None
    if words & _INTERVALS:
        return ("ci", number) if number is None or 50 <= number < 100 else None
    # R writes 2.5% as X2.5.
    if number and tail in _TAILS and (words & _PERCENTILES or (words == {"x"} and plain.endswith("."))):
        return "lcl" if number < 50 else "ucl", 100 - 2 * (tail or 0)
    return None


def _percent(figure: str) -> float:
    """`2.5`, `025` and `0.025` are one percentile."""
    if figure in ("025", "975", "005", "995"):
        return int(figure) / 10
    number = float(figure.replace(",", "."))
    return round(100 * number, 6) if number < 1 and number != 0.5 else number


def level_in(text: str) -> float | None:
    match = _STATED_LEVEL.search(text)
    return float(match[1] or match[2]) if match else None


def deviate(level: float) -> float:
    return NormalDist().inv_cdf(0.5 + level / 200)


def cv_from_limits(value: float, lower: float, upper: float, level: float) -> tuple[float, str]:
    """The CV, and whether the limits lie about the value more as a `lognormal` or a `normal` puts them."""
    width = 2 * deviate(level)
    if lower > 0 and abs(math.sqrt(lower * upper) - value) <= abs((lower + upper) / 2 - value):
        return math.sqrt(math.expm1(min(math.log(upper / lower) / width, 10) ** 2)), "lognormal"
    return (upper - lower) / width / value, "normal"
