"""Commands that publish, query, check and sign off the record."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from assess.cli.options import RUN_HELP, By, Jobs, Json, RunArgument, Stock, Year, cores, store_of
from assess.cli.terminal import busy, counted, read_input, say, say_csv, say_json, table, warn, wrapped
from assess.errors import AssessError
from assess.language.catalogue import languages

if TYPE_CHECKING:
    from assess.api import Store
    from assess.records.runs import Run

Reason = Annotated[
    str | None, typer.Option("--reason", metavar="REASON", help="Why; it is kept in the record.")
]


def report(
    context: typer.Context,
    stock: Stock = None,
    year: Year = None,
    style: Annotated[
        Literal["aidcp", "nmfs"] | None,
        typer.Option(help="Whose conventions to follow. Default: the stocks' regime."),
    ] = None,
    lang: Annotated[str, typer.Option(metavar="|".join(languages()), help="The language.")] = "en",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="A .pdf or .html file.")
    ] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="Replaces the standard title.")] = None,
    issuer: Annotated[
        str | None, typer.Option(metavar="TEXT", envvar="ASSESS_ISSUER", help="The issuing body.")
    ] = None,
    document_number: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The issuer's number for it.")
    ] = None,
    paper: Annotated[
        Literal["letter", "a4"], typer.Option(envvar="ASSESS_PAPER", help="The paper size.")
    ] = "letter",
    templates: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", envvar="ASSESS_TEMPLATES", help="Templates that replace the packaged ones."
        ),
    ] = None,
    assets: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Also write each table as CSV and each figure as SVG."),
    ] = None,
    appendices: Annotated[
        Literal["none", "record", "all"], typer.Option(help="`all` adds diagnostics and supporting tables.")
    ] = "record",
    by: By = None,
) -> None:
    """Write a status report from stored runs."""
    store = store_of(context, create=True)
    with busy("Laying out the report"):
        issued = store.report(
            output,
            stock=stock,
            year=year,
            style=style,
            lang=lang,
            title=title,
            issuer=issuer,
            document_number=document_number,
            paper=paper,
            templates=templates,
            assets=assets,
            appendices=appendices,
            by=by,
        )
    runs = counted(len(issued.run_ids), "run")
    for gap in issued.missing:
        warn(f"Missing, though the NMFS guidelines require it: {gap}")
    if issued.omitted:
        command = "assess run --all" if issued.omitted[1:] else f"assess run --stock {issued.omitted[0]}"
        command += f" --year {year}" if year else ""
        warn(f"Warning: no runs of {', '.join(issued.omitted)}. `{command}` makes them.")
    for remedy in issued.remedies:
        warn(wrapped(remedy, "- ", 0))
    say(f"Wrote {issued.path}: report {issued.report_id}, for {issued.year}, from {runs}.")
    say(f"Its head, for `assess verify --head`: {issued.head}")
    if issued.draft:
        say("It is marked DRAFT until its runs are approved with `assess approve RUN`.")


def site(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(help="A new or empty folder, or one that holds an earlier site.")],
    drafts: Annotated[bool, typer.Option("--drafts", help="Also show runs that are not approved.")] = False,
) -> None:
    """Write the record as static web pages."""
    store = store_of(context)
    with busy("Writing the site"):
        written = store.site(folder, drafts=drafts)
    say(
        f"Wrote {written.index}: {counted(written.stocks, 'stock')} and "
        f"{counted(len(written.run_ids), 'run')}."
    )
    if written.drafts_left_out:
        warn(f"Left out: {counted(written.drafts_left_out, 'run')} not approved. --drafts shows them.")


def sql(
    context: typer.Context,
    query: Annotated[str, typer.Argument(help="One SELECT statement, or - to read it from standard input.")],
    form: Annotated[
        Literal["table", "csv", "json"], typer.Option("--format", help="How to print the rows.")
    ] = "table",
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="The time limit.")] = 30,
) -> None:
    """Query the store, read-only."""
    result = store_of(context).sql(read_input() if query == "-" else query, timeout=timeout)
    if form == "json":
        say_json(result.dicts())
    elif form == "csv":
        say_csv([result.columns, *result.rows])
    else:
        say(*table(result.columns, ([_cell(value) for value in row] for row in result.rows)))
        warn(f"({counted(len(result.rows), 'row')})")


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def diff(
    context: typer.Context,
    before: Annotated[str, typer.Argument(metavar="RUN", help=RUN_HELP)],
    after: Annotated[str, typer.Argument(metavar="RUN", help="The run to compare it with.")],
    as_json: Json = False,
) -> None:
    """Show what changed between two runs, and what moved each limit."""
    from assess.cli import details, run_json

    compared = store_of(context).diff(before, after)
    if as_json:
        say_json(run_json.comparison(compared))
    else:
        say(*details.comparison(compared))


def verify(
    context: typer.Context,
    run: Annotated[str | None, typer.Argument(metavar="[RUN]", help=RUN_HELP)] = None,
    every_run: Annotated[bool, typer.Option("--all", help="Verify every run.")] = False,
    head: Annotated[
        str | None,
        typer.Option(metavar="DIGEST", help="Also check that the record holds all that it did at this head."),
    ] = None,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Check that the record is unedited, and recompute runs."""
    if every_run if run is not None else not every_run and head is None:
        raise AssessError("Give either a run or --all.")
    store, verdicts = store_of(context), []
    for verdict in (
        store.verify_all(jobs=cores(jobs), head=head) if run is None else [store.verify(run, head=head)]
    ):
        verdicts.append(verdict)
        if verdict.run_id and not as_json:
            say(f"Run {verdict.run_id}: {verdict.verdict}", *map(wrapped, verdict.details))
    edits = max((verdict.record for verdict in verdicts), key=len, default=())
    if as_json:
        say_json([asdict(verdict) for verdict in verdicts])
    elif edits:
        say("The record: edited", *map(wrapped, edits))
    elif not verdicts:
        say("There are no runs to verify.")
    of_runs = [verdict for verdict in verdicts if verdict.run_id]
    if failures := sum(not verdict.ok for verdict in of_runs):
        raise AssessError(f"{failures:,} of {counted(len(of_runs), 'run')} did not verify.")
    if edits:
        raise AssessError("The record did not verify.")
    if run is None:
        warn(
            f"The record is intact{', and holds that head' if head else ''}. Its head is now {store.head()}."
        )


def approve(context: typer.Context, run: RunArgument, reason: Reason = None, by: By = None) -> None:
    """Make a run the official one for its stock and year."""
    store = store_of(context)
    approved = store.approve(run, reason=reason, by=by)
    if doubtful := [
        name for name, method in approved.methods.items() if method.status in ("flagged", "failed")
    ]:
        warn(f"Warning: it has flagged or failed methods: {', '.join(doubtful)}.")
    _announce(store, approved, "Approved")


def withdraw(context: typer.Context, run: RunArgument, reason: Reason = None, by: By = None) -> None:
    """Withdraw a run from reports. It stays in the record."""
    store = store_of(context)
    _announce(store, store.withdraw(run, reason=reason, by=by), "Withdrew")


def _announce(store: Store, run: Run, done: str) -> None:
    if run.events[-1].reason is None:
        warn("Warning: no reason was recorded. --reason gives one.")
    current = [listing for listing in store.runs(run.stock, run.year) if listing.is_current]
    now = f"run {current[0].run_id} ({current[0].standing})" if current else "no run"
    say(f"{done} run {run.run_id}. For {run.stock} in {run.year}, views and reports now use {now}.")
