"""Terms that the sections share."""

from assess.language.text import Text, joined, phrase, plural
from assess.reporting.document.inline import strong

STOCK = phrase("Stock")
YEAR = phrase("Year")
METHOD = phrase("Method")
ABUNDANCE = phrase("Abundance")
KILL = phrase("Kill")
SML = phrase("SML")
LIMIT_IN_FORCE = phrase("Limit in\u00a0force")
RELATIVE_SIZE = phrase("Relative size")
DETERMINATION = phrase("Determination")
BELOW_MNPL = phrase("Probability below MNPL")
DESIGNATION = phrase("Legal designation")
POPULATION = phrase("Population")
WITH_LIMITS = phrase("{name} (95%\u00a0limits)")
YES, NO = phrase("Yes"), phrase("No")

DETERMINATIONS = {
    "depleted": phrase("Depleted"),
    "within OSP": phrase("Within OSP"),
    "inconclusive": phrase("Inconclusive"),
    "undetermined": phrase("Undetermined"),
}
DESIGNATIONS = {
    "depleted": phrase("Depleted"),
    "threatened": phrase("Threatened"),
    "endangered": phrase("Endangered"),
    "proposed": phrase("Proposed for listing"),
    "threatened; depleted": phrase("Threatened and depleted"),
    "endangered; depleted": phrase("Endangered and depleted"),
    "proposed; depleted": phrase("Proposed for listing and depleted"),
    None: phrase("None"),
}
KINDS = {
    "stocks": phrase("Stock definition"),
    "surveys": phrase("Surveys"),
    "kills": phrase("Kills"),
    "reproduction": phrase("Reproductive samples"),
    "specimens": phrase("Specimens"),
    "growth": phrase("Growth curve"),
    "rates": phrase("Published rates"),
    "composition": phrase("Age composition"),
    "strata": phrase("Strata"),
    "effort": phrase("Effort"),
    "sightings": phrase("Sightings"),
    "settings": phrase("Settings"),
    "limits": phrase("Limits in force"),
    "published": phrase("Published values"),
    "summaries": phrase("Summary tables"),
    "baselines": phrase("Summary tables taken as inputs"),
    "cases": phrase("Cases"),
    "case_years": phrase("Years covered by cases"),
}

_STOCKS = plural("one stock", "{many} stocks")
_SMALL_NUMBERS = {
    2: phrase("two"),
    3: phrase("three"),
    4: phrase("four"),
    5: phrase("five"),
    6: phrase("six"),
    7: phrase("seven"),
    8: phrase("eight"),
    9: phrase("nine"),
}


def run_in(heading: Text, *sentences: Text | None) -> Text:
    """A paragraph that opens with its subject in bold."""
    return joined([strong(joined([heading, "."], "")), *sentences])


def stock_count(count: int) -> Text:
    return _STOCKS.format(count=count, many=_SMALL_NUMBERS.get(count, count))
