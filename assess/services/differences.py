"""Where a recomputed run differs from the stored one, and which corrections made since could explain it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from assess.methods import advice
from assess.methods.engine.plan import obstacles
from assess.methods.engine.registry import all_methods
from assess.records.runs import MethodRun, Result, Run
from assess.services.computing import advice_on, job_of

# The sampler works in single precision, and processors differ in its last digit. Edits are found by hash.
RELATIVE_TOLERANCE = 1e-6
ABSOLUTE_TOLERANCE = 1e-9

# What was corrected, and why.
Corrections = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Difference:
    text: str
    corrections: Corrections


def differences(run: Run, recomputed: Mapping[str, MethodRun]) -> list[Difference]:
    """`recomputed` lacks the methods that this release cannot run as they were run."""
    lost, found = obstacles(job_of(run).plan), []
    for name, stored in run.methods.items():
        if name in lost:
            found.append(Difference(f"{name} cannot be recomputed: {lost[name]}", _since(stored)))
        else:
            texts = list(_differences(stored, recomputed[name]))
            texts += _lost_defaults(stored) if texts else ()
            found += (Difference(text, _reaching(name, run, recomputed)) for text in texts)
    now = advice_on(run.data, recomputed, run.year)
    own = tuple(("The advice", reason) for reason in advice.CORRECTIONS[run.advice.revision - 1 :])
    corrections = own + tuple(correction for difference in found for correction in difference.corrections)
    for name in ("recommended_method", "determination"):
        if (was := getattr(run.advice, name)) != getattr(now, name):
            found.append(Difference(f"{name} was {was}, and is now {getattr(now, name)}", corrections))
    return found


def _since(stored: MethodRun) -> Corrections:
    method = all_methods().get(stored.method)
    reasons = method.corrections[stored.revision - 1 :] if method else ()
    return tuple((stored.method, reason) for reason in reasons)


def _reaching(name: str, run: Run, recomputed: Mapping[str, MethodRun]) -> Corrections:
    """The corrections to a method since the run, and to all whose results it reads."""
    names = [name]
    for reader in names:
        if reader in recomputed:
            read = (*recomputed[reader].consulted, *all_methods()[reader].builds_on)
            names += [other for other in dict.fromkeys(read) if other in run.methods and other not in names]
    return tuple(correction for own in names for correction in _since(run.methods[own]))


def _lost_defaults(stored: MethodRun) -> list[str]:
    known = all_methods()[stored.method].parameters_by_name
    return [
        f"{stored.method}.{name} is no longer a parameter" for name in stored.parameters if name not in known
    ]


def limits_line(run: Run, recomputed: Mapping[str, MethodRun]) -> str:
    """What a reader most wants to know of a difference."""

    def moved(quantity: str) -> str:
        pairs = (
            (n, run.methods[n].values.get(quantity), m.values.get(quantity)) for n, m in recomputed.items()
        )
        return ", ".join(f"{name} {then} -> {now}" for name, then, now in pairs if not _close(then, now))

    every = "Every SML option" if recomputed.keys() == run.methods.keys() else "Every recomputed SML option"
    line = f"SML options that differ: {moved('sml')}." if moved("sml") else f"{every} is the same."
    return f"{line} PBR differs: {moved('pbr')}." if moved("pbr") else line


def _differences(stored: MethodRun, now: MethodRun) -> Iterator[str]:
    if stored.status != now.status:
        yield f"{stored.method} was {stored.status}, and is now {now.status}"
        return
    # A later release may add quantities; that is no drift.
    again = _by_quantity(now)
    pairs = (zip_longest(rows, again.get(key, ())) for key, rows in _by_quantity(stored).items())
    differing = [pair for own in pairs for pair in own if not _same(*pair)]
    if differing:
        old, new = next((pair for pair in differing if pair[0] and pair[0].part == "summary"), differing[0])
        first = f"{(old or new).quantity} was {old and old.plain}, and is now {new and new.plain}"
        yield f"{stored.method}: {len(differing):,} of {len(stored.results):,} results differ; {first}"


def _by_quantity(method: MethodRun) -> dict[tuple[str, str], list[Result]]:
    rows: dict[tuple[str, str], list[Result]] = {}
    for row in method.results:
        rows.setdefault((row.part, row.quantity), []).append(row)
    return rows


def _same(old: Result | None, new: Result | None) -> bool:
    if old is None or new is None or old.dimensions.keys() != new.dimensions.keys():
        return False
    if old == new:
        return True
    labels = [replace(row, value=None, lower=None, upper=None, dimensions={}) for row in (old, new)]
    return labels[0] == labels[1] and all(map(_close, _measures(old), _measures(new)))


def _measures(row: Result) -> Sequence[float | str | None]:
    return row.value, row.lower, row.upper, *(row.dimensions[name] for name in sorted(row.dimensions))


def _close(old: float | str | None, new: float | str | None) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return old == new
