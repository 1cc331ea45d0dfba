"""What can be said of one stock in a sentence. Each holds whatever data the stock has or lacks."""

from assess.language.text import Text, joined, year_list
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.inline import italic
from assess.reporting.document.numbers import deciding_probability, decimals, exact, interval, whole
from assess.reporting.sections.common.assessment import Assessment, value_of
from assess.reporting.sections.common.messages import dressed
from assess.reporting.sections.common.notes import kill_number
from assess.reporting.sections.common.wording import DESIGNATIONS, lower

_RECOMMENDED = Text(
    "The recommended SML for {year} is {sml} ({method}){comparison}.",
    "El LMS recomendado para {year} es {sml} ({method}){comparison}.",
)
_AGAINST_LIMIT = {
    -1: Text(", below the limit in force of {limit}", ", inferior al límite vigente de {limit}"),
    0: Text(", the same as the limit in force", ", igual al límite vigente"),
    1: Text(", above the limit in force of {limit}", ", superior al límite vigente de {limit}"),
    None: Text("; no limit in force is on record", "; no consta un límite vigente"),
}
_LIMIT_ALONE = Text("The limit in force is {limit}.", "El límite vigente es {limit}.")

NO_KILLS = Text("No kill is on record.", "No consta ningún dato de mortalidad.")
_LATEST_KILL = Text(
    "The latest kill on record, for {year}, is {kill}{comparison}.",
    "La última mortalidad registrada, de {year}, es {kill}{comparison}.",
)
_ABOVE_RECOMMENDED = Text(", which is above the recommended SML", ", superior al LMS recomendado")
_NEVER_OVER = Text(
    "The kill stayed within the limit in {years}.", "La mortalidad no rebasó el límite en {years}."
)
_OVER = Text(
    "The kill exceeded the limit then in force in {years}.",
    "La mortalidad rebasó el límite entonces vigente en {years}.",
)
_NOT_COMPARED = Text(
    "No limit is on record for any year with a recorded kill.",
    "No consta un límite para ninguno de los años con mortalidad registrada.",
)

_FOUND = {
    "depleted": Text(
        "The stock is found depleted as of {year}.", "Se determina que el stock estaba reducido en {year}."
    ),
    "within OSP": Text(
        "The stock is found within its optimum sustainable population (OSP) as of {year}.",
        "Se determina que el stock estaba dentro de su población óptima sostenible (POS) en {year}.",
    ),
    "inconclusive": Text(
        "The evidence on depletion as of {year} is inconclusive.",
        "La evidencia sobre la reducción del stock en {year} no es concluyente.",
    ),
    "undetermined": Text(
        "Whether the stock is depleted is undetermined.", "Queda indeterminado si el stock está reducido."
    ),
}
_SIZE = Text(
    "It stood at {size} of carrying capacity, and the probability that it was below the "
    "maximum net productivity level (MNPL, {mnpl}) is {probability}.",
    "Se hallaba en {size} de su capacidad de carga, y la probabilidad de que estuviera por debajo "
    "del nivel de productividad neta máxima (MNPL, {mnpl}) es {probability}.",
)
_DESIGNATED = Text("Its legal designation is {designation}.", "Su designación legal es: {designation}.")
_NOT_DESIGNATED = Text("No legal designation is on record.", "No consta ninguna designación legal.")
_RUN = Text(
    "Assessment for {year}, version {version} (run {run})",
    "Evaluación para {year}, versión {version} (ejecución {run})",
)
_SIMULATED = Text(
    "This stock is simulated. Its data were made by a computer program and describe no real animals.",
    "Este stock es simulado. Sus datos fueron generados por un programa y no describen animales reales.",
)


def direction(own: Assessment) -> int | None:
    """Whether the recommended SML is below (-1), at (0) or above (1) the limit in force."""
    if own.recommended_sml is None or own.limit is None:
        return None
    return (own.recommended_sml > own.limit.sml) - (own.recommended_sml < own.limit.sml)


def recommendation(own: Assessment) -> Text:
    limit = exact(own.limit.sml) if own.limit else None
    if own.recommended is None or own.recommended_sml is None:
        return joined([own.run.advice.recommendation_reason, limit and _LIMIT_ALONE.format(limit=limit)])
    return _RECOMMENDED.format(
        year=own.run.year,
        sml=whole(own.recommended_sml),
        method=lower(own.recommended.title),
        comparison=_AGAINST_LIMIT[direction(own)].format(limit=limit),
    )


def kill_above_recommended(own: Assessment) -> bool:
    year, sml = own.last_kill_year, own.recommended_sml
    return year is not None and sml is not None and own.kills[year] > sml


def mortality(own: Assessment) -> Text:
    if (year := own.last_kill_year) is None:
        return NO_KILLS
    comparison = _ABOVE_RECOMMENDED if kill_above_recommended(own) else ""
    latest = _LATEST_KILL.format(year=year, kill=kill_number(own.kills[year]), comparison=comparison)
    if own.years_over_limit:
        return joined([latest, _OVER.format(years=year_list(own.years_over_limit))])
    return joined([latest, _NEVER_OVER.format(years=year_list(own.limits)) if own.limits else _NOT_COMPARED])


def determination(own: Assessment) -> Text:
    size = own.relative_size
    return _FOUND[own.run.advice.determination].format(year=size.year if size and size.year else own.run.year)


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


def introduction(own: Assessment) -> list[Paragraph]:
    """What stands under a stock's heading."""
    run = _RUN.format(year=own.run.year, version=own.run.version, run=own.run.run_id)
    species = italic(own.stock.scientific_name) if own.stock.scientific_name else None
    byline = Paragraph(joined([species, run], " · "), "byline")
    return [byline, Paragraph(_SIMULATED, "notice")] if own.stock.simulated else [byline]
