"""Choosing the years, surveys and kills that a model is fitted to."""

from dataclasses import dataclass

from assess.language.messages import with_remedy
from assess.language.text import phrase, year_list
from assess.methods.common.kills import KillHistory, annual_kills, history_is_complete, kill_history
from assess.methods.common.surveys import as_arrays, surveys_and_indices
from assess.methods.engine.method import Context, Findings, SkipError
from assess.records.inputs import Survey
from assess.records.stock_data import StockData
from assess.science.population.observations import Observations
from assess.science.population.priors import Uniform

_KILLS_BEHIND = with_remedy(
    phrase("Needs the kills of {years} to carry the stock to {year}."),
    phrase(
        "Load them; or assess {reach} instead (--year {reach}), without any later survey; or take every "
        "missing kill as zero (--set `{method}.missing_kills`=zero)."
    ),
)
_KILLS_ABSENT = with_remedy(
    phrase("Needs the kills of {years}."),
    phrase("Load them, or take them as zero (--set `{method}.missing_kills`=zero)."),
)
_SURVEYS_AHEAD = with_remedy(
    phrase("Needs the kills of {years}, since the surveys begin before the kills do."),
    phrase(
        "Load them; or drop the earlier surveys (--set `{method}.start_year`={first}); or take every missing "
        "kill as zero (--set `{method}.missing_kills`=zero)."
    ),
)
_DEPLETION_UNKNOWN = phrase(
    "The kills before {first} are not in the model, so the stock is taken to have been anywhere from "
    "{low:.3g} to {high:.3g} times carrying capacity in that year."
)


@dataclass(frozen=True)
class History:
    """`complete` says that the model's years hold every kill there has been.

    The `observations` include `extra_cv`, which is zero if it is estimated.
    """

    first_year: int
    surveys: tuple[Survey, ...]
    observations: Observations
    complete: bool
    kills: KillHistory
    extra_cv: float


def history(method: str, context: Context, findings: Findings) -> History:
    data, start = context.data, context.parameters.get("start_year")
    surveys = surveys_and_indices(data, start, findings)
    kill_years = [kill.year for kill in data.kills if start is None or kill.year >= start]
    first = min([surveys[0].year, *kill_years])
    if context["missing_kills"] != "zero":
        _require_kills_at_both_ends(method, context, first, surveys)
    kills = kill_history(data, first, context.year, context["missing_kills"], findings)
    findings.use(surveys)
    findings.derived["start_year"] = None if first == start else first
    observations = Observations(kills.totals, *as_arrays(surveys, first))
    extra = 0.0 if isinstance(context["extra_cv"], tuple | list) else context["extra_cv"]
    return History(
        first, tuple(surveys), observations.widened(extra), _complete_from(data, first), kills, extra
    )


def at_widest(context: Context, past: History) -> Observations:
    """The surveys with the largest extra CV that they may have, for priors that must leave them room."""
    extra = context["extra_cv"]
    return past.observations.widened(extra[1]) if isinstance(extra, tuple | list) else past.observations


def _complete_from(data: StockData, first: int) -> bool:
    dropped = any(kill.kill > 0 for kill in data.kills if kill.year < first)
    start, recorded = data.stock.exploitation_start, annual_kills(data.kills)
    if start is None or dropped or not history_is_complete(data):
        return False
    return all(year in recorded for year in range(start, first))


def _require_kills_at_both_ends(method: str, context: Context, first: int, surveys: list[Survey]) -> None:
    """Gaps at either end cannot be interpolated, and each has its own remedies."""
    data, recorded = context.data, list(annual_kills(context.data.kills))
    start = data.stock.exploitation_start
    due = first if start is None else max(first, min([start, *recorded]))
    missing = [year for year in range(due, context.year) if year not in recorded]
    if context["missing_kills"] == "interpolate" and recorded:
        missing = [year for year in missing if not recorded[0] < year < recorded[-1]]
    if not missing:
        return
    fields = {"years": year_list(missing), "method": method, "year": context.year}
    absolute = [survey for survey in surveys if survey.kind == "absolute"]
    if not recorded:
        raise SkipError("missing_kills", _KILLS_ABSENT, **fields)
    if missing[-1] > recorded[-1]:
        usable = absolute[0].year_end <= recorded[-1] + 1
        raise SkipError(
            "missing_kills", _KILLS_BEHIND if usable else _KILLS_ABSENT, reach=recorded[-1] + 1, **fields
        )
    if missing[0] < recorded[0]:
        usable = absolute[-1].year >= recorded[0]
        raise SkipError(
            "missing_kills", _SURVEYS_AHEAD if usable else _KILLS_ABSENT, first=recorded[0], **fields
        )


def capacity_prior(context: Context, past: History, findings: Findings) -> Uniform:
    bounds = context["k_prior"]
    if bounds is None:
        low, high = at_widest(context, past).capacity_range()
        # A stock that may have started far below K needs room for a K that much larger.
        room = 1 if past.complete else max(1, 0.2 / context["initial_depletion"][0])
        bounds = findings.derived["k_prior"] = (low, high * room)
    return Uniform(bounds[0], bounds[1], log=True)


def depletion_prior(context: Context, past: History, findings: Findings) -> Uniform | None:
    if past.complete:
        return None
    low, high = context["initial_depletion"]
    findings.assume("initial_depletion", _DEPLETION_UNKNOWN, first=past.first_year, low=low, high=high)
    return Uniform(low, high)
