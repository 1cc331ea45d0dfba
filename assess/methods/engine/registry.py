"""Finds the methods: every module or package in `assess.methods` that defines `METHOD`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from assess import methods
from assess.errors import ParameterError
from assess.methods.engine.method import Method
from assess.records.names import did_you_mean


@cache
def all_methods() -> dict[str, Method]:
    modules = (import_module(f"{methods.__name__}.{found.name}") for found in iter_modules(methods.__path__))
    defined = (module.METHOD for module in modules if hasattr(module, "METHOD"))
    return {method.name: method for method in sorted(defined, key=lambda method: method.order)}


def method_named(name: str) -> Method:
    known = all_methods()
    if name not in known:
        raise ParameterError(
            f"Unknown method '{name}'.{did_you_mean(name, known)} The methods are {', '.join(known)}."
        )
    return known[name]
