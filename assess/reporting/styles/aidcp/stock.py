"""One stock's section."""

from collections.abc import Iterator

from assess.language.text import joined, phrase
from assess.reporting.document.blocks import Block, Cell, Column, Paragraph, Row, Section, Table, section
from assess.reporting.document.cells import blank, estimate, number, words
from assess.reporting.document.numbers import rough, whole
from assess.reporting.sections import risk
from assess.reporting.sections.common import notes, wording
from assess.reporting.sections.common.assessment import Assessment, Report, value_of
from assess.reporting.styles.aidcp.depletion import EVIDENCE_COLUMNS, evidence_cells
from assess.reporting.styles.aidcp.options import (
    option_cell,
    option_titles,
    published,
    published_cell,
    published_heading,
)
from assess.reporting.styles.common import findings
from assess.reporting.styles.common.kill_figure import kill_figure
from assess.reporting.styles.common.method_accounts import on_topic

_ABUNDANCE = phrase("Abundance and limit options")
_MORTALITY = phrase("Mortality")
_DEPLETION = phrase("Depletion")
_PRODUCTIVITY = phrase("Reproduction and survival")
_OPTIONS = phrase("{stock}: abundance, Nmin and the SML for {year} by each method.")
_BY_METHOD = phrase("{stock}: size relative to carrying capacity by each method.")
_RECOMMENDED = phrase("Recommended SML")


def stock_section(report: Report, own: Assessment) -> Section:
    def written(*sections: str) -> list[Block]:
        return list(report.narratives.on(own.run.stock, *sections))

    lead = [joined([findings.recommendation(own), findings.mortality(own)]), findings.depletion(own)]
    abundance = [*_options(own), *on_topic(own, "options", "trend", "abundance", "limits")]
    sml = own.recommended_sml
    levels = {} if sml is None else {joined([_RECOMMENDED, whole(sml)], ": "): sml}
    mortality = [
        *kill_figure(own, findings.mortality(own), levels, with_limits=True),
        *on_topic(own, "mortality"),
    ]
    blocks: list[Block] = [
        *findings.introduction(own),
        *([] if report.only else [Paragraph(text, "lead") for text in lead]),
        *written("summary", "introduction", "stock-definition"),
        *section(
            own.key("abundance"),
            _ABUNDANCE,
            [*abundance, *written("population-size", "minimum-population", "trend", "limits")],
        ),
        *section(
            own.key("mortality"),
            _MORTALITY,
            [*mortality, *written("mortality", "fisheries", "other-mortality")],
        ),
        *section(
            own.key("status"),
            _DEPLETION,
            [*_determinations(own), *on_topic(own, "status"), *written("status", "other-factors")],
        ),
        *section(
            own.key("productivity"),
            _PRODUCTIVITY,
            [*on_topic(own, "productivity"), *written("productivity", "reproduction")],
        ),
    ]
    return Section(own.key("stock"), own.name, blocks)


def _options(own: Assessment) -> Iterator[Table]:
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
    remark = risk.HYPOTHETICAL if risks and risks.part("exceeded") else None
    yield Table(own.key("options"), _OPTIONS.format(stock=own.name, year=own.run.year), columns, rows, remark)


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
    yield Table(own.key("determinations"), _BY_METHOD.format(stock=own.name), columns, rows)
