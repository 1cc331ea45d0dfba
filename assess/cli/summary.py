"""The short, readable account of one run, or of many."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from assess.cli import nmfs_summary
from assess.cli.terminal import table, whole, wrapped
from assess.methods.common.kills import annual_kills
from assess.records.runs import MethodRun, Run
from assess.services.catalogue import summary_lines

_RECENT_YEARS = 6
_LABEL = 16


def heading(run: Run) -> list[str]:
    stock = run.data.stock
    lines = [
        f"{stock.name} ({stock.stock}), {run.year}: run {run.run_id}, version {run.version}, {run.standing}"
    ]
    if stock.simulated:
        lines.append("SIMULATED DATA: this is not a real stock.")
    return lines


def speaks_of_depletion(run: Run) -> bool:
    return any(method.headline("determination") for method in run.methods.values())


def summary(run: Run) -> list[str]:
    lines = heading(run)
    if nmfs_summary.leads_with_pbr(run):
        others = replace(run, methods={name: own for name, own in run.methods.items() if name != "pbr"})
        lead = [*section("PBR and status", nmfs_summary.lead(run)), *section("Results", results(others))]
        return [*lines, *lead, *_messages([run])]
    return [
        *lines,
        *section(f"SML options for {run.year}", options(run)),
        *section(f"Depletion: {finding(run)}", depletion(run)),
        *section("Results", results(run)),
        *section("Failed", grouped([run], "error")),
        *section("Flagged", grouped([run], "flag")),
        *section("Data and assumptions", grouped([run], "data", "assumption")),
        *section("Skipped", grouped([run], "need")),
    ]


def overview(runs: Sequence[Run]) -> list[str]:
    if region := [run for run in runs if nmfs_summary.leads_with_pbr(run)]:
        others = [run for run in runs if not nmfs_summary.leads_with_pbr(run)]
        return [
            *nmfs_summary.region(region),
            *_messages(region),
            *(["", *overview(others)] if others else []),
        ]
    offered = list(dict.fromkeys(m.method for run in runs for m in _with_limits(run)))
    order = [name for name in runs[0].methods if name in offered]
    header = ["stock", "year", "run", "last kill", "in force", *order, "recommended"]
    marks = "  * mostly prior, so not recommended   ! flagged"
    limits = table(header, (_overview_row(run, order) for run in runs), indent=2)
    width = max(len(_name(run)) for run in runs) + 2
    findings = []
    for run in runs:
        findings.append(wrapped(finding(run) + _dissent(run), _name(run), 2, width))
        findings += [" " * width + line for line in _published_sizes(run)]
    return [
        "SML options",
        *limits,
        *[marks] * any(_mark(method) for run in runs for method in _with_limits(run)),
        *section("Depletion", findings),
        *section("Failed", grouped(runs, "error")),
        *section("Flagged", grouped(runs, "flag")),
        *section("Derived and suspect data", grouped(runs, "data")),
        *section("Skipped", grouped(runs, "need")),
        "",
        "`assess show RUN` gives a stock's reasons, assumptions and other results.",
    ]


def _messages(runs: Sequence[Run]) -> list[str]:
    return [
        *section("Failed", grouped(runs, "error")),
        *section("Flagged", grouped(runs, "flag")),
        *section("Data and assumptions", grouped(runs, "data", *["assumption"] * (len(runs) == 1))),
        *section("Skipped", grouped(runs, "need")),
    ]


def section(title: str, lines: Sequence[str]) -> list[str]:
    return ["", title, *lines] if lines else []


def _name(run: Run) -> str:
    return run.stock + " (SIMULATED)" * run.data.stock.simulated


def _with_limits(run: Run) -> list[MethodRun]:
    return [method for method in run.methods.values() if method.headline("sml")]


def _mark(method: MethodRun) -> str:
    return "*" * bool(method.values.get("mostly_prior")) + "!" * (method.status == "flagged")


def _recent_kills(run: Run) -> dict[int, float]:
    return dict(list(annual_kills(run.data.kills).items())[-_RECENT_YEARS:])


def _kill(amount: float) -> str:
    return f"{amount:,.1f}".removesuffix(".0") if amount < 100 else whole(amount)


def options(run: Run) -> list[str]:
    rows = []
    for method in _with_limits(run):
        values = method.values
        remarks = {
            "recommended": method.method == run.advice.recommended_method,
            "mostly prior": values.get("mostly_prior"),
            "flagged": method.status == "flagged",
        }
        numbers = (whole(values.get(name)) for name in ("n", "nmin", "sml"))
        rows.append(
            [method.method, *numbers, ", ".join(remark for remark, holds in remarks.items() if holds)]
        )
    if not rows:
        return []
    if limit := run.data.limit_in(run.year):
        rows.append(["limit in force", "", "", _kill(limit.sml), f"since {limit.year}"])
    lines = table(["option", "N", "Nmin", "SML", ""], rows, indent=2)
    kills = "  ".join(f"{year}: {_kill(amount)}" for year, amount in _recent_kills(run).items())
    return [
        *lines,
        *["  No limit in force is on record."] * (limit is None),
        wrapped(f"Recent kills: {kills or 'none on record'}"),
        wrapped(run.advice.recommendation_reason.en),
    ]


def _overview_row(run: Run, offered: Sequence[str]) -> list[str]:
    own = {method.method: whole(method.values["sml"]) + _mark(method) for method in _with_limits(run)}
    kills, limit = list(_recent_kills(run).values()), run.data.limit_in(run.year)
    recent = [_kill(kills[-1]) if kills else "-", _kill(limit.sml) if limit else "-"]
    limits = (own.get(name, "-") for name in offered)
    return [
        _name(run),
        str(run.year),
        str(run.run_id),
        *recent,
        *limits,
        run.advice.recommended_method or "none",
    ]


def finding(run: Run) -> str:
    basis = run.methods.get(run.advice.determination_method or "")
    size = basis.headline("relative_size") if basis else None
    if size is None:
        dated = basis.headline("determination") if basis else None
        return run.advice.determination + (f" as of {dated.year}" if dated else "")
    amount = _size(size.value, size.lower, size.upper)
    return f"{run.advice.determination} as of {size.year}, at {amount} of carrying capacity"


def _dissent(run: Run) -> str:
    return f"; disagreeing: {', '.join(run.advice.dissenting)}" if run.advice.dissenting else ""


def depletion(run: Run) -> list[str]:
    designation = run.data.stock.designation
    return [
        wrapped(run.advice.determination_reason.en),
        *_published_sizes(run),
        f"  Legal designation: {designation or 'none on record'}.",
    ]


def _published_sizes(run: Run) -> list[str]:
    return [
        f"  Published by others ({row.publication}): {_size(row.value, row.lower, row.upper)} in {row.year}."
        for row in run.data.published
        if row.quantity == "relative_size"
    ]


def _size(value: float | None, lower: float | None, upper: float | None) -> str:
    return f"{value:.2f}" + ("" if lower is None or upper is None else f" ({lower:.2f}-{upper:.2f})")


def results(run: Run) -> list[str]:
    """The option table already gives a mostly-prior fit all the room that it deserves."""
    return [
        wrapped(line, method.method * (at == 0), 2, _LABEL)
        for method in run.methods.values()
        if not method.values.get("mostly_prior")
        for at, line in enumerate(summary_lines(method))
    ]


def grouped(runs: Sequence[Run], *kinds: str) -> list[str]:
    """Each distinct message once, with the methods, and among several runs the stocks, that gave it."""
    givers: dict[str, list[tuple[str, str]]] = {}
    for run in runs:
        applied = [own for name, own in run.methods.items() if run.applies(name)]
        for method in applied or run.methods.values():
            for message in (message for message in method.messages if message.kind in kinds):
                givers.setdefault(message.text.en, []).append((method.method, run.stock))
    lines = []
    for text, pairs in givers.items():
        methods, stocks = (_distinct(names) for names in zip(*pairs, strict=True))
        scope = (
            "" if len(runs) == 1 else f" ({'every stock' if len(stocks) == len(runs) else ', '.join(stocks)})"
        )
        lines.append(wrapped(f"{', '.join(methods)}{scope}: {text}", "- ", 2))
    return lines


def _distinct(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))
