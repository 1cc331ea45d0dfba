"""What must be learnt from the XML of an xlsx file, since calamine does not tell it."""

import posixpath
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse

from assess import ceilings
from assess.ingest.files.appearance import Appearance, Run, as_printed, effect_of
from assess.ingest.files.grid import Budget, check_extent, pieces

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)["'][^<>]*(?<!/)>(?!</)""")
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<>]*>(?:[^<>]*</f>)?)?<v>([^<>]*)<')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^<>]*t="str")[^<>]*><f>[^<>]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_MARKUP_BYTES = 60  # around a cell's own text
_TRUE = ("1", "true")


@dataclass
class _Shared:
    """What cells refer to by number: each string's length, those with superscripts, and styles' effects."""

    lengths: list[int] = field(default_factory=list)
    raised: dict[int, str] = field(default_factory=dict)
    effects: dict[str, str] = field(default_factory=dict)


def inspect_xlsx(archive: zipfile.ZipFile) -> dict[str, Appearance]:
    """A sheet is parsed only where a quick scan shows the need."""
    budget, shared = Budget(), _Shared()
    for name in archive.namelist():
        if name.lower().endswith("/sharedstrings.xml"):
            budget.add_text(archive.getinfo(name).file_size)
            with archive.open(name) as member:
                _read_strings(member, shared)
        elif name.lower().endswith("/styles.xml"):
            shared.effects = _effects(fromstring(archive.read(name)))
    longest, sheets = max(shared.lengths, default=0), {}
    for sheet, part in _sheet_parts(archive).items():
        appearance = sheets[sheet] = Appearance(comments=_comments(archive, part, budget))
        with archive.open(part) as member:
            filled, notable = _scan(member, appearance, budget)
        if (
            notable
            or shared.raised
            or shared.effects
            or longest * filled > ceilings.WORKBOOK_CHARACTERS // 10
        ):
            with archive.open(part) as member:
                _parse(member, shared, appearance, budget)
        else:
            budget.add_text(longest * filled)
    return sheets


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    parts = {name.lower(): name for name in archive.namelist()}
    links = fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lower() for link in links}
    found = {}
    for sheet in fromstring(archive.read(parts["xl/workbook.xml"])).iterfind(".//{*}sheet"):
        target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
        if part := parts.get(posixpath.normpath(target)[1:].replace("xl/xl/", "xl/")):
            found[sheet.get("name", "")] = part
    return found


def _comments(archive: zipfile.ZipFile, sheet: str, budget: Budget) -> list[str]:
    folder, name = posixpath.split(sheet)
    links, parts, comments = f"{folder}/_rels/{name}.rels", archive.namelist(), []
    for link in fromstring(archive.read(links)) if links in parts else ():
        part = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
        if link.get("Type", "").endswith("/comments") and part in parts:
            budget.add_text(archive.getinfo(part).file_size)
            with archive.open(part) as member:
                comments += ["".join(comment.itertext()) for _, comment in _elements(member, "comment")]
    return comments


def _elements(member: IO[bytes], *names: str) -> Iterator[tuple[str, Element]]:
    for _, element in iterparse(member):
        if (name := element.tag.rpartition("}")[2]) in names:
            yield name, element
            element.clear()


def _printed_text(string: Element) -> str | None:
    return as_printed(
        Run(
            run.findtext("{*}t", ""),
            run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None,
            any(line.get("val", "1") in _TRUE for line in run.iterfind("{*}rPr/{*}strike")),
        )
        for run in string.iterfind("{*}r")
    )


def _read_strings(member: IO[bytes], shared: _Shared) -> None:
    for at, (_, string) in enumerate(_elements(member, "si")):
        check_extent(at // 5, 1)
        shared.lengths.append(sum(map(len, string.itertext())))
        if len(string) > 1 and (text := _printed_text(string)):
            shared.raised[at] = text


def _effects(styles: Element) -> dict[str, str]:
    stated = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN_FORMATS | {form.get("numFmtId", ""): form.get("formatCode", "") for form in stated}
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): effect for at, code in enumerate(used) if (effect := effect_of(code))}


def _scan(member: IO[bytes], appearance: Appearance, budget: Budget) -> tuple[int, bool]:
    """The number of filled cells, and whether anything is hidden or raised.

    calamine fills the whole rectangle around a sheet's cells, and gives a failed formula as a blank.
    """
    height = width = filled = 0
    notable = False
    for piece in pieces(member, b"</c>"):
        if cells := _FILLED_CELL.findall(piece):
            columns, rows = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, rows))
            width = max(width, *map(_column_number, columns))
            check_extent(height, width)
        filled += max(len(cells), piece.count(b"</c>"))
        if b"inlineStr" in piece or b't="str"' in piece:
            budget.add_text(max(len(piece) - _MARKUP_BYTES * len(cells), 0))
        notable = notable or b"superscript" in piece or b"<strike" in piece or bool(_HIDDEN.search(piece))
        for column, row, error in _ERROR_CELL.findall(piece) if b't="e"' in piece else ():
            appearance.texts[int(row) - 1, _column_number(column) - 1] = error.decode()
        for column, row in _UNCALCULATED.findall(piece) if b"<f>" in piece else ():
            appearance.texts[int(row) - 1, _column_number(column) - 1] = "(a formula with no saved result)"
    budget.add_sheet(height, width, filled)
    return filled, notable


def _parse(member: IO[bytes], shared: _Shared, appearance: Appearance, budget: Budget) -> None:
    row = -1
    for name, element in _elements(member, "row", "col", "filterColumn"):
        hidden = element.get("hidden") in _TRUE
        if name == "row":
            row = int(element.get("r", row + 2)) - 1
            _parse_cells(list(element), row, shared, appearance, budget)
            if hidden:
                in_outline = element.get("outlineLevel", "0") != "0"
                (appearance.folded_rows if in_outline else appearance.hidden_rows).append(range(row, row + 1))
        elif name == "filterColumn" and len(element):
            appearance.folded_rows += appearance.hidden_rows
            appearance.hidden_rows.clear()
        elif hidden:
            appearance.hidden_columns.append(
                range(int(element.get("min", 1)) - 1, int(element.get("max", 0)))
            )


def _parse_cells(
    cells: Sequence[Element], row: int, shared: _Shared, appearance: Appearance, budget: Budget
) -> None:
    column = -1
    for cell in cells:
        letters = cell.get("r", "").rstrip("0123456789")
        column = _column_number(letters.encode()) - 1 if letters else column + 1
        if not len(cell):
            continue
        text = None
        if cell.get("t") == "s" and (number := cell.findtext("{*}v")):
            budget.add_text(shared.lengths[int(number)])
            text = shared.raised.get(int(number))
        elif cell.get("t") == "inlineStr":
            text = _printed_text(cell[-1])
        elif effect := shared.effects.get(cell.get("s", "0")):
            appearance.formats[row, column] = effect
        if text:
            appearance.texts[row, column] = text


def _column_number(letters: bytes) -> int:
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(letters.upper()[::-1]))
