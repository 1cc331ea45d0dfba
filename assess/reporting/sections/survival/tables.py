"""The survival tables, the verdict by each matrix, and the growth that the models assume."""

from collections.abc import Iterator

from assess.language.text import Text, joined
from assess.records.runs import SUMMARY
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table
from assess.reporting.document.cells import empty, estimate, number, words
from assess.reporting.document.inline import code
from assess.reporting.document.numbers import decimals, exact, growth, limits, probability
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import at
from assess.reporting.sections.common.populations import Population
from assess.reporting.sections.common.wording import NO, YES

ADULT = Text("Adult survival", "Supervivencia adulta")
LIMITS = {
    "juvenile survival": Text("juvenile survival", "supervivencia juvenil"),
    "adult survival": Text("adult survival", "supervivencia adulta"),
}
MATRIX = Text("Matrix {name}", "Matriz {name}")
_RATE = decimals(3)

_SOLUTIONS = Text(
    "{population}: juvenile survival (Sj) and λ, with the Method {method} pregnancy rate.",
    "{population}: supervivencia juvenil (Sj) y λ, con la tasa de preñez del método {method}.",
)
_INPUTS = Text(
    "From an age at maturity of {age}, a proportion mature of {mature} and a pregnancy rate of "
    "{pregnancy}{source}.",
    "Con una edad de madurez de {age}, una proporción de hembras maduras de {mature} y una tasa de preñez de "
    "{pregnancy}{source}.",
)
_PUBLISHED = Text(", both rates as published", ", ambas según lo publicado")
_MATRICES = Text(
    "Sj applies until maturity, except in matrix II, where it applies to the first year. Life ends at 30 "
    "years in matrix III and at 50 in matrix IV. Unmarked solutions meet both criteria, and any in bold are "
    "viable too.",
    "Sj rige hasta la madurez, salvo en la matriz II, donde rige el primer año. La vida termina a los 30 "
    "años en la matriz III y a los 50 en la IV. Las soluciones sin marca cumplen ambos criterios; en "
    "negrita, las que además son viables.",
)
_COMPARISON = Text("For comparison only.", "Solo como comparación.")
_CRITERIA = {
    "both met": (),
    "juvenile above adult": (
        Note(Text("Sj is above adult survival.", "Sj supera la supervivencia adulta."), "*"),
    ),
    "juvenile above 1": (Note(Text("Sj is above 1.", "Sj es mayor que 1."), "†"),),
}
_NO_SOLUTION = Note(
    Text(
        "No solution: no juvenile survival gives the observed proportion mature.",
        "Sin solución: ninguna supervivencia juvenil da la proporción observada de hembras maduras.",
    )
)
_VERDICTS = Text(
    "{population}: the largest λ that meets both criteria, by each matrix, and the survival that λ = 1 "
    "needs.",
    "{population}: el mayor λ que cumple ambos criterios según cada matriz, y la supervivencia que exige λ "
    "= 1.",
)
_NONE_FEASIBLE = Note(Text("No solution meets both criteria.", "Ninguna solución cumple ambos criterios."))
_NO_ERRORS = Note(
    Text(
        "Needs counts, or standard errors for the published rates.",
        "Requiere conteos, o los errores estándar de las tasas publicadas.",
    )
)
_LARGEST = Text("Largest λ", "Mayor λ")
_STATIONARY = Text("At λ = 1", "Con λ = 1")
_GROWTH = Text(
    "{population}: the maximum growth that each method assumes or estimates, as λ.",
    "{population}: el crecimiento máximo que supone o estima cada método, expresado como λ.",
)
_GROWTH_REMARK = Text(
    "A range alone is a prior; brackets give 95% limits. A rate is out of reach when even its lowest value "
    "is above the largest λ that the reproductive data allow.",
    "Un intervalo solo es una distribución previa; entre paréntesis, los límites de 95\u00a0%. Una tasa es "
    "inalcanzable si aun su valor más bajo supera el mayor λ que admiten los datos reproductivos.",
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
        Column(Text("Matrix", "Matriz"), numeric=False),
        Column("λ", _LARGEST),
        Column("SA", _LARGEST),
        Column("Sj", _LARGEST),
        Column(Text("Viable", "Viable")),
        Column(Text("Probability that λ can reach 1", "Probabilidad de que λ pueda llegar a 1")),
        Column("SA", _STATIONARY),
        Column("Sj", _STATIONARY),
    ]
    rows = [Row([words(matrix), *_verdict_cells(population, matrix)]) for matrix in matrices]
    remark = Text(
        "SA is adult survival. Brackets give 95% limits.",
        "SA es la supervivencia adulta. Entre paréntesis, los límites de 95\u00a0%.",
    )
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
        Column(Text("Parameter", "Parámetro"), numeric=False),
        Column("λ"),
        Column(Text("Out of reach", "Inalcanzable")),
    ]
    rows = []
    for rate in population.rows("growth", "growth_assumed_lambda"):
        model, parameter = (str(rate.dimensions[name]) for name in ("model", "parameter"))
        beyond = population.one("growth", "growth_out_of_reach", model=model, parameter=parameter).value
        assumed = estimate(rate, _RATE)
        if rate.value is None and rate.lower is not None and rate.upper is not None:
            assumed = Cell(limits(rate.lower, rate.upper, _RATE), Text("", ""), rate.lower, rate.upper)
        title = population.own.run.methods[model].title
        rows.append(
            Row(
                [
                    words(title),
                    words(code(parameter)),
                    assumed,
                    words(YES if beyond else NO, strong=bool(beyond)),
                ]
            )
        )
    return Table(
        population.key("growth"), _GROWTH.format(population=population.name), columns, rows, _GROWTH_REMARK
    )
