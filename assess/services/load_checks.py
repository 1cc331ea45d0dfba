"""Checks on a batch that need more than its own file: the stored rows, or the methods."""

from collections.abc import Iterator, Mapping
from statistics import median

from assess import ingest
from assess.errors import ParameterError, Problem
from assess.records.kinds import KINDS
from assess.records.names import fold
from assess.services import provenance
from assess.services.changes import BatchPlan, Key, Known

_GROUPING_NAMES = ("source", "series", "population")


def problems(plan: BatchPlan, known: Mapping[Key, Known]) -> Iterator[Problem]:
    yield from _respelled_names(plan, known)
    if plan.batch.kind == "settings":
        yield from _bad_settings(plan)
    if plan.batch.kind == "kills":
        message = (
            "A total and its parts would be added together. Keep one or the other, retracting if need be."
        )
        totals = {name for name in _sources(plan, known) if ingest.is_total(name)}
        yield from (
            plan.problem(message, row, "source") for row in _beside_other_sources(plan, known, totals)
        )


def warnings(plan: BatchPlan, known: Mapping[Key, Known]) -> Iterator[Problem]:
    if plan.batch.kind not in ("surveys", "kills") or not (plan.new or plan.replacing):
        return
    yield from _future_years(plan)
    if known:
        yield from ingest.jump_warnings(plan.batch, plan.file, _typical_values(plan.batch.kind, known))
    if plan.batch.kind == "kills":
        message = (
            "This year has a kill with no source and one with a source, and sources add up. "
            "If the first is a total, retract one of them."
        )
        yield from (plan.problem(message, row, "source") for row in _beside_other_sources(plan, known, {""}))


def _live(known: Mapping[Key, Known]) -> Iterator[Key]:
    return (key for key, old in known.items() if not old.retracted)


def _respelled_names(plan: BatchPlan, known: Mapping[Key, Known]) -> Iterator[Problem]:
    """`Gillnet` and `gillnet` would be two sources, and the PBR method adds the means of sources."""
    for column in set(_GROUPING_NAMES).intersection(plan.kind.key):
        place, stocks, names = (
            plan.kind.key.index(column),
            plan.batch.columns["stock"],
            plan.batch.columns[column],
        )
        stored = {(key[0], key[place]) for key in _live(known)}
        folded = {name: fold(name) for name in {*names, *(name for _, name in stored)}}
        if len(set(folded.values())) == len(folded):
            continue
        given = dict.fromkeys(zip(stocks, names, strict=True))
        spellings = {(stock, folded[name]): name for stock, name in stored}
        for stock, name in given:
            if (usual := spellings.setdefault((stock, folded[name]), name)) != name:
                at = list(zip(stocks, names, strict=True)).index((stock, name))
                message = f"'{name}' is written '{usual}' elsewhere for {stock}. Spell it one way."
                yield plan.problem(message, plan.batch.rows[at], column)


def _sources(plan: BatchPlan, known: Mapping[Key, Known]) -> set[str]:
    return {key[2] for key in _live(known)}.union(plan.batch.columns["source"])


def _beside_other_sources(plan: BatchPlan, known: Mapping[Key, Known], wholes: set[str]) -> Iterator[int]:
    """The file's new rows in years that have both one of `wholes` and another source."""
    names = _sources(plan, known)
    if len(names) < 2 or names.isdisjoint(wholes):
        return
    keys = plan.keys()
    every = {*_live(known), *keys}
    with_whole = {key[:2] for key in every if key[2] in wholes}
    with_both = {key[:2] for key in every if key[2] not in wholes and key[:2] in with_whole}
    for at in plan.new if with_both else ():
        if keys[at][:2] in with_both:
            with_both.remove(keys[at][:2])
            yield plan.batch.rows[at]


def _future_years(plan: BatchPlan) -> Iterator[Problem]:
    years = plan.batch.columns["year" if plan.batch.kind == "kills" else "year_end"]
    if (latest := max(years)) > provenance.now().year:
        message = f"{latest} is in the future, and it sets the stock's default assessment year."
        yield plan.problem(message, plan.batch.rows[years.index(latest)], "year")


def _typical_values(kind: str, known: Mapping[Key, Known]) -> dict[str, float]:
    """Each stock's median absolute estimate, or its latest kill above zero."""
    columns = KINDS[kind].columns
    amounts: dict[str, list[float]] = {}
    for key in sorted(_live(known)):
        row = dict(zip(columns, known[key].values, strict=True))
        if (amount := row.get("estimate") or row.get("kill")) and row.get("kind") != "index":
            amounts.setdefault(row["stock"], []).append(amount)
    return {stock: median(own) if kind == "surveys" else own[-1] for stock, own in amounts.items()}


def _bad_settings(plan: BatchPlan) -> Iterator[Problem]:
    from assess.methods.engine.settings import find_parameter, parse_setting

    columns = plan.batch.columns
    for row, name, value in zip(plan.batch.rows, columns["parameter"], columns["value"], strict=True):
        column = "parameter"
        try:
            find_parameter(name)
            column = "value"
            parse_setting(name, value)
        except ParameterError as error:
            yield plan.problem(str(error), row, column)
