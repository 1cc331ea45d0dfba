"""Reproductive rates from samples of the kill, and how sampling bias would change them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from assess import ceilings
from assess.errors import ParameterError
from assess.language.messages import about_population, with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings, Method, SkipError
from assess.methods.engine.parameters import choice, integer, number, numbers
from assess.methods.reproduction.samples import Sample, pooled_samples
from assess.methods.reproduction.weaning import Weaning, find_weaning, published_method_2
from assess.records.runs import SUMMARY, MethodRun
from assess.science.bracketing import Array
from assess.science.reproduction import (
    ESTIMATORS,
    LARGEST_BIAS,
    DesignEffects,
    corrected,
    estimates,
    plausible_counts,
    reconciling_bias,
    resting_years,
)

BIASES = (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)
FEWEST_MATURE = 30
_MOST_BIASES = 101

_NO_SAMPLE = phrase(
    "Needs a reproductive sample: counts of females by state and of males, or one row per specimen."
)
_NONE_CHOSEN = with_remedy(
    phrase("Needs a reproductive sample from the years and the sets chosen."),
    phrase(
        "Check `first_year`, `last_year` and `set_kill_above`. With `set_kill_above`, only specimens whose "
        "kill in the set is on record can be used."
    ),
)
_NO_GESTATION = with_remedy(
    about_population(
        phrase("the pregnancy rate and gross annual reproduction need one length of gestation.")
    ),
    phrase("Set `reproduction.gestation_months`."),
)
_NO_SAMPLE_SIZE = phrase("Proportions have no sample size, so their rates have no confidence limits.")
_INDEPENDENT = about_population(
    phrase(
        "the limits treat the animals as independent. They are too narrow if animals killed in one set are "
        "alike."
    )
)
_SMALL = with_remedy(
    about_population(phrase("the mature females of known state number only {count:g}.")),
    phrase("Pool more years before relying on the rates."),
)
_NO_MALES = with_remedy(
    about_population(phrase("the sample has no males.")),
    phrase(
        "If they were not recorded, disregard the proportion female and gross annual reproduction, or load "
        "them."
    ),
)
_IMPOSSIBLE = about_population(
    phrase(
        "the correction is impossible for {count} of {total} pairs of b1 and b2, where it would make a count "
        "negative."
    )
)


@dataclass(frozen=True)
class Handover:
    """What `survival` takes over: the samples, and Method 2's rate where it was computed."""

    samples: Mapping[str, Sample]
    method_2: Mapping[str, float]


def run(context: Context, findings: Findings) -> None:
    if not (context.data.reproduction or context.data.specimens):
        raise SkipError("no_sample", _NO_SAMPLE)
    samples = pooled_samples(context, findings)
    if not samples:
        raise SkipError("no_sample", _NONE_CHOSEN)
    method_2 = {}
    for sample in samples:
        findings.use(sample.rows)
        _rates(sample, context, findings)
        _describe(sample, findings)
        _bias_table(sample, context, findings)
        if weaning := find_weaning(sample, context.data, findings):
            method_2[sample.population] = float(weaning.pregnancy_rate(0))
            _method_2(sample, weaning, context, findings)
        _reconcile(sample, weaning, context, findings)
    months = samples[0].gestation_months
    if context["gestation_months"] is None and all(sample.gestation_months == months for sample in samples):
        findings.derived["gestation_months"] = months
    findings.handover = Handover({sample.population: sample for sample in samples}, method_2)


def _rates(sample: Sample, context: Context, findings: Findings) -> None:
    at: dict[str, Any] = {"population": sample.population}
    first, last = min(row.year_start for row in sample.rows), max(row.year_end for row in sample.rows)
    draws: dict[str, Array] = {}
    if sample.counted:
        plausible = plausible_counts(
            sample.counts, sample.effects or DesignEffects(), context["draws"], context.rng
        )
        draws = estimates(plausible, sample.gestation_years)
    for name, value in estimates(sample.counts, sample.gestation_years).items():
        limits = {}
        if draws and np.isfinite(value):
            lower, upper = np.quantile(draws[name], [0.025, 0.975])
            limits = {"lower": min(lower, value), "upper": max(upper, value)}
        findings.headline(name, value, year=(first + last) // 2, **limits, **at)
    findings.add("sample", "sample_source", sample.source, **at)
    facts = {
        "year_start": first,
        "year_end": last,
        "size": sample.counts.animals if sample.counted else None,
        "gestation_months": sample.gestation_months,
        **sample.counts._asdict(),
    }
    if sample.effects:
        facts |= {f"design_effect_{stage}": effect for stage, effect in sample.effects._asdict().items()}
    for name, fact in facts.items():
        findings.add("sample", f"sample_{name}", fact, **at)


def _describe(sample: Sample, findings: Findings) -> None:
    population = sample.population
    if np.isnan(sample.gestation_months):
        findings.note("no_gestation", _NO_GESTATION, population=population)
    if not sample.counts.males:
        findings.flag("no_males", _NO_MALES, population=population)
    if not sample.counted:
        findings.note("no_sample_size", _NO_SAMPLE_SIZE)
        return
    if sample.effects is None:
        findings.assume("independent_animals", _INDEPENDENT, population=population)
    if sample.counts.classified < FEWEST_MATURE:
        findings.flag("small_sample", _SMALL, population=population, count=sample.counts.classified)


def _grid(context: Context) -> tuple[Array, Array]:
    b1, b2 = np.meshgrid(np.unique(context["b1"]), np.unique(context["b2"]), indexing="ij")
    return b1.ravel(), b2.ravel()


def _bias_table(sample: Sample, context: Context, findings: Findings) -> None:
    b1, b2 = _grid(context)
    counts = corrected(sample.counts, b1, b2)
    possible = ~np.isnan(counts.immature)
    table = {"possible": possible, **estimates(counts, sample.gestation_years)}
    findings.add_columns("bias", table, {"b1": b1, "b2": b2}, population=sample.population)
    if sample.counts.classified and not possible.all():
        count = int((~possible).sum())
        findings.note(
            "impossible_correction", _IMPOSSIBLE, population=sample.population, count=count, total=b1.size
        )


def _method_2(sample: Sample, weaning: Weaning, context: Context, findings: Findings) -> None:
    def rates(b1: Array, b2: Array) -> dict[str, Array]:
        others = estimates(corrected(sample.counts, b1, b2), sample.gestation_years)
        females = others["proportion_female"] * others["proportion_mature"]
        rate = np.where(np.isnan(females), np.nan, weaning.pregnancy_rate(b2))
        return {"pregnancy_rate": rate, "gross_annual_reproduction": females * rate}

    at: dict[str, Any] = {"population": sample.population, "pregnancy_method": 2}
    facts = {
        **rates(np.zeros(()), np.zeros(())),
        "weaning_length": weaning.lengths[weaning.calves - 1],
        "lactation_months": 12 * weaning.ages[weaning.calves - 1],
        "resting_months": 12 * resting_years(weaning.counts, weaning.gestation_years),
    }
    for name, value in facts.items():
        findings.add("method_2", f"method_2_{name}", value, **at)
    b1, b2 = _grid(context)
    findings.add_columns("method_2_bias", rates(b1, b2), {"b1": b1, "b2": b2}, **at)


def _reconcile(sample: Sample, weaning: Weaning | None, context: Context, findings: Findings) -> None:
    """The b1 alone, and the b2 alone, that close the gap between the sample's estimate and another."""
    name, target, source = context["reconcile"], context["reconcile_with"], "parameter"

    def estimate(b1: Array | float, b2: Array | float) -> Array:
        return estimates(corrected(sample.counts, b1, b2), sample.gestation_years)[name]

    observed = float(estimate(0, 0))
    if np.isnan(observed):
        return
    if target is None and weaning:
        target, source = float(weaning.pregnancy_rate(0)), "method-2"
    elif target is None:
        target, source = published_method_2(sample.population, context.data, findings), "published"
    if target is None:
        return
    b1 = reconciling_bias(lambda bias: estimate(bias, 0), target)
    if weaning and source == "method-2":
        b2 = reconciling_bias(lambda bias: weaning.pregnancy_rate(bias) - estimate(0, bias), 0)
    else:
        b2 = reconciling_bias(lambda bias: estimate(0, bias), target)
    facts = {"quantity": name, "estimate": observed, "target": target, "b1": b1, "b2": b2}
    for fact, value in facts.items():
        findings.add("reconcile", f"reconcile_{fact}", value, population=sample.population, source=source)


def check(parameters: Mapping[str, Any]) -> None:
    first, last = parameters["first_year"], parameters["last_year"]
    if first and last and first > last:
        raise ParameterError(f"reproduction.first_year ({first}) is after reproduction.last_year ({last}).")
    if parameters["reconcile"] != "pregnancy_rate" and parameters["reconcile_with"] is None:
        raise ParameterError(
            "reproduction.reconcile needs a value to reach: set reproduction.reconcile_with."
        )
    for name in ("b1", "b2"):
        if len(parameters[name]) > _MOST_BIASES:
            raise ParameterError(f"reproduction.{name} takes at most {_MOST_BIASES} values.")


def summarise(method: MethodRun) -> list[str]:
    def shown(name: str, population: str) -> str:
        row = method.headline(name, population=population)
        return "-" if row is None or row.value is None else f"{row.value:.3f}"

    populations = [str(row.dimensions["population"]) for row in method.part(SUMMARY, ESTIMATORS[0])]
    width = max(map(len, ["Population", *populations]))
    headings = ("mature", "nursing", "female", "pregnancy rate", "gross reproduction")
    lines = ["  ".join([f"{'Population':{width}}", *headings])]
    for population in populations:
        cells = (
            shown(name, population).rjust(len(top)) for name, top in zip(ESTIMATORS, headings, strict=True)
        )
        lines.append("  ".join([f"{population:{width}}", *cells]))
    if any(message.code == "no_gestation" for message in method.messages):
        lines.append("The pregnancy rate needs the length of gestation: set reproduction.gestation_months")
    for row in method.part("reconcile", "reconcile_target")[: max(0, 4 - len(lines))]:
        facts = {
            r.quantity.removeprefix("reconcile_"): r.plain
            for r in method.part("reconcile", None, **row.dimensions)
        }
        if biases := [f"{name} {facts[name]:.2f}" for name in ("b1", "b2") if facts[name] is not None]:
            whose = f"{row.dimensions['population']}: " if len(populations) > 1 else ""
            lines.append(
                f"{whose}{' or '.join(biases)} reconciles {facts['estimate']:.3f} with {row.value:.3f}"
            )
    return lines


METHOD = Method(
    name="reproduction",
    title=phrase("Reproductive rates"),
    description="Five reproductive rates from samples of the kill, and the effect of sampling bias on them.",
    order=90,
    parameters=(
        number("gestation_months", None, "The length of gestation. By default the samples' own.", 1, 36),
        integer(
            "set_kill_above", None, "Keep only specimens from sets that killed more than this.", 0, 10**6
        ),
        integer("first_year", None, "Leave out earlier samples.", ceilings.FIRST_YEAR, ceilings.LAST_YEAR),
        integer("last_year", None, "Leave out later samples.", ceilings.FIRST_YEAR, ceilings.LAST_YEAR),
        numbers("b1", BIASES, "The tabled biases toward nursing pairs.", 0, LARGEST_BIAS),
        numbers("b2", BIASES, "The tabled biases toward immature animals, beyond b1.", 0, LARGEST_BIAS),
        choice("reconcile", "pregnancy_rate", "The estimator to reconcile with another value.", *ESTIMATORS),
        number(
            "reconcile_with",
            None,
            "The value to reconcile it with. By default Method 2's pregnancy rate, where there is one.",
            0,
            10,
        ),
        integer("draws", 40_000, "Draws behind the confidence limits of counts.", 1000, ceilings.DRAWS),
    ),
    run=run,
    summarise=summarise,
    check=check,
)
