"""Commands that make and show runs."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from assess.cli.options import By, Jobs, Json, RunArgument, Stock, Year, assignments, cores, store_of
from assess.cli.terminal import moment, say, say_json, table, warn, wrapped
from assess.errors import AssessError

if TYPE_CHECKING:
    from assess.api import Store
    from assess.records.runs import Run


def run(
    context: typer.Context,
    stock: Annotated[
        list[str] | None, typer.Option("--stock", metavar="STOCK", help="An id, alias or name. Repeatable.")
    ] = None,
    every_stock: Annotated[bool, typer.Option("--all", help="Assess every stock.")] = False,
    year: Year = None,
    method: Annotated[
        list[str] | None,
        typer.Option("--method", metavar="METHOD", help="Default: all that suit the stock. Repeatable."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="METHOD.PARAM=VALUE", help="Set a parameter. Repeatable."),
    ] = None,
    seed: Annotated[
        int | None, typer.Option("--seed", metavar="N", help="The random seed. Default: 1.")
    ] = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="TIME", help="Use the data as they stood then (UTC).")
    ] = None,
    jobs: Jobs = None,
    by: By = None,
    as_json: Json = False,
) -> None:
    """Assess a stock and store the run.

    The year defaults to the one after the stock's latest data.
    """
    if bool(stock) == every_stock:
        raise AssessError("Give either --stock STOCK or --all.")
    from assess.cli import brief, run_json, summary

    overrides = assignments(settings, "--set", "METHOD.PARAM=VALUE")
    store = store_of(context, create=True)
    made = store.run(
        stock or None,
        year=year,
        methods=method or (),
        settings=overrides,
        seed=seed,
        as_of=as_of,
        jobs=cores(jobs),
        by=by,
        progress=_progress if every_stock else None,
    )
    if any(one.version > 1 for one in made):
        _note_standing(store, made, narrowed=bool(method or as_of))
    if as_json:
        say_json([run_json.brief(one) for one in made])
    else:
        say(*summary.overview(made) if made[1:] else brief.brief(made[0]))
    if failed := [
        f"{name} in run {one.run_id}"
        for one in made
        for name, m in one.methods.items()
        if m.status == "failed"
    ]:
        raise AssessError(f"A method failed: {', '.join(failed)}. The other results are stored.")


def _note_standing(store: Store, made: list[Run], narrowed: bool) -> None:
    """Say when a run does not do what its maker may expect to the views and reports."""
    listed = store.runs(made[0].stock if len(made) == 1 else None)
    official = {(run.stock, run.year): run.run_id for run in listed if run.standing == "official"}
    for one in made:
        if kept := official.get((one.stock, one.year)):
            warn(f"Views and reports keep to the official run {kept} until `assess approve {one.run_id}`.")
        elif narrowed and one.version > 1:
            warn(f"Views and reports now use run {one.run_id}. `assess withdraw {one.run_id}` undoes that.")


def _progress(made: Run, position: int, total: int) -> None:
    warn(f"[{position}/{total}] {made.stock}: run {made.run_id}")


def methods(
    name: Annotated[str | None, typer.Argument(metavar="[METHOD]")] = None, as_json: Json = False
) -> None:
    """List the methods and their parameters."""
    from assess.services.catalogue import list_methods

    listed = list_methods(name)
    if as_json:
        say_json([asdict(method) for method in listed])
        return
    for method in listed:
        say(f"{method.name}: {method.title}", wrapped(method.description))
        for parameter in method.parameters:
            say(
                f"  {method.name}.{parameter.name} = {parameter.default}  ({parameter.allowed})",
                wrapped(parameter.meaning, indent=6),
            )
        say("")


def runs(context: typer.Context, stock: Stock = None, year: Year = None, as_json: Json = False) -> None:
    """List the stored runs."""
    listed = store_of(context).runs(stock, year)
    if as_json:
        say_json([asdict(item) for item in listed])
        return
    if not listed:
        say("No runs. `assess run --all` makes them.")
        return
    rows = [
        [
            str(item.run_id),
            item.stock + " (SIMULATED)" * item.simulated,
            str(item.year),
            str(item.version),
            item.standing + ", current" * item.is_current,
            item.recommended_method or "none",
            item.determination,
            moment(item.created_at),
            item.created_by,
        ]
        for item in listed
    ]
    say(
        *table(
            ["run", "stock", "year", "version", "standing", "recommended", "depletion", "made", "by"], rows
        )
    )


def show(context: typer.Context, run: RunArgument, as_json: Json = False) -> None:
    """Show a run: results, parameters, inputs and approvals."""
    from assess.cli import details, run_json, summary

    stored = store_of(context).show(run)
    if as_json:
        say_json(run_json.full(stored))
    else:
        say(*summary.summary(stored), *details.details(stored))
