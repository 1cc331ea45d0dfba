"""Files as they are read, and the changes that they make."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from assess.errors import Problem
from assess.records import inputs


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """What a file may leave unsaid. Each field is the `assess load` flag of the same name."""

    kind: str | None = None
    stock: str | None = None
    year: str | None = None
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    thousands: bool = False
    cv_unit: str | None = None
    distance_unit: str | None = None
    effort_unit: str | None = None
    area_unit: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    reference: str | None = None
    section: str | None = None
    lang: str | None = None
    scale: str | float | None = None
    cv: str | float | None = None
    error: str | None = None
    confidence: str | float | None = None
    index: str | None = None
    season: str | None = None
    dashed_years: str | None = None
    repeats: str | None = None
    total: str | Sequence[str] = ()
    hidden_rows: bool = False
    add_stocks: bool = False
    as_inputs: bool = False


@dataclass(frozen=True)
class ColumnReading:
    """`column` is a header, or says where else the field came from."""

    column: str
    field: str
    unit: str = ""


@dataclass(frozen=True)
class Batch:
    """Checked rows of one kind from one table, held by column.

    `columns` holds the whole key and the other fields that the table stated; the rest take their
    defaults. `rows` gives each row's number in the file. No key is repeated. `cv` and `se` come
    together or not at all, so that a new CV never leaves an old SE in place.
    """

    kind: str
    columns: Mapping[str, Sequence[Any]]
    rows: Sequence[int]
    sheet: str | None = None
    reading: tuple[ColumnReading, ...] = ()


@dataclass(frozen=True)
class ParsedFile:
    """A file as read. Where there are `problems`, its batches hold only the sound rows.

    `headers` holds a digest of each sheet's header, which no flag changes.
    """

    name: str
    sha256: str
    batches: tuple[Batch, ...] = ()
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    headers: Mapping[str | None, str] = field(default_factory=dict)


@dataclass(frozen=True)
class SourceFile:
    """Where stored rows came from. Rows made by a command, such as an adopted survey, have no hash."""

    file_id: int
    name: str
    sheet: str | None
    sha256: str | None
    loaded_at: datetime
    loaded_by: str
    reason: str | None


@dataclass(frozen=True)
class RowChange:
    """A new row has no `before`; a retracted one has no `after`."""

    kind: str
    before: inputs.Row | None
    after: inputs.Row | None
