"""Stored runs to a finished report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from assess.errors import AssessError
from assess.language.grammar import long_date
from assess.records.inputs import Narrative
from assess.records.reports import ReportContent, ReportOptions
from assess.reporting.document import tables
from assess.reporting.document.blocks import Figure, Table
from assess.reporting.output import markdown
from assess.reporting.output.figures import draw_all
from assess.reporting.output.html import Setter, data_uri
from assess.reporting.output.pdf import to_pdf
from assess.reporting.sections.common.assessment import Report
from assess.reporting.styles.aidcp import outline as aidcp
from assess.reporting.styles.common.other_releases import laid_out
from assess.reporting.styles.common.remedies import remedies
from assess.reporting.styles.nmfs import outline as nmfs
from assess.reporting.styles.nmfs import regimes
from assess.version import __version__


@dataclass(frozen=True)
class Document:
    """`html` is self-contained. `tables` (rows, header first) and `figures` (SVG) are by file stem."""

    html: str
    tables: Mapping[str, Sequence[Sequence[str]]]
    figures: Mapping[str, str]
    draft: bool
    missing: Sequence[str] = ()
    remedies: Sequence[str] = ()

    def pdf(self) -> bytes:
        """Raises `PdfUnavailableError` where Pango is missing."""
        return to_pdf(self.html)


def build_report(content: ReportContent, options: ReportOptions) -> Document:
    if not content.runs:
        raise AssessError("There are no runs to report. Make them with: assess run --all")
    plain = replace(options, templates=None)
    return laid_out(
        content.runs,
        lambda runs: _build(replace(content, runs=runs), options),
        lambda run: _build(ReportContent(year=run.year, runs=(run,)), plain, draw=False),
    )


def _build(content: ReportContent, options: ReportOptions, draw: bool = True) -> Document:
    report = Report(regimes.as_printed(content, options.style), options.lang, options.appendices)
    outline = (
        nmfs.outline(report)
        if options.style == "nmfs"
        else regimes.beside(aidcp.outline, report, options.lang)
    )
    setter = Setter(options.lang)
    setter.number(outline)
    figures = [block for block in setter.blocks if isinstance(block, Figure)]
    findings = {figure.key: setter.plain(figure.finding) for figure in figures}
    drawn = draw_all(figures, options.lang, findings) if draw else dict.fromkeys(findings, "")
    date = _date(content)
    missing = regimes.missing(report, options.style)
    variables = {
        "outline": outline,
        "title": options.title or setter.plain(outline.title),
        "issuer": options.issuer,
        "document_number": options.document_number,
        "paper": "A4" if options.paper == "a4" else "letter",
        "style": options.style,
        "year": content.year,
        "draft": report.draft,
        "one_stock": report.only is not None,
        "date": setter.plain(long_date(date)),
        "iso_date": date.date().isoformat(),
        "generator": f"assess {__version__}",
        "images": {key: data_uri(svg.encode(), "image/svg+xml") for key, svg in drawn.items()},
    }
    return Document(
        setter.fill_templates(options.templates, variables),
        _tables(setter),
        drawn,
        report.draft,
        missing,
        remedies(report),
    )


def _date(content: ReportContent) -> datetime:
    """The last time that any of the runs was made, approved or withdrawn."""
    return max(run.events[-1].made_at if run.events else run.created_at for run in content.runs)


def _tables(setter: Setter) -> dict[str, list[list[str]]]:
    exported = {}
    written = 0
    for block in setter.blocks:
        if isinstance(block, Table):
            exported[block.key] = tables.exported(block, setter.exported)
        elif isinstance(block, Narrative):
            for rows in markdown.tables_in(block):
                written += 1
                exported[f"narrative-{written}"] = rows
    return exported
