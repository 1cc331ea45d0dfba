"""The terminal's account of stocks under the NMFS regime, which leads with PBR."""

from collections.abc import Sequence

from assess.cli.terminal import table, whole, wrapped
from assess.methods.pbr import terminal
from assess.records.runs import MethodRun, Run

_GOAL = {True: "met", False: "not met", None: "unknown"}


def leads_with_pbr(run: Run) -> bool:
    return run.data.stock.regime == "nmfs" and "pbr" in run.methods


def lead(run: Run) -> list[str]:
    method = run.methods["pbr"]
    if not method.has_result:
        return []
    values, written = method.values, terminal.figures(method.values)
    lines = terminal.summarise(method)
    lines.append(
        f"Commercial fisheries: {written.get('fishery_kill', 'unknown')}; "
        f"zero mortality rate goal {_GOAL[values['fishery_insignificant']]}."
    )
    lines.append(f"Legal designation: {run.data.stock.designation or 'none on record'}.")
    lines += [message.text.en for message in method.messages if message.kind == "note"]
    return [wrapped(line) for line in lines]


def region(runs: Sequence[Run]) -> list[str]:
    header = ["stock", "year", "run", "Nmin", "PBR", "mortality", "fishery", "strategic", "ground"]
    rows = [
        [
            run.stock + " (SIMULATED)" * run.data.stock.simulated,
            str(run.year),
            str(run.run_id),
            *_cells(method),
        ]
        for run in runs
        for method in [run.methods["pbr"]]
    ]
    flagged = any(run.methods["pbr"].status == "flagged" for run in runs)
    return ["PBR and status", *table(header, rows, indent=2), *["  ! flagged"] * flagged]


def _cells(method: MethodRun) -> list[str]:
    if not method.has_result:
        return ["-"] * 5 + [method.status]
    values, written = method.values, terminal.figures(method.values)
    pbr = written.get("pbr", "-") + (f" ({written['us_pbr']} U.S.)" if "us_pbr" in written else "")
    return [
        whole(values["nmin"]),
        pbr + "!" * (method.status == "flagged"),
        written.get("mean_kill", "-"),
        written.get("fishery_kill", "-"),
        "yes" if values["strategic"] else "no",
        terminal.ground(values),
    ]
