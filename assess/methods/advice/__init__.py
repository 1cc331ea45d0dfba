"""What a run's methods amount to: the recommended SML option and the depletion determination."""

from collections.abc import Iterable, Mapping

from assess.language.messages import about_population as about_population
from assess.language.messages import with_remedy as with_remedy
from assess.language.stored import stored
from assess.language.text import Text, join, joined, phrase, plural
from assess.language.text import as_text as as_text
from assess.language.text import phrase_for as phrase_for
from assess.methods.common.kills import require_complete_history
from assess.methods.engine.method import SkipError
from assess.records.runs import Advice, MethodRun
from assess.records.stock_data import StockData

# Why the advice has changed, a sentence for each revision after the first. Only append.
CORRECTIONS: tuple[str, ...] = ()

# The 2005 meeting recommended the logistic model, and ranked the population models above the rest.
RECOMMENDATION_ORDER = ("logistic", "age", "average", "trend", "bayes-backcalc")
# The back-calculation leads because it needs no priors, and is the method of the published determination.
DETERMINATION_ORDER = ("backcalc", "bayes-backcalc", "logistic", "age")

METHOD_NAMES = {
    "average": phrase("the weighted average"),
    "trend": phrase("the empirical trend"),
    "logistic": phrase("the logistic model"),
    "age": phrase("the age-structured model"),
    "bayes-backcalc": phrase("the Bayesian back-calculation"),
    "backcalc": phrase("the back-calculation"),
}
_FINDINGS = {
    "depleted": phrase("depleted"),
    "within OSP": phrase("within OSP"),
    "inconclusive": phrase("inconclusive"),
}
_OBSTACLES = {
    "absent": plural("was not run", "were not run"),
    "skipped": plural("lacks data", "lack data"),
    "failed": plural("failed", "failed"),
    "flagged": plural("has a flagged result", "have flagged results"),
    "ok": plural("is mostly prior", "are mostly prior"),
}
_CLAUSE = phrase("{methods} {obstacle}")

_PREFERRED = phrase(
    "The logistic model is the method that the 2005 technical meeting recommended, and it passes its checks."
)
_NEXT_BEST = phrase("The recommended option is {method}, since {obstacles}.")
_NONE_SOUND = phrase("No option is recommended: {obstacles}.")
_NO_OPTIONS = phrase("No option is recommended: no method gave a limit.")
_RESTS_ON = phrase("The determination rests on {method}.")
_AGREE = phrase("It agrees with {methods}.")
_DISAGREE = phrase("It disagrees with {methods}.")
_DISSENT = phrase("{method} ({finding}, {year})")
_ALONE = phrase("No other method gives a sound determination.")
_SUGGESTED = phrase("Depletion is suggested by {methods}, though flagged.")
_NO_CAPACITY = phrase("The stock's size before exploitation cannot be estimated. {need}")
_CAPACITY_NEEDS = phrase("An estimate of the stock's size before exploitation needs {need}.")
_NO_DETERMINATION = phrase("No method gives a sound determination: {obstacles}.")


def advise(data: StockData, methods: Mapping[str, MethodRun]) -> Advice:
    recommended, why = _recommend(methods)
    basis, others = _determining(methods)
    if basis is None:
        reason = joined([_why_undetermined(data, methods), *_doubtful_depletion(methods)])
        return Advice(recommended, stored(why), "undetermined", None, stored(reason))
    finding = basis.values["determination"]
    agreeing = [other for other in others if other.values["determination"] == finding]
    dissenting = [other for other in others if other.values["determination"] != finding]
    reason = _explain(basis, agreeing, dissenting)
    return Advice(
        recommended, stored(why), finding, basis.method, stored(reason), tuple(d.method for d in dissenting)
    )


def _obstacles(names: Iterable[str], methods: Mapping[str, MethodRun]) -> Text:
    """Why each of these methods was passed over. One that is `ok` was passed over for its priors."""
    by_status: dict[str, list[Text]] = {}
    for name in names:
        by_status.setdefault(methods[name].status if name in methods else "absent", []).append(
            METHOD_NAMES[name]
        )
    return join(
        _CLAUSE.format(methods=join(own), obstacle=_OBSTACLES[status].format(count=len(own)))
        for status, own in by_status.items()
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
        return _CAPACITY_NEEDS.format(need=skip.message.fields["what"])
    backcalc = methods.get("backcalc")
    if backcalc and backcalc.status == "skipped":
        return _NO_CAPACITY.format(need=backcalc.messages[0].text)
    return _NO_DETERMINATION.format(obstacles=_obstacles(DETERMINATION_ORDER, methods))
