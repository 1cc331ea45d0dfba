"""What a batch would change: which of its rows are new, revised or already stored."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from assess.errors import Problem
from assess.records.inputs import Row
from assess.records.kinds import KINDS, PROVENANCE, SERIAL_MARK, Kind, describe_change, kind_of
from assess.records.loading import Batch, RowChange

Key = tuple[Any, ...]

_OF_THE_OLD_VALUE = (*PROVENANCE, "cv", "se", "cv_basis", "from_run_id", "first_year")
# What bounds a value lasts as long as the value does.
_BOUNDS = {"kill": ("lower", "upper"), "distance": ("distance_begin", "distance_end")}
_BESIDE_THE_VALUE = (*PROVENANCE, "category", "multiplier", "multiplier_sd", "cv_basis", "lower", "upper")
_NO_IDENTIFIERS = (
    " These rows have no identifiers, so the file is taken to replace those stored for the same period; "
    "to add to them, give it a '{serial}' column."
)


@dataclass(frozen=True, slots=True)
class Known:
    """The last word on a key: a stored row, or one that an earlier file of this load brings."""

    values: Sequence[Any]  # in the order of the kind's columns
    row_id: int | None
    retracted: bool = False
    file: str | None = None


@dataclass(frozen=True, slots=True)
class Replacement:
    """A revision, a retraction, or the return of a retracted row."""

    supersedes: int
    change: RowChange
    file_row: int | None = None


@dataclass
class BatchPlan:
    file: str
    batch: Batch
    new: Sequence[int] = ()  # positions in the batch
    replacing: list[Replacement] = field(default_factory=list)
    unchanged: int = 0
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return KINDS[self.batch.kind]

    def keys(self) -> list[Key]:
        return list(zip(*(self.batch.columns[name] for name in self.kind.key), strict=True))

    def row_at(self, position: int) -> Row:
        return self.kind.row_type(**{name: column[position] for name, column in self.batch.columns.items()})

    def problem(self, message: str, row: int | None, column: str | None = None) -> Problem:
        return Problem(message, self.file, self.batch.sheet, row, column)

    def unexplained(self) -> Iterator[Problem]:
        """One problem for each change that needs `--revise`."""
        for replacement in self.replacing:
            row, change = replacement.file_row, replacement.change
            advice = "Use --revise REASON to record the change; the old value is kept."
            if change.before is None:
                advice = "This row was retracted. Use --revise REASON to bring it back."
            if change.before and _is_numbered(self.kind, self.kind.key_of(change.before)):
                advice += _NO_IDENTIFIERS.format(serial=self.kind.serial)
            yield self.problem(
                f"{describe_change(change.before, change.after)}. {advice}", row, _first_changed(change)
            )


def index_stored(kind: Kind, stored: Iterable[Sequence[Any]]) -> dict[Key, Known]:
    size = len(kind.key)
    return {tuple(row[:size]): Known(row[:-2], row[-2], row[-1]) for row in stored}


def plan_batch(file: str, batch: Batch, known: Mapping[Key, Known]) -> BatchPlan:
    plan = BatchPlan(file, batch, new=range(len(batch.rows)))
    if not known:
        return plan
    kind, stated = plan.kind, batch.columns
    places = [kind.columns.index(name) for name in stated]
    keys, new = plan.keys(), []
    for position, (key, values) in enumerate(zip(keys, zip(*stated.values(), strict=True), strict=True)):
        old = known.get(key)
        if old is None:
            new.append(position)
        elif not old.retracted and values == tuple(old.values[place] for place in places):
            plan.unchanged += 1
        else:
            _plan_revision(plan, position, old)
    plan.new = new
    plan.replacing += [retraction(_as_row(kind, old)) for old in _left_over(kind, keys, known)]
    return plan


def retraction(row: Row) -> Replacement:
    return Replacement(row.row_id, RowChange(kind_of(row).name, row, None))


def as_columns(kind: Kind, replacements: Sequence[Replacement]) -> dict[str, Sequence[Any]]:
    """A retraction repeats the row that it retracts."""
    rows = [new.change.after or new.change.before for new in replacements]
    return {name: [getattr(row, name) for row in rows] for name in kind.columns} | {
        "file_row": [new.file_row for new in replacements],
        "supersedes": [new.supersedes for new in replacements],
        "retracted": [new.change.after is None for new in replacements],
    }


def remember(plan: BatchPlan, known: dict[Key, Known]) -> None:
    """Let a later file of the same load be compared with this one."""
    brought = [*map(plan.row_at, plan.new), *(new.change.after for new in plan.replacing if new.change.after)]
    for row in brought:
        values = [getattr(row, name) for name in plan.kind.columns]
        known[plan.kind.key_of(row)] = Known(values, None, file=plan.file)


def _as_row(kind: Kind, old: Known) -> Row:
    return kind.row_type(**dict(zip(kind.columns, old.values, strict=True)), row_id=old.row_id or 0)


def _plan_revision(plan: BatchPlan, position: int, old: Known) -> None:
    """A column that the file leaves out keeps its value, unless it describes the value being replaced."""
    kind, before = plan.kind, _as_row(plan.kind, old)
    stated = {name: column[position] for name, column in plan.batch.columns.items()}
    changed = {name for name, value in stated.items() if getattr(before, name) != value}
    beside = PROVENANCE if kind.name == "published" else _BESIDE_THE_VALUE
    dropped = [bound for name in changed for bound in _BOUNDS.get(name, ())]
    dropped += _OF_THE_OLD_VALUE if changed.difference(beside) else ()
    kept = {name: getattr(before, name) for name in kind.columns if name not in dropped}
    after = kind.row_type(**kept | stated)
    row = plan.batch.rows[position]
    if old.file is not None:
        message = f"Disagrees with {old.file} in this load: {describe_change(before, after)}."
        plan.problems.append(plan.problem(message, row, _first_changed(RowChange(kind.name, before, after))))
    else:
        change = RowChange(kind.name, None if old.retracted else before, after)
        plan.replacing.append(Replacement(before.row_id, change, row))


def _is_numbered(kind: Kind, key: Key) -> bool:
    return kind.serial is not None and key[-1].startswith(SERIAL_MARK)


def _left_over(kind: Kind, keys: Sequence[Key], known: Mapping[Key, Known]) -> list[Known]:
    """Numbered rows past the end of a group that the file gives again, shorter."""
    if kind.serial is None:
        return []
    groups, given = {key[:-1] for key in keys if _is_numbered(kind, key)}, set(keys)
    return [
        old
        for key, old in known.items()
        if key[:-1] in groups
        and key not in given
        and _is_numbered(kind, key)
        and old.row_id
        and not old.retracted
    ]


def _first_changed(change: RowChange) -> str | None:
    if change.before is None or change.after is None:
        return None
    columns = KINDS[change.kind].columns
    return next(
        (name for name in columns if getattr(change.before, name) != getattr(change.after, name)), None
    )
