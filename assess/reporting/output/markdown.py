"""Authors' Markdown, set without running or fetching anything."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape

from assess.records.inputs import Narrative
from assess.reporting.document.inline import printable

_SAFE_LINK = re.compile(r"(https?://|mailto:)", re.IGNORECASE)


class _Markdown(MarkdownIt):
    def validateLink(self, url: str) -> bool:
        return bool(_SAFE_LINK.match(url))


@cache
def _parser() -> MarkdownIt:
    parser = _Markdown("commonmark", {"html": False}).enable("table")
    parser.add_render_rule("image", _image_as_words)
    return parser


def _image_as_words(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    return str(escape(tokens[at].content))


def to_html(narrative: Narrative, level: int) -> Markup:
    """The author's headings are ranked below `level`, with no level skipped."""
    tokens = _parser().parse(printable(narrative.text))
    open_headings: list[str] = []
    for token in tokens:
        if token.type == "heading_open":
            open_headings = [*(tag for tag in open_headings if tag < token.tag), token.tag]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(level + len(open_headings), 6)}"
        if token.type == "th_open":
            token.attrSet("scope", "col")
    return Markup(_parser().renderer.render(tokens, _parser().options, {}))


def tables_in(narrative: Narrative) -> Iterator[list[list[str]]]:
    rows: list[list[str]] | None = None
    for token in _parser().parse(printable(narrative.text)):
        if token.type == "table_open":
            rows = []
        elif rows is None:
            continue
        elif token.type == "tr_open":
            rows.append([])
        elif token.type == "inline":
            rows[-1].append("".join(child.content for child in token.children or ()))
        elif token.type == "table_close":
            yield rows
            rows = None
