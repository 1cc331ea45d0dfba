"""The weighted average of recent surveys (AIDCP 2005, section 4)."""

from collections.abc import Sequence

from assess import ceilings
from assess.language.messages import with_remedy
from assess.language.text import phrase, span
from assess.methods.common import survey_rules
from assess.methods.common.areas import AREAS_ADDED
from assess.methods.common.hindcast import with_hindcast
from assess.methods.common.surveys import absolute_surveys
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import choice, integer
from assess.records.inputs import Survey
from assess.records.runs import MethodRun
from assess.science.averaging import Average, agreement, t_80, weighted_average
from assess.science.intervals import lognormal_interval
from assess.science.reference_points import lognormal_nmin, stock_mortality_limit

_DISAGREEMENT = 0.01

_ONE_SURVEY = with_remedy(
    phrase("Needs two or more recent surveys to estimate se2 from their scatter."),
    phrase("Load them, or set variance to se1."),
)
_DISAGREE = with_remedy(
    phrase(
        "The surveys differ by more than their CVs allow (p < {level}), so their average may not be the "
        "present abundance."
    ),
    phrase("Shorten the window, or use the trend or a population model."),
)
_TOO_CLOSE = phrase(
    "The surveys agree better than their CVs imply, so se2 may overstate Nmin. The 2005 meeting preferred "
    "se1."
)


def run(context: Context, findings: Findings) -> None:
    surveys = survey_rules.recent(absolute_surveys(context.data, findings), context["window"])
    findings.use(surveys)
    estimates, cvs = survey_rules.estimates_and_cvs(surveys)
    average = weighted_average(estimates, cvs, inverse_variance=context["weights"] == "inverse-variance")
    nmin1 = lognormal_nmin(average.n, average.se1 / average.n)
    nmin2 = None
    if average.se2 is not None:
        nmin2 = lognormal_nmin(average.n, average.se2 / average.n, t_80(len(surveys) - 1))
    se, nmin = (average.se1, nmin1) if context["variance"] == "se1" else (average.se2, nmin2)
    if se is None or nmin is None:
        raise SkipError("too_few_surveys", _ONE_SURVEY)

    lower, upper = lognormal_interval(average.n, se / average.n)
    findings.headline("n", average.n, lower=lower, upper=upper, year=context.year)
    sml = stock_mortality_limit(nmin, context.year)
    headlines = {"se": se, "cv": se / average.n, "nmin": nmin, "sml": sml}
    both_ways = {"se1": average.se1, "nmin1": nmin1, "se2": average.se2, "nmin2": nmin2}
    for quantity, value in (headlines | both_ways).items():
        findings.headline(quantity, value, year=context.year)
    _store_surveys(surveys, average, findings)

    survey_rules.flag_if_outdated(surveys, context.year, findings)
    survey_rules.flag_if_uninformative(surveys, findings)
    survey_rules.flag_if_overtaken(context, findings, average.n, surveys[-1].year, nmin)
    if len(surveys) > 1 and agreement(estimates, cvs) < _DISAGREEMENT:
        findings.flag("surveys_disagree", _DISAGREE, level=_DISAGREEMENT)
    if nmin > nmin1:
        findings.flag("se2_overstates", _TOO_CLOSE)


def _store_surveys(surveys: Sequence[Survey], average: Average, findings: Findings) -> None:
    survey_rules.store_span(surveys, findings)
    for survey, weight in zip(surveys, average.weights, strict=True):
        lower, upper = lognormal_interval(survey.estimate, survey.relative_error)
        year, series = survey.year, survey.series
        findings.add(
            "surveys", "surveys_n", survey.estimate, lower=lower, upper=upper, year=year, series=series
        )
        findings.add("surveys", "surveys_weight", weight, year=year, series=series)


def summarise(result: MethodRun) -> list[str]:
    values = result.values
    count = values["survey_count"]
    years = span(values["first_survey_year"], values["last_survey_year"])
    basis = f"the {years} estimate" if count == 1 else f"{count} surveys of {years}"
    return [
        f"Nmin {values['nmin']:,.0f} and SML {values['sml']:,}.",
        f"N {values['n']:,.0f} (SE {values['se']:,.0f}), from {basis}.",
    ]


_PLAIN = Method(
    name="average",
    title=phrase("Weighted average"),
    description="Nmin and the SML from a weighted average of recent surveys.",
    order=10,
    parameters=(
        integer(
            "window",
            survey_rules.CURRENT_YEARS,
            "Use the surveys that ended within this many years of the latest.",
            0,
            ceilings.MODEL_YEARS,
        ),
        choice(
            "weights",
            "inverse-cv2",
            "Weight by 1/CV², as the 2005 meeting did, or by 1/variance, as the NMFS guidelines do.",
            "inverse-cv2",
            "inverse-variance",
        ),
        choice(
            "variance",
            "se1",
            "The standard error behind Nmin: se1 from the surveys' own variances, se2 from their scatter.",
            "se1",
            "se2",
        ),
    ),
    run=run,
    summarise=summarise,
    corrections=("Surveys with a joint CV over 1.5 are now flagged.", AREAS_ADDED),
)
METHOD = with_hindcast(_PLAIN)
