"""What a reader of the summary alone must still be told."""

from collections.abc import Sequence

from assess.language.text import Text, join, joined, year_list
from assess.records.runs import MethodRun
from assess.reporting.document.inline import reference
from assess.reporting.sections.common.assessment import (
    Assessment,
    Report,
    in_sentence,
    mostly_prior,
    stock_name,
)
from assess.reporting.sections.common.method_section import Topic
from assess.reporting.sections.common.notes import DOUBTFUL_DATA
from assess.reporting.sections.common.wording import counted, lower, run_in, some_of, stock_count
from assess.reporting.styles.common.method_accounts import has_other_flags, methods_on, warnings

_CAUTIONS = Text("Cautions", "Advertencias")
_SCOPE = Text("Scope", "Alcance")
_FAILED = Text("A method failed for {stocks}.", "Falló algún método para {stocks}.")
_METHODS_FAILED = Text("Failed: {methods}.", "Falló: {methods}.")
_FLAGGED = Text("A result is flagged for {stocks}.", "Hay algún resultado con advertencias para {stocks}.")
_METHODS_FLAGGED = Text("Flagged: {methods}.", "Con advertencias: {methods}.")
_PRIOR = Text(
    "For {stocks}, the data are too few for at least one population model, whose result mostly reflects its "
    "assumptions.",
    "Para {stocks}, los datos no bastan para al menos un modelo de población, cuyo resultado refleja sobre "
    "todo sus supuestos.",
)
_METHODS_PRIOR = Text(
    "The data are too few for the {methods}, where the result mostly reflects assumptions.",
    "Los datos no bastan para el {methods}, donde el resultado refleja sobre todo los supuestos.",
)
_DOUBTFUL = Text(
    "Some of the data are derived or suspect ({table}).", "Algunos datos son derivados o dudosos ({table})."
)
_WARNED = Text("{warning} for {stocks}.", "{warning} para {stocks}.")
_OMITTED = Text(
    "Not assessed, for want of a run: {stocks}.", "Sin evaluar, por falta de una ejecución: {stocks}."
)
_SIMULATED = (
    Text(
        "These findings leave out {stocks}, an example made from simulated data.",
        "Estos resultados no incluyen {stocks}, un ejemplo con datos simulados.",
    ),
    Text(
        "These findings leave out {stocks}, examples made from simulated data.",
        "Estos resultados no incluyen {stocks}, ejemplos con datos simulados.",
    ),
)
_ALL_SIMULATED = Text(
    "All the data in this report are simulated, and describe no real animals.",
    "Todos los datos de este informe son simulados y no describen animales reales.",
)
_SUBTITLE = Text("Assessment of {stocks} for {years}", "Evaluación de {stocks} para {years}")
_ONE_STOCK = Text("{stock}: assessment for {years}", "{stock}: evaluación para {years}")
_SIMULATED_DATA = Text("{subtitle}, from simulated data", "{subtitle}, con datos simulados")
_WITH_SIMULATED = (
    Text("{subtitle}, with a simulated example", "{subtitle}, con un ejemplo simulado"),
    Text("{subtitle}, with {count} simulated examples", "{subtitle}, con {count} ejemplos simulados"),
)


def subtitle(report: Report) -> Text:
    years = year_list(own.run.year for own in report.principal)
    if report.only:
        return _ONE_STOCK.format(stock=report.only.name, years=years)
    text = _SUBTITLE.format(stocks=stock_count(len(report.principal)), years=years)
    if not report.real:
        return _SIMULATED_DATA.format(subtitle=text)
    return counted(len(report.simulated), *_WITH_SIMULATED, subtitle=text) if report.simulated else text


def names(stocks: list[Assessment], most: int = 3) -> Text:
    return some_of([in_sentence(own.name) for own in stocks], most)


def cautions(report: Report, topics: Sequence[Topic]) -> list[Text]:
    """Up to two items for the summary: reasons to doubt the results on these topics, and what is left out."""
    shown = [(own, method) for own in report.principal for method in methods_on(own, topics)]
    every = [(own, method) for own in report.principal for method in own.run.methods.values()]
    doubtful = any(row.quality != "reported" for own in report.principal for row in own.data.rows())
    doubts = [
        *_warnings(report),
        _where(report, [pair for pair in every if pair[1].status == "failed"], _METHODS_FAILED, _FAILED),
        _where(report, [pair for pair in shown if has_other_flags(pair[1])], _METHODS_FLAGGED, _FLAGGED),
        _where(report, [pair for pair in shown if mostly_prior(pair[1])], _METHODS_PRIOR, _PRIOR),
        _DOUBTFUL.format(table=reference(DOUBTFUL_DATA)) if doubtful else None,
    ]
    items = ((_CAUTIONS, doubts), (_SCOPE, _scope(report)))
    return [run_in(heading, joined(sentences)) for heading, sentences in items if any(sentences)]


def _where(
    report: Report, found: list[tuple[Assessment, MethodRun]], of_methods: Text, of_stocks: Text
) -> Text | None:
    """Names the methods in a report on one stock, and otherwise the stocks."""
    if not found:
        return None
    if report.only:
        return of_methods.format(methods=join(lower(method.title) for _, method in found))
    stocks = list({own.slug: own for own, _ in found}.values())
    return of_stocks.format(stocks=names(stocks) if len(stocks) <= 2 else stock_count(len(stocks)))


def _warnings(report: Report) -> list[Text]:
    warned: dict[Text, list[Assessment]] = {}
    for own in report.principal:
        for warning in warnings(own):
            warned.setdefault(warning, []).append(own)
    if report.only:
        return [joined([warning, "."], "") for warning in warned]
    return [_WARNED.format(warning=warning, stocks=names(stocks)) for warning, stocks in warned.items()]


def _scope(report: Report) -> list[Text | None]:
    omitted = [in_sentence(stock_name(stock)) for stock in report.content.omitted]
    scope: list[Text | None] = [_OMITTED.format(stocks=some_of(omitted)) if omitted else None]
    if not report.real:
        scope.append(_ALL_SIMULATED)
    elif report.simulated:
        scope.append(counted(len(report.simulated), *_SIMULATED, stocks=names(report.simulated)))
    return scope
