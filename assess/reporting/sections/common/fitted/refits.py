"""A fitted model's retrospective analysis and its sensitivity to the priors."""

from collections.abc import Iterator
from functools import partial

from assess.language.grammar import lower
from assess.language.text import joined, phrase
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Block, Cell, Column, Figure, Note, Row, Table
from assess.reporting.document.cells import empty, estimate, number, words
from assess.reporting.document.charts import ACCENT, INK, Chart, columns, highest
from assess.reporting.document.numbers import deciding_probability, decimals, rough
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, at, facts
from assess.reporting.sections.common.settings import scenario
from assess.reporting.sections.common.surveys import years_of

_RETROSPECTIVE = phrase(
    "{stock}: the {model} refitted to the data that each earlier assessment could have used."
)
_LINES = phrase(
    "The heavy line and the 95% limits are those of the full fit. Each thin line ends at its own year."
)
_RHO = phrase(
    "Mohn's rho, the mean relative difference from the full fit, is {n} for abundance and {size} for "
    "relative size."
)
_SENSITIVITY = phrase("{stock}: the {model} refitted under other priors and settings.")
_BASE = phrase("As assessed")
_NO_FIT = Note(phrase("No reliable fit under this setting."))
_COLUMNS = (
    Column("Nmin"),
    Column(wording.SML),
    Column("K"),
    Column(wording.WITH_LIMITS.format(name=wording.RELATIVE_SIZE)),
    Column(wording.BELOW_MNPL),
)


def _cells(method: MethodRun, part: str, **where: float | str) -> list[Cell]:
    found = facts(method, part, **where)
    if found["nmin"] is None:
        return [empty(_NO_FIT)] * len(_COLUMNS)
    return [
        number(found["nmin"]),
        number(found["sml"]),
        number(found["k"], rough),
        estimate(method.part(part, f"{part}_relative_size", **where)[0], decimals(2)),
        number(found["p_below_mnpl"], deciding_probability),
    ]


def retrospective(own: Assessment, method: MethodRun) -> Iterator[Block]:
    peels = method.part("retrospective", "retrospective_nmin")
    if not peels:
        return
    caption = _RETROSPECTIVE.format(stock=own.name, model=lower(method.title))
    values, rho = method.values, None
    if values.get("mohn_rho") is not None:
        rho = _RHO.format(
            n=decimals(3)(values["mohn_rho"]), size=decimals(3)(values["mohn_rho_relative_size"])
        )
    key = own.key(method.method, "retrospective")
    yield Figure(
        f"{key}_paths", joined([caption, _LINES]), rho or caption, partial(_draw, method), height=1.7
    )
    rows = [
        Row([words(str(row.year)), *_cells(method, "retrospective", peel=at(row, "peel"))]) for row in peels
    ]
    yield Table(key, caption, [Column(wording.YEAR, numeric=False), *_COLUMNS], rows, rho)


def _draw(method: MethodRun, chart: Chart) -> None:
    (axes,) = chart.panels(right=1.1)
    peeled = method.part("retrospective_trajectory")
    first = min(years_of(peeled))
    path = [row for row in method.part("trajectory", "trajectory_n") if (row.year or 0) >= first]
    chart.band(axes, years_of(path), path)
    for peel in sorted({at(row, "peel") for row in peeled}):
        rows = [row for row in peeled if at(row, "peel") == peel]
        axes.plot(
            years_of(rows), columns(rows)[0], "-o", color=INK, linewidth=0.5, markersize=2.5, markevery=[-1]
        )
    chart.label(axes, path[-1].value or 0, phrase("Full fit"), ACCENT)
    chart.years(axes, first, max(years_of(path)))
    chart.animals(axes, wording.ABUNDANCE, max(highest(path), *columns(peeled)[0]))


def sensitivity(own: Assessment, method: MethodRun) -> Iterator[Table]:
    scenarios = [str(row.dimensions["scenario"]) for row in method.part("sensitivity", "sensitivity_nmin")]
    rows = [
        Row(
            [
                words(_BASE if name == "base" else scenario(name)),
                *_cells(method, "sensitivity", scenario=name),
            ]
        )
        for name in scenarios
    ]
    if rows:
        caption = _SENSITIVITY.format(stock=own.name, model=lower(method.title))
        headings = [Column(phrase("Setting"), numeric=False), *_COLUMNS]
        yield Table(own.key(method.method, "sensitivity"), caption, headings, rows)
