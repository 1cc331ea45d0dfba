"""Writing the record as a static site."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from assess.collector import collector_paused
from assess.errors import AssessError
from assess.records.reports import SiteContent
from assess.records.stock_data import StockData
from assess.services.files import scratch_for
from assess.services.record import read_intact
from assess.services.spreadsheet import write_csv
from assess.store import audit, chain, history, input_rows
from assess.store.database import Database

if TYPE_CHECKING:
    from assess.reporting.build_site import File

# It lists the files that the next site may replace or remove. Any others in the folder are left alone.
MANIFEST = "site-files.txt"


@dataclass(frozen=True)
class Site:
    """`drafts_left_out` counts the runs that would appear if they were approved."""

    index: Path
    stocks: int
    run_ids: tuple[int, ...]
    drafts_left_out: int


@collector_paused()
def write_site(database: Database, folder: Path, drafts: bool) -> Site:
    former = _former_files(folder)
    content, left_out = _content(database, drafts)
    from assess.reporting.build_site import build_site

    with scratch_for(folder) as draft:
        paths = _write(build_site(content), draft)
        # The list comes first and goes last, so that a site cut short can be written again.
        _list(folder, sorted({*former, *paths}))
        for path in paths:
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (draft / path).replace(folder / path)
        for path in former.difference(paths):
            (folder / path).unlink(missing_ok=True)
        _list(folder, paths)
    return Site(
        folder / "index.html", len(content.stocks), tuple(run.run_id for run in content.runs), left_out
    )


def _former_files(folder: Path) -> set[str]:
    if (folder / MANIFEST).is_file():
        listed = (folder / MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
        return {path for path in listed if (folder / path).resolve().is_relative_to(folder.resolve())}
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise AssessError(f"{folder} holds something that is not a site. Name a new or empty folder.")
    return set()


def _content(database: Database, drafts: bool) -> tuple[SiteContent, int]:
    standings = ("official", "superseded", *["draft"] * drafts)
    with database.reading() as connection:
        listed = history.list_runs(connection)
        ids = [run.run_id for run in listed if run.standing in standings]
        runs, issued = read_intact(connection, ids), history.issued_changes(connection, ids)
        audit.require_unedited(connection, "stocks", "published", "summaries")
        stocks = input_rows.data_of_stocks(
            connection, [row.stock for row in input_rows.current_stocks(connection)]
        )
        files = input_rows.source_files(connection, {row.file_id for run in runs for row in run.data.rows()})
        head = chain.head(connection)
    ordered = sorted(runs, key=lambda run: (run.stock, run.year, run.version))
    comparisons = {}
    if pairs := [(before, after) for before, after in pairwise(ordered) if before.stock == after.stock]:
        from assess.services.comparing import compare

        comparisons = {after.run_id: compare(before, after, issued) for before, after in pairs}
    content = SiteContent(
        stocks=tuple(map(_as_published, stocks)),
        runs=tuple(runs),
        comparisons=comparisons,
        files=tuple(files),
        drafts=drafts,
        head=head,
    )
    return content, sum(run.standing == "draft" and not drafts for run in listed)


def _as_published(data: StockData) -> StockData:
    return replace(StockData(data.stock), published=data.published, summaries=data.summaries)


def _write(files: Iterable[tuple[str, "File"]], folder: Path) -> list[str]:
    paths = []
    for path, content in files:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            (folder / path).write_bytes(content.encode())
        else:
            with (folder / path).open("w", encoding="utf-8-sig", newline="") as file:
                write_csv(file, content)
        paths.append(path)
    return sorted(paths)


def _list(folder: Path, paths: list[str]) -> None:
    folder.mkdir(exist_ok=True)
    (folder / MANIFEST).write_text("".join(f"{path}\n" for path in paths), encoding="utf-8")
