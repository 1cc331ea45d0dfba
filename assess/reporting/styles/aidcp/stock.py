"""One stock's section."""

from collections.abc import Iterator

from assess.language.text import Text, joined, phrase
from assess.reporting.document.blocks import Block, Cell, Column, Paragraph, Row, Section, Table, section
from assess.reporting.document.cells import blank, estimate, number, words
from assess.reporting.document.numbers import rough, whole
from assess.reporting.sections import risk
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report, value_of
from assess.reporting.sections.common.method_section import Topic
from assess.reporting.sections.common.pbr_figures import figures
from assess.reporting.styles.aidcp import timeline
from assess.reporting.styles.aidcp.depletion import EVIDENCE_COLUMNS, evidence_cells
from assess.reporting.styles.aidcp.options import (
    option_cell,
    option_titles,
    published,
    published_cell,
    published_heading,
)
from assess.reporting.styles.common import findings
from assess.reporting.styles.common.method_accounts import briefly, filled_kills, in_full

_ABUNDANCE = phrase("Abundance and limit options")
_MORTALITY = phrase("Mortality")
_DEPLETION = phrase("Depletion")
_PRODUCTIVITY = phrase("Reproduction and survival")
_OPTIONS = phrase("{stock}: abundance, Nmin and the SML for {year} by each method.")
_BY_METHOD = phrase("{stock}: size relative to carrying capacity by each method.")


_PBR = {
    True: phrase("Under the NMFS guidelines its PBR is {pbr}, and it is strategic."),
    False: phrase("Under the NMFS guidelines its PBR is {pbr}, and it is not strategic."),
}
_TABLES = phrase("In its tables, these marks apply. {marks}")
# The tables of options and determinations, and the first figure, say enough of these.
_TABLED = ("average", "trend", "logistic", "age", "bayes-backcalc", "pbr")
_WORDS_ONLY = ("reproduction", "survival")
_PARTS: tuple[tuple[str, Text, tuple[Topic, ...], str], ...] = (
    (
        "abundance",
        _ABUNDANCE,
        ("options", "trend", "abundance", "limits"),
        "population-size minimum-population trend limits",
    ),
    ("mortality", _MORTALITY, ("mortality",), "mortality fisheries other-mortality"),
    ("status", _DEPLETION, ("status",), "status other-factors"),
    ("productivity", _PRODUCTIVITY, ("productivity",), "productivity reproduction"),
)


def conventions() -> Paragraph:
    """What holds for every stock's section."""
    marks = (
        joined([note.symbol, note.text], "\u00a0")
        for note in (notes.RECOMMENDED, notes.MOSTLY_PRIOR, notes.FLAGGED)
    )
    return Paragraph(
        joined([timeline.KEY, risk.HYPOTHETICAL, _TABLES.format(marks=joined(marks))]), "remarks"
    )


def stock_section(report: Report, own: Assessment) -> Section:
    """It has headings only where its authors have written under them."""

    def written(sections: str) -> list[Block]:
        return list(report.narratives.on(own.run.stock, *sections.split()))

    told, shown = _told_and_shown(own)
    tables = {"abundance": options_table(own, symbols_known=True), "status": _determinations(own)}
    blocks: list[Block] = [
        *findings.introduction(own),
        *_lead(report, own),
        *timeline.timeline(own),
        *written("summary introduction stock-definition"),
    ]
    headed = any(written(sections) for *_, sections in _PARTS)
    for key, title, topics, sections in _PARTS:
        part = [*tables.get(key, ()), *briefly(own, topics, told, shown), *written(sections)]
        blocks += section(own.key(key), title, part) if headed else part
    return Section(own.key("stock"), own.name, blocks)


def left_out(own: Assessment) -> Iterator[Block]:
    """For the appendix."""
    return in_full(own, but=_told_and_shown(own)[1])


def _told_and_shown(own: Assessment) -> tuple[set[str], set[str]]:
    """The methods whose findings are put in words, and those whose evidence follows."""
    risks, deciding = own.result("risk"), {method.method for method in own.deciding}
    tabled = (
        {*_TABLED, *(() if risks and risk.has_outlook(risks) else ["risk"])}
        if own.recommended
        else {"average"}
    )
    told = set(own.run.methods) - tabled | deciding - {"average"}
    return told, told - {*_WORDS_ONLY, *_TABLED}


def _lead(report: Report, own: Assessment) -> Iterator[Paragraph]:
    """In a report on several stocks, why one is undetermined is said once, under the table of them all."""
    method = own.result("pbr")
    limit = figures(method.values).get("pbr") if method and own.recommended else None
    pbr = _PBR[bool(method.values["strategic"])].format(pbr=limit) if method and limit else None
    if report.only:
        yield Paragraph(joined([findings.recommendation(own), pbr, *filled_kills(own)]), "lead")
        return
    undetermined = own.run.advice.determination == "undetermined"
    status = (
        joined([findings.determination(own), findings.designation(own)])
        if undetermined
        else findings.depletion(own)
    )
    yield Paragraph(
        joined([findings.recommendation(own), findings.mortality(own, briefly=True), pbr]), "lead"
    )
    yield Paragraph(joined([status, *filled_kills(own)]), "lead")


def options_table(own: Assessment, symbols_known: bool = False) -> Iterator[Table]:
    if not (titles := option_titles([own])):
        return
    risks = own.result("risk")
    columns = [
        Column(wording.METHOD, numeric=False),
        Column(wording.WITH_LIMITS.format(name=wording.ABUNDANCE)),
        Column("Nmin"),
        Column(wording.SML),
        *(risk.exceedance_columns(own, risks) if risks else ()),
    ]

    def risk_cells(option: str) -> list[Cell]:
        return risk.exceedance_cells(risks, option) if risks else []

    rows = []
    smls, nmins = published(own, "sml"), published(own, "nmin")
    for name, title in titles.items():
        method = own.run.methods[name]
        estimates = [
            estimate(method.headline("n"), whole, limit_form=rough),
            number(value_of(method, "nmin")),
        ]
        rows.append(Row([words(title), *estimates, option_cell(own, name), *risk_cells(name)]))
        for label in smls | nmins:
            if any(printed := [values.get(label, {}).get(name) for values in (nmins, smls)]):
                cells = [published_heading(label, title), blank(), *map(published_cell, printed)]
                rows.append(Row([*cells, *[blank()] * (len(columns) - len(cells))], "published"))
    if own.limit:
        cells = [words(wording.LIMIT_IN_FORCE), blank(), blank(), notes.limit_cell(own)]
        rows.append(Row([*cells, *risk_cells(risk.IN_FORCE)], "total"))
    remark = risk.HYPOTHETICAL if risks and risks.part("exceeded") and not symbols_known else None
    yield Table(
        own.key("options"),
        _OPTIONS.format(stock=own.name, year=own.run.year),
        columns,
        rows,
        remark,
        symbols_known=symbols_known,
    )


def _determinations(own: Assessment) -> Iterator[Table]:
    """Worth a table only where several methods can be compared."""
    methods = [
        m for m in own.run.methods.values() if m.values.get("determination") not in (None, "undetermined")
    ]
    if len(methods) < 2:
        return
    columns = [
        Column(wording.METHOD, numeric=False),
        *EVIDENCE_COLUMNS,
        Column(wording.DETERMINATION, numeric=False),
    ]
    rows = [
        Row(
            [
                words(method.title),
                *evidence_cells(method),
                words(
                    wording.DETERMINATIONS[method.values["determination"]],
                    *([notes.FLAGGED] if method.status == "flagged" else []),
                ),
            ]
        )
        for method in methods
    ]
    yield Table(
        own.key("determinations"), _BY_METHOD.format(stock=own.name), columns, rows, symbols_known=True
    )
