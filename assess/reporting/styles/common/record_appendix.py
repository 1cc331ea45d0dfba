"""The appendix that lets a report be traced: its runs, files, assumptions, doubtful data and software."""

from collections.abc import Iterator
from typing import Any

from assess.language.text import Text, join, joined, year_list
from assess.records.inputs import Kill, Limit, Period, Published
from assess.records.inputs import Row as InputRow
from assess.records.kinds import kind_of
from assess.records.runs import Run
from assess.reporting.document.blocks import Block, Cell, Column, Paragraph, Row, Section, Table, section
from assess.reporting.document.cells import blank, words
from assess.reporting.document.inline import code
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, Report, in_sentence, without_article
from assess.reporting.sections.common.messages import messages
from assess.reporting.sections.common.notes import DOUBTFUL_DATA
from assess.reporting.sections.common.sources import users_words
from assess.reporting.sections.common.wording import bracketed, lower, stretches

TITLE = Text("The record behind this report", "El registro en que se basa este informe")
_INTRODUCTION = Text(
    "Every estimate in this report is read from the stored runs listed here. {show} prints a run "
    "with all its parameters, and {verify} recomputes it from its own inputs and seed.",
    "Toda estimación de este informe procede de las ejecuciones aquí enumeradas. {show} muestra una "
    "ejecución con todos sus parámetros, y {verify} la repite con sus propios datos y su semilla.",
).format(show=code("assess show RUN"), verify=code("assess verify RUN"))
_STANDINGS = {
    "draft": Text("Not approved", "Sin aprobar"),
    "official": Text("Approved", "Aprobada"),
    "superseded": Text("Superseded", "Sustituida"),
    "withdrawn": Text("Withdrawn", "Retirada"),
}
_QUALITIES = {"derived": Text("Derived", "Derivado"), "suspect": Text("Suspect", "Dudoso")}
_SOURCES = {"stock": Text("Stock's settings", "Ajustes del stock"), "set": Text("This run", "Esta ejecución")}
_BY = Text("{date}, {person}", "{date}, {person}")
_CITED = Text("Source: {source}.", "Fuente: {source}.")
_UNSET = Text("unset", "sin fijar")
_NO_HASH = Text("Made by a command, not read from a file", "Generado por un comando, no leído de un archivo")
_EVERY_STOCK = Text("All", "Todos")
_STOCKS = Text("Stocks", "Stocks")
_RUNS = Text("Runs", "Ejecuciones")


def setting(value: Any) -> Text:
    """A parameter's value as it would be typed."""
    if value is None:
        return _UNSET
    parts = value if isinstance(value, list | tuple) else [value]
    written = (f"{part:.10g}" if isinstance(part, float) else str(part) for part in parts)
    return code((":" if len(parts) == 2 else ",").join(written))


def record(report: Report) -> list[Section]:
    tables = (_runs, _files, _settings, _assumptions, _doubtful_data, _gaps, _software)
    blocks: list[Block] = [Paragraph(_INTRODUCTION)]
    blocks += [table for make in tables if (table := make(report)).rows]
    return section("record", TITLE, blocks)


def _text_columns(*labels: Text | str) -> list[Column]:
    return [Column(label, numeric=False) for label in labels]


def _runs(report: Report) -> Table:
    labels = (Text("Run", "Ejecución"), wording.YEAR, Text("Version", "Versión"), Text("Seed", "Semilla"))
    columns = [
        *_text_columns(wording.STOCK),
        *map(Column, labels),
        *_text_columns(Text("Made", "Realizada"), Text("Standing", "Estado")),
    ]
    rows = [
        Row(
            [
                words(own.name),
                *(words(str(n)) for n in (own.run.run_id, own.run.year, own.run.version, own.run.seed)),
                words(_made(own.run)),
                words(_standing(own.run)),
            ]
        )
        for own in report.stocks
    ]
    return Table("runs", Text("Runs. Dates are in UTC.", "Ejecuciones. Fechas en UTC."), columns, rows)


def _made(run: Run) -> Text:
    made = _BY.format(date=run.created_at.date().isoformat(), person=run.created_by)
    as_of = Text("data as of {time}", "datos al {time}")
    return bracketed(made, as_of.format(time=f"{run.as_of:%Y-%m-%d %H:%M}")) if run.as_of else made


def _standing(run: Run) -> Text:
    if run.standing not in ("official", "withdrawn") or not run.events:
        return _STANDINGS[run.standing]
    event = max(run.events, key=lambda event: event.made_at)
    return joined(
        [_STANDINGS[run.standing], _BY.format(date=event.made_at.date().isoformat(), person=event.made_by)]
    )


def _files(report: Report) -> Table:
    rows = [
        Row(
            [
                words(bracketed(file.name, file.sheet) if file.sheet else file.name),
                words(file.loaded_at.date().isoformat()),
                words(code(file.sha256) if file.sha256 else _NO_HASH),
            ]
        )
        for file in report.content.files
    ]
    columns = _text_columns(Text("File", "Archivo"), Text("Loaded", "Cargado"), "SHA-256")
    return Table("input-files", Text("Input files.", "Archivos de datos."), columns, rows)


def _settings(report: Report) -> Table:
    rows = [
        Row(
            [
                words(own.name),
                words(code(f"{method.method}.{name}")),
                words(setting(p.value)),
                words(_SOURCES[p.source]),
            ]
        )
        for own in report.stocks
        for method in own.run.methods.values()
        for name, p in method.parameters.items()
        if p.source != "default"
    ]
    labels = (wording.STOCK, Text("Parameter", "Parámetro"), Text("Value", "Valor"), Text("Set by", "Origen"))
    caption = Text(
        "Parameters that were set. All others took their defaults.",
        "Parámetros fijados. Los demás tomaron su valor por defecto.",
    )
    return Table("settings", caption, _text_columns(*labels), rows)


def _by_message(report: Report, *kinds: str) -> list[Row]:
    """One row for each message, with the methods and stocks that gave it."""
    gave: dict[Text, dict[Text, list[Text]]] = {}
    for own in report.stocks:
        for method in own.run.methods.values():
            for text in messages(own, method, *kinds):
                gave.setdefault(text, {}).setdefault(own.name, []).append(method.title)
    rows = []
    for text, by_stock in gave.items():
        by_methods: dict[tuple[Text, ...], list[Text]] = {}
        for name, titles in by_stock.items():
            by_methods.setdefault(tuple(titles), []).append(name)
        for (first, *others), names in by_methods.items():
            methods = join([first, *map(lower, others)])
            rows.append(Row([words(methods), *_stocks_cell(report, names), words(text)]))
    return rows


def _stocks_cell(report: Report, names: list[Text]) -> list[Cell]:
    if report.only:
        return []
    given = set(names)
    others = [in_sentence(own.name) for own in report.stocks if own.name not in given]
    if len(others) < len(names) and len(others) <= 3:
        but = Text("All but {stocks}", "Todos salvo {stocks}")
        return [words(but.format(stocks=join(others)) if others else _EVERY_STOCK)]
    return [words(join([names[0], *map(without_article, names[1:])]))]


def _message_columns(report: Report, last: Text) -> list[Column]:
    return _text_columns(wording.METHOD, *([] if report.only else [_STOCKS]), last)


def _assumptions(report: Report) -> Table:
    columns = _message_columns(report, Text("Assumption", "Supuesto"))
    return Table(
        "assumptions", Text("Assumptions.", "Supuestos."), columns, _by_message(report, "assumption")
    )


def _gaps(report: Report) -> Table:
    caption = Text("Methods that gave no result, and why.", "Métodos que no dieron resultado, y por qué.")
    columns = _message_columns(report, Text("Reason", "Motivo"))
    return Table("methods-without-result", caption, columns, _by_message(report, "need", "error"))


def _doubtful_data(report: Report) -> Table:
    labels = (
        wording.STOCK,
        Text("Data", "Datos"),
        Text("Quality", "Calidad"),
        Text("Note and source", "Nota y fuente"),
    )
    caption = Text(
        "Derived data, which follow from a source that does not print them, and suspect data, which may be "
        "wrong.",
        "Datos derivados, que se deducen de una fuente que no los presenta, y dudosos, que podrían ser "
        "erróneos.",
    )
    rows = [row for own in report.stocks for row in _doubtful_rows(own)]
    return Table(DOUBTFUL_DATA, caption, _text_columns(*labels), rows)


def _doubtful_rows(own: Assessment) -> Iterator[Row]:
    alike: dict[tuple[str, str, str | None, str | None], list[InputRow]] = {}
    for row in own.data.rows():
        if row.quality != "reported":
            alike.setdefault((kind_of(row).name, row.quality, row.note, row.reference), []).append(row)
    for (kind, quality, note, source), rows in alike.items():
        years = {year for row in rows for year in _years(row)}
        what = joined([wording.KINDS[kind], year_list(years) if years else None], ", ")
        cited = _CITED.format(source=users_words(source)) if source else None
        explanation = words(joined([note and users_words(note), cited])) if note or source else blank()
        yield Row([words(own.name), words(what), words(_QUALITIES[quality]), explanation])


def _years(row: InputRow) -> range:
    if isinstance(row, Period):
        return range(row.year_start, row.year_end + 1)
    return range(row.year, row.year + 1) if isinstance(row, Kill | Limit | Published) else range(0)


def _software(report: Report) -> Table:
    runs: dict[tuple[tuple[str, str], ...], list[int]] = {}
    for own in report.stocks:
        runs.setdefault(tuple(sorted(own.run.software.items())), []).append(own.run.run_id)
    rows = [
        Row(
            [
                words(stretches(ids)),
                words(joined((joined([code(name), version], "\u00a0") for name, version in software), ", ")),
            ]
        )
        for software, ids in runs.items()
        if software
    ]
    columns = _text_columns(_RUNS, Text("Versions", "Versiones"))
    return Table("software", Text("Software.", "Programas informáticos."), columns, rows)
