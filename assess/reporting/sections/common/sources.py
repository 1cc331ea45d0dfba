"""The publications that a report cites, and the Spanish of the bundled data's notes."""

import re
from collections.abc import Iterable

from assess.language.text import Text, as_text, joined
from assess.reporting.document.blocks import Paragraph
from assess.reporting.document.inline import italic, quoted
from assess.reporting.sections.common.assessment import Assessment

AIDCP, WADE, NMFS = "AIDCP 2005", "Wade 1993", "NMFS 2023"
BIAS, SURVIVAL = "Polacheck 1983 (NOAA-TM-NMFS-SWFC-26)", "Polacheck 1983 (LJ-83-11)"

DERIVATION = "Polacheck, Reproductive estimates"

_BIBLIOGRAPHY = {
    AIDCP: Text(
        "AIDCP. 2005. Report of the technical meeting on the calculation of Nmin for the dolphin stocks of "
        "the eastern Pacific Ocean, La Jolla, California, 2–5 August 2005. International Dolphin "
        "Conservation Program.",
        "APICD. 2005. Informe de la reunión técnica sobre el cálculo de Nmin para las poblaciones de "
        "delfines del Océano Pacífico oriental, La Jolla, California, 2–5 de agosto de 2005. Programa "
        "Internacional para la Conservación de los Delfines.",
    ),
    "50 CFR 216.15": Text(
        "Code of Federal Regulations (United States), title 50, section 216.15.",
        "Código de Reglamentos Federales (Estados Unidos), título 50, sección 216.15.",
    ),
    NMFS: Text(
        "NMFS. 2023. Procedure 02-204-01: the guidelines for stock assessment reports.",
        "NMFS. 2023. Procedimiento 02-204-01: las directrices para los informes de evaluación de stocks.",
    ),
    SURVIVAL: as_text(
        "Polacheck, T. 1983. Estimating current rates of increase and survival rates from reproductive data "
        "for dolphin populations in the eastern tropical Pacific. Southwest Fisheries Center Administrative "
        "Report LJ-83-11."
    ),
    BIAS: as_text(
        "Polacheck, T. 1983. Possible effects of sampling biases on reproduction rate estimates for dolphins "
        "in the eastern tropical Pacific. NOAA Technical Memorandum NOAA-TM-NMFS-SWFC-26."
    ),
    DERIVATION: as_text("Polacheck, T. Reproductive estimates as a source of information on survival rates."),
    WADE: joined(
        [
            "Wade, P. R. 1993. Estimation of historical population size of the eastern spinner dolphin (",
            italic("Stenella longirostris orientalis"),
            "). Fishery Bulletin 91:775–787.",
        ],
        "",
    ),
}

_SENTENCES_IN_SPANISH = {
    "Simulated data": "Datos simulados",
    "The rates are as printed.": "Las tasas son las publicadas.",
    "Only the SEs are derived: the approximate 95% intervals of 0.03 and 0.05, over 1.96.": (
        "Solo se derivan los EE: los intervalos aproximados de 95\u00a0%, 0,03 y 0,05, divididos por 1,96."
    ),
    "The peak kill of 1986-1990, assumed to fall in 1986.": (
        "La mortalidad máxima de 1986-1990, que se supone ocurrida en 1986."
    ),
    "What remains of the 1986-1990 mean of 13,900.": (
        "Lo que resta del promedio de 1986-1990, de 13\u00a0900."
    ),
    "Section 5 puts the highest kills in 2000-2001, the table in 1999.": (
        "La sección 5 sitúa la mortalidad máxima en 2000-2001; la tabla, en 1999."
    ),
    "Matches 2004 in Table 5.1; the Nmin of 2005 gives 499.": (
        "Coincide con 2004 en la Tabla 5.1; el Nmin de 2005 da 499."
    ),
    "The population's boundaries differ from the stock's.": (
        "Los límites geográficos de la población difieren de los del stock."
    ),
    "Proportions fitted to the printed tables, assuming this gestation.": (
        "Proporciones ajustadas a las tablas impresas, con una gestación supuesta."
    ),
    "Neither publication prints the kills of 1992-1998.": (
        "Ninguna de las dos publicaciones presenta la mortalidad de 1992-1998."
    ),
}
_CITATION_IN_SPANISH = {
    "AIDCP": "APICD",
    "Tables": "Tablas",
    "Table": "Tabla",
    "section": "sección",
    " and ": " y ",
    "Current status": "sección «Current status»",
    "Discussion": "sección «Discussion»",
    "Precision": "sección «Precision»",
}
_PLACE = r"(?:Tables? [\d.-]+|section \d+|Current status|Discussion|Precision)"
_CITATION = re.compile(rf"(?:{'|'.join(map(re.escape, _BIBLIOGRAPHY))})(?:, {_PLACE}(?: and {_PLACE})?)?")
_CITATION_WORD = re.compile("|".join(_CITATION_IN_SPANISH))
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_OTHER_SOURCE = Text(
    "Source of data, as cited in the record: {words}.", "Fuente de datos, según consta: {words}."
)
POPULATIONS = {
    "northern-offshore-spotted": Text(
        "Northern offshore spotted dolphin", "Delfín manchado de altamar norteño"
    ),
    "southern-offshore-spotted": Text(
        "Southern offshore spotted dolphin", "Delfín manchado de altamar sureño"
    ),
    "northern-whitebelly-spinner": Text(
        "Northern whitebelly spinner dolphin", "Delfín tornillo panza blanca norteño"
    ),
    "southern-whitebelly-spinner": Text(
        "Southern whitebelly spinner dolphin", "Delfín tornillo panza blanca sureño"
    ),
}


_LABELS_IN_SPANISH = {
    "inshore": "costero",
    "middle": "intermedio",
    "south": "sur",
    "west": "oeste",
    "gillnet": "red agallera",
    "purse-seine": "red de cerco",
    "fishing-vessels": "buques pesqueros",
}


def label(name: str) -> Text:
    """A stratum, series or source. Those of the simulated example have their Spanish."""
    return Text(name, _LABELS_IN_SPANISH.get(name, name))


def in_both_languages(words: str) -> Text | None:
    """A row's note or reference, if it is made of pieces whose Spanish is known."""
    if _is_citation(words):
        return Text(words, _CITATION_WORD.sub(lambda word: _CITATION_IN_SPANISH[word[0]], words))
    sentences = _SENTENCE_END.split(words)
    if all(sentence in _SENTENCES_IN_SPANISH for sentence in sentences):
        return Text(words, " ".join(_SENTENCES_IN_SPANISH[sentence] for sentence in sentences))
    return None


def users_words(words: str) -> Text:
    return in_both_languages(words) or quoted(words)


def references(stocks: Iterable[Assessment], cited: Iterable[str]) -> list[Paragraph]:
    """The works that the text cites, then every other source that the stocks' rows name."""
    given = dict.fromkeys(row.reference for own in stocks for row in own.data.rows() if row.reference)
    mentioned = {*given, *cited}
    known = [full for short, full in _BIBLIOGRAPHY.items() if any(short in words for words in mentioned)]
    others = [_OTHER_SOURCE.format(words=users_words(words)) for words in given if not _is_citation(words)]
    return [Paragraph(entry, "entry") for entry in (*known, *others)]


def _is_citation(words: str) -> bool:
    return all(map(_CITATION.fullmatch, words.split("; ")))
