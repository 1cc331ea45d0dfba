"""Resolving parameters: the method's default, then the stock's settings, then `--set`."""

from collections.abc import Mapping
from typing import Any, Literal

from assess.errors import ParameterError
from assess.methods.engine.method import Method
from assess.methods.engine.parameters import Parameter
from assess.methods.engine.registry import all_methods, method_named
from assess.records.names import did_you_mean
from assess.records.runs import ParameterValue
from assess.records.stock_data import StockData


def _written(value: Any) -> str:
    """A value as a user would type it. A range may come from Python as a pair."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return ",".join(map(_written, value))
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "auto" if value is None else str(value)


def written_value(qualified_name: str, value: Any) -> str:
    """A value in the form that `--set` takes for this parameter."""
    method, _, name = qualified_name.partition(".")
    parameter = all_methods()[method].parameters_by_name.get(name) if method in all_methods() else None
    is_range = parameter is not None and parameter.allowed.startswith("a range")
    return _written(value).replace(",", ":") if is_range else _written(value)


def find_parameter(qualified_name: str) -> Parameter:
    method_name, dot, name = qualified_name.partition(".")
    if not dot:
        raise ParameterError(f"'{qualified_name}' must be written METHOD.PARAMETER, as in backcalc.rmax.")
    parameters = method_named(method_name).parameters_by_name
    if name not in parameters:
        raise ParameterError(
            f"Unknown parameter '{qualified_name}'.{did_you_mean(name, parameters)} "
            f"`assess methods {method_name}` lists them."
        )
    return parameters[name]


def parse_setting(qualified_name: str, value: Any) -> Any:
    """Read a value of `METHOD.PARAMETER`. `auto` restores a default that is left to the data."""
    parameter = find_parameter(qualified_name)
    text = value.strip() if isinstance(value, str) else written_value(qualified_name, value)
    if text == "auto" and parameter.default is None:
        return None
    try:
        return parameter.parse(text)
    except ValueError:
        raise ParameterError(f"{qualified_name} must be {parameter.allowed}, not '{text}'.") from None


def resolve(method: Method, data: StockData, overrides: Mapping[str, Any]) -> dict[str, ParameterValue]:
    stored = {}
    for setting in data.settings:
        owner, _, name = setting.parameter.partition(".")
        if owner == method.name and name not in method.parameters_by_name:
            raise ParameterError(
                f"{setting.stock} sets {setting.parameter}, which this release does not have. Load it "
                f"under its new name, and `assess retract settings {setting.row_id}`."
            )
        stored[setting.parameter] = setting.value
    resolved = {
        p.name: _given(method, p, stored, overrides)
        or ParameterValue(p.by_taxon.get(data.stock.taxon, p.default))
        for p in method.parameters
    }
    if method.check:
        method.check({name: parameter.value for name, parameter in resolved.items()})
    return resolved


def _given(
    method: Method, parameter: Parameter, stored: Mapping[str, Any], overrides: Mapping[str, Any]
) -> ParameterValue | None:
    sources: dict[Literal["set", "stock"], Mapping[str, Any]] = {"set": overrides, "stock": stored}
    for source, given in sources.items():
        for name in (f"{method.name}.{name}" for name in parameter.names):
            if name in given:
                return ParameterValue(parse_setting(name, given[name]), source)
    return None
