"""Would a limit rule protect this stock? Surveys, limits and kills are simulated in a loop for 100 years."""

import math
from dataclasses import dataclass
from typing import Any

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.trials.basis import MODELS, Basis, basis_of, setting
from assess.methods.trials.parameters import PARAMETERS, RULES
from assess.methods.trials.scenarios import Scenario, scenarios
from assess.records.runs import MethodRun
from assess.science.reference_points import NMIN_PERCENTILE
from assess.science.trials.estimators import SOURCES
from assess.science.trials.goals import SHORT_YEARS, Goal, Rule, Trials, mnpl_of, percentiles
from assess.science.trials.loop import YEARS, draw_noise

NO_KILL = "no-kill"
_GOALS = {"mmpa": Goal(0.95, None), "ospar": Goal(0.8, 0.8)}
_BAND = (0.5, 0.05, 0.95)
_FEWEST_MISSES = 3
_CAVEATS = ("no_sound_fit", "growth_from_prior", "counts_not_tried")

_TOO_FEW = with_remedy(
    phrase("{count:,} simulations are too few to show a chance of {p:g}."),
    phrase("Raise `replicates`, or `drift_replicates`."),
)


@dataclass(frozen=True)
class _Option:
    """`rule` is `sml`, `pbr`, or `no-kill`, and `limit` its share of Nmin."""

    rule: str
    source: str
    limit: float
    share: float
    multiplier: float

    @property
    def name(self) -> str:
        return NO_KILL if self.rule == NO_KILL else f"{self.rule}-{self.source}"

    def bias(self, scenario: Scenario) -> float:
        """The true kill over what an unbiased limit would be."""
        return scenario.limit_bias(self.rule) * scenario.kill_bias * self.multiplier

    def under(self, scenario: Scenario) -> Rule:
        return Rule(self.limit * self.bias(scenario), self.source, self.share)


def _run(context: Context, findings: Findings) -> None:
    basis, usual = basis_of(context, findings), _GOALS[context["goal"]]
    goal = Goal(context["goal_probability"] or usual.probability, context["goal_level"] or usual.level)
    count = min(
        context["replicates"], context["drift_replicates"] if context["nmin_from"] == "drift" else math.inf
    )
    if count * (1 - goal.probability) < _FEWEST_MISSES:
        findings.flag("too_few_replicates", _TOO_FEW, count=count, p=goal.probability)
    noise = draw_noise(context["replicates"], basis.world.interval, context.rng)
    trials = Trials(noise, goal, float(mnpl_of(basis.world.z)), context["drift_replicates"])
    options, worlds = _options(context, basis, findings), scenarios(basis, context)
    for option in options:
        for name, scenario in worlds.items():
            if scenario.wades and option.source == "drift" != context["nmin_from"]:
                continue
            _store_comparison(trials, option, name, scenario, basis, findings)
            if context["solve"] and option.rule != NO_KILL and (name == "base" or option.source == "latest"):
                _store_largest(trials, option, name, scenario, basis, findings)
    for name, scenario in worlds.items():
        _store_outcomes(trials, options[0], name, scenario, findings)
    _store_headlines(trials, options[0], basis, findings)


def _options(context: Context, basis: Basis, findings: Findings) -> list[_Option]:
    """The one on trial comes first."""
    usual = "pbr" if context.data.stock.regime == "nmfs" else "sml"
    pairs = [(setting(context, findings, "rule", usual), context["nmin_from"])]
    if context["compare"]:
        pairs += [*((rule, source) for rule in RULES for source in SOURCES), (NO_KILL, "latest")]
    own = context.earlier["pbr"].parameters["percentile"].value if "pbr" in context.earlier else None
    # PBR is compared with the mortality after its multipliers, and the SML with the kill as recorded.
    terms = {"pbr": (own, 1.0)}

    def option(rule: str, source: str) -> _Option:
        percentile, multiplier = terms.get(rule, (None, basis.multiplier))
        share = (context["percentile"] or percentile or 100 * NMIN_PERCENTILE) / 100
        return _Option(rule, source, basis.rates.get(rule, 0.0), share, multiplier)

    return [option(*pair) for pair in dict.fromkeys(pairs)]


def _band(values: Any) -> dict[str, Any]:
    return dict(zip(("value", "lower", "upper"), values, strict=True))


def _store_comparison(
    trials: Trials, option: _Option, name: str, scenario: Scenario, basis: Basis, findings: Findings
) -> None:
    world, rule = scenario.world, option.under(scenario)
    conduct, chance = trials.conduct(world, rule), trials.chance(world, rule)
    where: dict[str, Any] = {"option": option.name, "scenario": name}
    findings.add("comparison", "comparison_p_goal", chance, **where)
    findings.add("comparison", "comparison_meets_goal", chance >= trials.goal.probability, **where)
    findings.add(
        "comparison", "comparison_size", **_band(trials.outcome(world, rule).sizes[[1, 0, 2]]), **where
    )
    if option.rule != NO_KILL:
        limit = option.limit * scenario.limit_bias(option.rule) * conduct.nmin
        findings.add("comparison", "comparison_typical_limit", basis.k and basis.k * limit, **where)
        findings.add("comparison", "comparison_limit_change", conduct.changes[0], **where)
        findings.add("comparison", "comparison_limit_change_p95", conduct.changes[1], **where)
    if name == "base":
        for step, sizes in enumerate(conduct.course):
            band = _band(percentiles(sizes, _BAND))
            findings.add("course", "course_size", **band, option=option.name, horizon=5 * step)


def _store_largest(
    trials: Trials, option: _Option, name: str, scenario: Scenario, basis: Basis, findings: Findings
) -> None:
    """Fr and a hidden kill both scale the true kill, so one search answers for both."""
    limit = trials.largest_rate(scenario.world, option.source, option.share) / option.bias(scenario)
    where: dict[str, Any] = {"option": option.name, "scenario": name}
    multiple = limit / option.limit * scenario.kill_bias * option.multiplier
    findings.add("bounds", "bounds_limit_share", limit, **where)
    findings.add("bounds", "bounds_fr", limit * option.multiplier / (basis.rmax / 2), **where)
    findings.add("bounds", "bounds_kill_multiple", multiple, **where)
    if name == "base":
        share = trials.largest_share(scenario.world, option.under(scenario))
        findings.add("bounds", "bounds_percentile", 100 * share, **where)


def _store_outcomes(
    trials: Trials, option: _Option, name: str, scenario: Scenario, findings: Findings
) -> None:
    for years in (YEARS, SHORT_YEARS):
        outcome = trials.outcome(scenario.world, option.under(scenario), years)
        values = dict(zip(("p05", "p50", "p95"), outcome.sizes, strict=True))
        for quantity, value in (values | {"p_above_mnpl": outcome.p_above_mnpl}).items():
            findings.add("outcomes", f"outcomes_{quantity}", value, scenario=name, horizon=years)


def _store_headlines(trials: Trials, option: _Option, basis: Basis, findings: Findings) -> None:
    own = [row for row in findings.results if row.dimensions.get("option") == option.name]
    findings.headline("option", option.name)
    findings.headline("true_cv", basis.world.true_cv)
    findings.headline("goal_size", trials.goal.level or trials.short_start)
    findings.headline("goal_is_mnpl", trials.goal.level is None)
    findings.headline("goal_chance", trials.goal.probability)
    for row in own:
        if row.dimensions.get("scenario") == "base" and row.quantity != "comparison_size":
            name = row.quantity.removeprefix("comparison_").replace("bounds_", "largest_")
            findings.headline(name, row.plain)
    met = [row.plain for row in own if row.quantity == "comparison_meets_goal"]
    findings.headline("trials_met", met.count(True))
    findings.headline("trials_run", len(met))


def _summarise(result: MethodRun) -> list[str]:
    values = result.values
    lines = [
        f"{values['option']} {'meets' if values['meets_goal'] else 'misses'} the goal: chance "
        f"{values['p_goal']:.3f}, needing {values['goal_chance']:g}. It passes {values['trials_met']} of "
        f"{values['trials_run']} trials."
    ]
    # A hopeful verdict must never be shown without these.
    lines += [own.text.en for own in result.messages if own.kind == "flag" or own.code in _CAVEATS]
    for row in result.part("comparison", "comparison_p_goal", option=values["option"], scenario="posterior"):
        lines.append(f"With growth and size as uncertain as the fit says, the chance is {row.value:.3f}.")
    if values["typical_limit"] is not None:
        lines.append(
            f"The limit is typically {values['typical_limit']:,.1f}, and moves by "
            f"{values['limit_change']:.0%} between surveys."
        )
    if "largest_fr" in values:
        lines.append(
            f"At most: Fr {values['largest_fr']:.2f}; percentile {values['largest_percentile']:.1f}; a true "
            f"kill {values['largest_kill_multiple']:.1f} times the limit."
        )
    return lines


METHOD = Method(
    name="trials",
    title=phrase("Trials of the limit rule"),
    description="Whether a limit rule would protect the stock, by simulating 100 years of it (Wade 1998).",
    order=85,
    parameters=PARAMETERS,
    run=_run,
    summarise=_summarise,
    builds_on=(*MODELS, "pbr"),
    by_default=lambda stock: False,
)
