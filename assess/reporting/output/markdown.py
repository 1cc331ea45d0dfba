"""Authors' Markdown, set without running or fetching anything."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup, escape

from assess.records.inputs import Narrative
from assess.reporting.document.inline import printable

_SAFE_LINK = re.compile(r"(https?://|mailto:)", re.IGNORECASE)
_STORED_IMAGE = re.compile(r"data:image/(png|jpeg|svg\+xml);base64,[\w+/=]+")
_IMAGE = Markup('<img src="{}" alt="{}">')
_FIGURE = Markup('<figure class="authors">{}{}</figure>\n')


class _Markdown(MarkdownIt):
    def __init__(self, images: frozenset[str]) -> None:
        super().__init__("commonmark", {"html": False})
        self.images = images

    def validateLink(self, url: str) -> bool:
        return bool(_SAFE_LINK.match(url)) or unquote(url) in self.images


@cache
def _parser(images: frozenset[str] = frozenset()) -> MarkdownIt:
    parser = _Markdown(images).enable("table")
    parser.add_render_rule("image", _image)
    return parser


def _image(renderer: Any, tokens: Sequence[Token], at: int, options: Any, env: Any) -> str:
    """Only a stored image is shown. Any other is its words. One that stands alone is a figure."""
    token = tokens[at]
    words = "".join(child.content or " " * (child.type == "softbreak") for child in token.children or ())
    stored = env["images"].get(unquote(str(token.attrs["src"])), "")
    if not _STORED_IMAGE.fullmatch(stored):
        return str(escape(token.content))
    image = _IMAGE.format(stored, words)
    if not token.meta.get("alone"):
        return str(image)
    title = token.attrs.get("title")
    return str(_FIGURE.format(image, Markup("<figcaption>{}</figcaption>").format(title) if title else ""))


def _mark_figures(tokens: Sequence[Token], images: Mapping[str, str]) -> None:
    for before, inline, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
        children = inline.children or []
        for link in (child for child in children if child.type == "link_open"):
            if not _SAFE_LINK.match(str(link.attrs["href"])):  # a link to an image's own file
                del link.attrs["href"]
        alone = before.type == "paragraph_open" and [child.type for child in children] == ["image"]
        if alone and unquote(str(children[0].attrs["src"])) in images:
            children[0].meta["alone"] = before.hidden = after.hidden = True


def to_html(narrative: Narrative, level: int) -> Markup:
    """The author's headings are ranked below `level`, with no level skipped."""
    images = json.loads(narrative.images or "{}")
    parser = _parser(frozenset(images))
    tokens = parser.parse(printable(narrative.text))
    _mark_figures(tokens, images)
    open_headings: list[str] = []
    for token in tokens:
        if token.type == "heading_open":
            open_headings = [*(tag for tag in open_headings if tag < token.tag), token.tag]
        if token.type in ("heading_open", "heading_close"):
            token.tag = f"h{min(level + len(open_headings), 6)}"
        if token.type == "th_open":
            token.attrSet("scope", "col")
    return Markup(parser.renderer.render(tokens, parser.options, {"images": images}))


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
