"""Blank files to fill in."""

from assess.errors import AssessError
from assess.ingest.common.columns import COLUMNS, Column
from assess.ingest.regions.tables import TEMPLATES, how_written
from assess.ingest.values.units import NEVER_ASSUMED, stored_unit
from assess.records.names import did_you_mean


def describe(kind: str) -> list[tuple[str, bool, str]]:
    """Each column's header, whether it is required, and its meaning."""
    if kind in TEMPLATES:
        return TEMPLATES[kind]
    if kind not in COLUMNS:
        raise AssessError(
            how_written(kind)
            or f"Unknown kind '{kind}'.{did_you_mean(kind, COLUMNS)} The kinds: {', '.join(COLUMNS)}."
        )
    return [(_header(column), column.required, column.meaning) for column in COLUMNS[kind].values()]


def template(kind: str) -> str:
    return ",".join(header for header, _, _ in describe(kind)) + "\n"


def _header(column: Column) -> str:
    if column.measure in NEVER_ASSUMED:
        return f"{column.name}_{stored_unit(column.measure)}"
    return column.name
