"""A new run in one screen: the advice, the options, and what needs attention. The rest is in `show`."""

from dataclasses import replace

from assess.cli import nmfs_summary, summary
from assess.cli.terminal import counted
from assess.records.runs import Run

MOST_LINES = 25


def brief(run: Run) -> list[str]:
    """Lines are counted as the screen shows them. What does not fit is left to `show`, and counted."""
    attention = [line for kind in ("error", "flag", "need", "data") for line in summary.grouped([run], kind)]
    if nmfs_summary.leads_with_pbr(run):
        first, rest = summary.heading(run), summary.section("PBR and status", nmfs_summary.lead(run))
    else:
        options = summary.options(run)
        first = [*summary.heading(run), *summary.section(f"SML options for {run.year}", options)]
        if options or summary.speaks_of_depletion(run):
            first += summary.section(f"Depletion: {summary.finding(run)}", summary.depletion(run))
        rest = [] if options else summary.section("Results", summary.results(run))
    if "trials" in run.methods and (summary.options(run) or nmfs_summary.leads_with_pbr(run)):
        # It runs only when named, so it is what was asked for, and goes above the options.
        asked = summary.results(replace(run, methods={"trials": run.methods["trials"]}))
        at = len(summary.heading(run))
        first[at:at] = summary.section("Trials", asked)
    lines = _fitted([*first, *rest], MOST_LINES - 2 - 3 * bool(attention))
    listed = _fitted(summary.section("Needs attention", attention), MOST_LINES - 2 - _height(lines))
    shown = max(len(listed) - 2, 0)
    more = f"{counted(len(attention) - shown, 'more point')} to note, and " if shown < len(attention) else ""
    return [*lines, *(listed if shown else ()), "", f"`assess show {run.run_id}` gives {more}every result."]


def _height(lines: list[str]) -> int:
    return sum(line.count("\n") + 1 for line in lines)


def _fitted(lines: list[str], room: int) -> list[str]:
    return next(lines[:end] for end in range(len(lines), -1, -1) if _height(lines[:end]) <= max(room, 0))
