"""The appendix that lets a report be traced: its runs, files, assumptions, doubtful data and software."""

from collections.abc import Iterator
from typing import Any

from assess.language.grammar import bracketed, in_sentence, lower, without_article
from assess.language.text import Text, join, joined, phrase, year_list
from assess.records.inputs import Kill, Limit, Period, Published
from assess.records.inputs import Row as InputRow
from assess.records.kinds import kind_of
from assess.records.runs import Run
from assess.reporting.document.blocks import Block, Cell, Column, Paragraph, Row, Section, Table, section
from assess.reporting.document.cells import blank, words
from assess.reporting.document.inline import code
from assess.reporting.sections.common import wording
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.sections.common.messages import dressed
from assess.reporting.sections.common.notes import DOUBTFUL_DATA
from assess.reporting.sections.common.sources import users_words

CHANGED_SETTINGS = "changed-settings"
TITLE = phrase("The record behind this report")
_INTRODUCTION = phrase(
    "Every estimate in this report is read from the stored runs listed here. {show} prints a run with "
    "all its parameters, and {verify} recomputes it from its own inputs and seed."
).format(show=code("assess show RUN"), verify=code("assess verify RUN"))
_HEAD = phrase(
    "Each write to the record is chained to the one before. The chain's head, after the last write that this "
    "report rests on, is {head}. Given this digest, {verify} checks that the record still holds everything "
    "up to it, unchanged."
).format(verify=code("assess verify --head"))
STANDINGS = {
    "draft": phrase("Not approved"),
    "official": phrase("Approved"),
    "superseded": phrase("Superseded"),
    "withdrawn": phrase("Withdrawn"),
}
_QUALITIES = {"derived": phrase("Derived"), "suspect": phrase("Suspect")}
_SOURCES = {"stock": phrase("Stock's settings"), "set": phrase("This run")}
_BY = phrase("{date}, {person}")
_CITED = phrase("Source: {source}.")
_UNSET = phrase("unset")
_NO_HASH = phrase("Made by a command, not read from a file")
_EVERY_STOCK = phrase("All")
_STOCKS = phrase("Stocks")
_RUNS = phrase("Runs")


def setting(value: Any) -> Text:
    """A parameter's value as it would be typed."""
    if value is None:
        return _UNSET
    parts = value if isinstance(value, list | tuple) else [value]
    written = (f"{part:.10g}" if isinstance(part, float) else str(part) for part in parts)
    return code((":" if len(parts) == 2 else ",").join(written))


def head_of_chain(head: str) -> Paragraph:
    return Paragraph(_HEAD.format(head=code(head)))


def record(report: Report) -> list[Section]:
    tables = (_runs, _files, _settings, _changed_settings, _assumptions, _doubtful_data, _gaps, _software)
    blocks: list[Block] = [Paragraph(_INTRODUCTION)]
    if report.content.head:
        blocks.append(head_of_chain(report.content.head))
    blocks += [table for make in tables if (table := make(report)).rows]
    return section("record", TITLE, blocks)


def _text_columns(*labels: Text | str) -> list[Column]:
    return [Column(label, numeric=False) for label in labels]


def _runs(report: Report) -> Table:
    labels = (phrase("Run"), wording.YEAR, phrase("Version"), phrase("Seed"))
    columns = [
        *_text_columns(wording.STOCK),
        *map(Column, labels),
        *_text_columns(phrase("Made"), phrase("Standing")),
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
    return Table("runs", phrase("Runs. Dates are in UTC."), columns, rows)


def _made(run: Run) -> Text:
    made = _BY.format(date=run.created_at.date().isoformat(), person=run.created_by)
    as_of = phrase("data as of {time}")
    return bracketed(made, as_of.format(time=f"{run.as_of:%Y-%m-%d %H:%M}")) if run.as_of else made


def _standing(run: Run) -> Text:
    if run.standing not in ("official", "withdrawn") or not run.events:
        return STANDINGS[run.standing]
    event = run.events[-1]
    return joined(
        [STANDINGS[run.standing], _BY.format(date=event.made_at.date().isoformat(), person=event.made_by)]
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
    columns = _text_columns(phrase("File"), phrase("Loaded"), "SHA-256")
    return Table("input-files", phrase("Input files."), columns, rows)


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
    labels = (wording.STOCK, phrase("Parameter"), phrase("Value"), phrase("Set by"))
    caption = phrase("Parameters that were set. All others took their defaults.")
    return Table("settings", caption, _text_columns(*labels), rows)


def _changed_settings(report: Report) -> Table:
    rows = [
        Row(
            [
                words(own.name),
                words(code(change.parameter)),
                words(setting(change.before)),
                words(setting(change.after)),
            ]
        )
        for own in report.stocks
        if (compared := report.content.comparisons.get(own.run.stock))
        for change in compared.parameters
    ]
    labels = (wording.STOCK, phrase("Parameter"), phrase("Before"), phrase("Now"))
    return Table(
        CHANGED_SETTINGS,
        phrase("Parameters that changed since the last assessment."),
        _text_columns(*labels),
        rows,
    )


def _by_message(report: Report, *kinds: str) -> list[Row]:
    """One row for each message, with the methods and stocks that gave it."""
    gave: dict[Text, dict[Text, list[Text]]] = {}
    for own in report.stocks:
        for method in own.run.methods.values():
            found = (m.text for m in method.messages if m.kind in kinds and own.run.applies(method.method))
            for text in (dressed(own, text, remedy=True) for text in found):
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
        but = phrase("All but {stocks}")
        return [words(but.format(stocks=join(others)) if others else _EVERY_STOCK)]
    return [words(join([names[0], *map(without_article, names[1:])]))]


def _message_columns(report: Report, last: Text) -> list[Column]:
    return _text_columns(wording.METHOD, *([] if report.only else [_STOCKS]), last)


def _assumptions(report: Report) -> Table:
    columns = _message_columns(report, phrase("Assumption"))
    return Table("assumptions", phrase("Assumptions."), columns, _by_message(report, "assumption"))


def _gaps(report: Report) -> Table:
    caption = phrase("Methods that gave no result, and why.")
    columns = _message_columns(report, phrase("Reason"))
    return Table("methods-without-result", caption, columns, _by_message(report, "need", "error"))


def _doubtful_data(report: Report) -> Table:
    labels = (
        wording.STOCK,
        phrase("Data"),
        phrase("Quality"),
        phrase("Note and source"),
    )
    caption = phrase(
        "Derived data, which follow from a source that does not print them, and suspect data, which may be "
        "wrong."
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
                words(year_list(ids, "–")),
                words(joined((joined([code(name), version], "\u00a0") for name, version in software), ", ")),
            ]
        )
        for software, ids in runs.items()
        if software
    ]
    columns = _text_columns(_RUNS, phrase("Versions"))
    return Table("software", phrase("Software."), columns, rows)
