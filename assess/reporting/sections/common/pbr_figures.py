"""The results of `pbr` as the guidelines print them. Runs of the first release lack most quantities."""

from collections.abc import Mapping
from typing import Any

from assess.language.text import Text, as_text, joined, phrase, span
from assess.records.rounding import mortality_decimals, pbr_decimals, rounded
from assess.reporting.document.numbers import decimals, exact, limits, survey_cv, whole

UNKNOWN = phrase("unknown")
UNDETERMINED = phrase("undetermined")
_STRATEGIC = {True: phrase("strategic"), False: phrase("not strategic")}


def whole_pbr(values: Mapping[str, Any]) -> float | None:
    return values.get("range_pbr", values["pbr"])


def of_one_year(values: Mapping[str, Any]) -> bool:
    """Whether the mean kill is a single year's."""
    return "last_kill_year" in values and values["first_kill_year"] == values["last_kill_year"]


def bounded(mean: float, lower: float | None, upper: float | None, places: int | None = None) -> Text:
    """`12`, `≥12`, `≤0.10` or `7.2–30`."""
    if lower is None:
        return shown(mean, places)
    if lower == 0 and mean == upper:
        return joined(["≤", shown(mean, places)], "")
    return joined(["≥", shown(mean, places)], "") if upper is None else limits(lower, upper, shown)


def shown(value: float, places: int | None = None) -> Text:
    value, places = rounded(value, places)
    return decimals(places)(value)


def figures(values: Mapping[str, Any]) -> dict[str, Text]:
    """Each figure that has a value, by its quantity's name. `pbr` is that of the whole range."""
    pbr = whole_pbr(values)
    places = mortality_decimals(pbr, values["mean_kill"], values["fishery_kill"])
    forms = {
        "n": exact,
        "cv": survey_cv,
        "rmax": exact,
        "fr": exact,
        **dict.fromkeys(("nmin", "last_nmin", "critical_nmin", "us_nmin"), whole),
        **dict.fromkeys(("mean_kill_cv", "fishery_kill_cv"), decimals(2)),
        **dict.fromkeys(("undetected_kill", "earlier_kill"), shown),
    }
    written = {name: form(values[name]) for name, form in forms.items() if values.get(name) is not None}
    if pbr is not None:
        written["pbr"] = shown(pbr, places[0])
    for name, own in zip(("mean_kill", "fishery_kill"), places[1:], strict=True):
        if values[name] is not None:
            written[name] = bounded(
                values[name], values.get(f"{name}_lower"), values.get(f"{name}_upper"), own
            )
    us = [values.get("us_pbr"), values.get("us_mean_kill")]
    for name, value, own in zip(("us_pbr", "us_mean_kill"), us, pbr_decimals(*us), strict=True):
        if value is not None:
            written[name] = shown(value, own)
    for name in ("survey", "kill"):
        if f"last_{name}_year" in values:
            written[f"{name}_years"] = as_text(
                span(values[f"first_{name}_year"], values[f"last_{name}_year"])
            )
    if values["strategic"] is not None:
        written["strategic"] = _STRATEGIC[values["strategic"]]
    return written
