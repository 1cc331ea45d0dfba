"""Runs and comparisons as JSON. Programs are written against these keys."""

from dataclasses import asdict
from typing import Any

from assess.records.comparisons import Comparison
from assess.records.kinds import kind_of
from assess.records.runs import Run


def brief(run: Run) -> dict[str, Any]:
    advice = run.advice
    return {
        "run_id": run.run_id,
        "stock": run.stock,
        "year": run.year,
        "version": run.version,
        "simulated": run.data.stock.simulated,
        "recommended_method": advice.recommended_method,
        "recommendation_reason": advice.recommendation_reason.en,
        "determination": advice.determination,
        "determination_method": advice.determination_method,
        "determination_reason": advice.determination_reason.en,
        "dissenting_methods": advice.dissenting,
        "methods": {
            name: {
                "status": method.status,
                "messages": [m.text.en for m in method.messages],
                "values": method.values,
            }
            for name, method in run.methods.items()
        },
    }


def full(run: Run) -> dict[str, Any]:
    written = brief(run)
    for name, method in run.methods.items():
        written["methods"][name]["parameters"] = {key: p.effective for key, p in method.parameters.items()}
        written["methods"][name]["revision"] = method.revision
    inputs: dict[str, list[int]] = {}
    for row in run.data.rows():
        inputs.setdefault(kind_of(row).name, []).append(row.row_id)
    return written | {
        "standing": run.standing,
        "advice_revision": run.advice.revision,
        "seed": run.seed,
        "as_of": run.as_of,
        "created_at": run.created_at,
        "created_by": run.created_by,
        "software": dict(run.software),
        "input_rows": inputs,
        "approvals": [asdict(event) for event in run.events],
    }


def comparison(compared: Comparison) -> dict[str, Any]:
    return {
        "stock": compared.after.stock,
        "simulated": compared.after.data.stock.simulated,
        "before": compared.before.run_id,
        "after": compared.after.run_id,
        "rows": [asdict(change) for change in compared.rows],
        "parameters": [asdict(change) for change in compared.parameters],
        "limits": [
            asdict(limit) | {"steps": [asdict(step) | {"change": step.change} for step in limit.steps]}
            for limit in compared.limits
        ],
    }
