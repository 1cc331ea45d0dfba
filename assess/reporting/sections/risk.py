"""The chance of exceeding each limit, and projections from the fitted models."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from assess.language.grammar import lower
from assess.language.text import Text, join, joined, phrase, span, year_list
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Cell, Column, Figure, Note, Row, Table
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.charts import ACCENT, DASHES, INK, Chart, columns, highest
from assess.reporting.document.numbers import probability
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, at, facts
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.notes import kill_number
from assess.reporting.sections.common.pbr_figures import of_one_year
from assess.reporting.sections.common.surveys import years_of

IN_FORCE = "in-force"
_SHOWN = "recent-kill"

_RECENT = phrase("The kill averaged {mean} a year in {years}.")
_ONE_YEAR = phrase("The kill was {mean} in {years}.")
_CHANCES = phrase(
    "If it goes on varying as it has, the probability that it exceeds a limit in {year} is {chances}."
)
_OF_LIMIT = phrase("{p} for the limit in force")
_OF_RECOMMENDED = phrase("{p} for the recommended SML")
_OUTLOOK = phrase(
    "At the recent kill, the {model} gives a probability of {p} that the stock is above MNPL in {year}."
)
_OTHERS = phrase("It is {chances}.")
_BY_MODEL = phrase("{p} by the {model}")
HYPOTHETICAL = phrase("Past kills are compared with each SML whether or not it was then in force.")
_FEW_KILLS = Note(phrase("Needs the kills of at least three recent years."))
_CHANCE = phrase("Chance in {year}")
_SCENARIOS = {
    "no-kill": phrase("No kill"),
    "recent-kill": phrase("Recent kill"),
    "limit": wording.LIMIT_IN_FORCE,
    "option": phrase("Model's own SML"),
}
_TABLE = phrase("{stock}: the probability of being above MNPL if the kill is held constant.")
_AFTER = phrase("Probability after")
_YEARS = phrase("{count:.0f} years")
_FIGURE = phrase(
    "{stock}: relative size as the {model} projects it under each constant kill. The 95% limits are those "
    "under the recent kill."
)


_ALIKE = phrase("The lines nearly coincide.")


def _years(method: MethodRun) -> str:
    return span(method.values["first_kill_year"], method.values["last_kill_year"])


def exceedance_columns(own: Assessment, method: MethodRun) -> list[Column]:
    """For the stock's table of options, where each limit's risk stands beside it."""
    over = phrase("Kill above this SML")
    return [Column(_years(method), over), Column(_CHANCE.format(year=own.run.year), over)]


def exceedance_cells(method: MethodRun, option: str) -> list[Cell]:
    years = [row.year for row in method.part("exceeded", option=option) if row.year]
    chance = facts(method, "exceedance", option=option).get("probability")
    past = year_list(years) if len(years) <= 2 else _YEARS.format(count=len(years))
    return [
        words(past if years else phrase("Never")),
        empty(_FEW_KILLS) if chance is None else number(chance, probability),
    ]


def _sound_models(own: Assessment, method: MethodRun) -> list[MethodRun]:
    return [own.run.methods[str(row.dimensions["model"])] for row in method.part("basis") if not row.value]


def has_outlook(method: MethodRun) -> bool:
    """Whether it has more to say than the table of options does."""
    return bool(method.values.get("kills_rising")) or any(not row.value for row in method.part("basis"))


def _outlook(method: MethodRun, model: MethodRun) -> Text:
    soonest = method.part("projection", model=model.method, scenario=_SHOWN)[0]
    return _OUTLOOK.format(model=lower(model.title), p=probability(soonest.value or 0), year=soonest.year)


def _other_models(method: MethodRun, models: list[MethodRun]) -> Text | None:
    soonest = ((model, method.part("projection", model=model.method, scenario=_SHOWN)[0]) for model in models)
    chances = [
        _BY_MODEL.format(p=probability(row.value or 0), model=lower(model.title)) for model, row in soonest
    ]
    return _OTHERS.format(chances=join(chances)) if chances else None


def _finding(own: Assessment, method: MethodRun) -> Text:
    limits = {IN_FORCE: _OF_LIMIT, own.run.advice.recommended_method or "": _OF_RECOMMENDED}
    chances = [
        text.format(p=probability(chance))
        for option, text in limits.items()
        if (chance := facts(method, "exceedance", option=option).get("probability")) is not None
    ]
    mean = method.values["recent_kill"]
    recent = _ONE_YEAR if of_one_year(method.values) else _RECENT
    return joined(
        [
            recent.format(mean=_mean_kill(mean), years=_years(method)),
            _CHANCES.format(year=own.run.year, chances=join(chances)) if chances else None,
            *(_outlook(method, model) for model in _sound_models(own, method)[:1]),
            _other_models(method, _sound_models(own, method)[1:]),
        ]
    )


def _mean_kill(mean: float) -> Text:
    return kill_number(round(mean) if mean > 10 else mean)


def _last_horizon(method: MethodRun) -> float:
    return max(at(row, "horizon") for row in method.part("outlook"))


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Block]:
    for model in _sound_models(own, method)[:1]:
        ends = columns(method.part("outlook", model=model.method, horizon=_last_horizon(method)))[0]
        caption = joined(
            [
                _FIGURE.format(stock=own.name, model=lower(model.title)),
                _ALIKE if np.ptp(ends) < 0.03 else None,
            ]
        )
        yield Figure(
            own.key("risk", "outlook"), caption, _outlook(method, model), partial(_draw, method, model), 1.8
        )


def _draw(method: MethodRun, model: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.45)
    for style, (scenario, label) in enumerate(_SCENARIOS.items(), 1):
        if not (rows := method.part("outlook", model=model.method, scenario=scenario)):
            continue
        if scenario == _SHOWN:
            chart.band(axes, years_of(rows), rows)
            chart.years(axes, years_of(rows)[0], years_of(rows)[-1])
        else:
            axes.plot(years_of(rows), columns(rows)[0], color=INK, linewidth=0.7, linestyle=DASHES[style])
        chart.label(axes, rows[-1].value or 0, label, ACCENT if scenario == _SHOWN else INK)
    chart.level(axes, model.values["mnpl"], "MNPL", dashes=2)
    axes.set_ylim(0, 1.05 * max(1, highest(method.part("outlook", model=model.method))))
    chart.scale(axes.yaxis, wording.RELATIVE_SIZE)


def _details(own: Assessment, method: MethodRun) -> Iterator[Table]:
    horizons = sorted({at(row, "horizon") for row in method.part("projection")})
    headings = [
        Column(wording.METHOD, numeric=False),
        Column(phrase("Scenario"), numeric=False),
        Column(wording.KILL),
        *(Column(_YEARS.format(count=horizon), _AFTER) for horizon in horizons),
    ]
    rows = [
        Row(
            [
                words(model.title),
                words(_SCENARIOS[str(kill.dimensions["scenario"])]),
                number(kill.value, _mean_kill),
                *(
                    number(row.value, probability)
                    for row in method.part("projection", None, **kill.dimensions)
                ),
            ]
        )
        for model in _sound_models(own, method)
        for kill in method.part("scenario", model=model.method)
    ]
    if rows:
        yield Table(own.key("risk", "projections"), _TABLE.format(stock=own.name), headings, rows)


SECTION = MethodSection(
    method="risk",
    topic="mortality",
    finding=_finding,
    evidence=_evidence,
    details=_details,
    unprinted=("projection_mostly_prior",),
)
