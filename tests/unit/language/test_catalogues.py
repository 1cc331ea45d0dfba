"""The catalogues match the source, and a new language is one new file."""

import re
import shutil

import pytest
from babel.messages.pofile import write_po

import assess
from assess.language import catalogue
from tests.helpers.reports import Page
from tools import catalogues

SPANISH = catalogue.FOLDER / "es.po"


@pytest.fixture(scope="module")
def source():
    return catalogues.in_source()


@pytest.mark.parametrize("path", sorted(catalogue.FOLDER.glob("*.po")), ids=lambda path: path.name)
def test_no_translation_is_missing_stale_or_mismatched(path, source):
    assert list(catalogues.faults(path, source)) == [], "make translations"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('msgstr "Anexo {letter}."', 'msgstr ""', "missing"),
        ('msgid "Appendix {letter}."', '#, fuzzy\nmsgid "Appendix {letter}."', "stale"),
        ('msgstr "Anexo {letter}."', 'msgstr "Anexo {letter}."\n\nmsgid "Gone"\nmsgstr "Ido"', "stale"),
        ("Anexo {letter}.", "Anexo {letra}.", "mismatched"),
        ("Anexo {letter}.", "Anexo {letter.", "mismatched"),
        ("{count:,} filas", "{count} filas", "mismatched"),
        ("{count:,} filas", "varias filas", "mismatched"),
        ("o fije `missing_kills`", "o fije `muertes_faltantes`", "mismatched"),
        ('"Delfín .*"', '"Delfín (.*"', "mismatched"),
    ],
)
def test_each_kind_of_fault_is_found(old, new, fault, source, tmp_path):
    path = tmp_path / "es.po"
    path.write_text(SPANISH.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    (found,) = catalogues.faults(path, source)
    assert found.startswith(f"es.po: {fault}")


def cyrillic(english):
    """A made-up language: every Latin letter outside a field or code becomes a Cyrillic one."""
    return re.sub(
        r"\{.*?\}|`.*?`|([A-Za-z])", lambda m: chr(0x410 + ord(m[1]) % 32) if m[1] else m[0], english
    )


def add_made_up_language(folder, source):
    path = folder / "zz.po"
    three_forms = "Plural-Forms: nplurals=3; plural=(n == 1 ? 0 : n == 2 ? 1 : 2);"
    path.write_text(f'msgid ""\nmsgstr "{three_forms}\\nContent-Type: text/plain; charset=utf-8\\n"\n')
    catalogues.update(path, source)
    entries = catalogues.read(path)
    for entry in (entry for entry in entries if entry.id):
        if entry.pluralizable:
            entry.string = cyrillic(entry.id[0]), f"②{cyrillic(entry.id[1])}", cyrillic(entry.id[1])
        else:
            entry.string = {"thousands separator": "’"}.get(entry.context, cyrillic(entry.id))
    with path.open("wb") as file:
        write_po(file, entries)
    return path


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "FOLDER", shutil.copytree(catalogue.FOLDER, tmp_path / "locale"))
    yield catalogue.FOLDER
    catalogue.languages.cache_clear()
    catalogue.catalogue.cache_clear()


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_one_new_file_reports_earlier_runs_in_a_new_language(style, folder, source, file_db, tmp_path):
    store = assess.connect(file_db)
    store.run(["whitebelly", "eastern-spinner"], methods=["average", "trend", "pbr", "reproduction"], by="_")
    with pytest.raises(assess.AssessError, match="en or es, not 'zz'"):
        store.report(tmp_path / "report.html", lang="zz")

    assert list(catalogues.faults(add_made_up_language(folder, source), source)) == []
    catalogue.languages.cache_clear()
    html = store.report(tmp_path / "report.html", lang="zz", style=style).path.read_text(encoding="utf-8")

    page = Page(type("Document", (), {"html": html}))
    words = " ".join([*page.texts("body"), *page.attributes("alt")])
    for kept in sorted(page.texts("code"), key=len, reverse=True):
        words = words.replace(kept, "")
    untranslated = set(re.findall(r"[A-Za-z_]*[a-z]{4,}(?![\w.]*\.csv)", words))
    assert untranslated <= {
        "Rmax",
        "Stenella",
        "longirostris",
        "orientalis",
        *"".join(page.texts(id="software")).replace(",", " ").split(),
    }
    assert re.search("46[0-9]’[0-9]{3}", words)
    assert f"②{cyrillic('two stocks')}" in words
    assert cyrillic("Northern whitebelly spinner dolphin") in words
