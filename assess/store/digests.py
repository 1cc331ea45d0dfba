"""The two hashes that seal a run.

Stores keep them for ever, so what they cover must not change. A field at its default is left out, which
lets a later release add one.
"""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from assess.language.stored import stored
from assess.language.text import Text
from assess.records.kinds import kind_of
from assess.records.runs import MethodRun, Run
from assess.records.stock_data import StockData
from assess.store.times import to_store

_REQUIRED = object()


def to_json(value: Any) -> str:
    """NumPy's numbers and arrays become plain ones."""
    return json.dumps(value, sort_keys=True, allow_nan=True, default=lambda item: item.tolist())


def _sha256(items: Iterable[Any]) -> str:
    return hashlib.sha256(to_json(list(items)).encode()).hexdigest()


def inputs_digest(data: StockData) -> str:
    def entry(row: Any) -> tuple[str, int, dict[str, Any]]:
        kind = kind_of(row)
        stated = {
            name: value for name, value in vars(row).items() if value != kind.defaults.get(name, _REQUIRED)
        }
        return kind.name, row.row_id, stated

    return _sha256(sorted(map(entry, data.rows()), key=lambda item: item[:2]))


def results_digest(run: Run) -> str:
    times = [moment and to_store(moment).isoformat() for moment in (run.created_at, run.as_of)]
    identity = [
        run.run_id,
        run.stock,
        run.year,
        run.version,
        run.seed,
        run.created_by,
        times,
        dict(run.software),
    ]
    advice = run.advice
    reasons = [_words(text) for text in (advice.recommendation_reason, advice.determination_reason)]
    findings = [
        advice.recommended_method,
        advice.determination,
        advice.determination_method,
        advice.dissenting,
    ]
    sealed = [identity, findings, reasons, *map(_method_entry, run.methods.values())]
    revisions = [advice.revision, *(method.revision for method in run.methods.values())]
    return _sha256(sealed if set(revisions) == {1} else [*sealed, revisions])


def _words(text: Text) -> tuple[str, ...]:
    kept = stored(text)
    return (kept.en, kept.es) if kept.source is None else (kept.en, kept.es, kept.source)


def _method_entry(method: MethodRun) -> list[Any]:
    return [
        [method.method, method.status, *_words(method.title)],
        {name: (p.value, p.source, p.derived) for name, p in method.parameters.items()},
        [(m.kind, m.code, *_words(m.text)) for m in method.messages],
        [
            (r.part, r.quantity, r.value, r.lower, r.upper, r.text, r.year, r.dimensions)
            for r in method.results
        ],
    ]
