"""The methods by name, and why each was passed over."""

from collections.abc import Mapping

from assess.language.text import Text, join, phrase, plural
from assess.records.runs import MethodRun

METHOD_NAMES = {
    "average": phrase("the weighted average"),
    "trend": phrase("the empirical trend"),
    "drift": phrase("the survey-only model"),
    "logistic": phrase("the logistic model"),
    "age": phrase("the age-structured model"),
    "bayes-backcalc": phrase("the Bayesian back-calculation"),
    "backcalc": phrase("the back-calculation"),
}
_OBSTACLES = {
    "absent": plural("was not run", "were not run"),
    "skipped": plural("lacks data", "lack data"),
    "failed": plural("failed", "failed"),
    "flagged": plural("has a flagged result", "have flagged results"),
    "mostly prior": plural("is mostly prior", "are mostly prior"),
    "too high": plural(
        "gives an Nmin higher than the surveys support", "give an Nmin higher than the surveys support"
    ),
    "blind": plural("cannot see what a model failed to fit", "cannot see what a model failed to fit"),
}
_CLAUSE = phrase("{methods} {obstacle}")


def own_obstacle(method: MethodRun | None) -> str | None:
    """What is wrong with a method by its own account."""
    if method is None:
        return "absent"
    return None if method.status == "ok" else method.status


def described(obstacles: Mapping[str, str]) -> Text:
    """`obstacles` is by method."""
    grouped: dict[str, list[Text]] = {}
    for name, obstacle in obstacles.items():
        grouped.setdefault(obstacle, []).append(METHOD_NAMES[name])
    return join(
        _CLAUSE.format(methods=join(names), obstacle=_OBSTACLES[obstacle].format(count=len(names)))
        for obstacle, names in grouped.items()
    )
