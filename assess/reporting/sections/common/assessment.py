"""The stored runs, arranged as a report looks at them."""

import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from assess.language.bundled import data_words
from assess.language.grammar import bracketed
from assess.language.text import Computed, Language, Text, Voice, phrase, phrase_for
from assess.records.inputs import Kill, Limit, Stock
from assess.records.kill_means import of_the_stock
from assess.records.reports import Appendices, ReportContent
from assess.records.runs import MethodRun, Result, Run
from assess.records.stock_data import StockData
from assess.reporting.sections.common.narratives import Narratives

RECENT_YEARS = 6

_SIMULATED = phrase("simulated")
# Translators: A name that holds this, in lower case, is not marked a second time.
_SAYS_SIMULATED = phrase_for("a stem", "simulated")


def marked_if_simulated(name: Text, stock: Stock) -> Text:
    """A simulated stock says so wherever it is named."""
    if not stock.simulated:
        return name

    def rule(voice: Voice) -> str:
        says_so = _SAYS_SIMULATED.spoken(voice) in name.spoken(voice).lower()
        return (name if says_so else bracketed(name, _SIMULATED)).spoken(voice)

    return Computed(rule)


def stock_name(stock: Stock) -> Text:
    return marked_if_simulated(data_words(stock.name, stock.name_es), stock)


def slugs(names: Iterable[str]) -> dict[str, str]:
    """For each name, a distinct one that is safe as a file stem and an HTML id."""
    taken: dict[str, str] = {}
    for name in names:
        ascii_name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
        slug = "-".join(re.findall("[a-z0-9]+", ascii_name))[:60] or "unnamed"
        taken[slug if slug not in taken else f"{slug}--{len(taken) + 1}"] = name
    return {name: slug for slug, name in taken.items()}


def value_of(method: MethodRun | None, quantity: str, **dimensions: float | str) -> float | None:
    result = method.headline(quantity, **dimensions) if method else None
    return result.value if result else None


def at(row: Result, dimension: str) -> float:
    """Where a row lies along a numeric dimension."""
    return float(row.dimensions[dimension])


def determination_year(method: MethodRun) -> int | None:
    dated = method.headline("relative_size") or method.headline("determination")
    return dated.year if dated else None


def mostly_prior(method: MethodRun) -> bool:
    return bool(value_of(method, "mostly_prior"))


def uninformative(method: MethodRun) -> bool:
    """A fit that the data inform on neither growth nor depletion."""
    return mostly_prior(method) and method.values.get("determination") == "undetermined"


def facts(method: MethodRun, part: str, **dimensions: float | str) -> dict[str, Any]:
    """A part's values by their names, less the part's prefix."""
    return {row.quantity.removeprefix(f"{part}_"): row.plain for row in method.part(part, None, **dimensions)}


def thinned(values: Sequence[float], most: int) -> list[float]:
    """At most this many of the values, evenly spaced, with the first and the last."""
    if len(values) <= most:
        return list(values)
    return [values[round(step * (len(values) - 1) / (most - 1))] for step in range(most)]


@dataclass(frozen=True)
class Assessment:
    """One stock's run."""

    run: Run
    slug: str

    @cached_property
    def data(self) -> StockData:
        return self.run.data.until(self.run.year)

    @property
    def stock(self) -> Stock:
        return self.run.data.stock

    @property
    def name(self) -> Text:
        return stock_name(self.stock)

    def key(self, *parts: str) -> str:
        return "_".join([self.slug, *parts])

    def result(self, name: str | None) -> MethodRun | None:
        """The method's run, if it was asked for and gave a result."""
        method = self.run.methods.get(name or "")
        return method if method and method.has_result else None

    @property
    def recommended(self) -> MethodRun | None:
        return self.result(self.run.advice.recommended_method)

    @property
    def recommended_sml(self) -> float | None:
        return value_of(self.recommended, "sml")

    @property
    def determining(self) -> MethodRun | None:
        return self.result(self.run.advice.determination_method)

    @property
    def deciding(self) -> list[MethodRun]:
        """The methods that the advice rests on."""
        leading = (
            (self.result("pbr"),) if self.stock.regime == "nmfs" else (self.recommended, self.determining)
        )
        return list({method.method: method for method in leading if method}.values())

    @property
    def relative_size(self) -> Result | None:
        return self.determining.headline("relative_size") if self.determining else None

    @property
    def determination_year(self) -> int | None:
        return determination_year(self.determining) if self.determining else None

    @property
    def limit(self) -> Limit | None:
        return self.data.limit_in(self.run.year)

    @cached_property
    def kill_rows(self) -> dict[int, list[Kill]]:
        by_year = defaultdict(list)
        for kill in sorted(of_the_stock(self.data.kills), key=lambda kill: kill.year):
            by_year[kill.year].append(kill)
        return dict(by_year)

    @cached_property
    def kills(self) -> dict[int, float]:
        """The total over sources for each year on record, in order."""
        return {year: math.fsum(row.kill for row in rows) for year, rows in self.kill_rows.items()}

    @property
    def last_kill_year(self) -> int | None:
        return max(self.kills, default=None)

    @cached_property
    def limits(self) -> dict[int, float]:
        """The limit in force in each year that has both a kill on record and a limit."""
        return {year: limit.sml for year in self.kills if (limit := self.data.limit_in(year))}

    @property
    def years_over_limit(self) -> list[int]:
        return [year for year, limit in self.limits.items() if self.kills[year] > limit]


class Report:
    """Simulated stocks come last, and are left out of what is said about the real ones."""

    def __init__(self, content: ReportContent, language: Language, appendices: Appendices = "record") -> None:
        self.content, self.appendices = content, appendices
        self.narratives = Narratives(content.narratives, language, content.runs)
        keys = slugs(run.stock for run in content.runs)
        runs = sorted(content.runs, key=lambda run: run.data.stock.simulated)
        self.stocks = [Assessment(run, keys[run.stock]) for run in runs]
        self.real = [own for own in self.stocks if not own.stock.simulated]
        self.simulated = [own for own in self.stocks if own.stock.simulated]
        self.principal = self.real or self.simulated
        self.year = max(own.run.year for own in self.principal)
        self.draft = any(run.standing != "official" for run in runs)

    @property
    def only(self) -> Assessment | None:
        return self.stocks[0] if len(self.stocks) == 1 else None


def recent_years(stocks: Iterable[Assessment]) -> list[int]:
    """The last few years up to the latest kill of any of the stocks."""
    years = {year for own in stocks for year in own.kills}
    return list(range(max(max(years) - RECENT_YEARS + 1, min(years)), max(years) + 1)) if years else []
