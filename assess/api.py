"""The Python API. The command line is a thin layer over it.

Each service is imported where it is used, so that a query does not wait for SQLAlchemy or NumPy to load.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date, datetime
from functools import cached_property
from operator import index
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from assess.store.location import locate

if TYPE_CHECKING:
    from assess.records.comparisons import Comparison
    from assess.records.inputs import Row
    from assess.records.reports import Appendices, ReportContent
    from assess.records.runs import Run, RunListing
    from assess.services.auditing import AuditItem
    from assess.services.lifecycle import Upgrade
    from assess.services.loading import LoadResult
    from assess.services.publishing import Site
    from assess.services.querying import QueryResult
    from assess.services.record import RunReference, StockListing
    from assess.services.reporting import IssuedReport
    from assess.services.verifying import Verification
    from assess.store.database import Database

StrPath = str | os.PathLike[str]


def init(
    db: StrPath | None = None,
    *,
    empty: bool = False,
    example: bool = False,
    from_export: StrPath | None = None,
) -> Store:
    """Create a store: with the bundled data unless `empty`, or as an exact copy of an export."""
    from assess.services import lifecycle

    store = Store(db)
    if from_export is None:
        lifecycle.create(store._database, empty=empty, example=example)
    else:
        lifecycle.restore(store._database, Path(from_export))
    return store


def connect(db: StrPath | None = None) -> Store:
    """Open a store, and check that this release can use it."""
    store = Store(db)
    with store._database.reading():
        return store


class Store:
    """A DuckDB file or a PostgreSQL URL; by default `$ASSESS_DB`, else `./assess.duckdb`.

    It holds no connection between calls, so it needs no closing and keeps no one else out. A run is named
    by its id, by a `Run`, or by `STOCK[/YEAR[/VERSION]]`. Mistakes raise `assess.AssessError`.
    """

    def __init__(self, db: StrPath | None = None) -> None:
        self._location = locate(db)

    @cached_property
    def _database(self) -> Database:
        from assess.store.database import Database

        return Database(self._location)

    def __repr__(self) -> str:
        return f"Store({self.location!r})"

    @property
    def location(self) -> str:
        """The path or URL, with no password."""
        return self._location.label

    def _create_if_default(self) -> bool:
        """Create `./assess.duckdb` if no store was named and there is none. True if this call did."""
        from assess.services import lifecycle

        return lifecycle.create_default(self._database)

    def load(
        self,
        *files: StrPath | Iterable[StrPath],
        revise: str | None = None,
        dry_run: bool = False,
        by: str | None = None,
        **options: Any,
    ) -> LoadResult:
        """Load files, all or nothing. `options` are the fields of `ReadOptions`. Raises `LoadError`."""
        from assess.records.loading import ReadOptions
        from assess.services import lifecycle, loading

        groups = ([given] if isinstance(given, str | os.PathLike) else given for given in files)
        paths = [Path(file) for group in groups for file in group]
        with lifecycle.stand_in(self._database, dry_run) as database:
            return loading.load(
                database, paths, ReadOptions(**options), revise=revise, dry_run=dry_run, by=by
            )

    def load_example(self, *, dry_run: bool = False, by: str | None = None) -> LoadResult:
        """Load the simulated stock, on which every method runs."""
        from assess.services import lifecycle

        return self.load(*lifecycle.bundled_files(example=True), dry_run=dry_run, by=by)

    def retract(
        self,
        kind: str,
        *row_ids: int,
        reason: str,
        stock: str | None = None,
        year: int | str | None = None,
        every_match: bool = False,
        by: str | None = None,
    ) -> list[Row]:
        """Retract rows, named by id or by stock and year, and return them. They stay in the history."""
        from assess.services import editing

        years = None if year is None else str(year)
        return editing.retract(
            self._database,
            kind,
            row_ids,
            reason=reason,
            stock=stock,
            year=years,
            every_match=every_match,
            by=by,
        )

    def adopt(self, run: RunReference, *, revise: str | None = None, by: str | None = None) -> LoadResult:
        """Store a run's line-transect estimate as a survey."""
        from assess.services import editing, record

        return editing.adopt(self._database, record.get_intact_run(self._database, run), revise=revise, by=by)

    def run(
        self,
        stock: str | Iterable[str] | None = None,
        *,
        year: int | None = None,
        methods: Iterable[str] = (),
        settings: Mapping[str, Any] | None = None,
        seed: int | None = None,
        as_of: datetime | date | str | None = None,
        jobs: int = 1,
        by: str | None = None,
        progress: Callable[[Run, int, int], None] | None = None,
    ) -> list[Run]:
        """Assess a stock, several, or by default all, and store one run for each.

        `settings` maps `METHOD.PARAMETER` to a value. `progress` gets each run, its position and the total.
        With `jobs` above 1, a script needs the usual `if __name__ == "__main__":` guard.
        """
        from assess.services import running

        return running.run(
            self._database,
            None if stock is None else _listed(stock),
            year=None if year is None else index(year),
            methods=_listed(methods),
            settings=settings,
            seed=None if seed is None else index(seed),
            as_of=as_of,
            jobs=jobs,
            by=by,
            progress=progress,
        )

    def stocks(self) -> list[StockListing]:
        from assess.services import record

        return record.list_stocks(self._database)

    def runs(self, stock: str | None = None, year: int | None = None) -> list[RunListing]:
        from assess.services import record

        return record.list_runs(self._database, stock, year and index(year))

    def show(self, run: RunReference) -> Run:
        """A stored run, whole: its inputs, parameters, messages and results."""
        from assess.services import record

        return record.get_run(self._database, run)

    def diff(self, before: RunReference, after: RunReference) -> Comparison:
        """What changed between two runs of a stock, and how much each cause moved each limit."""
        from assess.services import comparing

        return comparing.diff(self._database, before, after)

    def verify(self, run: RunReference, *, head: str | None = None) -> Verification:
        """Check that the record is unedited and holds all up to `head`, and recompute a run."""
        from assess.services import verifying

        return verifying.verify(self._database, run, head)

    def verify_all(self, *, jobs: int = 1, head: str | None = None) -> Iterator[Verification]:
        """Verify the record and every run, yielding each verdict as it is reached."""
        from assess.services import verifying

        return verifying.verify_all(self._database, jobs, head)

    def head(self) -> str | None:
        """The digest that stands for all that the store now holds."""
        from assess.services import record

        return record.head(self._database)

    def approve(self, run: RunReference, *, reason: str | None = None, by: str | None = None) -> Run:
        """Make a run the official one for its stock and year."""
        from assess.services import record

        return record.decide(self._database, run, "approve", reason, by)

    def withdraw(self, run: RunReference, *, reason: str | None = None, by: str | None = None) -> Run:
        """Keep a run out of reports and of the views that show current runs."""
        from assess.services import record

        return record.decide(self._database, run, "withdraw", reason, by)

    def report(
        self,
        output: StrPath | None = None,
        *,
        stock: str | None = None,
        year: int | None = None,
        style: Literal["aidcp", "nmfs"] | None = None,
        lang: str = "en",
        title: str | None = None,
        issuer: str | None = None,
        document_number: str | None = None,
        paper: Literal["letter", "a4"] = "letter",
        templates: StrPath | None = None,
        assets: StrPath | None = None,
        appendices: Appendices = "record",
        by: str | None = None,
    ) -> IssuedReport:
        """Write a `.pdf` or `.html` report and record it. `assets` is a folder for its tables and figures."""
        from assess.records.reports import ReportOptions
        from assess.services import reporting

        cover: dict[str, Any] = {"title": title, "issuer": issuer, "document_number": document_number}
        options = ReportOptions(
            style=style or "aidcp",
            lang=lang,
            paper=paper,
            appendices=appendices,
            templates=_path(templates),
            **cover,
        )
        return reporting.issue(
            self._database,
            _path(output),
            options,
            stock=stock,
            year=year,
            assets=_path(assets),
            by=by,
            style_by_regime=style is None,
        )

    def report_content(self, stock: str | None = None, year: int | None = None) -> ReportContent:
        """The runs, comparisons and narratives that a report would be made from."""
        from assess.services import reporting

        return reporting.report_content(self._database, stock, year)

    def audit(self, year: int | None = None) -> list[AuditItem]:
        """The rows of published summary tables that do not follow from their own figures."""
        from assess.services import auditing

        return auditing.audit(self._database, year)

    def site(self, folder: StrPath, *, drafts: bool = False) -> Site:
        """Write the approved runs as static web pages. `drafts` adds those not yet approved."""
        from assess.services import publishing

        return publishing.write_site(self._database, Path(folder), drafts)

    def sql(self, query: str, *, timeout: float = 30) -> QueryResult:
        """Run one SELECT statement, for at most `timeout` seconds."""
        from assess.services import querying

        return querying.sql(self._location, query, timeout)

    def export(self, folder: StrPath | None = None) -> Path:
        """Write the whole store to open files, from which `init(from_export=...)` restores it."""
        from assess.services import lifecycle

        return lifecycle.export(self._database, _path(folder))

    def upgrade(self, backup: StrPath | None = None) -> Upgrade:
        """Export the store to `backup`, then migrate it to this release's format."""
        from assess.services import lifecycle

        return lifecycle.upgrade(self._database, _path(backup))


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _path(given: StrPath | None) -> Path | None:
    return None if given is None else Path(given)
