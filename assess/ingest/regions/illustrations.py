"""The images and marks in an author's Markdown."""

import base64
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

from assess.ingest.common.problems import CellError, Log, quoted
from assess.records.authoring import LIVE_VALUES, MARK, REPLACE
from assess.records.names import did_you_mean

MOST_BYTES = 10**7
_ELSEWHERE = re.compile(r"""(?:href\s*=\s*|url\(\s*)(?!["']?\s*(?:#|data:image/))|@import|<!ENTITY""")


def check_marks(text: str, log: Log) -> None:
    known = (*LIVE_VALUES, REPLACE)
    for mark in MARK.finditer(text):
        if mark[1].lower() not in known:
            hint = did_you_mean(mark[1].lower(), known) or f" They are {', '.join(LIVE_VALUES)}."
            log.warn(f"{quoted(mark[0])} is not a live value, and will print as it is.{hint}")


def stored_images(text: str, folder: Path, log: Log) -> str | None:
    """A data URI for each image that the text shows from its own folder, as `Narrative.images` holds them."""
    images = {}
    for name, alt in _shown(text) if "![" in text else ():
        try:
            path = (folder / name).resolve()
            present = path.is_relative_to(folder.resolve()) and path.is_file()
        except (OSError, ValueError):
            present = False
        if not present:
            log.warn(f"There is no image {quoted(name)} in this file's folder, so only its words will print.")
        elif not alt.strip():
            log.problem(
                f"{quoted(name)} needs alt text for readers who cannot see it: ![what it shows]({name})"
            )
        else:
            try:
                images[name] = _data_uri(path)
            except (CellError, OSError) as error:
                log.problem(f"The image {quoted(name)} cannot be used: {error}")
    return json.dumps(images, sort_keys=True) if images else None


def _shown(text: str) -> Iterator[tuple[str, str]]:
    from markdown_it import MarkdownIt

    for token in MarkdownIt("commonmark", {"html": False}).enable("table").parse(text):
        for child in token.children or ():
            if child.type == "image":
                yield unquote(str(child.attrs["src"])), child.content


def _data_uri(path: Path) -> str:
    if path.stat().st_size > MOST_BYTES:
        raise CellError(f"it is over {MOST_BYTES // 10**6} MB.")
    data = path.read_bytes()
    media_type = _vector(data) if path.suffix.lower() == ".svg" else _raster(data)
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def _raster(data: bytes) -> str:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as image:
            image.load()
            return "image/png" if image.format == "PNG" else "image/jpeg"
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        raise CellError("it is not a whole PNG, JPEG or SVG file.") from None


def _vector(data: bytes) -> str:
    if _ELSEWHERE.search(text := data.decode(errors="replace")):
        raise CellError("it refers to other files or addresses, and reports fetch nothing. Save it as a PNG.")
    try:
        is_svg = ElementTree.fromstring(text).tag.endswith("svg")
    except ElementTree.ParseError:
        is_svg = False
    if not is_svg:
        raise CellError("it is not a whole SVG file.")
    return "image/svg+xml"
