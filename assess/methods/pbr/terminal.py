"""The method's lines in the terminal. They read the runs of every release."""

from collections.abc import Mapping
from typing import Any

from assess.language.text import span
from assess.records.rounding import mortality_decimals, rounded
from assess.records.runs import MethodRun

_LEGAL = {
    "listed": "listed as threatened or endangered",
    "designated_depleted": "designated depleted",
    "declining_proposed": "declining and proposed for listing",
}
_GROUNDS = {
    "exceeds_pbr": "mortality exceeds PBR",
    "within_pbr": "mortality does not exceed PBR",
    "minimum_within_pbr": "the known mortality, a minimum, does not exceed PBR",
    "below_critical_nmin": "probably smaller than the critical Nmin of {critical_nmin:,.0f}",
    "above_critical_nmin": "probably larger than the critical Nmin of {critical_nmin:,.0f}",
    "no_abundance": "nothing shows it to be smaller than the critical Nmin of {critical_nmin:,.0f}",
    "no_kill": "no mortality is known",
    "no_mortality_data": "no information on mortality",
    "judgement": "the authors' judgement",
    "published": "carried forward from the published table",
}


def figures(values: Mapping[str, Any]) -> dict[str, str]:
    """PBR and mortality as the guidelines round them. What has no value is left out."""
    pbr = values.get("range_pbr", values["pbr"])
    places = mortality_decimals(pbr, values["mean_kill"], values["fishery_kill"])
    written = {} if pbr is None else {"pbr": _shown(pbr, places[0])}
    for name, digits in zip(("mean_kill", "fishery_kill"), places[1:], strict=True):
        lower, upper = values.get(f"{name}_lower"), values.get(f"{name}_upper")
        if values[name] is not None and upper is not None:
            written[name] = f"{_shown(lower or 0)}-{_shown(upper)}"
        elif values[name] is not None:
            written[name] = "≥" * (lower is not None) + _shown(values[name], digits)
    if values.get("us_pbr") is not None:
        us = mortality_decimals(values["us_pbr"], values["us_mean_kill"], None)
        written["us_pbr"] = _shown(values["us_pbr"], us[0])
    return written


def _shown(value: float, places: int | None = None) -> str:
    value, places = rounded(value, places)
    return f"{value:,.{places}f}"


def ground(values: Mapping[str, Any]) -> str:
    code = values.get("status_ground") or ("exceeds_pbr" if values["exceeds_pbr"] else "")
    grounds = [_GROUNDS[code].format(**values)] if code in _GROUNDS else []
    return "; ".join([*grounds, *(words for name, words in _LEGAL.items() if values.get(name))])


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    written = figures(values)
    limit = f"PBR {written.get('pbr', 'undetermined')}"
    if "us_pbr" in written:
        limit += f" ({written['us_pbr']} in U.S. waters)"
    mortality = f"mortality {written['mean_kill']} a year" if "mean_kill" in written else "mortality unknown"
    if "last_kill_year" in values:
        mortality += f" in {span(values['first_kill_year'], values['last_kill_year'])}"
    status = {True: "Strategic", False: "Not strategic", None: "Strategic status unknown"}[
        values["strategic"]
    ]
    lines = [f"{limit}; {mortality}.", ": ".join(filter(None, (status, ground(values)))) + "."]
    if values["pbr"] is not None:
        lines.append(f"From Nmin {values['nmin']:,.0f}, Rmax {values['rmax']:g} and Fr {values['fr']:g}.")
    if values.get("osp", "unknown") != "unknown" and values["osp_basis"] != "designation":
        lines.append(f"Probably {values['osp']} OSP.")
    return lines
