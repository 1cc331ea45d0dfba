"""Keeps the catalogues in step with the source: `python -m tools.catalogues [NEW_LANGUAGE]`."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel import localedata
from babel.messages import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from assess.language import bundled
from assess.language.catalogue import FOLDER
from assess.language.text import CODE, pieces

ROOT = Path(__file__).resolve().parent.parent
_MARKERS = {"phrase": None, "phrase_for": ((1, "c"), 2), "plural": (1, 2), "_": None}
_SOURCES = (("python", "assess", "*.py"), ("jinja2", "reports/templates", "*"))


def in_source() -> Catalog:
    """Every phrase of the code and the templates, and the words of the bundled data."""
    found = Catalog()
    for reader, folder, pattern in _SOURCES:
        for path in sorted(path for path in (ROOT / folder).rglob(pattern) if path.is_file()):
            place = [(path.relative_to(ROOT).as_posix(), 0)]
            extracted = extract_from_file(reader, path, _MARKERS, ["Translators:"], {"silent": "false"}, True)
            for _, english, comments, context in extracted:
                found.add(english, locations=place, auto_comments=comments, context=context)
    for path, words in bundled.occurrences():
        found.add(words, locations=[(path.relative_to(ROOT).as_posix(), 0)], context=bundled.CONTEXT)
    return found


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def update(path: Path, source: Catalog) -> None:
    """Add the new phrases, drop the unused, and mark as fuzzy those whose English has changed a little."""
    known = path.stem if localedata.exists(path.stem) else None
    catalog = (
        read(path) if path.exists() else Catalog(known, header_comment="", project="assess", fuzzy=False)
    )
    catalog.update(source, update_creation_date=False)
    for entry in catalog:
        entry.flags.discard("python-format")  # Babel takes "95% limits" for one.
    with path.open("wb") as file:
        write_po(file, catalog, width=110, ignore_obsolete=True, include_lineno=False)


def faults(path: Path, source: Catalog) -> Iterator[str]:
    """Each translation that is missing, stale, or at odds with its English."""
    catalog = read(path)
    for wanted in (entry for entry in source if entry.id):
        entry = catalog.get(wanted.id, wanted.context)
        if entry is None or not all(_forms(entry.string)):
            yield f"{path.name}: missing: {wanted.id!r}"
        elif entry.fuzzy or _forms(entry.id) != _forms(wanted.id):
            yield f"{path.name}: stale, since its English has changed: {wanted.id!r}"
        elif mismatch := _mismatch(entry, catalog.num_plurals):
            yield f"{path.name}: mismatched, since {mismatch}: {wanted.id!r}"
    for entry in catalog:
        if entry.id and source.get(entry.id, entry.context) is None:
            yield f"{path.name}: stale, since nothing uses it: {entry.id!r}"


def _forms(words: str | tuple[str, ...] | list[str] | None) -> list[str]:
    return list(words) if isinstance(words, tuple | list) else [words or ""]


def _fixed(template: str) -> set[object]:
    """What a translation must keep: the fields with their formats, and the code."""
    return {
        *((name, spec) for _, name, spec in pieces(template) if name is not None),
        *CODE.findall(template),
    }


def _mismatch(entry: Message, plural_forms: int) -> str | None:
    forms = _forms(entry.string)
    if entry.pluralizable and len(forms) != plural_forms:
        return f"the language has {plural_forms} plural forms"
    try:
        if (entry.context or "").startswith("rule:"):
            re.compile(forms[0])
        english, translated = (list(map(_fixed, own)) for own in (_forms(entry.id), forms))
    except (ValueError, re.error) as error:
        return f"it cannot be read ({error})"
    within = all(set.intersection(*english) <= own <= set.union(*english) for own in translated)
    if within and english[-1] <= translated[-1]:
        return None
    return "its {fields} or `code` differ"


def main(new_languages: list[str]) -> int:
    source = in_source()
    paths = sorted({*FOLDER.glob("*.po"), *(FOLDER / f"{language}.po" for language in new_languages)})
    for path in paths:
        update(path, source)
    found = [fault for path in paths for fault in faults(path, source)]
    print("\n".join(found) or "Every catalogue is complete.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
