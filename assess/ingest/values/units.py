"""Units of measure, as a header or a flag may write them."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

_SPELLINGS = {
    "km": "km|kms|kilometers|kilometres|kilometer|kilometre|kilometros",
    "m": "m|meters|metres|meter|metre|metros",
    "cm": "cm|centimeters|centimetres|centimetros",
    "mm": "mm|millimeters|millimetres|milimetros",
    "nmi": "nmi|nm|n mi|mn|nautical miles|nautical mile|millas nauticas|millas marinas",
    "mi": "mi|statute miles",
    "ft": "ft|feet|pies",
    "ha": "ha|hectares|hectare|hectareas",
    "percent": "percent|per cent|pct|percentage|porcentaje|por ciento",
    "fraction": "fraction|fraccion|proportion|proporcion",
    "miles": "miles",  # thousands, in Spanish
    "tonnes": "tonnes|tons|toneladas|kg",
    "animals": "animals|animales|individuals|individuos|number|numbers|numero|no|dolphins|delfines|whales",
    "years": "years|yr|yrs|anos",
    "months": "months|meses",
}
_SQUARES = ("{}2", "{} 2", "sq {}", "square {}", "{} cuadrados", "{} cuadradas")

UNIT_NAMES = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split("|")}
UNIT_NAMES |= {
    square.format(spelling): f"{unit}2"
    for spelling, unit in UNIT_NAMES.items()
    if unit in ("km", "m", "nmi", "mi")
    for square in _SQUARES
}

_KM = {"km": "1", "m": "0.001", "cm": "0.00001", "nmi": "1.852", "mi": "1.609344", "ft": "0.0003048"}

# For each measure, the size of each unit in the stored one, which comes first.
FACTORS = {
    "animals": {"animals": "1"},
    "cv": {"fraction": "1", "percent": "0.01"},
    "proportion": {"fraction": "1", "percent": "0.01"},
    "distance": _KM,
    "effort": _KM,
    "area": {"km2": "1", "m2": "0.000001", "ha": "0.01", "nmi2": "3.429904", "mi2": "2.589988110336"},
    "length": {"cm": "1", "m": "100", "mm": "0.1"},
    "age": {"years": "1"},
    "gestation": {"months": "1"},
}
NEVER_ASSUMED = ("distance", "effort", "area")


def stored_unit(measure: str) -> str:
    return next(iter(FACTORS[measure]))


def converter(measure: str, unit: str, power: int = 0) -> Callable[[float], float] | None:
    """Amounts that people compare with a printed table are scaled in decimal: 14.3 thousand is 14,300."""
    factor = Decimal(FACTORS[measure][unit]) * 10**power
    if factor == 1:
        return None
    if measure not in NEVER_ASSUMED:
        return partial(_scale_exactly, factor)
    return float(1 / factor).__rtruediv__ if factor < 1 else float(factor).__mul__


def _scale_exactly(factor: Decimal, value: float) -> float:
    return float(Decimal(repr(value)) * factor)
