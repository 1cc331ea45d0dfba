"""The table of recent mortality and serious injury, by source and year."""

from assess.language.bundled import data_words
from assess.language.text import phrase
from assess.records.inputs import Kill
from assess.records.rounding import pbr_decimals
from assess.records.runs import MethodRun
from assess.reporting.document.blocks import Cell, Column, Note, Row, Table
from assess.reporting.document.cells import blank, empty, number, words
from assess.reporting.document.numbers import Format, decimals
from assess.reporting.sections import pbr
from assess.reporting.sections.common import notes
from assess.reporting.sections.common.assessment import Assessment

_MOST_YEARS = 8

_CAPTION = phrase("{stock}: human-caused mortality and serious injury, in animals.")
_UNMONITORED = Note(phrase("Not on record, and left out of the mean. Needs that year's estimate."))
_NO_CV = Note(phrase("Needs the CVs of the yearly estimates."))
_NOT_A_FISHERY = Note(phrase("Not a fishery."))
_EARLIER = phrase("The mean also covers the years from {year}, which are not shown.")
_UNNAMED = phrase("Not stated")
_ALL = phrase("All sources")


def mortality_table(own: Assessment, method: MethodRun) -> Table:
    values = method.values
    averaged = range(values["first_kill_year"], values["last_kill_year"] + 1)
    years = averaged[-_MOST_YEARS:]
    columns = [
        Column(phrase("Source"), numeric=False),
        *(Column(str(year)) for year in years),
        Column(phrase("Mean")),
        Column("CV"),
    ]
    total = _mean_cells(values["mean_kill"], values["mean_kill_cv"], decimals(pbr.places(method)[1]))
    means = method.part("sources", "sources_mean_kill")
    rows = []
    for mean in means:
        source = str(mean.dimensions["source"])
        facts = {row.quantity: row.value for row in method.part("sources", source=source)}
        # A lone row is the yearly total, which may pool named sources with unnamed ones.
        kills = [kill for kill in own.data.kills if len(means) == 1 or kill.source == source]
        name = data_words(source) if source else _UNNAMED if len(means) > 1 else _ALL
        form = decimals(pbr_decimals(None, mean.value)[1])
        rows.append(
            Row(
                [
                    words(name, *([] if facts["sources_fishery"] else [_NOT_A_FISHERY])),
                    *(_kill_cell([kill for kill in kills if kill.year == year]) for year in years),
                    *(
                        _mean_cells(mean.value, facts["sources_mean_kill_cv"], form)
                        if len(means) > 1
                        else total
                    ),
                ]
            )
        )
    if len(means) > 1:
        rows.append(Row([words(_ALL), *(blank() for _ in years), *total], "total"))
    remark = _EARLIER.format(year=averaged[0]) if years != averaged else None
    return Table(own.key("mortality", "sources"), _CAPTION.format(stock=own.name), columns, rows, remark)


def _kill_cell(kills: list[Kill]) -> Cell:
    if not kills:
        return empty(_UNMONITORED)
    return number(sum(kill.kill for kill in kills), notes.kill_number, *notes.quality_notes(kills))


def _mean_cells(mean: float | None, cv: float | None, form: Format) -> list[Cell]:
    return [number(mean, form), number(cv, decimals(2)) if cv else empty(_NO_CV) if mean else blank()]
