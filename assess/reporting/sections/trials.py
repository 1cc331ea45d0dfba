"""Trials of the limit rules: whether each would protect the stock, and at what cost in limits."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from assess.language.text import Number, Text, as_text, joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Cell, Column, Figure, Row, Table
from assess.reporting.document.cells import empty, number, words
from assess.reporting.document.charts import ACCENT, DASHES, GREY, INK, LABEL_SIZE, PALE, Chart, columns
from assess.reporting.document.inline import reference
from assess.reporting.document.numbers import decimals, percent, significant, whole
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, at, facts
from assess.reporting.sections.common.method_section import MethodSection

_NO_KILL = "no-kill"
_RULES = {"sml": phrase("AIDCP rule"), "pbr": phrase("PBR"), _NO_KILL: phrase("No kill")}
_NAMED = {"sml": phrase("the AIDCP rule"), "pbr": phrase("the PBR rule")}
_SOURCES = {
    "latest": phrase("Latest survey"),
    "average": phrase("Weighted average"),
    "drift": phrase("Survey-only model"),
}
_SCENARIOS = {
    "base": phrase("Base case"),
    "kill-x2": phrase("Kill twice that reported"),
    "abundance-x2": phrase("Surveys twice too high"),
    "rmax-x2": phrase("PBR assumes twice the growth"),
    "growth-half": phrase("Growth half as fast"),
    "survey-cv": phrase("Surveys less precise than stated"),
    "kill-cv": phrase("Kill far more variable"),
    "interval-x2": phrase("Surveys half as often"),
    "mnpl-0.45": phrase("MNPL at 45%"),
    "mnpl-0.70": phrase("MNPL at 70%, kill doubled"),
    "growth-0.02": phrase("Growth of 2% a year"),
    "growth-0.01": phrase("Growth of 1% a year"),
    "unseen-kill": phrase("{unseen} killed unseen each year"),
    "die-off": phrase("A die-off of {die_off}"),
    "posterior": phrase("Growth and size as uncertain as fitted"),
}
_MARKERS: dict[str, dict[str, Any]] = {
    _NO_KILL: {"marker": "|", "color": GREY, "markersize": 9, "markeredgewidth": 1.2},
    "pbr": {"marker": "s", "color": INK, "markersize": 6, "markerfacecolor": "none"},
    "sml": {"marker": "o", "color": ACCENT, "markersize": 3.8},
}

_VERDICT = {
    True: phrase("In simulation, {rule} meets the goal with a chance of {p}, where {needed} is required."),
    False: phrase("In simulation, {rule} misses the goal: its chance is {p}, where {needed} is required."),
}
_GOAL = {
    True: phrase(
        "The goal is to be above MNPL after 100 years, and still above it 20 years after starting there."
    ),
    False: phrase("The goal is to be above {size} of carrying capacity after 100 years."),
}
_BASIS = phrase(
    "The stock is taken to start at {start} of carrying capacity and to grow by at most {r} a year, with "
    "surveys of CV {cv} at {interval}-year intervals."
)
_SCATTER = phrase("Their true error, with the extra variance of the fit, is a CV of {cv}.")
_DOUBT = phrase("Allowing for how uncertain that growth and size are, the chance is {p}.")
_PASSED = phrase("The rule passes {met} of the {run} trials in {figure}.")
_BEARS = phrase("In the base case it could bear a true kill of {times} times the limit.")
_HOPELESS = phrase("The stock would miss the goal even with no kill.")
_CAPTION = phrase(
    "{stock}: the chance of meeting the goal in each trial. A rule passes where its mark is on or to the "
    "right of the broken line. Where even no kill falls short, no rule could pass."
)
_CHANCE = phrase("Chance of meeting the goal")
_RULE, _NMIN_FROM = phrase("Rule"), phrase("Nmin from")
_COMPARED = phrase("{stock}: the rules compared, in the base case.")
_TERMS = phrase(
    "The typical limit is the median over 100 years, in which the stock may grow. The jump is the median "
    "change from one survey to the next. PBR has a recovery factor of {fr}."
)
_BY_TRIAL = phrase("{stock}: the chance of meeting the goal, by trial, rule and source of Nmin.")
_FEWER = phrase(
    "The survey-only model's chances rest on {count} simulations each, and are less exact. A dash marks a "
    "trial that was not run."
)
_COURSE = phrase(
    "{stock}: relative size in the base case of the trials. The band holds 90% of the simulations of {rule}."
)


def _options(method: MethodRun) -> list[str]:
    return list(dict.fromkeys(str(row.dimensions["option"]) for row in method.part("comparison")))


def _rule(option: str) -> str:
    return option if option == _NO_KILL else option.partition("-")[0]


def _source(option: str) -> str:
    return option.partition("-")[2]


def _drawn(method: MethodRun) -> list[str]:
    """The rules, with the source of Nmin that is on trial."""
    source = _source(method.values["option"])
    return [option for option in _options(method) if option == _NO_KILL or _source(option) == source]


def _chances(method: MethodRun, option: str) -> dict[str, float]:
    rows = method.part("comparison", "comparison_p_goal", option=option)
    return {str(row.dimensions["scenario"]): row.value or 0.0 for row in rows}


def _chance(p: float, needed: float) -> Text:
    """Never certain, and never rounded up onto the goal."""
    if p > 0.99:
        return phrase(">99%") if needed <= 0.99 else percent(min(int(p * 1000), 999) / 1000)
    return phrase("<1%") if p < 0.01 else percent(int(p * 100 + 1e-9) / 100)


def _scenario(method: MethodRun, name: str) -> Text:
    unseen, die_off = (percent(method.parameters[own].effective) for own in ("unseen_kill", "die_off"))
    return _SCENARIOS[name].format(unseen=unseen, die_off=die_off) if name in _SCENARIOS else as_text(name)


def _verdict(method: MethodRun) -> Text:
    values, needed = method.values, method.values["goal_chance"]
    return _VERDICT[values["meets_goal"]].format(
        rule=_NAMED[_rule(values["option"])], p=_chance(values["p_goal"], needed), needed=percent(needed)
    )


def _finding(own: Assessment, method: MethodRun) -> Text:
    values, given = method.values, {name: p.effective for name, p in method.parameters.items()}
    basis = _BASIS.format(
        start=percent(given["depletion"]),
        r=Number(float(given["r"]), ".1%"),
        cv=decimals(2)(given["cv"]),
        interval=given["interval"],
    )
    fitted, true_cv = _chances(method, values["option"]).get("posterior"), values.get("true_cv") or 0
    figure, times = reference(own.key("trials", "chances")), values.get("largest_kill_multiple")
    return joined(
        [
            _verdict(method),
            _GOAL[values["goal_is_mnpl"]].format(size=percent(values["goal_size"])),
            basis,
            _SCATTER.format(cv=decimals(2)(true_cv)) if true_cv > given["cv"] + 0.005 else None,
            None if fitted is None else _DOUBT.format(p=_chance(fitted, values["goal_chance"])),
            _PASSED.format(met=values["trials_met"], run=values["trials_run"], figure=figure),
            None if times is None else _BEARS.format(times=significant(times, 2)) if times else _HOPELESS,
        ]
    )


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Block]:
    height = 0.75 + 0.155 * method.values["trials_run"]
    caption = _CAPTION.format(stock=own.name)
    yield Figure(
        own.key("trials", "chances"), caption, _verdict(method), partial(_draw_chances, method), height
    )
    headings = [
        Column(_RULE, numeric=False),
        Column(_NMIN_FROM, numeric=False),
        Column(_CHANCE),
        Column(phrase("Trials passed")),
        Column(phrase("Typical limit")),
        Column(phrase("Jump")),
        Column(phrase("Largest safe Fr")),
        Column(phrase("Largest safe kill, in limits")),
    ]
    rows = [Row(_compared(method, option)) for option in _in_order(method) if option != _NO_KILL]
    terms = _TERMS.format(fr=decimals(2)(method.parameters["fr"].effective))
    yield Table(
        own.key("trials", "rules"), _COMPARED.format(stock=own.name), headings, rows, terms, long_names=True
    )


def _in_order(method: MethodRun) -> list[str]:
    every = [*(f"{rule}-{source}" for rule in _NAMED for source in _SOURCES), _NO_KILL]
    return [option for option in every if option in _options(method)]


def _compared(method: MethodRun, option: str) -> list[Cell]:
    found, bounds = (facts(method, part, option=option, scenario="base") for part in ("comparison", "bounds"))
    passed = [row.plain for row in method.part("comparison", "comparison_meets_goal", option=option)]
    return [
        words(_RULES[_rule(option)]),
        words(_SOURCES[_source(option)]),
        number(found["p_goal"], partial(_chance, needed=method.values["goal_chance"])),
        words(f"{passed.count(True)}/{len(passed)}"),
        number(found["typical_limit"], partial(significant, digits=2)),
        number(found["limit_change"], percent),
        number(bounds.get("fr"), decimals(2)) if _rule(option) == "pbr" else empty(),
        number(bounds.get("kill_multiple"), partial(significant, digits=2)),
    ]


def _draw_chances(method: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(left=2.75, right=1.15, top=0.05, bottom=0.45)
    names = list(_chances(method, method.values["option"]))
    places = range(len(names))
    axes.hlines(places, 0, 100, color=PALE, linewidth=0.3, zorder=0)
    axes.axvline(100 * method.values["goal_chance"], color=INK, linewidth=0.8, linestyle=DASHES[1])
    for option in _drawn(method):
        chances, rule = [100 * p for p in _chances(method, option).values()], _rule(option)
        axes.plot(chances, places, linestyle="none", label=chart.words(_RULES[rule]), **_MARKERS[rule])
    axes.set_yticks(places, [chart.words(_scenario(method, name)) for name in names], size=LABEL_SIZE)
    axes.set(xlim=(-3, 103), ylim=(len(names) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    chart.scale(axes.xaxis, joined([_CHANCE, "(%)"]), ticks=6)
    chart.key(axes)


def _details(own: Assessment, method: MethodRun) -> Iterator[Block]:
    options, needed = _in_order(method), method.values["goal_chance"]
    chances = [_chances(method, option) for option in options]
    headings = [
        Column(_RULES[_NO_KILL])
        if option == _NO_KILL
        else Column(_SOURCES[_source(option)], _RULES[_rule(option)])
        for option in options
    ]
    form = partial(_chance, needed=needed)
    rows = [
        Row(
            [
                words(_scenario(method, name)),
                *(number(p.get(name), form, strong=p.get(name, 1) < needed) for p in chances),
            ]
        )
        for name in _chances(method, method.values["option"])
    ]
    count = min(method.parameters[name].effective for name in ("replicates", "drift_replicates"))
    fewer = _FEWER.format(count=whole(count)) if "drift" in map(_source, options) else None
    yield Table(
        own.key("trials", "by-trial"),
        _BY_TRIAL.format(stock=own.name),
        [Column(phrase("Trial"), numeric=False), *headings],
        rows,
        joined([phrase("A chance in bold falls short of the goal."), fewer]),
        long_names=True,
    )
    caption = _COURSE.format(stock=own.name, rule=_NAMED[_rule(method.values["option"])])
    yield Figure(own.key("trials", "course"), caption, _verdict(method), partial(_draw_course, method), 1.8)


def _draw_course(method: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.15, bottom=0.45)
    for style, option in enumerate(_drawn(method)):
        rows = method.part("course", option=option)
        years = [at(row, "horizon") for row in rows]
        if style:
            axes.plot(years, columns(rows)[0], color=INK, linewidth=0.7, linestyle=DASHES[style + 2])
        else:
            chart.band(axes, years, rows)
        chart.label(axes, rows[-1].value or 0, _RULES[_rule(option)], INK if style else ACCENT)
    chart.level(axes, method.values["goal_size"], phrase("Goal"), dashes=2)
    axes.set(xlim=(0, 100), ylim=(0, 1.05 * max(1, method.parameters["depletion"].effective)))
    chart.scale(axes.xaxis, phrase("Years from now"))
    chart.scale(axes.yaxis, wording.RELATIVE_SIZE)


SECTION = MethodSection(
    method="trials",
    cites=("Wade 1998",),
    topic="status",
    finding=_finding,
    evidence=_evidence,
    details=_details,
)
