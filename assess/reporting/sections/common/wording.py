"""Terms and small pieces of grammar that the sections share."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from babel.dates import format_date

from assess.language.text import Text, join, joined, year_list
from assess.reporting.document.inline import strong

MOST_NAMED = 5

STOCK = Text("Stock", "Stock")
YEAR = Text("Year", "Año")
METHOD = Text("Method", "Método")
ABUNDANCE = Text("Abundance", "Abundancia")
KILL = Text("Kill", "Mortalidad")
SML = Text("SML", "LMS")
LIMIT_IN_FORCE = Text("Limit in\u00a0force", "Límite vigente")
RELATIVE_SIZE = Text("Relative size", "Tamaño relativo")
DETERMINATION = Text("Determination", "Determinación")
BELOW_MNPL = Text("Probability below MNPL", "Probabilidad bajo el MNPL")
DESIGNATION = Text("Legal designation", "Designación legal")
POPULATION = Text("Population", "Población")
WITH_LIMITS = Text("{name} (95%\u00a0limits)", "{name} (límites\u00a0de\u00a095\u00a0%)")
YES, NO = Text("Yes", "Sí"), Text("No", "No")

DETERMINATIONS = {
    "depleted": Text("Depleted", "Reducido"),
    "within OSP": Text("Within OSP", "Dentro de la POS"),
    "inconclusive": Text("Inconclusive", "No concluyente"),
    "undetermined": Text("Undetermined", "Indeterminado"),
}
DESIGNATIONS = {
    "depleted": Text("Depleted", "Reducido"),
    "threatened": Text("Threatened", "Amenazado"),
    "endangered": Text("Endangered", "En peligro"),
    None: Text("None", "Ninguna"),
}
KINDS = {
    "stocks": Text("Stock definition", "Definición del stock"),
    "surveys": Text("Surveys", "Estudios"),
    "kills": Text("Kills", "Mortalidad"),
    "reproduction": Text("Reproductive samples", "Muestras reproductivas"),
    "specimens": Text("Specimens", "Ejemplares"),
    "growth": Text("Growth curve", "Curva de crecimiento"),
    "rates": Text("Published rates", "Tasas publicadas"),
    "composition": Text("Age composition", "Composición por edad"),
    "strata": Text("Strata", "Estratos"),
    "effort": Text("Effort", "Esfuerzo"),
    "sightings": Text("Sightings", "Avistamientos"),
    "settings": Text("Settings", "Ajustes"),
    "limits": Text("Limits in force", "Límites vigentes"),
    "published": Text("Published values", "Valores publicados"),
}

_STOCKS = (Text("one stock", "un stock"), Text("{many} stocks", "{many} stocks"))
_SMALL_NUMBERS = {
    2: Text("two", "dos"),
    3: Text("three", "tres"),
    4: Text("four", "cuatro"),
    5: Text("five", "cinco"),
    6: Text("six", "seis"),
    7: Text("seven", "siete"),
    8: Text("eight", "ocho"),
    9: Text("nine", "nueve"),
}
_OTHERS = Text("{count:,} others", "otros {count:,}")


def run_in(heading: Text, *sentences: Text | None) -> Text:
    """A paragraph that opens with its subject in bold."""
    return joined([strong(joined([heading, "."], "")), *sentences])


def bracketed(text: Text | str, aside: Text | str) -> Text:
    return Text("{text} ({aside})", "{text} ({aside})").format(text=text, aside=aside)


def lower(text: Text) -> Text:
    """One of our own terms, for the middle of a sentence. A user's names keep their capitals."""
    english = text.en if text.en.startswith("Bayes") else text.en[:1].lower() + text.en[1:]
    return Text(english, text.es[:1].lower() + text.es[1:])


def counted(count: int, one: Text, several: Text, **fields: object) -> Text:
    return (one if count == 1 else several).format(count=count, **fields)


def stock_count(count: int) -> Text:
    return counted(count, *_STOCKS, many=_SMALL_NUMBERS.get(count, count))


def some_of(items: Sequence[Text | str], most: int = MOST_NAMED) -> Text:
    """A list that stays short however many items there are."""
    if len(items) <= most + 1:
        return join(items)
    return join([*items[:most], _OTHERS.format(count=len(items) - most)])


def stretches(numbers: Iterable[int]) -> Text:
    """`2–8 and 11`."""
    listed = year_list(numbers)
    return Text(listed.en.replace("-", "–"), listed.es.replace("-", "–"))


def long_date(moment: datetime) -> Text:
    day = moment.date()
    return Text(format_date(day, "d MMMM y", "en"), format_date(day, "long", "es"))
