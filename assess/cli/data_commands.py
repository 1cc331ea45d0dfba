"""Commands on the inputs."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from assess.cli.options import By, Json, Revise, RunArgument, Stock, assignments, store_of
from assess.cli.terminal import change_line, counted, say, say_json, table, warn, wrapped
from assess.errors import MOST_PROBLEMS_SHOWN, AssessError
from assess.language.catalogue import languages

if TYPE_CHECKING:
    from assess.records.inputs import Row
    from assess.records.loading import ColumnReading
    from assess.services.loading import LoadResult

_MOST_CHANGES_SHOWN = 40


def _text(metavar: str, meaning: str) -> Any:
    return typer.Option(metavar=metavar, help=meaning)


def load(
    context: typer.Context,
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="FILE...", help="CSV, TSV, workbook or Markdown.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option("--kind", metavar="KIND", help="What the file holds, if its columns do not say."),
    ] = None,
    stock: Stock = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would change.")] = False,
    revise: Revise = None,
    year: Annotated[str | None, _text("YEAR[-YEAR]", "The year or span, for a file with none.")] = None,
    sheet: Annotated[str | None, _text("NAME", "Read only this sheet of a workbook.")] = None,
    decimal: Annotated[
        str | None, _text("point|comma", "The decimal mark, where 1,145 is ambiguous.")
    ] = None,
    encoding: Annotated[str | None, _text("NAME", "The text encoding, such as cp1252.")] = None,
    thousands: Annotated[bool, typer.Option("--thousands", help="Values are in thousands.")] = False,
    scale: Annotated[str | None, _text("FACTOR", "What numbers of animals are multiplied by.")] = None,
    cv: Annotated[
        str | None, typer.Option("--cv", metavar="CV", help="The CV of surveys that have none.")
    ] = None,
    error: Annotated[
        str | None, _text("cv|se|ci|ignore", "What follows a number in brackets or after ±.")
    ] = None,
    confidence: Annotated[
        str | None, _text("PERCENT", "The level of confidence limits. Default: 95.")
    ] = None,
    index: Annotated[str | None, _text("SERIES", "The surveys are an index of this name.")] = None,
    season: Annotated[str | None, _text("first|last", "The year that 1998/99 counts as.")] = None,
    dashed_years: Annotated[str | None, _text("span|month", "What 2001-07 is.")] = None,
    repeats: Annotated[str | None, _text("sum|once", "What to do with rows that share a key.")] = None,
    total: Annotated[
        list[str] | None, _text("NAME|none", "The source that is a total of the others.")
    ] = None,
    hidden_rows: Annotated[bool, typer.Option("--hidden-rows", help="Read a sheet's hidden rows.")] = False,
    cv_unit: Annotated[str | None, _text("fraction|percent", "How CVs are written.")] = None,
    distance_unit: Annotated[str | None, _text("UNIT", "The unit of perpendicular distance.")] = None,
    effort_unit: Annotated[str | None, _text("UNIT", "The unit of effort.")] = None,
    area_unit: Annotated[str | None, _text("UNIT", "The unit of area.")] = None,
    column: Annotated[
        list[str] | None, _text("HEADER=FIELD", "What a column, by header or number, holds; or `ignore`.")
    ] = None,
    reference: Annotated[str | None, _text("TEXT", "The reference for rows that give none.")] = None,
    section: Annotated[str | None, _text("NAME", "The report section of a Markdown file.")] = None,
    lang: Annotated[str | None, _text("|".join(languages()), "The language of a Markdown file.")] = None,
    add_stocks: Annotated[
        bool, typer.Option("--add-stocks", help="Define the stocks that a file names.")
    ] = False,
    as_inputs: Annotated[
        bool, typer.Option("--as-inputs", help="Assess from a summary table's figures.")
    ] = False,
    example: Annotated[bool, typer.Option("--example", help="Load the simulated example stock.")] = False,
    by: By = None,
) -> None:
    """Load data files, all or nothing."""
    if bool(files) == example:
        raise AssessError("Name the files to load, or give --example alone.")
    columns = assignments(column, "--column", "HEADER=FIELD")
    store = store_of(context, create=not dry_run)
    if example:
        _show_load(store.load_example(dry_run=dry_run, by=by), dry_run)
        return
    result = store.load(
        *files or (),
        revise=revise,
        dry_run=dry_run,
        by=by,
        kind=kind,
        stock=stock,
        year=year,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        thousands=thousands,
        scale=scale,
        cv=cv,
        error=error,
        confidence=confidence,
        index=index,
        season=season,
        dashed_years=dashed_years,
        repeats=repeats,
        total=total or (),
        hidden_rows=hidden_rows,
        add_stocks=add_stocks,
        as_inputs=as_inputs,
        cv_unit=cv_unit,
        distance_unit=distance_unit,
        effort_unit=effort_unit,
        area_unit=area_unit,
        columns=columns,
        reference=reference,
        section=section,
        lang=lang,
    )
    _show_load(result, dry_run)
    if dry_run and revise is None and any(part.revised or part.retracted for part in result.tables):
        warn("Stored values would change, so the load will need --revise REASON.")


def _show_load(result: LoadResult, dry_run: bool, list_new: bool = False) -> None:
    for warning in result.warnings[:MOST_PROBLEMS_SHOWN]:
        warn(f"Warning: {warning}")
    if (unshown := len(result.warnings) - MOST_PROBLEMS_SHOWN) > 0:
        warn(f"... and {counted(unshown, 'more warning')}")
    for part in result.tables:
        counts = {
            "new": part.new,
            "revised": part.revised,
            "retracted": part.retracted,
            "unchanged": part.unchanged,
        }
        tally = ", ".join(f"{count:,} {word}" for word, count in counts.items() if count) or "no rows"
        say(f"{part.file}{f' ({part.sheet})' if part.sheet else ''}: {part.kind}, {tally}")
        if part.reading and part.first_row:
            say(*_reading(part.reading, part.first_row))
        shown = [change for change in part.changes if dry_run or list_new or change.before][
            :_MOST_CHANGES_SHOWN
        ]
        for change in shown:
            say(f"  {change_line(change)}")
        if shown and (more := part.revised + part.retracted + part.new * dry_run - len(shown)) > 0:
            say(f"  ... and {more:,} more")
    if dry_run:
        say("Dry run: nothing was written.")
    else:
        say("Nothing changed." if result.load_id is None else f"Recorded as load {result.load_id}.")


def _reading(reading: Sequence[ColumnReading], first: Row) -> list[str]:
    from assess.records.kinds import kind_of

    kind = kind_of(first)
    values = {name: getattr(first, name) for name in kind.columns}
    stated = (f"{name} {_brief(value)}" for name, value in values.items() if value != kind.defaults.get(name))
    columns = (f"{own.column} -> {own.field}{f' ({own.unit})' if own.unit else ''}" for own in reading)
    return [
        wrapped("; ".join(columns), "read", label_width=8),
        wrapped(", ".join(stated), "first", label_width=8),
    ]


def _brief(value: object) -> str:
    return (
        f"{value:.12g}" if isinstance(value, float) else textwrap.shorten(str(value), 60, placeholder="...")
    )


def stocks(context: typer.Context, as_json: Json = False) -> None:
    """List the stocks and the data held for each."""
    listed = store_of(context).stocks()
    if as_json:
        say_json([asdict(item.stock) | {"rows": dict(item.rows)} for item in listed])
        return
    rows = [
        [
            item.stock.stock,
            item.stock.name + " (SIMULATED)" * item.stock.simulated,
            ", ".join(item.stock.alias_list),
            item.stock.designation or "",
            f"{item.rows['surveys']:,}",
            f"{item.rows['kills']:,}",
            ", ".join(kind for kind, count in item.rows.items() if count and kind not in _COUNTED_OR_DULL),
        ]
        for item in listed
    ]
    say(*table(["stock", "name", "aliases", "designation", "surveys", "kills", "other data"], rows))


_COUNTED_OR_DULL = ("surveys", "kills", "limits", "published", "baselines", "case_years")


def template(
    kind: Annotated[str, typer.Argument(help="A kind of input, such as surveys or kills.")],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Default: standard output.")
    ] = None,
) -> None:
    """Write a blank input file."""
    from assess.services import catalogue

    blank, columns = catalogue.blank_file(kind)
    if output is None:
        print(blank, end="")
    else:
        catalogue.save_blank_file(kind, output)
        say(f"Wrote {output}.")
    rows = ([name, "required" if required else "optional", meaning] for name, required, meaning in columns)
    warn("\n".join(table(["column", "", "meaning"], rows, indent=2)))


def retract(
    context: typer.Context,
    kind: Annotated[str, typer.Argument(help="The kind of row, such as surveys or kills.")],
    reason: Annotated[str, typer.Option("--reason", metavar="REASON", help="Why the row is wrong.")],
    row_ids: Annotated[
        list[int] | None, typer.Argument(metavar="[ROW_ID]...", help="From the view current_KIND.")
    ] = None,
    stock: Stock = None,
    year: Annotated[str | None, _text("YEAR[-YEAR]", "The row's year or span.")] = None,
    every_match: Annotated[bool, typer.Option("--all", help="Retract every row that matches.")] = False,
    by: By = None,
) -> None:
    """Retract wrong rows. They stay in the history."""
    from assess.records.kinds import describe_change

    store = store_of(context)
    rows = store.retract(
        kind, *row_ids or (), reason=reason, stock=stock, year=year, every_match=every_match, by=by
    )
    say(
        f"Retracted {counted(len(rows), 'row')}.",
        *(f"  - {describe_change(row, None)}" for row in rows[:_MOST_CHANGES_SHOWN]),
    )


def adopt(context: typer.Context, run: RunArgument, revise: Revise = None, by: By = None) -> None:
    """Adopt a run's line-transect estimate as a survey."""
    _show_load(store_of(context).adopt(run, revise=revise, by=by), dry_run=False, list_new=True)
