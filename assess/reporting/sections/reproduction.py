"""Reproductive rates, and the b1 × b2 tables of sampling bias, after Polacheck (1983)."""

from collections.abc import Iterator
from functools import partial

from assess.language.grammar import lower
from assess.language.text import Text, join, joined, phrase, span
from assess.records.runs import SUMMARY, MethodRun
from assess.reporting.document.blocks import Block, Cell, Column, Figure, Note, Row, Table
from assess.reporting.document.cells import empty, estimate, number, words
from assess.reporting.document.charts import ACCENT, DASHES, INK, Chart, columns
from assess.reporting.document.numbers import decimals, exact, interval, whole
from assess.reporting.sections.common import sources
from assess.reporting.sections.common.assessment import Assessment, at, thinned
from assess.reporting.sections.common.method_section import MethodSection
from assess.reporting.sections.common.populations import Population, populations
from assess.reporting.sections.common.wording import POPULATION

_RATE = decimals(3)
_ESTIMATORS = {
    "proportion_mature": phrase("Proportion mature"),
    "proportion_nursing": phrase("Proportion nursing"),
    "proportion_female": phrase("Proportion female"),
    "pregnancy_rate": phrase("Pregnancy rate"),
    "gross_annual_reproduction": phrase("Gross annual reproduction"),
}
_METHOD_2 = phrase("{rate}, Method 2")
_RATES = phrase(
    "In {years}, {population} had a pregnancy rate of {pregnancy}, and {mature} of its females were mature."
)
_SAMPLED = phrase("The sample of {population} gives only some of the rates.")
_RECONCILED = phrase("A sampling bias of {biases} would reconcile its {quantity} with {target}.")
_TARGETS = {
    "method-2": phrase("Method 2's {value}"),
    "published": phrase("the published Method 2 rate of {value}"),
    "parameter": phrase("the given value of {value}"),
}
_UNRECONCILED = phrase("Neither sampling bias alone reconciles its {quantity} with {target}.")
_CAPTION = phrase("{stock}: reproductive rates in samples of the kill.")
_LIMITS = phrase("Brackets give 95% limits.")
BIASES = phrase(
    "The bias b1 is the extra vulnerability of mothers with nursing calves, and b2 that of immature animals "
    "beyond it."
)
_BIAS_CAPTION = phrase("{population}: {rates}, corrected for sampling bias.")
_BY_B2 = phrase("{rate}, by b2")
_THINNED = phrase("The run holds further values of b1 and b2.")
_FIGURE = phrase("{population}: three rates corrected for sampling bias.")
_FIGURE_FINDING = phrase(
    "Correcting for sampling bias puts gross annual reproduction between {least} and {most}."
)
IMPOSSIBLE = Note(phrase("Impossible: the correction would make a count negative."))
_UNDEFINED = Note(
    phrase("Needs the length of gestation, and a sample with every class of animal that the rate compares.")
)
_SIZE = phrase("A sample of {size} animals.")


def _years(population: Population) -> str:
    sample = population.facts("sample")
    return span(sample["year_start"], sample["year_end"])


def _finding(own: Assessment, method: MethodRun) -> Text:
    sentences = []
    for population in populations(own, method):
        pregnancy, mature = (
            population.one(SUMMARY, name) for name in ("pregnancy_rate", "proportion_mature")
        )
        if pregnancy.value is None or mature.value is None:
            sentences.append(_SAMPLED.format(population=population.in_sentence))
            continue
        rates = {"pregnancy": interval(pregnancy, _RATE), "mature": _RATE(mature.value)}
        sentences.append(_RATES.format(years=_years(population), population=population.in_sentence, **rates))
        sentences += _reconciliation(population)
    return joined(sentences)


def _reconciliation(population: Population) -> Iterator[Text]:
    if not (facts := population.facts("reconcile")):
        return
    source = str(population.one("reconcile", "reconcile_target").dimensions["source"])
    fields = {
        "quantity": lower(_ESTIMATORS[facts["quantity"]]),
        "target": _TARGETS[source].format(value=_RATE(facts["target"])),
    }
    if biases := either_bias(facts["b1"], facts["b2"]):
        yield _RECONCILED.format(biases=biases, **fields)
    else:
        yield _UNRECONCILED.format(**fields)


def either_bias(b1: float | None, b2: float | None) -> Text | None:
    """`b1 = 0.95 or b2 = 0.60`, with whichever of them there is."""
    given = [
        joined([name, "=", decimals(2)(b)], "\u00a0") for name, b in (("b1", b1), ("b2", b2)) if b is not None
    ]
    return phrase("{a} or {b}").format(a=given[0], b=given[1]) if len(given) > 1 else next(iter(given), None)


def _evidence(own: Assessment, method: MethodRun) -> Iterator[Table]:
    every = populations(own, method)
    rows = []
    for population in every:
        results = (population.one(SUMMARY, name) for name in _ESTIMATORS)
        cells = (
            empty(_UNDEFINED) if result.value is None else estimate(result, _RATE, stacked=True)
            for result in results
        )
        size = population.facts("sample")["size"]
        rows.append(
            Row([words(population.name, *([Note(_SIZE.format(size=whole(size)))] if size else [])), *cells])
        )
    limited = any(row.lower is not None for row in method.part(SUMMARY))
    remarks = [text for text, needed in ((_LIMITS, limited), (BIASES, method.part("reconcile"))) if needed]
    headings = [Column(POPULATION, numeric=False), *map(Column, _ESTIMATORS.values())]
    yield Table(
        own.key("reproduction"),
        _CAPTION.format(stock=own.name),
        headings,
        rows,
        joined(remarks) if remarks else None,
        long_names=True,
    )


def _details(own: Assessment, method: MethodRun) -> Iterator[Block]:
    for population in populations(own, method):
        yield from _bias_figure(population)
        yield _bias_table(population, "bias", "proportion_mature", "gross_annual_reproduction")
        yield _bias_table(population, "bias", "proportion_nursing", "proportion_female")
        if population.rows("method_2_bias"):
            yield _bias_table(population, "method_2_bias", "pregnancy_rate", "gross_annual_reproduction")


def _bias_table(population: Population, part: str, *rates: str) -> Table:
    """Two rates side by side. Method 1's pregnancy rate does not depend on b2, and takes one column."""
    cells = {(row.quantity, at(row, "b1"), at(row, "b2")): row.value for row in population.rows(part)}
    impossible = {(at(r, "b1"), at(r, "b2")) for r in population.rows("bias", "bias_possible") if not r.value}
    every_b1, every_b2 = sorted({b1 for _, b1, _ in cells}), sorted({b2 for _, _, b2 in cells})
    b1s, b2s = thinned(every_b1, 11), thinned(every_b2, 6)

    def cell(rate: str, b1: float, b2: float) -> Cell:
        value = cells[f"{part}_{rate}", b1, b2]
        return (
            empty(IMPOSSIBLE if (b1, b2) in impossible else _UNDEFINED)
            if value is None
            else number(value, _RATE)
        )

    shown = [(rate, b2) for rate in rates for b2 in b2s]
    headings = [Column(exact(b2), _BY_B2.format(rate=_ESTIMATORS[rate])) for rate, b2 in shown]
    if "proportion_mature" in rates:
        shown.insert(0, ("pregnancy_rate", b2s[0]))
        headings.insert(0, Column(_ESTIMATORS["pregnancy_rate"]))
    rows = [Row([number(b1, exact), *(cell(rate, b1, b2) for rate, b2 in shown)]) for b1 in b1s]
    named = join(lower(_ESTIMATORS[rate]) for rate in dict(shown))
    caption = _BIAS_CAPTION.format(
        population=population.name, rates=named if part == "bias" else _METHOD_2.format(rate=named)
    )
    remark = _THINNED if (b1s, b2s) != (every_b1, every_b2) else None
    key = population.key(part.replace("_", "-"), rates[0].replace("_", "-"))
    return Table(key, caption, [Column("b1", numeric=False), *headings], rows, remark)


def _bias_figure(population: Population) -> Iterator[Figure]:
    rows = population.rows("bias", "bias_gross_annual_reproduction")
    values = [row.value for row in rows if row.value is not None]
    if values and len({at(row, "b1") for row in rows}) > 1:
        finding = _FIGURE_FINDING.format(least=_RATE(min(values)), most=_RATE(max(values)))
        caption = joined([_FIGURE.format(population=population.name), BIASES])
        yield Figure(population.key("bias"), caption, finding, partial(_draw, population), height=1.6)


def _draw(population: Population, chart: Chart) -> None:
    panels = chart.panels(1, 1, 1, left=0.4, gap=0.55, right=0.7, top=0.25, bottom=0.42)
    b2s = thinned(sorted({at(row, "b2") for row in population.rows("bias")}), 3)
    for axes, rate in zip(
        panels, ("pregnancy_rate", "proportion_mature", "gross_annual_reproduction"), strict=True
    ):
        for style, b2 in enumerate(b2s[:1] if rate == "pregnancy_rate" else b2s):
            rows = [row for row in population.rows("bias", f"bias_{rate}", b2=b2) if row.value is not None]
            color = INK if style else ACCENT
            axes.plot(
                [at(row, "b1") for row in rows],
                columns(rows)[0],
                color=color,
                linestyle=DASHES[style],
                linewidth=1,
            )
            if rows and axes is panels[-1]:
                chart.label(axes, rows[-1].value or 0, joined(["b2 =", exact(b2)]), color)
        axes.set_title(chart.words(_ESTIMATORS[rate]))
        chart.scale(axes.xaxis, "b1", ticks=3)
        chart.scale(axes.yaxis, ticks=4)


SECTION = MethodSection(
    method="reproduction",
    topic="productivity",
    finding=_finding,
    evidence=_evidence,
    details=_details,
    cites=(sources.BIAS, sources.DERIVATION),
)
