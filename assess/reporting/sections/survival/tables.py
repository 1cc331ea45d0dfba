"""The survival tables, the verdict by each matrix, and the growth that the models assume."""

from collections.abc import Iterator

from assess.language.text import Text, as_text, joined, phrase
from assess.records.runs import SUMMARY
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table
from assess.reporting.document.cells import empty, estimate, number, words
from assess.reporting.document.numbers import decimals, exact, growth, limits, probability
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import at
from assess.reporting.sections.common.populations import Population
from assess.reporting.sections.common.settings import setting_name
from assess.reporting.sections.common.wording import NO, YES

ADULT = phrase("Adult survival")
LIMITS = {
    "juvenile survival": phrase("juvenile survival"),
    "adult survival": phrase("adult survival"),
}
MATRIX = phrase("Matrix {name}")
_RATE = decimals(3)

_SOLUTIONS = phrase("{population}: juvenile survival (Sj) and λ, with the Method {method} pregnancy rate.")
_INPUTS = phrase(
    "From an age at maturity of {age}, a proportion mature of {mature} and a pregnancy rate of "
    "{pregnancy}{source}."
)
_PUBLISHED = phrase(", both rates as published")
_MATRICES = phrase(
    "Sj applies until maturity, except in matrix II, where it applies to the first year. Life ends at 30 "
    "years in matrix III and at 50 in matrix IV. Unmarked solutions meet both criteria, and any in bold are "
    "viable too."
)
_COMPARISON = phrase("For comparison only.")
_CRITERIA = {
    "both met": (),
    "juvenile above adult": (Note(phrase("Sj is above adult survival."), "*"),),
    "juvenile above 1": (Note(phrase("Sj is above 1."), "†"),),
}
_NO_SOLUTION = Note(phrase("No solution: no juvenile survival gives the observed proportion mature."))
_VERDICTS = phrase(
    "{population}: the largest λ that meets both criteria, by each matrix, and the survival that λ = 1 needs."
)
_NONE_FEASIBLE = Note(phrase("No solution meets both criteria."))
_NO_ERRORS = Note(phrase("Needs counts, or standard errors for the published rates."))
_LARGEST = phrase("Largest λ")
_STATIONARY = phrase("At λ = 1")
_GROWTH = phrase("{population}: the maximum growth that each method assumes or estimates, as λ.")
_GROWTH_REMARK = phrase(
    "A range alone is a prior; brackets give 95% limits. A rate is out of reach when even its lowest value "
    "is above the largest λ that the reproductive data allow."
)


def tables(population: Population) -> Iterator[Table]:
    matrices = [str(row.dimensions["matrix"]) for row in population.rows("verdict", "verdict_viable")]
    for row in population.rows("inputs", "inputs_pregnancy_rate"):
        yield _solutions(population, matrices, int(at(row, "pregnancy_method")), row.dimensions["source"])
    yield _verdicts(population, matrices)
    if population.facts(SUMMARY)["growth_conflict"]:
        yield _growth(population)


def _solutions(population: Population, matrices: list[str], method: int, source: float | str) -> Table:
    stored = population.rows("table", pregnancy_method=method)
    cells = {(at(row, "adult_survival"), row.dimensions["matrix"], row.quantity): row for row in stored}

    def pair(adult: float, matrix: str) -> list[Cell]:
        criteria = cells[adult, matrix, "criteria"].text or ""
        if criteria not in _CRITERIA:
            return [empty(_NO_SOLUTION), empty(_NO_SOLUTION)]
        met = criteria == "both met" and (cells[adult, matrix, "lambda"].value or 0) >= 1
        return [
            number(cells[adult, matrix, "juvenile_survival"].value, _RATE, *_CRITERIA[criteria], strong=met),
            number(cells[adult, matrix, "lambda"].value, growth, strong=met),
        ]

    columns = [Column(name, MATRIX.format(name=matrix)) for matrix in matrices for name in ("Sj", "λ")]
    rows = [
        Row([number(adult, _survival), *(cell for matrix in matrices for cell in pair(adult, matrix))])
        for adult in sorted({key[0] for key in cells})
    ]
    given = population.facts("inputs", pregnancy_method=method)
    inputs = _INPUTS.format(
        age=given["age_at_maturity"],
        mature=_RATE(given["proportion_mature"]),
        pregnancy=_RATE(given["pregnancy_rate"]),
        source=_PUBLISHED if source == "published" else "",
    )
    return Table(
        population.key(f"method-{method}"),
        _SOLUTIONS.format(population=population.name, method=method),
        [Column(ADULT, numeric=False), *columns],
        rows,
        joined([inputs, _MATRICES if method == 1 else _COMPARISON]),
    )


def _survival(value: float) -> Text:
    return decimals(2)(value) if round(value, 2) == value else exact(value)


def _verdicts(population: Population, matrices: list[str]) -> Table:
    columns = [
        Column(phrase("Matrix"), numeric=False),
        Column("λ", _LARGEST),
        Column("SA", _LARGEST),
        Column("Sj", _LARGEST),
        Column(phrase("Viable")),
        Column(phrase("Probability that λ can reach 1")),
        Column("SA", _STATIONARY),
        Column("Sj", _STATIONARY),
    ]
    rows = [Row([words(matrix), *_verdict_cells(population, matrix)]) for matrix in matrices]
    remark = phrase("SA is adult survival. Brackets give 95% limits.")
    return Table(
        population.key("verdicts"), _VERDICTS.format(population=population.name), columns, rows, remark
    )


def _verdict_cells(population: Population, matrix: str) -> list[Cell]:
    found = population.facts("verdict", matrix=matrix)
    stationary = population.facts("boundary", matrix=matrix, scenario="lambda_one")
    survivals = ("adult_survival", "juvenile_survival")
    best = [empty(_NONE_FEASIBLE)] * 3
    if found["largest_lambda"] is not None:
        largest = population.one("verdict", "verdict_largest_lambda", matrix=matrix)
        best = [
            estimate(largest, growth, limit_form=_RATE),
            *(number(found[name], _RATE) for name in survivals),
        ]
    return [
        *best,
        words(YES if found["viable"] else NO),
        empty(_NO_ERRORS) if found["p_viable"] is None else number(found["p_viable"], probability),
        *(
            empty(_NO_SOLUTION) if stationary[name] is None else number(stationary[name], _RATE)
            for name in survivals
        ),
    ]


def _growth(population: Population) -> Table:
    columns = [
        Column(wording.METHOD, numeric=False),
        Column(phrase("Parameter"), numeric=False),
        Column("λ"),
        Column(phrase("Out of reach")),
    ]
    rows = []
    for rate in population.rows("growth", "growth_assumed_lambda"):
        model, parameter = (str(rate.dimensions[name]) for name in ("model", "parameter"))
        beyond = population.one("growth", "growth_out_of_reach", model=model, parameter=parameter).value
        assumed = estimate(rate, _RATE)
        if rate.value is None and rate.lower is not None and rate.upper is not None:
            assumed = Cell(limits(rate.lower, rate.upper, _RATE), as_text(""), rate.lower, rate.upper)
        title = population.own.run.methods[model].title
        rows.append(
            Row(
                [
                    words(title),
                    words(setting_name(parameter)),
                    assumed,
                    words(YES if beyond else NO, strong=bool(beyond)),
                ]
            )
        )
    return Table(
        population.key("growth"), _GROWTH.format(population=population.name), columns, rows, _GROWTH_REMARK
    )
