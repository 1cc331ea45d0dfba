"""Choosing the survey and the kills that a back-calculation rests on."""

from collections.abc import Sequence

from assess.language.messages import with_remedy
from assess.language.text import phrase, year_list
from assess.methods.common.kill_errors import uncertain_kills, years_without_error
from assess.methods.common.kills import KillHistory, kill_history, require_complete_history
from assess.methods.common.survey_rules import estimates_and_cvs
from assess.methods.common.surveys import absolute_surveys
from assess.methods.engine.method import Context, Findings, SkipError
from assess.records.inputs import Survey
from assess.science.averaging import weighted_average
from assess.science.backcalculation_draws import Estimates
from assess.science.intervals import Z_95

# At this CV about one Gaussian draw in a thousand is negative.
_NEGATIVE_DRAWS_CV = 1 / 3

_TOO_EARLY = phrase(
    "Needs a survey after the first kill, in {first}: an earlier one says nothing about depletion."
)
_OUT_OF_REACH = phrase(
    "The result is as of {year}: the kill history does not reach the survey of {years}. {need}"
)
_SAME_YEAR = phrase("The {count} estimates of {year} are combined by their weighted average.")
_HELD_FIXED = phrase("Kills of {years} have no CV and are held fixed, so the limits leave out their error.")
_NO_KILLS = phrase(
    "No animal was killed before {year}, so the model puts the stock at its historical size by assumption."
)
_NEGATIVE_KILLS = phrase("Negative Gaussian draws of a kill are set to zero.")
_NEGATIVE_SURVEYS = phrase("Negative Gaussian draws of abundance count as a stock that is all but gone.")
_IMPRECISE = with_remedy(
    phrase(
        "With a survey CV of {cv:.2f}, more than 2.5% of the Gaussian draws of abundance are negative, so "
        "the lower limit means nothing."
    ),
    phrase("Set errors to lognormal."),
)


def surveys_reached(context: Context, findings: Findings) -> list[Survey]:
    """The surveys up to the latest that the kill history reaches, by year."""
    data = context.data
    require_complete_history(data)
    surveys = absolute_surveys(data, findings)
    first = min((kill.year for kill in data.kills if kill.kill > 0), default=_first_year(context))
    obstacle = None
    for year in sorted({survey.year for survey in surveys if survey.year > first}, reverse=True):
        try:
            _history(context, year, Findings())
        except SkipError as skip:
            obstacle = skip
            continue
        if obstacle:
            later = min((survey for survey in surveys if survey.year > year), key=lambda survey: survey.year)
            need = obstacle.message.text
            findings.note("survey_out_of_reach", _OUT_OF_REACH, year=year, years=later.years, need=need)
        return [survey for survey in surveys if survey.year <= year]
    raise obstacle or SkipError("survey_too_early", _TOO_EARLY, first=first)


def _first_year(context: Context) -> int:
    return min(kill.year for kill in context.data.kills)


def _history(context: Context, year: int, findings: Findings) -> KillHistory:
    return kill_history(context.data, _first_year(context), year, context["missing_kills"], findings)


def estimates_for(surveys: Sequence[Survey], context: Context, findings: Findings) -> Estimates:
    """The last year's abundance and the kills before it, with their errors."""
    year = surveys[-1].year
    latest = [survey for survey in surveys if survey.year == year]
    findings.use([context.data.stock, *latest])
    average = weighted_average(*estimates_and_cvs(latest))
    if len(latest) > 1:
        findings.note("surveys_combined", _SAME_YEAR, count=len(latest), year=year)
    history = _history(context, year, findings)
    if fixed := years_without_error(history):
        findings.assume("kills_without_cv", _HELD_FIXED, years=year_list(fixed))
    if not history.totals.any():
        findings.assume("no_kills", _NO_KILLS, year=year)
    lognormal = context["errors"] == "lognormal"
    estimates = Estimates(average.n, average.se1, history.totals, uncertain_kills(history), lognormal)
    if not lognormal:
        _describe_negative_draws(estimates, findings)
    return estimates


def _describe_negative_draws(estimates: Estimates, findings: Findings) -> None:
    if any(part.se > _NEGATIVE_DRAWS_CV * part.kill for part in estimates.uncertain):
        findings.note("negative_kill_draws", _NEGATIVE_KILLS)
    cv = estimates.survey_se / estimates.survey
    if cv > 1 / Z_95:
        findings.flag("survey_imprecise", _IMPRECISE, cv=cv)
    elif cv > _NEGATIVE_DRAWS_CV:
        findings.note("negative_survey_draws", _NEGATIVE_SURVEYS)
