"""One cell of a user's table."""

import re
import unicodedata

# Text has no space around it, and a blank is "". Only a workbook has numbers.
Cell = str | float


class Percent(float):
    """A fraction that a workbook shows as a percentage."""


class Whole(float):
    """A number that a workbook shows in thousands or millions, and holds in full."""


_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_ODD_SPACE = re.compile("[\u00a0\u2007\u2009\u202f]")


def tidy(text: str) -> str:
    """Text that looks the same is made the same: one kind of space and of accent, and nothing invisible."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def label_of(cell: Cell) -> str:
    return f"{100 * cell:.12g}%" if isinstance(cell, Percent) else text_of(cell)


def letter(index: int) -> str:
    """A column's name in a spreadsheet: A, B, ..., AA."""
    higher, last = divmod(index, 26)
    return (letter(higher - 1) if higher else "") + chr(ord("A") + last)
