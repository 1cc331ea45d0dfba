"""The gettext catalogues: one file in `locale/` for each language but English."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from gettext import c2py
from pathlib import Path

ENGLISH = "en"
FOLDER = Path(__file__).parent / "locale"


@dataclass(frozen=True)
class Catalogue:
    """`entries` holds the forms of each translation, by context and English."""

    entries: Mapping[tuple[str | None, str], tuple[str, ...]]
    form_for: Callable[[int], int]

    def find(self, english: str, context: str | None = None, count: int | None = None) -> str | None:
        if (forms := self.entries.get((context, english))) is None:
            return None
        return forms[0 if count is None else min(self.form_for(count), len(forms) - 1)]


@cache
def languages() -> tuple[str, ...]:
    return (ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po")))


@cache
def catalogue(language: str) -> Catalogue:
    """English has no entries, and nor has a language with no file."""
    if language not in languages()[1:]:
        return Catalogue({}, lambda count: 0)
    from babel.messages.pofile import read_po

    with (FOLDER / f"{language}.po").open("rb") as file:
        read = read_po(file)
    entries = {
        (entry.context, _forms(entry.id)[0]): _forms(entry.string)
        for entry in read
        if entry.id and not entry.fuzzy and all(_forms(entry.string))
    }
    return Catalogue(entries, c2py(read.plural_expr))


def _forms(words: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return tuple(words) if isinstance(words, tuple | list) else (words or "",)
