"""Sets an outline in one language: numbers its tables and figures, and fills the templates."""

import base64
import mimetypes
import re
import traceback
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from assess.errors import AssessError
from assess.language.catalogue import catalogue
from assess.language.grammar import language_name
from assess.language.text import Language, Text, phrase
from assess.reporting.document import inline, tables
from assess.reporting.document.blocks import Block, Figure, Outline, Table, walk
from assess.reporting.output import fonts, markdown
from assess.resources import TEMPLATES

_NAMES = {Table: phrase("Table"), Figure: phrase("Figure")}
# The fonts hold only the characters in use, so they go in last.
_FONTS_GO_HERE = Markup("<fonts>")
_DATA_URI = re.compile(r"data:[\w/+.-]+;base64,[\w+/=]*")


class Setter:
    """Turns text into one language's HTML or plain words."""

    def __init__(self, language: Language) -> None:
        self.language = language
        self.blocks: list[Block] = []
        self.labels: dict[str, str] = {}

    def number(self, outline: Outline) -> None:
        """Take up this outline, in place of any other."""
        sections = [*outline.summary, *outline.body]
        self.blocks = list(walk(sections))
        self.labels.clear()
        counts: Counter[str] = Counter()
        for section in sections:
            for block in walk(section.blocks):
                if isinstance(block, Table | Figure):
                    series = f"{_NAMES[type(block)].in_language(self.language)}\u00a0{section.series}"
                    counts[series] += 1
                    self.labels[block.key] = f"{series}{counts[series]}"

    def html(self, text: Text | str) -> str:
        return inline.html(inline.marked(text, self.language, self.labels.__contains__), self.labels.get)

    def plain(self, text: Text | str) -> str:
        return inline.plain(inline.marked(text, self.language, self.labels.__contains__), self.labels.get)

    def _translated(self, english: str, **fields: object) -> str:
        words = catalogue(self.language).find(english) or english
        return words.format(**fields) if fields else words

    def exported(self, text: Text | str) -> str:
        return self.plain(text).replace("\u00a0", " ")

    def fill(self, name: str, variables: Mapping[str, Any]) -> str:
        """One of the packaged templates."""
        return self._packaged.get_template(name).render(variables)

    @cached_property
    def _packaged(self) -> jinja2.Environment:
        return self._environment([TEMPLATES])

    def fill_templates(self, folder: Path | None, variables: Mapping[str, Any]) -> str:
        if folder is not None and not folder.is_dir():
            raise AssessError(f"The templates folder {folder} does not exist.")
        folders = [TEMPLATES] if folder is None else [folder, TEMPLATES]
        try:
            template = self._environment(folders).get_template("report.html")
            page = template.render(variables, fonts=_FONTS_GO_HERE)
        except Exception as error:
            if folder is None:
                raise
            raise _template_error(error, folder) from error
        return page.replace(_FONTS_GO_HERE, fonts.page_fonts(_printed(page)), 1)

    def _environment(self, folders: list[Path]) -> jinja2.Environment:
        packaged = jinja2.PrefixLoader({"packaged": jinja2.FileSystemLoader(TEMPLATES)})
        # The sandbox takes a fifth of a long report's time, and only a user's templates need it.
        environment = (jinja2.Environment if folders == [TEMPLATES] else ImmutableSandboxedEnvironment)(
            loader=jinja2.ChoiceLoader([jinja2.FileSystemLoader(folders, "utf-8-sig"), packaged]),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        environment.filters |= {"set": self.html, "plain": self.plain, "markdown": markdown.to_html}
        environment.globals |= {
            "lang": self.language,
            "labels": self.labels,
            "_": self._translated,
            "say": lambda en, es: es if self.language == "es" else self._translated(en),
            "language_name": lambda code: self.plain(language_name(code)),
            "kind": lambda block: type(block).__name__.lower(),
            "footnotes": tables.footnotes,
            "column_groups": tables.column_groups,
            "embed": lambda name: _embedded(folders[0], name),
        }
        return environment


def _printed(page: str) -> str:
    """The page's characters, with the capitals that a style sheet may turn them into."""
    characters = "".join(set(_DATA_URI.sub("", page.replace(_FONTS_GO_HERE, ""))))
    return characters + characters.upper()


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _embedded(folder: Path, name: str) -> str:
    path = (folder / name).resolve()
    if not path.is_relative_to(folder.resolve()) or not path.is_file():
        raise jinja2.TemplateRuntimeError(f"there is no file '{name}' in the templates folder")
    return data_uri(path.read_bytes(), mimetypes.guess_type(name)[0] or "application/octet-stream")


def _template_error(error: Exception, folder: Path) -> AssessError:
    """Jinja puts the templates' own lines into the traceback; the last of them is where it went wrong."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).resolve().is_relative_to(folder.resolve())]
    place = f"{own[-1].filename}, line {own[-1].lineno}" if own else f"the templates in {folder}"
    if isinstance(error, jinja2.TemplateNotFound):
        return AssessError(f"Error in {place}: there is no template '{error.name}'.")
    if isinstance(error, UnicodeDecodeError):
        return AssessError(f"Error in {place}: a template is not saved as UTF-8.")
    return AssessError(f"Error in {place}: {getattr(error, 'message', None) or error}")
