"""What a reader of the summary alone must still be told."""

from collections.abc import Iterator

from assess.language.grammar import in_sentence, lower, some_of
from assess.language.text import Text, join, joined, phrase, plural, year_list
from assess.records.runs import MethodRun
from assess.reporting.sections.common.assessment import Assessment, Report, stock_name, value_of
from assess.reporting.sections.common.notes import SEE_DOUBTFUL, data_notes
from assess.reporting.sections.common.wording import run_in, stock_count
from assess.reporting.styles.common.method_accounts import has_other_flags, warnings

_CAUTIONS = phrase("Cautions")
_SCOPE = phrase("Scope")
_FAILED = phrase("A method failed for {stocks}.")
_METHODS_FAILED = phrase("Failed: {methods}.")
_FLAGGED = phrase("A result is flagged for {stocks}.")
_METHODS_FLAGGED = phrase("Flagged: {methods}.")
_DOUBTFUL = phrase("The advice for {stocks} rests in part on derived or suspect data{see}.")
_ALL_DOUBTFUL = phrase("The advice rests in part on derived or suspect data{see}.")
_WARNED = phrase("{warning} for {stocks}.")
_OMITTED = phrase("Not assessed, for want of a run: {stocks}.")
_SIMULATED = plural(
    "These findings leave out {stocks}, an example made from simulated data.",
    "These findings leave out {stocks}, examples made from simulated data.",
)
_ALL_SIMULATED = phrase("All the data in this report are simulated, and describe no real animals.")
_SUBTITLE = phrase("Assessment of {stocks} for {years}")
_ONE_STOCK = phrase("{stock}: assessment for {years}")
_SIMULATED_DATA = phrase("{subtitle}, from simulated data")
_WITH_SIMULATED = plural(
    "{subtitle}, with a simulated example", "{subtitle}, with {count} simulated examples"
)


def subtitle(report: Report) -> Text:
    years = year_list(own.run.year for own in report.principal)
    if report.only:
        return _ONE_STOCK.format(stock=report.only.name, years=years)
    text = _SUBTITLE.format(stocks=stock_count(len(report.principal)), years=years)
    if not report.real:
        return _SIMULATED_DATA.format(subtitle=text)
    return _WITH_SIMULATED.format(count=len(report.simulated), subtitle=text) if report.simulated else text


def names(stocks: list[Assessment], most: int = 3) -> Text:
    return some_of([in_sentence(own.name) for own in stocks], most)


def cautions(report: Report, by_pbr: bool = False) -> list[Text]:
    """Up to two items for the summary: doubts that could change the decision, and what is left out."""
    pairs = [(own, method) for own in report.principal for method in _could_decide(own, by_pbr)]
    doubtful = [own for own in report.principal if any(map(data_notes, _deciding(own, by_pbr)))]
    stocks = names(doubtful) if len(doubtful) <= 3 else stock_count(len(doubtful))
    doubts = [
        *_warnings(report, by_pbr),
        _where(report, [pair for pair in pairs if pair[1].status == "failed"], _METHODS_FAILED, _FAILED),
        _where(report, [pair for pair in pairs if has_other_flags(pair[1])], _METHODS_FLAGGED, _FLAGGED),
        (_ALL_DOUBTFUL if report.only else _DOUBTFUL).format(stocks=stocks, see=SEE_DOUBTFUL)
        if doubtful
        else None,
    ]
    items = ((_CAUTIONS, doubts), (_SCOPE, _scope(report)))
    return [run_in(heading, joined(sentences)) for heading, sentences in items if any(sentences)]


def _deciding(own: Assessment, by_pbr: bool) -> list[MethodRun]:
    return list(filter(None, [own.result("pbr")])) if by_pbr else own.deciding


def _could_decide(own: Assessment, by_pbr: bool) -> Iterator[MethodRun]:
    """A method that failed, or one whose result would ask for more care than the advice takes."""
    for method in own.run.methods.values():
        if by_pbr:
            decides = method.method == "pbr"
        else:
            sml, word = value_of(method, "sml"), method.values.get("determination")
            stricter = sml is not None and (own.recommended_sml is None or sml < own.recommended_sml)
            decides = (
                method.status == "failed" or stricter or word == "depleted" != own.run.advice.determination
            )
        if decides:
            yield method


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


def _warnings(report: Report, by_pbr: bool) -> list[Text]:
    warned: dict[Text, list[Assessment]] = {}
    for own in report.principal:
        for warning in warnings(own, _deciding(own, by_pbr)):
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
        scope.append(_SIMULATED.format(count=len(report.simulated), stocks=names(report.simulated)))
    return scope
