"""How well an option would have predicted each later survey, from the data that came before it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from statistics import fmean
from typing import Any

from assess.language.text import phrase, year_list
from assess.methods.common.surveys import absolute_surveys
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import Parameter, integer, switch
from assess.records.inputs import Survey
from assess.records.runs import MethodRun
from assess.science.intervals import Z_95
from assess.science.reference_points import log_sd

_MOST_YEARS = 50
_FEWEST_TO_JUDGE = 3

_LEFT_OUT = phrase("The hindcast leaves out surveys of {years}: the data before them give no prediction.")
_NOTHING = phrase("No survey can be predicted from earlier ones, so there is no hindcast.")
_NO_SKILL = phrase(
    "The method would have predicted {count} later surveys worse than the survey before each did (MASE "
    "{mase:.2f})."
)


def _years(text: str) -> int:
    try:
        return integer("", 0, "", 0, _MOST_YEARS).parse(text)
    except ValueError:
        return _MOST_YEARS * (text.lower() == "all" or switch("", False, "").parse(text))


HINDCAST = Parameter(
    "hindcast",
    0,
    "How many of the last survey years to predict, each from the data before it.",
    f"a whole number from 0 to {_MOST_YEARS}, or all",
    _years,
)


@dataclass(frozen=True)
class Prediction:
    """The median and 95% limits of what the survey would find, with its own sampling error."""

    survey: Survey
    value: float
    lower: float
    upper: float


Predictor = Callable[[Context, Sequence[Survey]], Iterable[Prediction]]
Runner = Callable[[Context, Findings], None]


def _series(survey: Survey) -> str:
    return survey.series if survey.kind == "index" else "absolute"


def same_series(one: Survey, other: Survey) -> bool:
    return (one.kind, _series(one)) == (other.kind, _series(other))


def _naive(survey: Survey, surveys: Sequence[Survey]) -> float | None:
    """The last value of its series before it began."""
    earlier = [s for s in surveys if same_series(s, survey) and s.year_end < survey.year_start]
    logs = [math.log(s.estimate) for s in earlier if s.year == earlier[-1].year]
    return math.exp(fmean(logs)) if logs else None


def hindcast(predict: Predictor, surveys: Sequence[Survey], context: Context, findings: Findings) -> None:
    """`surveys` are in order of year. Each is predicted as an assessment for its year would have done.

    That has the kills before the year, and only the surveys that ended before this one began.
    """
    naive = {survey: value for survey in surveys if (value := _naive(survey, surveys))}
    years = sorted({survey.year for survey in naive})[-context["hindcast"] :]
    wanted = sorted((s for s in naive if s.year in years), key=lambda s: (s.year, s.year_start))
    made: list[Prediction] = []
    for (year, start), group in groupby(wanted, lambda survey: (survey.year, survey.year_start)):
        then = context.until(year)
        data = replace(then.data, surveys=tuple(s for s in then.data.surveys if s.year_end < start))
        made += predict(replace(then, data=data, rng=deepcopy(context.rng)), list(group))
    if not made:
        findings.note("no_hindcast", _NOTHING)
        return
    if lost := set(wanted) - {one.survey for one in made}:
        findings.note("hindcast_left_out", _LEFT_OUT, years=year_list({survey.year for survey in lost}))
    _store(made, naive, findings)


def _store(made: Sequence[Prediction], naive: dict[Survey, float], findings: Findings) -> None:
    for one in made:
        where: dict[str, Any] = {"year": one.survey.year, "series": one.survey.series}
        findings.add("hindcast", "hindcast_observed", one.survey.estimate, **where)
        findings.add("hindcast", "hindcast_predicted", one.value, lower=one.lower, upper=one.upper, **where)
        findings.add("hindcast", "hindcast_naive", naive[one.survey], **where)
    overall = _skill(made, naive)
    for name, value in overall.items():
        findings.headline(f"hindcast_{name}", value)
    for series in dict.fromkeys(_series(one.survey) for one in made):
        for name, value in _skill([one for one in made if _series(one.survey) == series], naive).items():
            findings.add("skill", f"skill_{name}", value, series=series)
    if len(made) >= _FEWEST_TO_JUDGE and overall["mase"] > 1:
        findings.note("hindcast_no_skill", _NO_SKILL, count=len(made), mase=overall["mase"])


def _skill(made: Sequence[Prediction], naive: dict[Survey, float]) -> dict[str, float]:
    """MASE is the mean absolute error of the logarithms, over that of the naive prediction."""
    error = fmean(abs(math.log(one.survey.estimate / one.value)) for one in made)
    scale = fmean(abs(math.log(one.survey.estimate / naive[one.survey])) for one in made)
    return {
        "mase": error / scale if scale > 1e-9 else math.nan,
        "coverage": fmean(one.lower <= one.survey.estimate <= one.upper for one in made),
        "count": len(made),
    }


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    if "hindcast_count" not in values:
        return []
    mase = "undefined" if values["hindcast_mase"] is None else f"{values['hindcast_mase']:.2f}"
    within = round(values["hindcast_coverage"] * values["hindcast_count"])
    return [f"Hindcast: MASE {mase}; {within} of {values['hindcast_count']} surveys within the 95% limits."]


def with_hindcast(method: Method) -> Method:
    """For an option whose headline `n` has 95% limits. It predicts the absolute surveys."""

    def run(context: Context, findings: Findings) -> None:
        method.run(context, findings)
        if context["hindcast"]:
            start = context.parameters.get("start_year") or 0
            surveys = [s for s in absolute_surveys(context.data, Findings()) if s.year >= start]
            hindcast(partial(_from_headline, method.run), surveys, context, findings)

    return replace(
        method,
        parameters=(*method.parameters, HINDCAST),
        run=run,
        summarise=lambda result: [*method.summarise(result), *summarise(result)],
    )


def _from_headline(run: Runner, context: Context, surveys: Sequence[Survey]) -> Iterator[Prediction]:
    found = Findings()
    try:
        run(context, found)
    except SkipError:
        return
    rows = {row.quantity: row for row in found.results if row.part == "summary"}
    n, extra = rows["n"], rows["extra_cv"].value if "extra_cv" in rows else 0.0
    if not (n.value and n.lower and n.upper):
        return
    for survey in surveys:
        own = Z_95 * math.hypot(log_sd(survey.relative_error), log_sd(extra or 0.0))
        down, up = (math.hypot(math.log(limit / n.value), own) for limit in (n.lower, n.upper))
        yield Prediction(survey, n.value, n.value * math.exp(-down), n.value * math.exp(up))
