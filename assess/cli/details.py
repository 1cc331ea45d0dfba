"""The long accounts: all that a run records, and how two runs differ."""

from collections import Counter

from assess.cli.terminal import change_line, figure, moment, table, wrapped
from assess.methods.engine.settings import written_value
from assess.records.comparisons import Comparison, LimitChange
from assess.records.kinds import kind_of
from assess.records.runs import SUMMARY, MethodRun, Run

_MOST_ROWS_SHOWN = 30


def details(run: Run) -> list[str]:
    counts = Counter(kind_of(row).name for row in run.data.rows())
    lines = [line for method in run.methods.values() if method.has_result for line in _method(method)]
    lines += [
        "",
        "Record",
        f"  Made {moment(run.created_at)} by {run.created_by}, with seed {run.seed}.",
        *([f"  It uses the data as they stood at {moment(run.as_of)}."] if run.as_of else []),
        wrapped(f"Input rows: {', '.join(f'{kind} {count:,}' for kind, count in counts.items())}."),
        wrapped(f"Software: {', '.join(f'{name} {version}' for name, version in run.software.items())}."),
    ]
    for event in run.events:
        done = {"approve": "Approved", "withdraw": "Withdrawn"}[event.action]
        lines.append(
            wrapped(f"{done} {moment(event.made_at)} by {event.made_by}: {event.reason or 'no reason given'}")
        )
    return lines


def _method(method: MethodRun) -> list[str]:
    values = [
        [
            " ".join(map(str, (*row.dimensions.values(), row.quantity))),
            figure(row.plain),
            "" if row.lower is None else f"{figure(row.lower)} to {figure(row.upper)}",
            str(row.year or ""),
        ]
        for row in method.part(SUMMARY)
    ]
    origins = {"default": "", "stock": " (stock setting)", "set": " (--set)"}
    parameters = (
        f"{name}={written_value(f'{method.method}.{name}', p.effective)}"
        + (origins[p.source] if p.derived is None else " (from the data)")
        for name, p in method.parameters.items()
    )
    return [
        "",
        f"{method.method}: {method.status}" + f" (revision {method.revision})" * (method.revision > 1),
        *table(["quantity", "value", "95% limits", "year"], values, indent=2),
        *(wrapped(message.text.en, "- ") for message in method.messages if message.kind == "note"),
        wrapped(f"Parameters: {', '.join(parameters) or 'none'}"),
    ]


def comparison(compared: Comparison) -> list[str]:
    before, after = compared.before, compared.after
    ends = " -> ".join(f"run {run.run_id} ({run.year}, version {run.version})" for run in (before, after))
    rows = list(map(change_line, compared.rows))
    if len(rows) > _MOST_ROWS_SHOWN:
        rows[_MOST_ROWS_SHOWN:] = [f"... and {len(rows) - _MOST_ROWS_SHOWN:,} more, which --json lists"]
    sections = {
        "Limits": _limits(compared),
        "Findings": _findings(before, after),
        "Data": rows,
        "Settings": _settings(compared),
    }
    lines = [f"{after.data.stock.name}{' (SIMULATED)' * after.data.stock.simulated}: {ends}"]
    for title, body in sections.items():
        lines += ["", title, *(f"  {line}" for line in body or ["no change"])]
    return lines


def _amount(limit: LimitChange, value: float | None, sign: str = "") -> str:
    return "none" if value is None else f"{value:{sign},.{0 if limit.quantity == 'sml' else 2}f}"


def _limits(compared: Comparison) -> list[str]:
    lines = []
    for limit in compared.limits:
        name = f"{limit.method} {limit.quantity.upper()}"
        if not limit.steps:
            lines.append(f"{name}: {_amount(limit, limit.after)}, unchanged")
            continue
        lines.append(f"{name}: {_move(limit, limit.before, limit.after)}")
        lines += [f"  {step.cause}: {_move(limit, step.before, step.after)}" for step in limit.steps]
    return lines


def _move(limit: LimitChange, before: float | None, after: float | None) -> str:
    change = _amount(limit, (after or 0) - (before or 0), "+")
    return f"{_amount(limit, before)} -> {_amount(limit, after)} ({change})"


def _findings(before: Run, after: Run) -> list[str]:
    def findings(run: Run) -> dict[str, str]:
        advice = {
            "recommended option": run.advice.recommended_method or "none",
            "depletion": run.advice.determination,
        }
        trials = run.methods["trials"].values if "trials" in run.methods else {}
        if "meets_goal" in trials:
            advice["the trials' goal"] = "met" if trials["meets_goal"] else "missed"
        return advice | {name: method.status for name, method in run.methods.items()}

    return _moves(findings(before), findings(after), "not run")


def _settings(compared: Comparison) -> list[str]:
    def setting(run: Run) -> dict[str, str]:
        return {"assessment year": str(run.year), "seed": str(run.seed), **run.software}

    changed = (
        f"{p.parameter}: {written_value(p.parameter, p.before)} -> {written_value(p.parameter, p.after)}"
        for p in compared.parameters
    )
    return [*changed, *_moves(setting(compared.before), setting(compared.after), "none")]


def _moves(old: dict[str, str], new: dict[str, str], absent: str) -> list[str]:
    pairs = ((name, old.get(name, absent), new.get(name, absent)) for name in {**old, **new})
    return [f"{name}: {was} -> {now}" for name, was, now in pairs if was != now]
