"""What can be said of one stock in a sentence. Each holds whatever data the stock has or lacks."""

from assess.language.grammar import lower
from assess.language.text import Text, joined, phrase, year_list
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.inline import italic
from assess.reporting.document.numbers import deciding_probability, decimals, exact, interval, whole
from assess.reporting.sections.common.assessment import Assessment, value_of
from assess.reporting.sections.common.messages import dressed
from assess.reporting.sections.common.notes import kill_number
from assess.reporting.sections.common.wording import DESIGNATIONS

_RECOMMENDED = phrase("The recommended SML for {year} is {sml} ({method}){comparison}.")
_AGAINST_LIMIT = {
    -1: phrase(", below the limit in force of {limit}"),
    0: phrase(", the same as the limit in force"),
    1: phrase(", above the limit in force of {limit}"),
    None: phrase("; no limit in force is on record"),
}
_LIMIT_ALONE = phrase("The limit in force is {limit}.")

NO_KILLS = phrase("No kill is on record.")
_LATEST_KILL = phrase("The latest kill on record, for {year}, is {kill}{comparison}.")
_ABOVE_RECOMMENDED = phrase(", which is above the recommended SML")
_NEVER_OVER = phrase("The kill stayed within the limit in {years}.")
_OVER = phrase("The kill exceeded the limit then in force in {years}.")
_NOT_COMPARED = phrase("No limit is on record for any year with a recorded kill.")

_FOUND = {
    "depleted": phrase("The stock is found depleted as of {year}."),
    "within OSP": phrase("The stock is found within its optimum sustainable population (OSP) as of {year}."),
    "inconclusive": phrase("The evidence on depletion as of {year} is inconclusive."),
    "undetermined": phrase("Whether the stock is depleted is undetermined."),
}
_SIZE = phrase(
    "It stood at {size} of carrying capacity, and the probability that it was below the maximum net "
    "productivity level (MNPL, {mnpl}) is {probability}."
)
_DESIGNATED = phrase("Its legal designation is {designation}.")
_NOT_DESIGNATED = phrase("No legal designation is on record.")
_RUN = phrase("Assessment for {year}, version {version} (run {run})")
_SIMULATED = phrase(
    "This stock is simulated. Its data were made by a computer program and describe no real animals."
)


def direction(own: Assessment) -> int | None:
    """Whether the recommended SML is below (-1), at (0) or above (1) the limit in force."""
    if own.recommended_sml is None or own.limit is None:
        return None
    return (own.recommended_sml > own.limit.sml) - (own.recommended_sml < own.limit.sml)


def recommendation(own: Assessment) -> Text:
    limit = exact(own.limit.sml) if own.limit else None
    if own.recommended is None or own.recommended_sml is None:
        return joined(
            [dressed(own, own.run.advice.recommendation_reason), limit and _LIMIT_ALONE.format(limit=limit)]
        )
    return _RECOMMENDED.format(
        year=own.run.year,
        sml=whole(own.recommended_sml),
        method=lower(own.recommended.title),
        comparison=_AGAINST_LIMIT[direction(own)].format(limit=limit),
    )


def kill_above_recommended(own: Assessment) -> bool:
    year, sml = own.last_kill_year, own.recommended_sml
    return year is not None and sml is not None and own.kills[year] > sml


def mortality(own: Assessment, *, briefly: bool = False) -> Text:
    if (year := own.last_kill_year) is None:
        return NO_KILLS
    comparison = _ABOVE_RECOMMENDED if kill_above_recommended(own) else ""
    latest = _LATEST_KILL.format(year=year, kill=kill_number(own.kills[year]), comparison=comparison)
    if own.years_over_limit:
        return joined([latest, _OVER.format(years=year_list(own.years_over_limit))])
    if briefly:
        return latest
    return joined([latest, _NEVER_OVER.format(years=year_list(own.limits)) if own.limits else _NOT_COMPARED])


def determination(own: Assessment) -> Text:
    return _FOUND[own.run.advice.determination].format(year=own.determination_year or own.run.year)


def _standing(method: MethodRun) -> Text | None:
    """How the stock compares with its carrying capacity and with MNPL, by one method."""
    size, mnpl, below = (
        method.headline("relative_size"),
        value_of(method, "mnpl"),
        value_of(method, "p_below_mnpl"),
    )
    if size is None or size.value is None or mnpl is None or below is None:
        return None
    return _SIZE.format(
        year=size.year,
        size=interval(size, decimals(2)),
        mnpl=decimals(2)(mnpl),
        probability=deciding_probability(below),
    )


def designation(own: Assessment) -> Text:
    legal = own.stock.designation
    return _DESIGNATED.format(designation=lower(DESIGNATIONS[legal])) if legal else _NOT_DESIGNATED


def depletion(own: Assessment) -> Text:
    """The scientific finding, what it rests on, and the legal designation beside it."""
    evidence = _standing(own.determining) if own.determining else None
    return joined(
        [determination(own), evidence, dressed(own, own.run.advice.determination_reason), designation(own)]
    )


def introduction(own: Assessment, with_species: bool = True) -> list[Paragraph]:
    """What stands under a stock's heading."""
    run = _RUN.format(year=own.run.year, version=own.run.version, run=own.run.run_id)
    species = italic(own.stock.scientific_name) if with_species and own.stock.scientific_name else None
    byline = Paragraph(joined([species, run], " · "), "byline")
    return [byline, Paragraph(_SIMULATED, "notice")] if own.stock.simulated else [byline]
