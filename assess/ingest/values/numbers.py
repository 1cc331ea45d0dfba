"""Numbers written with either decimal mark. `1,145` and `1.145` are read only on evidence."""

import re
from collections.abc import Iterable

from assess.ingest.common.problems import CellError, quoted

MARKS = {"point": ".", "comma": ","}
FOOTNOTE_MARKS = "*†‡§⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ"
# Marks typed on the line: 27a, 22 (a), 19[1]. A later letter may be a unit or a scale: 5t, 5k, 5m.
TYPED_MARK = re.compile(
    r"(?<=[\d%])\s?(?:[a-f](?:, ?[a-f])*|\((?:[a-j](?:, ?[a-j])*|[*†‡]+)\)|\[(?:\d\d?|[a-j])\])$"
)


_OTHER = {".": ",", ",": "."}
_NAMES = {mark: name for name, mark in MARKS.items()}
_WRITTEN = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*)"
        rf"(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in _OTHER.items()
}
# A mark that cannot be grouping thousands, by what follows it or what precedes it.
_AS_DECIMAL = {
    mark: re.compile(
        rf"[{mark}](?:\d\d?(?!\d)|\d{{4}}|\d+[eE]|(?=\d)"
        rf"(?:(?<!\d.)|(?<=0.)(?<!\d0.)|(?<=\d{{4}}.)|(?<=\d[{other} '’]\d{{3}}.)))"
    )
    for mark, other in _OTHER.items()
}
_AS_GROUPING = {mark: re.compile(rf"[{mark}]\d{{3}}[{mark}]\d") for mark in _OTHER}
_TO_PYTHON = {mark: str.maketrans(mark, ".", f"{other} '’") for mark, other in _OTHER.items()}


def without_footnote(text: str) -> str:
    return text if text[-1:] in "0123456789" else TYPED_MARK.sub("", text.rstrip(f"{FOOTNOTE_MARKS} "))


def bare(text: str) -> str:
    """A number without its footnote mark, its percent sign or a spreadsheet's text prefix."""
    unmarked = without_footnote(text)
    if unmarked == "10" and text[2:3].isdigit():  # a power of ten
        return text
    return unmarked.removesuffix("%").removeprefix("'").replace("−", "-").strip()


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(bare(text)) for pattern in _WRITTEN.values())


def marks_shown(texts: Iterable[str], *, below_thousand: bool = False) -> set[str]:
    """The decimal marks that a column's cells prove to be in use."""
    joined = "\n".join(texts)
    marks = set()
    for mark in filter(joined.__contains__, _OTHER):
        if _AS_DECIMAL[mark].search(joined) or (below_thousand and re.search(rf"[{mark}]\d", joined)):
            marks.add(mark)
        if _AS_GROUPING[mark].search(joined):
            marks.add(_OTHER[mark])
    return marks


def read_plain(texts: list[str], mark: str | None) -> list[float] | None:
    """All the numbers at once, where they hold only digits and the known mark and none is negative."""
    joined = " ".join(texts)
    if not re.fullmatch(f"[0-9eE+ {mark or ''}-]*", joined) or " -" in f" {joined}":
        return None
    try:
        return list(map(float, [text.replace(",", ".") for text in texts] if mark == "," else texts))
    except ValueError:
        return None


def read_number(text: str, mark: str | None) -> float:
    """`mark` is None where nothing has settled it."""
    number = bare(text)
    readings = {
        candidate: float(number.translate(_TO_PYTHON[candidate]))
        for candidate, pattern in _WRITTEN.items()
        if pattern.fullmatch(number)
    }
    if not readings:
        raise CellError(f"{quoted(text)} is not a number.")
    if mark in readings:
        return readings[mark]
    if mark is not None:
        raise CellError(
            f"{quoted(text)} is not a number with a decimal {_NAMES[mark]}, which --decimal or the rest "
            "of the column calls for."
        )
    if len(set(readings.values())) > 1:
        raise CellError(
            f"{quoted(text)} is ambiguous: --decimal point reads it as {readings['.']:g}, and "
            f"--decimal comma as {readings[',']:g}."
        )
    return readings.popitem()[1]
