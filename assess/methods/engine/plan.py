"""Runs methods on one stock's data. The same data, year, parameters and seed give the same result."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from assess.language.stored import stored
from assess.language.text import phrase
from assess.methods.engine.data_quality import quality_messages
from assess.methods.engine.method import Context, Findings, Method, SkipError, by_year
from assess.methods.engine.registry import all_methods, method_named
from assess.methods.engine.settings import parse_setting, resolve
from assess.records.runs import Message, MethodRun, ParameterValue, Status
from assess.records.stock_data import StockData

DEFAULT_SEED = 1

Plan = Mapping[str, Mapping[str, ParameterValue]]

_FAILED = phrase("The method failed: {error}")


def make_plan(data: StockData, names: Iterable[str] = (), overrides: Mapping[str, Any] | None = None) -> Plan:
    """The methods named, or else this stock's default ones, each with its resolved parameters."""
    overrides = overrides or {}
    for name, value in overrides.items():
        parse_setting(name, value)
    asked = {method_named(name).name for name in names} or {
        name for name, method in all_methods().items() if method.by_default(data.stock)
    }
    needs = (all_methods()[name].builds_on for name in asked)
    chosen = asked.union(*(needed for needed in needs if asked.isdisjoint(needed)))
    return {
        name: resolve(method, data, overrides) for name, method in all_methods().items() if name in chosen
    }


def obstacles(plan: Plan) -> dict[str, str]:
    """Why this release cannot run some methods of a stored run's plan as they were run."""
    found = {}
    for name, parameters in plan.items():
        if name not in all_methods():
            found[name] = "this release has no such method"
            continue
        known = all_methods()[name].parameters_by_name
        if lost := [own for own, p in parameters.items() if own not in known and p.source != "default"]:
            found[name] = f"it was run with {name}.{lost[0]} set, and this release has no such parameter"
    return found


class _Earlier(Mapping[str, MethodRun]):
    """The results so far. It notes which are read, since a correction to one of those reaches the reader."""

    def __init__(self, done: Mapping[str, MethodRun]) -> None:
        self._done = dict(done)
        self.consulted: dict[str, MethodRun] = {}

    def __getitem__(self, name: str) -> MethodRun:
        return self.consulted.setdefault(name, self._done[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._done)

    def __len__(self) -> int:
        return len(self._done)


def run_plan(data: StockData, year: int, plan: Plan, seed: int = DEFAULT_SEED) -> dict[str, MethodRun]:
    data = data.until(year)
    spread = by_year(data)
    done: dict[str, MethodRun] = {}
    handovers: dict[str, Any] = {}
    for method in sorted(map(method_named, plan), key=lambda method: method.order):
        parameters = plan[method.name]
        known, earlier = method.parameters_by_name, _Earlier(done)
        defaults = {parameter.name: parameter.default for parameter in method.parameters}
        values = defaults | {known[name].name: p.value for name, p in parameters.items() if name in known}
        rng = np.random.default_rng([seed, *method.name.encode()])
        own = data if method.reads_means else spread
        findings, status = _attempt(method, Context(own, year, values, rng, earlier, dict(handovers), data))
        recorded = {name: replace(p, derived=findings.derived.get(name)) for name, p in parameters.items()}
        distinct = dict.fromkeys([*findings.messages, *quality_messages(findings.used)])
        messages = tuple(replace(message, text=stored(message.text)) for message in distinct)
        done[method.name] = MethodRun(
            method.name,
            stored(method.title),
            status,
            recorded,
            messages,
            tuple(findings.results),
            method.revision,
            tuple(earlier.consulted),
        )
        if findings.handover is not None:
            handovers[method.name] = findings.handover
    return done


def _attempt(method: Method, context: Context) -> tuple[Findings, Status]:
    findings = Findings()
    try:
        method.run(context, findings)
    except SkipError as skip:
        return Findings(messages=[skip.message]), "skipped"
    except Exception as error:  # One method's failure must not lose the others.
        logging.getLogger(__name__).debug("%s failed", method.name, exc_info=True)
        text = _FAILED.format(error=f"{type(error).__name__}: {error}")
        return Findings(messages=[Message("error", "failed", text)]), "failed"
    flagged = any(message.kind == "flag" for message in findings.messages)
    return findings, "flagged" if flagged else "ok"
