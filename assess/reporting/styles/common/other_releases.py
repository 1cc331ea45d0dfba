"""Reporting a run that lacks a quantity or parameter which today's sections and styles read by name."""

import logging
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from assess.errors import AssessError
from assess.language.text import phrase
from assess.records.runs import Message, MethodRun, Run
from assess.reporting.styles.common.method_accounts import AsStored

T = TypeVar("T")
Runs = tuple[Run, ...]

_OTHER_NAMES = phrase(
    "Another release stored this method's results under other names, so they are given only as stored."
)


def laid_out(runs: Runs, lay_out: Callable[[Runs], T], lay_out_alone: Callable[[Run], object]) -> T:
    """If the runs cannot be laid out as they are, each is tried alone, to find the methods at fault."""

    def can_lay_out(run: Run) -> bool:
        try:
            lay_out_alone(run)
        except Exception:
            return False
        return True

    try:
        return lay_out(runs)
    except AssessError:
        raise
    except Exception:
        logging.getLogger("assess.as_stored").debug("The runs could not be laid out.", exc_info=True)
    return lay_out(tuple(_readable(run, can_lay_out) for run in runs))


def _readable(run: Run, can_lay_out: Callable[[Run], bool]) -> Run:
    """The run, with each method shown as fully as the report can: in its own section, or else as stored."""

    def with_forms(forms: dict[str, list[MethodRun]]) -> Run:
        return replace(run, methods={form.method: form for own in forms.values() for form in own})

    if can_lay_out(run):
        return run
    methods = run.methods.items()
    chosen = {name: _set_apart(method) if method.has_result else [method] for name, method in methods}
    if not can_lay_out(with_forms(chosen)):
        return run
    for name, method in methods:
        if method.has_result:
            forms = ([method], [_as_stored(method, name)])
            fitting = (form for form in forms if can_lay_out(with_forms(chosen | {name: form})))
            chosen[name] = next(fitting, chosen[name])
            if chosen[name][0] is not method:
                logging.getLogger("assess.as_stored").warning(
                    "Warning: this release cannot lay out %s of run %d, so it is reported as stored.",
                    name,
                    run.run_id,
                )
    return with_forms(chosen)


def _as_stored(method: MethodRun, name: str) -> MethodRun:
    messages = (*method.messages, Message("note", "other_names", _OTHER_NAMES))
    return AsStored(name, method.title, method.status, method.parameters, messages, method.results)


def _set_apart(method: MethodRun) -> list[MethodRun]:
    """A style that asks for the method by name is told why it has nothing. Its values go under another."""
    absent = MethodRun(
        method.method, method.title, "skipped", {}, (Message("need", "other_names", _OTHER_NAMES),)
    )
    return [absent, _as_stored(method, f"{method.method} (as stored)")]
