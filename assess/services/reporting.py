"""Issuing a report: choose the runs, render them, write the file and record it."""

import hashlib
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from assess.errors import AssessError
from assess.language.catalogue import languages
from assess.records.comparisons import Comparison
from assess.records.inputs import Stock
from assess.records.names import StockNames
from assess.records.reports import ReportContent, ReportOptions
from assess.records.runs import Run, RunListing
from assess.services import provenance
from assess.services.files import drafted, publish, scratch_for
from assess.services.record import read_intact, warn_if_outdated
from assess.services.spreadsheet import write_csv
from assess.store import audit, chain, history, input_rows, interrupts
from assess.store.database import Connection, Database, UncertainWriteError

if TYPE_CHECKING:
    from assess.reporting.build import Document
    from assess.services.comparing import Issued


@dataclass(frozen=True)
class IssuedReport:
    """`omitted` names the stocks that were left out for want of a run. It prints `head`."""

    report_id: int
    path: Path
    sha256: str
    year: int
    draft: bool
    run_ids: tuple[int, ...]
    omitted: tuple[str, ...]
    head: str | None = None
    missing: tuple[str, ...] = ()  # what the NMFS guidelines require and the authors have not supplied
    remedies: tuple[str, ...] = ()  # what would mend the findings that the report states


def report_content(database: Database, stock: str | None = None, year: int | None = None) -> ReportContent:
    """Each stock's current run for `year`, or for the latest year in which it was assessed."""
    with database.reading() as connection:
        names = StockNames(input_rows.current_stocks(connection))
        stock = stock and names.require(stock)
        listed: dict[str, list[RunListing]] = {name: [] for name in names.stocks if stock in (None, name)}
        for listing in history.list_runs(connection, stock):
            listed[listing.stock].append(listing)
        chosen = [found for own in listed.values() if (found := _current(own, year))]
        if not chosen:
            raise _nothing_to_report(stock, year)
        previous = [last.run_id for run in chosen if (last := _previous(listed[run.stock], run))]
        ids = [run.run_id for run in chosen]
        intact = read_intact(connection, [*ids, *previous])
        current, earlier = intact[: len(ids)], intact[len(ids) :]
        issued = history.issued_changes(connection, ids)
        warn_if_outdated(connection, current)
        audit.require_unedited(connection, "narratives")
        covered = {run.stock for run in chosen}
        sections = covered if stock else covered | {""}
        narratives = [row for row in input_rows.current_narratives(connection) if row.stock in sections]
        file_ids = {row.file_id for run in current for row in run.data.rows()}
        files = input_rows.source_files(connection, file_ids | {row.file_id for row in narratives})
        head = chain.head_for(connection, ids, previous, [row.row_id for row in narratives])
    omitted: list[Stock] = [names.stocks[name] for name in listed if name not in covered]
    return ReportContent(
        year=max(run.year for run in current),
        runs=tuple(current),
        all_stocks=stock is None,
        comparisons=_compare(earlier, current, issued),
        narratives=tuple(narratives),
        files=tuple(files),
        omitted=tuple(row for row in omitted if not row.simulated),
        head=head,
    )


def _current(listed: Sequence[RunListing], year: int | None) -> RunListing | None:
    eligible = (run for run in listed if run.is_current and year in (None, run.year))
    return max(eligible, key=lambda run: run.year, default=None)


def _previous(listed: Sequence[RunListing], run: RunListing) -> RunListing | None:
    """The last assessment: an approved one that this run revises, else an earlier year's, else a draft."""
    older = [other for other in listed if other.year == run.year and other.version < run.version]
    approved = [other for other in older if other.standing == "superseded"]
    earlier = sorted((o for o in listed if o.is_current and o.year < run.year), key=lambda other: other.year)
    drafts = [other for other in older if other.standing == "draft"]
    candidates = approved or [o for o in earlier if o.standing == "official"] or earlier or drafts
    return candidates[-1] if candidates else None


def _compare(earlier: Sequence[Run], current: Sequence[Run], issued: "Issued") -> dict[str, Comparison]:
    if not earlier:
        return {}
    from assess.services.comparing import compare

    by_stock = {run.stock: run for run in current}
    return {run.stock: compare(run, by_stock[run.stock], issued) for run in earlier}


def _run_command(stock: str | None, year: int | None) -> str:
    return f"assess run {f'--stock {stock}' if stock else '--all'}{f' --year {year}' if year else ''}"


def _nothing_to_report(stock: str | None, year: int | None) -> AssessError:
    scope = f"{f' of {stock}' if stock else ''}{f' for {year}' if year else ''}"
    return AssessError(f"There are no runs{scope} to report. `{_run_command(stock, year)}` makes them.")


def issue(
    database: Database,
    output: Path | None,
    options: ReportOptions,
    *,
    stock: str | None = None,
    year: int | None = None,
    assets: Path | None = None,
    by: str | None = None,
    style_by_regime: bool = False,
) -> IssuedReport:
    _check(output, options)
    author = provenance.user(by)
    content = report_content(database, stock, year)
    if style_by_regime and all(run.data.stock.regime == "nmfs" for run in content.runs):
        options = replace(options, style="nmfs")
    from assess.reporting.build import build_report

    output = output or _default_name(content, options)
    document = build_report(content, options)
    data = document.pdf() if output.suffix.lower() == ".pdf" else document.html.encode()
    sha256 = hashlib.sha256(data).hexdigest()
    if assets:
        _write_assets(
            document
            if options.appendices == "all"
            else build_report(content, replace(options, appendices="all")),
            assets,
        )
    with _writing_with(database, output, data) as connection:
        report_id = history.add_report(
            connection,
            content,
            options,
            file=output.name,
            sha256=sha256,
            draft=document.draft,
            at=provenance.now(),
            by=author,
            software=provenance.libraries("weasyprint", "matplotlib", "jinja2"),
        )
    run_ids, omitted = tuple(run.run_id for run in content.runs), tuple(row.stock for row in content.omitted)
    return IssuedReport(
        report_id,
        output,
        sha256,
        content.year,
        document.draft,
        run_ids,
        omitted,
        content.head,
        tuple(document.missing),
        tuple(document.remedies),
    )


@contextmanager
def _writing_with(database: Database, output: Path, data: bytes) -> Iterator[Connection]:
    """A write that is committed only once the file is in place. If it is not, the file is as it was."""
    place = output.resolve()
    with scratch_for(output) as draft, scratch_for(output) as former, interrupts.watching() as watch:
        draft.write_bytes(data)
        if place.is_file():
            shutil.copy2(place, former)
        try:
            with database.writing() as connection:
                yield connection
                publish(draft, output)
        except BaseException as error:
            if not (draft.exists() or watch.commits or isinstance(error, UncertainWriteError)):
                if former.exists():
                    former.replace(place)
                else:
                    place.unlink()
            raise


def _check(output: Path | None, options: ReportOptions) -> None:
    for name, allowed in {
        "style": ("aidcp", "nmfs"),
        "lang": languages(),
        "paper": ("letter", "a4"),
        "appendices": ("none", "record", "all"),
    }.items():
        if getattr(options, name) not in allowed:
            raise AssessError(f"--{name} must be {' or '.join(allowed)}, not '{getattr(options, name)}'.")
    if options.templates and not options.templates.is_dir():
        raise AssessError(f"There is no folder of templates at {options.templates}.")
    if output and (output.suffix.lower() not in (".pdf", ".html") or output.is_dir()):
        raise AssessError(f"A report is a file whose name ends in .pdf or .html, which {output} is not.")
    if output and not output.resolve().parent.is_dir():
        raise AssessError(f"Cannot write {output}: there is no folder {output.parent}.")


def _default_name(content: ReportContent, options: ReportOptions) -> Path:
    scope = [] if content.all_stocks else [content.runs[0].stock]
    return Path(f"{'-'.join(['status-report', *scope, str(content.year), options.style, options.lang])}.pdf")


def _write_assets(document: "Document", folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AssessError(f"Cannot create the folder {folder}: {error.strerror}.") from None
    for stem, rows in document.tables.items():
        with (
            drafted(folder / f"{stem}.csv") as draft,
            draft.open("w", encoding="utf-8-sig", newline="") as file,
        ):
            write_csv(file, rows)
    for stem, svg in document.figures.items():
        with drafted(folder / f"{stem}.svg") as draft:
            draft.write_bytes(svg.encode())
