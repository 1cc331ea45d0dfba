"""The columns of each kind of table: what they hold and what they mean."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from assess.ingest.common.vocabulary import SYNONYMS, choices
from assess.language.catalogue import languages
from assess.records.kinds import NARRATIVE_SECTIONS

LARGEST = 1e12


@dataclass(frozen=True)
class Column:
    """`measure` is a key of `units.FACTORS`. A number lies from `least` (or just above it) to `most`."""

    name: str
    meaning: str
    form: Literal["stock", "years", "year", "age class", "text", "choice", "number", "whole"] = "text"
    required: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)
    measure: str | None = None
    least: float = 0
    positive: bool = False
    most: float = LARGEST


def _text(name: str, meaning: str) -> Column:
    return Column(name, meaning, required=True)


def _number(name: str, meaning: str, measure: str | None = None, **limits: Any) -> Column:
    return Column(name, meaning, "number", required=True, measure=measure, **limits)


def _choice(name: str, meaning: str, words: dict[str, str]) -> Column:
    return Column(name, f"{meaning}: {', '.join(words)}", "choice", options=choices(words))


def _optional(column: Column) -> Column:
    return replace(column, required=False)


def _required(column: Column) -> Column:
    return replace(column, required=True)


_STOCK = Column("stock", "The stock's id, alias or name", "stock", required=True)
_YEARS = Column("year", "A year, or a pooled span such as 1998-2003", "years", required=True)
_YEAR = Column("year", "The year", "year", required=True)
_POPULATION = Column("population", "A population within the stock; blank for the whole stock")
_CV = _optional(_number("cv", "Coefficient of variation, as a fraction", "cv", most=999))
_SE = _optional(_number("se", "Standard error, in animals", "animals"))
_CV_BASIS = Column("cv_basis", "How the CV was derived, where its source does not state one")
_STRATUM = _text("stratum", "The stratum's name")
_LEG = _text("leg", "The leg of effort, or transect")
_LENGTH = _number("length", "Body length, in cm", "length", positive=True, most=4000)
_FEMALES = {
    "pregnant": "Females pregnant and not lactating",
    "resting": "Mature females neither pregnant nor lactating",
    "lactating": "Females lactating and not pregnant",
    "pregnant_lactating": "Females both pregnant and lactating",
    "unclassified": "Mature females of unknown state",
    "immature": "Immature females",
}
STATES = (*_FEMALES, "males")
_YES_NO = choices({"true": "yes|y|t|1|si|verdadero", "false": "no|n|f|0|falso"})

_LISTINGS = {
    "threatened": "threatened|amenazado",
    "endangered": "endangered|en peligro",
    "proposed": "proposed|proposed for listing|proposed threatened|proposed endangered|propuesto",
}
_DESIGNATIONS = {"depleted": "mermado|agotado", **_LISTINGS} | {
    f"{listing}; depleted": "|".join(
        link.join(pair)
        for word in words.split("|")
        for pair in ((word, "depleted"), ("depleted", word))
        for link in (" ", " and ")
    )
    for listing, words in _LISTINGS.items()
}

_PROVENANCE = (
    _choice(
        "quality",
        "How far the row can be trusted",
        {"reported": "reportado|publicado", "derived": "derivado", "suspect": "sospechoso|dudoso"},
    ),
    Column("reference", "Where the row comes from"),
    Column("note", "Anything else worth keeping"),
)

_OWN = {
    "stocks": (
        _text("stock", "A short id, such as eastern-spinner"),
        _text("name", "The name in English"),
        Column("name_es", "The name in Spanish"),
        Column("scientific_name", "The scientific name"),
        Column("aliases", "Other names for the stock, separated by semicolons"),
        _choice(
            "taxon",
            "Sets the default growth rate",
            {
                "cetacean": "cetaceans|cetaceo",
                "manatee": "manati",
                "pinniped": "pinnipeds|pinnipedo",
                "sea-otter": "sea otter|nutria marina",
            },
        ),
        _choice("designation", "Legal status, if any", _DESIGNATIONS),
        Column("exploitation_start", "The first year of exploitation", "year"),
        Column(
            "simulated",
            "Whether the stock's data are simulated: true, false",
            "choice",
            options={word: value == "true" for word, value in _YES_NO.items()},
        ),
        _choice("regime", "Which limit leads", {"aidcp": "apicd", "nmfs": "mmpa"}),
        Column("renamed_to", "The id of the stock that continues this one's published history"),
    ),
    "surveys": (
        _STOCK,
        _YEARS,
        _number("estimate", "Abundance in animals, or the value of an index", "animals"),
        replace(_CV, meaning=f"{_CV.meaning}; cv or se is required"),
        _SE,
        _CV_BASIS,
        Column("series", "The series that the estimate belongs to; blank for absolute"),
        _choice(
            "kind",
            "What is estimated",
            {
                "absolute": "absoluta|absoluto",
                "index": "relative|indice",
                "count": "direct count|census|conteo",
            },
        ),
        _choice(
            "extent",
            "How much of the range it covers; parts add up",
            {"whole": "total|all", "part": "partial|parte"},
        ),
    ),
    "kills": (
        _STOCK,
        _YEAR,
        _number("kill", "Animals killed; blank or NA for a missing year", "animals"),
        _CV,
        _SE,
        Column("source", "The fishery or other cause; a year's sources are added together"),
        Column("error_group", "A label shared by estimates whose errors move together"),
        _CV_BASIS,
        _optional(_number("lower", "The least that the kill can be; alone, a floor", "animals")),
        _optional(_number("upper", "The most that the kill can be; alone, a ceiling", "animals")),
        _optional(_number("multiplier", "A factor for animals lost or unseen", positive=True, most=999)),
        _optional(_number("multiplier_sd", "Its standard deviation", most=999)),
        Column("category", "The kind of source, such as commercial fishery"),
        Column("first_year", "Where the kill is a yearly mean, its first year", "year"),
        _choice(
            "data_type",
            "How the figure was got",
            {
                "observer": "observers|observed|obs data|observer data",
                "estimate": "estimated",
                "count": "census",
                "logbook": "log book|logbooks",
                "self-report": "self report|self reports|mmap reports",
                "stranding": "strandings",
            },
        ),
        _optional(_number("coverage", "The share of effort that observers watched", "proportion", most=100)),
        _optional(_number("observed_count", "The kill that they saw")),
        Column("shared_with", "Other stocks that these animals may belong to, separated by semicolons"),
        _optional(_number("share", "This stock's part of them", "proportion", positive=True, most=1)),
    ),
    "reproduction": (
        _STOCK,
        _POPULATION,
        _YEARS,
        *(replace(_number(name, text), required=name != "unclassified") for name, text in _FEMALES.items()),
        _number("males", "Males"),
        _choice(
            "basis",
            "What the numbers are",
            {"counts": "count|conteos|numeros", "proportions": "proportion|proporciones"},
        ),
        _optional(_number("gestation_months", "Gestation, in months", "gestation", positive=True, most=36)),
    ),
    "specimens": (
        _STOCK,
        _POPULATION,
        _YEARS,
        Column("specimen", "The animal's identifier; rows with none are numbered"),
        # H is hembra. M is male in both languages.
        _required(_choice("sex", "The sex", {"female": "f|h|hembra", "male": "m|macho"})),
        _choice("state", "Required for a female", {name: "|".join(SYNONYMS[name]) for name in _FEMALES}),
        _optional(_LENGTH),
        Column("set_id", "The set in which it was killed"),
        Column("set_kill", "Animals killed in that set", "whole", least=1, most=1e9),
    ),
    "growth": (_STOCK, _POPULATION, _number("age", "Age, in years", "age", most=250), _LENGTH),
    "rates": (
        _STOCK,
        _POPULATION,
        Column(
            "pregnancy_method", "The method behind the pregnancy rate; blank for 1", "whole", least=1, most=2
        ),
        _number("age_at_maturity", "Age at sexual maturity, in years", "age", positive=True, most=100),
        _optional(_number("age_at_maturity_sd", "Its standard deviation", "age", most=100)),
        _optional(
            _number("proportion_mature", "Proportion of females that are mature", "proportion", most=1)
        ),
        _optional(_number("proportion_mature_se", "Its standard error", "proportion", most=1)),
        _optional(_number("pregnancy_rate", "Annual pregnancy rate of mature females", "proportion", most=1)),
        _optional(_number("pregnancy_rate_se", "Its standard error", "proportion", most=1)),
    ),
    "composition": (
        _STOCK,
        _YEARS,
        Column("age", "An age (3, 2-5, 10+) or a stage (calf, juvenile, mature)", "age class", required=True),
        _number("count", "Animals of that age in the sample of the kill"),
        _optional(_number("effective_n", "The sample's effective size", positive=True)),
    ),
    "strata": (_STOCK, _YEARS, _STRATUM, _number("area", "The stratum's area", "area")),
    "effort": (
        _STOCK,
        _YEARS,
        _STRATUM,
        _LEG,
        _number("effort", "Distance searched", "effort", positive=True),
    ),
    "sightings": (
        _STOCK,
        _YEARS,
        _optional(_STRATUM),
        _optional(_LEG),
        Column("sighting", "The school's identifier; rows with none are numbered"),
        _number("distance", "Perpendicular distance from the trackline", "distance", least=-LARGEST),
        _optional(_number("size", "Animals in the school")),
        _choice(
            "identity",
            "Whose school it is; blank for this stock's",
            {"stock": "", "other": "otro|otra", "unidentified": "unid|no identificado|sin identificar"},
        ),
        Column("groups", "Wider groups that it is known to belong to, such as spinner;dolphin"),
        _optional(_number("distance_begin", "Where distances are in bins, the bin's near end", "distance")),
        _optional(_number("distance_end", "The bin's far end", "distance", positive=True)),
    ),
    "settings": (
        _STOCK,
        _text("parameter", "METHOD.PARAMETER, as `assess methods` lists it"),
        _text("value", "The value, as for --set"),
    ),
    "limits": (
        _STOCK,
        replace(_YEAR, meaning="The first year in force"),
        _number("sml", "The stock mortality limit, in animals", "animals"),
    ),
    "published": (
        _STOCK,
        _text("publication", "A short citation"),
        _text("method", "The method, such as average"),
        _text("quantity", "The quantity, such as sml or nmin"),
        replace(_YEAR, meaning="The year that the value refers to"),
        _number("value", "The published value", "animals", least=-LARGEST),
        _optional(_number("lower", "Its lower 95% limit", "animals", least=-LARGEST)),
        _optional(_number("upper", "Its upper 95% limit", "animals", least=-LARGEST)),
    ),
    "narratives": (
        replace(_STOCK, required=False, meaning=f"{_STOCK.meaning}; blank for the whole report"),
        _required(_choice("section", "The section", {s: s.replace("-", " ") for s in NARRATIVE_SECTIONS})),
        _choice(
            "lang",
            "The language",
            {code: code for code in languages()} | {"en": "english|ingles", "es": "spanish|espanol"},
        ),
        _text("text", "Markdown"),
    ),
}

COLUMNS = {kind: {column.name: column for column in (*own, *_PROVENANCE)} for kind, own in _OWN.items()}

# One flat file may hold all three, as for the R package Distance.
TRANSECT_KINDS = ("strata", "effort", "sightings")

# Columns that together may take the place of a required one.
STAND_INS = {"distance": {"distance_begin", "distance_end"}}

# Read, and stored only as the CV that they imply.
FOR_THE_CV = {
    "lcl": _optional(_number("lcl", "The lower confidence limit", "animals", least=-LARGEST)),
    "ucl": _optional(_number("ucl", "The upper confidence limit", "animals")),
    "confidence_level": _optional(_number("confidence_level", "Their level", "proportion", most=99.9)),
    "margin": _optional(_number("margin", "Half of a confidence interval", "animals")),
    "se_of": _optional(_number("se_of", "What the SE belongs to", "animals")),
}


def field_names(kind: str) -> list[str]:
    """The columns, and those that a table may give in place of one."""
    columns = COLUMNS[kind]
    parts = ["year_start", "year_end"] if "year" in columns and columns["year"].form == "years" else []
    limits = ["lcl", "ucl", "ci", "confidence_level"] if "cv_basis" in columns else []
    return [*columns, *parts, *limits, *(["method"] if kind == "settings" else [])]


def telling_fields(kind: str) -> list[str]:
    """The required columns that no flag can stand in for."""
    return [
        name for name, column in COLUMNS[kind].items() if column.required and name not in ("stock", "year")
    ]
