"""Survival and growth from reproductive data: can the population be one that is not declining?"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assess import ceilings
from assess.errors import ParameterError
from assess.language.messages import about_population, with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.engine.parameters import choice, integer, number, numbers
from assess.methods.reproduction import BIASES
from assess.methods.survival import tables
from assess.methods.survival.assumed_growth import assumed_growth, compare_growth
from assess.methods.survival.rates import ASSUMED_AGE_SD, OLDEST_MATURITY, Population, populations
from assess.records.runs import SUMMARY, MethodRun
from assess.science import leslie
from assess.science.leslie import MATRICES, YOUNGEST_MATURITY, Schedule
from assess.science.viability import largest_growths, smallest_biases, without_bias

_LIST_LENGTHS = {"adult_survival": 200, "curve_fecundities": 20, "curve_ages": 20}

_STABLE = phrase(
    "Survival rates assume a stable age distribution, constant rates, and a sample that represents the "
    "population."
)
_AGE_SD = with_remedy(
    about_population(
        phrase("the age at maturity has no stated error, so it is given a standard deviation of {sd:g} year.")
    ),
    phrase("Set `survival.age_at_maturity_sd` to change it."),
)
_NO_ERROR = about_population(
    phrase(
        "the probability that λ ≥ 1 is attainable needs real counts, or usable standard errors for both "
        "published rates."
    )
)
_NO_B1 = about_population(
    phrase(
        "the effect of b1 needs a reproductive sample, since the rates do not say how many females were "
        "lactating."
    )
)
_OTHER_ROOT = about_population(
    phrase(
        "the largest λ lies on a root that the tables do not show, where the proportion mature rises with "
        "juvenile survival."
    )
)


def run(context: Context, findings: Findings) -> None:
    ready = populations(context, findings)
    findings.assume("stable_age_distribution", _STABLE)
    rates = assumed_growth(context, findings)
    for population in ready:
        best = _verdict(population, context, findings)
        _biases(population, context, findings)
        compare_growth(best, rates, findings, population=population.name, matrix=context["matrix"])
        tables.add_table(population, context, findings)
        tables.add_curves(population, findings)
        tables.add_stationary_curves(population, context, findings)
        tables.add_ages(population, context, findings)
    if context["age_at_maturity"] is None and len({population.age for population in ready}) == 1:
        findings.derived["age_at_maturity"] = ready[0].age


def _verdict(population: Population, context: Context, findings: Findings) -> float:
    """Store each matrix's largest λ that meets both criteria, and return the leading matrix's."""
    limit, name = context["adult_survival_limit"], population.name
    draws = population.draw(context["draws"], context.rng)
    if draws is None:
        findings.note("no_sampling_error", _NO_ERROR, population=name)
    elif population.age_sd is None:
        findings.assume("age_at_maturity_sd", _AGE_SD, population=name, sd=ASSUMED_AGE_SD)
        findings.derived["age_at_maturity_sd"] = ASSUMED_AGE_SD
    solutions = {matrix: leslie.largest_growth(matrix, population.schedule, limit) for matrix in MATRICES}
    for matrix, best in solutions.items():
        probability, limits = _uncertainty(matrix, draws, limit)
        facts = {
            "viable": bool(best.growth >= 1),
            "largest_lambda": best.growth,
            "binding_limit": "juvenile survival" if best.adult_survival < limit else "adult survival",
            "p_viable": probability,
        }
        for quantity, value in facts.items():
            at = {"population": name, "matrix": matrix, **(limits if quantity == "largest_lambda" else {})}
            findings.add("verdict", f"verdict_{quantity}", value, **at)
            if matrix == context["matrix"]:
                findings.headline(quantity, value, **at)
        error = np.sqrt(probability * (1 - probability) / context["draws"])
        details = {"adult_survival": best.adult_survival, "juvenile_survival": best.juvenile_survival}
        for quantity, value in (details | {"p_viable_mc_error": error}).items():
            findings.add("verdict", f"verdict_{quantity}", value, population=name, matrix=matrix)
    best = solutions[context["matrix"]]
    tabled = leslie.solve(context["matrix"], population.schedule, best.adult_survival)
    if not np.isnan(best.growth) and not np.isclose(tabled.growth, best.growth, rtol=1e-4):
        findings.note("other_root", _OTHER_ROOT, population=name)
    return float(best.growth)


def _uncertainty(matrix: str, draws: Schedule | None, limit: float) -> tuple[float, dict[str, Any]]:
    """P(λ ≥ 1 is attainable), and 95% limits of the largest λ. A draw with none feasible ranks lowest."""
    if draws is None:
        return np.nan, {}
    growth = np.nan_to_num(largest_growths(matrix, draws, limit))
    lower, upper = np.quantile(growth, [0.025, 0.975], method="nearest")
    return float((growth >= 1).mean()), {"lower": lower or None, "upper": upper or None}


def _biases(population: Population, context: Context, findings: Findings) -> None:
    matrix, limit, sample = context["matrix"], context["adult_survival_limit"], population.sample
    counts = sample.counts if sample and sample.counts.with_fetus and sample.counts.immature else None
    at: dict[str, Any] = {"population": population.name, "matrix": matrix}
    if sample and counts:
        findings.use(sample.rows)
    else:
        findings.note("b1_needs_sample", _NO_B1, population=population.name)
    smallest_b1, smallest_b2 = smallest_biases(matrix, population.schedule, counts, limit)
    findings.headline("smallest_b1", smallest_b1, **at)
    findings.headline("smallest_b2", smallest_b2, **at)
    b1, b2 = (axis.ravel() for axis in np.meshgrid(BIASES if counts else [0.0], BIASES, indexing="ij"))
    growth = largest_growths(matrix, without_bias(population.schedule, counts, b1, b2), limit)
    findings.add_columns("bias", {"largest_lambda": growth}, {"b1": b1, "b2": b2}, **at)


def check(parameters: Mapping[str, Any]) -> None:
    for name, most in _LIST_LENGTHS.items():
        if len(parameters[name] or ()) > most:
            raise ParameterError(f"survival.{name} takes at most {most} values.")
    if not all(age.is_integer() for age in parameters["curve_ages"] or ()):
        raise ParameterError("survival.curve_ages must be whole years.")


def summarise(method: MethodRun) -> list[str]:
    blocks = [_summary(method, dict(row.dimensions)) for row in method.part(SUMMARY, "viable")]
    lines = [line for block in blocks for line in block[: max(1, 4 // len(blocks))]]
    return lines + [message.finding.en for message in method.messages if message.code == "incomplete_rates"]


def _summary(method: MethodRun, at: dict[str, Any]) -> list[str]:
    found: dict[str, Any] = {row.quantity: row.plain for row in method.part(SUMMARY, **at)}
    verdict = "a viable solution meets" if found["viable"] else "no viable solution meets"
    lines = [f"{at['population']}: {verdict} both criteria (matrix {at['matrix']})"]
    rows = [row for row in method.part("table", "lambda", pregnancy_method=1, **at) if row.value is not None]
    met = [r.dimensions for r in method.part("table", "criteria", **at) if r.text == "both met"]
    facts = []
    if feasible := [row for row in rows if row.dimensions in met]:
        facts.append(
            f"λ {feasible[-1].value:.3f} at adult survival {feasible[-1].dimensions['adult_survival']:.2f}"
        )
    if found["largest_lambda"] is None:
        facts.append("no survival rates meet both criteria")
    else:
        facts.append(f"largest λ {found['largest_lambda']:.3f}, limited by {found['binding_limit']}")
    lines.append("; ".join(facts))
    facts = [] if found["p_viable"] is None else [f"P(λ ≥ 1 attainable) {found['p_viable']:.2f}"]
    biases = [f"{b} of {found[f'smallest_{b}']:.2f}" for b in ("b2", "b1") if found[f"smallest_{b}"]]
    needed = method.part("boundary", "boundary_adult_survival", scenario="lambda_one", **at)[0].value
    if found["viable"] and needed is not None:
        facts.append(f"λ = 1 needs an adult survival of {needed:.3f}")
    if biases:
        facts.append(f"viable with a sampling bias {' or '.join(biases)}")
    if facts:
        lines.append("; ".join(facts))
    if found["viable"] and found["growth_conflict"]:
        lines.append("The largest λ is short of the maximum growth that the assessment assumes")
    return lines


METHOD = Method(
    name="survival",
    title=phrase("Survival and viability"),
    description="The survival rates and growth that reproductive data allow, by four Leslie matrices.",
    order=100,
    parameters=(
        choice(
            "source",
            None,
            "Where the rates come from. By default real counts, else published rates, else proportions.",
            "sample",
            "published",
        ),
        number(
            "age_at_maturity",
            None,
            "The age at maturity of every population, in years. By default each one's own, from its rates.",
            YOUNGEST_MATURITY,
            OLDEST_MATURITY,
        ),
        number(
            "age_at_maturity_sd",
            None,
            "Its standard deviation. By default the rates' own, else 1 year.",
            0,
            10,
        ),
        choice("matrix", "I", "The matrix on which the verdict rests. All four are tabled.", *MATRICES),
        numbers(
            "adult_survival", (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95), "The tabled adult survivals.", 0.01, 1
        ),
        number("adult_survival_limit", 1.0, "The highest adult survival that counts as feasible.", 0.5, 1),
        numbers(
            "curve_fecundities", (0.1, 0.15, 0.2, 0.25), "Fecundities for the curves of λ = 1.", 0.01, 0.99
        ),
        numbers(
            "curve_ages",
            None,
            "Further ages at maturity for the curves of λ = 1, beside the population's own.",
            YOUNGEST_MATURITY,
            OLDEST_MATURITY,
        ),
        number(
            "rmax",
            None,
            "A maximum growth rate to set λ beside. By default those of the models that ran, else the "
            "taxon's.",
            0,
            1,
        ),
        integer("draws", 4000, "Draws behind the probability that λ ≥ 1 is attainable.", 100, ceilings.DRAWS),
    ),
    run=run,
    summarise=summarise,
    check=check,
    builds_on=("reproduction",),
)
