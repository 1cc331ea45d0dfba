"""What a region's table changes beyond its own rows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from assess.errors import Problem
from assess.language.grammar import some_of
from assess.records.kinds import KINDS, SERIAL_MARK
from assess.records.loading import Batch, ParsedFile
from assess.records.regions import PUBLICATION, CaseYear
from assess.services import changes
from assess.services.changes import BatchPlan, Key, Known
from assess.store import input_rows
from assess.store.database import Connection


def with_silent_stocks(connection: Connection, file: ParsedFile) -> ParsedFile:
    """A list that names at least half of an earlier list's stocks continues it, and so covers the rest."""
    named = {
        stock for batch in file.batches if batch.kind == "case_years" for stock in batch.columns["stock"]
    }
    if not named:
        return file
    stored = [
        row for row in input_rows.current_rows(connection, KINDS["case_years"]) if isinstance(row, CaseYear)
    ]
    lists: dict[int, set[str]] = {}
    for row in stored:
        lists.setdefault(row.file_id, set()).add(row.stock)
    silent = sorted(
        {stock for own in lists.values() if 2 * len(own & named) >= len(own) for stock in own - named}
    )
    years = {year for batch in file.batches if batch.kind == "case_years" for year in batch.columns["year"]}
    covered = {(row.stock, row.year) for row in stored}
    keys = [(stock, year) for stock in silent for year in sorted(years) if (stock, year) not in covered]
    if not keys:
        return file
    stocks, added = zip(*keys, strict=True)
    message = f"The list continues an earlier one, so it is taken to have no case of {some_of(silent)}."
    batch = Batch("case_years", {"stock": stocks, "year": added}, [1] * len(keys))
    return replace(
        file, batches=(*file.batches, batch), warnings=(*file.warnings, Problem(message, file.name))
    )


def outdated(plan: BatchPlan, file: ParsedFile, known: Mapping[Key, Known]) -> list[changes.Replacement]:
    """Retractions of the stored rows that a new edition of a table no longer has."""
    kind = plan.batch.kind
    scope = {"cases": "case_years", "published": "summaries"}.get(kind)
    covered = {
        key
        for batch in file.batches
        if batch.kind == scope and batch.sheet == plan.batch.sheet
        for key in zip(batch.columns["stock"], batch.columns["year"], strict=True)
    }
    if not covered:
        return []
    given = set(plan.keys())
    # A stock and year that still has numbered cases is already dealt with as a group.
    empty = covered - {key[:2] for key in given}
    named = set(plan.batch.columns["stock"])

    def is_outdated(key: Sequence[object]) -> bool:
        if kind == "published":
            return key[1] == PUBLICATION and (key[0], key[-1]) in covered and key not in given
        return str(key[2]).startswith(SERIAL_MARK) and key[0] in named and key[:2] in empty

    stale = (old for key, old in known.items() if old.row_id and not old.retracted and is_outdated(key))
    return [
        changes.retraction(
            plan.kind.row_type(
                **dict(zip(plan.kind.columns, old.values, strict=True)), row_id=old.row_id or 0
            )
        )
        for old in stale
    ]
