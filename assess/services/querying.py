"""Read-only SQL."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from assess.errors import AssessError, require_text
from assess.store.location import Location
from assess.store.query import run_query

LONGEST_TIMEOUT = 86_400


@dataclass(frozen=True)
class QueryResult:
    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]

    def dicts(self) -> list[dict[str, Any]]:
        """One mapping per row, as `pandas.DataFrame` takes them. A repeated name gets `_2`, `_3`, ..."""
        seen: Counter[str] = Counter()
        names = []
        for name in self.columns:
            seen[name] += 1
            names.append(name if seen[name] == 1 else f"{name}_{seen[name]}")
        return [dict(zip(names, row, strict=True)) for row in self.rows]


def sql(location: Location, query: str, timeout: float) -> QueryResult:
    if not 0 < timeout <= LONGEST_TIMEOUT:
        raise AssessError(f"The time limit must be above 0 and at most {LONGEST_TIMEOUT:,} seconds.")
    columns, rows = run_query(location, require_text(query, "The query"), timeout)
    return QueryResult(tuple(columns), tuple(map(tuple, rows)))
