"""Runs made with no store, and ways to read a finished report."""

import io
import re
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from html.parser import HTMLParser

import pypdfium2

from assess.methods.advice import advise
from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.engine.registry import all_methods
from assess.records.inputs import Limit
from assess.records.reports import ReportContent, ReportOptions
from assess.records.runs import Run
from assess.reporting.build import build_report
from tests.helpers.data import bundled, kills, stock_data, survey
from tests.helpers.example import example

MADE = datetime(2005, 8, 5, 12, tzinfo=UTC)
QUICK = ("average", "pbr")
MODELS = ("logistic", "age", "bayes-backcalc")


def run_of(data, methods=QUICK, year=2005, settings=None, **fields):
    results = run_plan(data, year, make_plan(data, methods, settings))
    return with_methods(
        Run(
            stock=data.stock.stock,
            year=year,
            seed=1,
            data=data,
            methods={},
            advice=None,
            software={"assess": "0.1.0"},
            created_at=MADE,
            created_by="analyst",
            **{"run_id": 1, "version": 1} | fields,
        ),
        *results.values(),
    )


def with_methods(run, *methods):
    results = {**run.methods, **{method.method: method for method in methods}}
    return replace(run, methods=results, advice=advise(run.data, results, run.year))


def limit(year, sml):
    return Limit(stock="test", year=year, sml=sml)


def plain_run(name="Test stock", *, rows=None, methods=QUICK, year=2005, settings=None, **stock_fields):
    """By default one survey, which gives an SML of 91, and one kill under a limit of 100."""
    if rows is None:
        rows = [survey(2003, 100_000, 0.1), *kills(2004, [40]), limit(2001, 100)]
    data = stock_data(*rows, **stock_fields)
    identifier = re.sub(r"\W+", "-", name.lower())
    data = replace(data, stock=replace(data.stock, stock=identifier, name=name))
    return run_of(data, methods, year, settings)


@cache
def bundled_run(stock, *methods):
    settings = {"backcalc.grid_draws": 100, "backcalc.draws": 2000} if "backcalc" in methods else None
    return run_of(bundled(stock), methods or QUICK, settings=settings)


@cache
def example_run():
    """Every method, with the refits that come only on request."""
    settings = {"backcalc.grid_draws": 100, "backcalc.draws": 2000, "transect.bootstraps": 100}
    settings |= {f"{model}.draws": 2000 for model in MODELS}
    settings |= {"bayes-backcalc.retrospective": 2, "bayes-backcalc.sensitivity": True}
    return run_of(example(), (), settings=settings)


def report(*runs, style="aidcp", lang="en", appendices="all", options=None, **content):
    content = ReportContent(year=max(run.year for run in runs), runs=runs, **content)
    return build_report(
        content, ReportOptions(style=style, lang=lang, appendices=appendices, **options or {})
    )


class Page(HTMLParser):
    """`elements` holds each tag with its attributes and the text inside it."""

    _VOID = ("meta", "img", "br", "hr")
    _INLINE = ("a", "i", "em", "strong", "sub", "sup", "span", "code")

    def __init__(self, document):
        super().__init__()
        self.elements, self._open = [], []
        self.feed(document.html)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes), []))
        if tag not in self._VOID:
            self._open.append(self.elements[-1])

    def handle_endtag(self, tag):
        if tag not in self._INLINE:
            self.handle_data(" ")
        if tag not in self._VOID:
            assert self._open.pop()[0] == tag

    def handle_data(self, data):
        for _, _, pieces in self._open:
            pieces.append(data)

    def texts(self, *tags, **attributes):
        return [
            " ".join("".join(pieces).split())
            for tag, own, pieces in self.elements
            if (not tags or tag in tags) and attributes.items() <= own.items()
        ]

    def attributes(self, name):
        return [own[name] for _, own, _ in self.elements if name in own]


def text_of(document, section=None):
    page = Page(document)
    (text,) = page.texts(id=section) if section else page.texts("body")
    return text


def program_words(document):
    """Commands, flags, parameters and codes outside the record appendix."""
    page = Page(document)
    (body,), record = page.texts("body"), page.texts(id="record")
    code = [words for words in page.texts("code") if not any(words in own for own in record)]
    body = body.replace(record[0], "") if record else body
    methods = "|".join(all_methods())
    return code + re.findall(rf"`|--\w+|\b[a-z]+_\w+|\b(?:{methods})\.[a-z]+|\bassess [a-z]+", body)


def records(document, table):
    header, *rows = document.tables[table]
    return [dict(zip(header, row, strict=True)) for row in rows]


def pdf_pages(pdf):
    with pypdfium2.PdfDocument(io.BytesIO(pdf)) as document:
        return [page.get_textpage().get_text_range() for page in document]
