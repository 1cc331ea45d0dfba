"""The record as static web pages, in every language. English is at the top, and each other has a folder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from assess.language.catalogue import ENGLISH, languages
from assess.language.grammar import language_name
from assess.records.reports import SiteContent
from assess.reporting.document import tables
from assess.reporting.document.blocks import Figure, Outline, Table, walk
from assess.reporting.output.figures import Easel
from assess.reporting.output.html import Setter
from assess.reporting.styles.common.other_releases import laid_out
from assess.reporting.styles.site import pages
from assess.resources import TEMPLATES
from assess.version import __version__

# A page, a figure or a style sheet, or the rows of a CSV file.
File = str | Sequence[Sequence[str]]


def build_site(content: SiteContent) -> Iterator[tuple[str, File]]:
    """Each file, with its path in the site."""
    for name in ("site.css", "site.js"):
        yield name, (TEMPLATES / "site" / name).read_text(encoding="utf-8")
    setters, easel = {language: Setter(language) for language in languages()}, Easel()
    for address, outline in _outlines(content):
        for language, setter in setters.items():
            setter.number(outline)
            yield from ((_folder(language) + path, file) for path, file in _files(address, outline, setter))
        for figure in (block for block in walk(outline.body) if isinstance(block, Figure)):
            titles = {language: setter.plain(figure.finding) for language, setter in setters.items()}
            for language, svg in easel.draw(figure, titles).items():
                yield f"{_folder(language)}figures/{figure.key}.svg", svg


def _folder(language: str) -> str:
    return "" if language == ENGLISH else f"{language}/"


def _outlines(content: SiteContent) -> list[tuple[str, Outline]]:
    return laid_out(
        content.runs,
        lambda runs: list(_pages(replace(content, runs=runs))),
        lambda run: list(_pages(replace(content, stocks=(run.data,), runs=(run,)))),
    )


def _pages(content: SiteContent) -> Iterator[tuple[str, Outline]]:
    stocks = pages.stock_records(content)
    yield "index.html", pages.index_page(content, stocks)
    for stock in stocks:
        yield pages.stock_address(stock), pages.stock_page(stock)
        yield from ((pages.run_address(own), pages.run_page(content, stock, own)) for own in stock.runs)


def _files(address: str, outline: Outline, setter: Setter) -> Iterator[tuple[str, File]]:
    """The page, and each of its tables as CSV."""
    up = "../" * address.count("/")
    top = up + "../" * (setter.language != ENGLISH)
    stem = "data/" + address.removesuffix(".html")
    downloads = {block.key: block for block in setter.blocks if isinstance(block, Table)}
    paths = {key: f"{stem}_{key.rpartition('_')[2]}.csv" for key in downloads}
    for key, table in downloads.items():
        yield paths[key], tables.exported(table, setter.exported)
    variables = {
        "outline": outline,
        "site_title": pages.TITLE,
        "home": f"{up}index.html",
        "top": top,
        "generator": f"assess {__version__}",
        "versions": [
            (code, language_name(code).in_language(code), top + _folder(code) + address)
            for code in languages()
            if code != setter.language
        ],
        "images": {
            block.key: f"{up}figures/{block.key}.svg" for block in setter.blocks if isinstance(block, Figure)
        },
        "downloads": {key: up + path for key, path in paths.items()},
    }
    yield address, setter.fill("site/page.html", variables)
