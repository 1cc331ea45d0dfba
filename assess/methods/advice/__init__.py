"""What a run's methods amount to: the recommended SML option and the depletion determination."""

from collections.abc import Iterable, Mapping

from assess.language.text import Text, join, joined
from assess.methods.common.kills import require_complete_history
from assess.methods.engine.method import SkipError
from assess.records.runs import Advice, MethodRun
from assess.records.stock_data import StockData

# The 2005 meeting recommended the logistic model, and ranked the population models above the rest.
RECOMMENDATION_ORDER = ("logistic", "age", "average", "trend", "bayes-backcalc")
# The back-calculation leads because it needs no priors, and is the method of the published determination.
DETERMINATION_ORDER = ("backcalc", "bayes-backcalc", "logistic", "age")

METHOD_NAMES = {
    "average": Text("the weighted average", "el promedio ponderado"),
    "trend": Text("the empirical trend", "la tendencia empírica"),
    "logistic": Text("the logistic model", "el modelo logístico"),
    "age": Text("the age-structured model", "el modelo por edad"),
    "bayes-backcalc": Text("the Bayesian back-calculation", "el retrocálculo bayesiano"),
    "backcalc": Text("the back-calculation", "el retrocálculo"),
}
_FINDINGS = {
    "depleted": Text("depleted", "reducido"),
    "within OSP": Text("within OSP", "dentro de la población óptima sostenible"),
    "inconclusive": Text("inconclusive", "no concluyente"),
}
# For one method, and for several.
_OBSTACLES = {
    "absent": (Text("was not run", "no se ejecutó"), Text("were not run", "no se ejecutaron")),
    "skipped": (Text("lacks data", "carece de datos"), Text("lack data", "carecen de datos")),
    "failed": (Text("failed", "falló"), Text("failed", "fallaron")),
    "flagged": (
        Text("has a flagged result", "tiene un resultado con advertencias"),
        Text("have flagged results", "tienen resultados con advertencias"),
    ),
    "ok": (
        Text("is mostly prior", "depende sobre todo de las distribuciones previas"),
        Text("are mostly prior", "dependen sobre todo de las distribuciones previas"),
    ),
}
_CLAUSE = Text("{methods} {obstacle}", "{methods} {obstacle}")

_PREFERRED = Text(
    "The logistic model is the method that the 2005 technical meeting recommended, and it passes its checks.",
    "El modelo logístico es el método que recomendó la reunión técnica de 2005, y supera sus comprobaciones.",
)
_NEXT_BEST = Text(
    "The recommended option is {method}, since {obstacles}.",
    "La opción recomendada es {method}, ya que {obstacles}.",
)
_NONE_SOUND = Text("No option is recommended: {obstacles}.", "No se recomienda ninguna opción: {obstacles}.")
_NO_OPTIONS = Text(
    "No option is recommended: no method gave a limit.",
    "No se recomienda ninguna opción: ningún método produjo un límite.",
)
_RESTS_ON = Text("The determination rests on {method}.", "La determinación se basa en {method}.")
_AGREE = Text("It agrees with {methods}.", "Concuerda con {methods}.")
_DISAGREE = Text("It disagrees with {methods}.", "Discrepa con {methods}.")
_DISSENT = Text("{method} ({finding}, {year})", "{method} ({finding}, {year})")
_ALONE = Text(
    "No other method gives a sound determination.", "Ningún otro método da una determinación fiable."
)
_SUGGESTED = Text(
    "Depletion is suggested by {methods}, though flagged.",
    "Hay indicios de reducción según {methods}, aunque con advertencias.",
)
_NO_CAPACITY = Text(
    "The stock's size before exploitation cannot be estimated. {need}",
    "No puede estimarse el tamaño del stock antes de la explotación. {need}",
)
_CAPACITY_NEEDS = Text(
    "An estimate of the stock's size before exploitation needs {need}",
    "Estimar el tamaño del stock antes de la explotación requiere {need}",
)
_NO_DETERMINATION = Text(
    "No method gives a sound determination: {obstacles}.",
    "Ningún método da una determinación fiable: {obstacles}.",
)


def advise(data: StockData, methods: Mapping[str, MethodRun]) -> Advice:
    recommended, why = _recommend(methods)
    basis, others = _determining(methods)
    if basis is None:
        reason = joined([_why_undetermined(data, methods), *_doubtful_depletion(methods)])
        return Advice(recommended, why, "undetermined", None, reason)
    finding = basis.values["determination"]
    agreeing = [other for other in others if other.values["determination"] == finding]
    dissenting = [other for other in others if other.values["determination"] != finding]
    reason = _explain(basis, agreeing, dissenting)
    return Advice(recommended, why, finding, basis.method, reason, tuple(d.method for d in dissenting))


def _obstacles(names: Iterable[str], methods: Mapping[str, MethodRun]) -> Text:
    """Why each of these methods was passed over. One that is `ok` was passed over for its priors."""
    by_status: dict[str, list[Text]] = {}
    for name in names:
        by_status.setdefault(methods[name].status if name in methods else "absent", []).append(
            METHOD_NAMES[name]
        )
    return join(
        _CLAUSE.format(methods=join(own), obstacle=_OBSTACLES[status][len(own) > 1])
        for status, own in by_status.items()
    )


def _no_capacity(need: Text) -> Text:
    """A need that begins with its verb is made the end of the sentence."""
    if not (need.en.startswith("Needs ") and need.es.startswith("Requiere ")):
        return _NO_CAPACITY.format(need=need)
    return _CAPACITY_NEEDS.format(
        need=Text(need.en.removeprefix("Needs "), need.es.removeprefix("Requiere "))
    )


def _recommend(methods: Mapping[str, MethodRun]) -> tuple[str | None, Text]:
    options = [name for name in RECOMMENDATION_ORDER if name in methods and methods[name].has_result]
    for name in options:
        if methods[name].status == "ok" and not methods[name].values.get("mostly_prior"):
            ahead = RECOMMENDATION_ORDER[: RECOMMENDATION_ORDER.index(name)]
            obstacles = _obstacles(ahead, methods)
            return name, _NEXT_BEST.format(
                method=METHOD_NAMES[name], obstacles=obstacles
            ) if ahead else _PREFERRED
    if not options:
        return None, _NO_OPTIONS
    return None, _NONE_SOUND.format(obstacles=_obstacles(options, methods))


def _determining(methods: Mapping[str, MethodRun]) -> tuple[MethodRun | None, list[MethodRun]]:
    """The method that the determination rests on, and the other sound ones."""
    ran = (methods[name] for name in DETERMINATION_ORDER if name in methods)
    speaking = [method for method in ran if method.values.get("determination") in _FINDINGS]
    sound = [method for method in speaking if method.status == "ok"]
    return (sound[0], sound[1:]) if sound else (None, [])


def _explain(basis: MethodRun, agreeing: list[MethodRun], dissenting: list[MethodRun]) -> Text:
    sentences = [_RESTS_ON.format(method=METHOD_NAMES[basis.method])]
    if agreeing:
        sentences.append(_AGREE.format(methods=join(METHOD_NAMES[other.method] for other in agreeing)))
    if dissenting:
        sentences.append(_DISAGREE.format(methods=join(map(_dissent, dissenting))))
    if not agreeing and not dissenting:
        sentences.append(_ALONE)
    return joined(sentences)


def _doubtful_depletion(methods: Mapping[str, MethodRun]) -> list[Text]:
    """A collapse tends to flag every model, and "undetermined" alone would hide it."""
    ran = (methods[name] for name in DETERMINATION_ORDER if name in methods)
    names = [
        METHOD_NAMES[method.method] for method in ran if method.values.get("determination") == "depleted"
    ]
    return [_SUGGESTED.format(methods=join(names))] if names else []


def _dissent(method: MethodRun) -> Text:
    size = method.headline("relative_size")
    finding = _FINDINGS[method.values["determination"]]
    return _DISSENT.format(
        method=METHOD_NAMES[method.method], finding=finding, year=size.year if size else ""
    )


def _why_undetermined(data: StockData, methods: Mapping[str, MethodRun]) -> Text:
    try:
        require_complete_history(data)
    except SkipError as skip:
        return _no_capacity(skip.message.text)
    backcalc = methods.get("backcalc")
    if backcalc and backcalc.status == "skipped":
        return _no_capacity(backcalc.messages[0].text)
    return _NO_DETERMINATION.format(obstacles=_obstacles(DETERMINATION_ORDER, methods))
