"""A list of cases: one row for each dead or injured animal."""

import re
from collections import Counter
from functools import partial
from typing import Any

from assess.ingest.common.problems import CellError, Log, UnreadableError, quoted
from assess.ingest.regions import printed
from assess.ingest.regions.sheet import IGNORED, Line, Rows, Sheet, Vocabulary
from assess.ingest.regions.stocks import Directory, stock_name
from assess.ingest.values.years import read_year, read_years
from assess.records.categories import COMMERCIAL, category_named
from assess.records.kinds import SERIAL_MARK
from assess.records.loading import ReadOptions
from assess.records.names import fold

VOCABULARY = Vocabulary(
    {
        "case_id": r"(case|field|record|event|animal)(id|no|number)?|id",
        "species": r"species(name)?|commonname",
        "area": r"stock(orarea|area|name|id)?|area",
        "year": r"year",
        "month": r"month",
        "day": r"day",
        "date": r".*date.*",
        "initial_injury": r"initial.*",
        "final_injury": r"final.*|(injury)?determination|injury(assessment)?",
        "against_pbr": r".*pbr",
        "commercial": r".*lof|commercial(fishery)?",
        "value": r"(msi|sim|prorat(ed|ion))?value|msi|proration",
        "count": r"kills?|count|(numberof)?animals",
        "source": r"source|(interaction|gear)(type)?|cause.*|fishery",
        "category": r"category",
        "share": r"share",
        "note": r"notes?|comments?|remarks?",
        "reference": r"reference",
        IGNORED: r"outcome|state|county|locality|location|latitude|longitude|sex|age|.*criteria.*",
    }
)
_INJURIES = {
    "non-serious": r"nsi|non ?serious.*|not serious.*",
    "prorated": r".*prorat.*",
    "serious": r"si|serious.*",
    "dead": r"dead|death|m|mt|mortality|killed",
    "alive": r"alive|uninjured",
}
_MOST_ANIMALS = 1000
_USUAL_YEARS = 5


def suits(fields: set[str]) -> bool:
    telling = fields & {"against_pbr", "final_injury", "initial_injury", "commercial"}
    dated = bool(fields & {"year", "date"})
    return dated and (len(telling | (fields & {"value"})) > 1 or "final_injury" in telling)


def read_cases(sheet: Sheet, options: ReadOptions, directory: Directory, log: Log) -> list[Rows]:
    """The stocks that it defines come first."""
    if not (options.stock or sheet.places.keys() & {"species", "area"}):
        raise UnreadableError("A list of cases needs a column of species or stocks, or --stock.", sheet.start)
    defined, cases, years = map(Rows, ("stocks", "cases", "case_years"))
    stated = read_years(options.year.strip()) if options.year else None
    unknown: dict[str, int] = {}
    first_lines: dict[str, int] = {}
    for line in sheet.rows(log):
        names = _names(line, options, directory)
        for name in names:
            if not directory.find(name) and options.add_stocks and not directory.is_shared(name):
                directory.define(name, line.number, defined)
            elif not directory.find(name):
                unknown.setdefault(name, line.number)
        stocks = [stock for name in names if (stock := directory.find(name))]
        if case := _case(line, options, stated):
            for stock in stocks:
                first_lines.setdefault(stock, line.number)
                others = "; ".join(directory.stocks[other].name for other in stocks if other != stock)
                for _ in range(_animals(line) if stock == stocks[0] or others else 0):
                    cases.add(line.number, stock=stock, shared_with=others or None, **case)
            years.rows.append((line.number, {"year": case["year"]}))
    for name, number in unknown.items():
        log.problem(f"{directory.complaint(name)} --add-stocks defines those that a file names.", number)
    _number(cases, log)
    covered = _covered([row["year"] for _, row in years.rows], stated, log)
    years.rows = [
        (at, {"stock": stock, "year": year}) for stock, at in first_lines.items() for year in covered
    ]
    return [defined, cases, years]


def _names(line: Line, options: ReadOptions, directory: Directory) -> list[str]:
    """An animal that may belong to several stocks has them all, with semicolons."""
    species, areas = (
        ("" if printed.is_missing(text) else text) for text in map(line.text, ("species", "area"))
    )
    names = []
    for area in (own.strip() for own in areas.split(";")):
        full = stock_name(species.capitalize() if species.isupper() else species, _titled(area))
        # Beside its species, a stock's own id may be given in place of an area.
        names.append(area if area in directory.stocks else full or options.stock or "")
    if not all(names):
        line.problem("The case has no species or stock.")
    return [name for name in dict.fromkeys(names) if name]


def _titled(area: str) -> str:
    if not area.isupper():
        return area
    return re.sub(r"[A-Z]+", lambda word: word[0].title() if re.search("[AEIOU]", word[0]) else word[0], area)


def _case(line: Line, options: ReadOptions, stated: tuple[int, int] | None) -> dict[str, Any] | None:
    year = line.read("year", read_year) or printed.year_within(line.text("date"))
    if year is None and stated and stated[0] == stated[1]:
        year = stated[0]
    if year is None or (stated and not stated[0] <= year <= stated[1]):
        if year or not line.text("year"):
            line.problem(
                f"{year} is outside --year {options.year}." if year else "The case has no year.", "year"
            )
        return None
    fraction = partial(_within, 0, 1, options.decimal == "comma")
    final, value = line.read("final_injury", _injury), line.read("value", fraction)
    against = line.read("against_pbr", printed.read_yes_or_no)
    harmless = final in ("non-serious", "alive")
    if value is None and final == "prorated":
        line.problem("A prorated injury needs its value.", "final_injury")
    if value is None and final == "undetermined" and against is None:
        against = False
    source = line.text("source")
    return {
        "year": year,
        "case_id": line.text("case_id"),
        "source": source,
        "category": _category(line, source),
        "value": float(not harmless) if value is None else value,
        "against_pbr": not harmless if against is None else against,
        "month": _whole(line, "month", 12),
        "day": _whole(line, "day", 31),
        "initial_injury": line.read("initial_injury", _injury),
        "final_injury": final,
        "share": line.read("share", fraction),
        "note": " ".join(line.texts("note")) or None,
        "reference": line.text("reference") or options.reference,
    }


def _category(line: Line, source: str) -> str:
    """What counts against the List of Fisheries is of a U.S. commercial fishery, and nothing else is."""
    if stated := line.text("category"):
        return category_named(stated) or "other"
    listed, named = line.read("commercial", printed.read_yes_or_no), category_named(source)
    if listed is None:
        return named or COMMERCIAL
    return COMMERCIAL if listed else "other-fishery" if named == COMMERCIAL else named or "other"


def _injury(text: str) -> str | None:
    if re.fullmatch(r"cbd|(could|can) ?not be determined|und(et(ermined)?)?|unk(nown)?", fold(text)):
        return "undetermined"
    found = next((name for name, words in _INJURIES.items() if re.fullmatch(words, fold(text))), None)
    if found is None and not printed.is_missing(text):
        raise CellError(f"{quoted(text)} is not one of dead, SI, SI (prorate), NSI, alive and CBD.")
    return found


def _within(least: float, most: float, decimal_comma: bool, text: str) -> float | None:
    figure = printed.read_figure(text, decimal_comma)
    if figure.value is not None and (
        figure != printed.Figure(figure.value) or not least <= figure.value <= most
    ):
        raise CellError(f"{quoted(text)} must be a number from {least:g} to {most:g}.")
    return figure.value


def _whole(line: Line, name: str, most: int) -> int | None:
    value = line.read(name, partial(_within, 1, most, False), needed=False)
    return None if value is None else int(value)


def _animals(line: Line) -> int:
    """A row of none says only that the list covers its stock."""
    count = line.read("count", partial(_within, 0, _MOST_ANIMALS, False))
    if count is not None and not count.is_integer():
        line.problem(
            "A count of animals is a whole number. A prorated injury goes in a column 'value'.", "count"
        )
    return 1 if count is None else int(count)


def _number(cases: Rows, log: Log) -> None:
    """Cases with no identifier are numbered by their contents, so that the rows' order does not matter."""
    counts: Counter[tuple[Any, ...]] = Counter()
    lines: dict[tuple[Any, ...], int] = {}

    def order(entry: tuple[int, dict[str, Any]]) -> tuple[Any, ...]:
        row = entry[1]
        return row["month"] or 13, row["day"] or 32, row["source"], str(row)

    for line, row in sorted(cases.rows, key=order):
        key = (row["stock"], row["year"], row["case_id"])
        counts[key] += 1
        if row["case_id"] and lines.setdefault(key, line) != line:
            log.problem(f"Rows {lines[key]} and {line} are both the case {quoted(row['case_id'])}.", line)
        if counts[key] > 1 or not row["case_id"]:
            row["case_id"] += f"{SERIAL_MARK}{counts[key]}"


def _covered(years: list[int], stated: tuple[int, int] | None, log: Log) -> range:
    if stated or not years:
        return range(stated[0], stated[1] + 1) if stated else range(0)
    covered = range(min(years), max(years) + 1)
    if len(covered) < _USUAL_YEARS or len(set(years)) < len(covered):
        span = f"{covered[0]}-{covered[-1]}" if len(covered) > 1 else str(covered[0])
        log.warn(f"The list is taken to cover {span}. If it covers other years, give them with --year.")
    return covered
