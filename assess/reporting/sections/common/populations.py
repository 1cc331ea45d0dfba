"""One population's share of a method's results, for the methods that can cover several."""

from dataclasses import dataclass
from typing import Any

from assess.language.grammar import in_sentence
from assess.language.text import Text, as_text, phrase
from assess.records.runs import MethodRun, Result
from assess.reporting.sections.common.assessment import Assessment, facts, marked_if_simulated, slugs
from assess.reporting.sections.common.sources import population_name

_NAMED = phrase("the population {name}")
_THE_STOCK = phrase("the stock")


@dataclass(frozen=True)
class Population:
    own: Assessment
    method: MethodRun
    identifier: str
    slug: str

    @property
    def _is_the_stock(self) -> bool:
        return self.identifier == self.own.run.stock

    @property
    def name(self) -> Text:
        if self._is_the_stock:
            return self.own.name
        name = population_name(self.identifier) or as_text(self.identifier)
        return marked_if_simulated(name, self.own.stock)

    @property
    def in_sentence(self) -> Text:
        if self._is_the_stock:
            return _THE_STOCK
        return (
            in_sentence(self.name)
            if population_name(self.identifier)
            else _NAMED.format(name=self.identifier)
        )

    def key(self, *parts: str) -> str:
        return self.own.key(self.method.method, *parts, *([] if self._is_the_stock else [self.slug]))

    def rows(self, part: str, quantity: str | None = None, **dimensions: float | str) -> list[Result]:
        return self.method.part(part, quantity, population=self.identifier, **dimensions)

    def one(self, part: str, quantity: str, **dimensions: float | str) -> Result:
        return self.rows(part, quantity, **dimensions)[0]

    def facts(self, part: str, **dimensions: float | str) -> dict[str, Any]:
        return facts(self.method, part, population=self.identifier, **dimensions)


def populations(own: Assessment, method: MethodRun) -> list[Population]:
    names = dict.fromkeys(str(row.dimensions["population"]) for row in method.results)
    return [Population(own, method, name, slug) for name, slug in slugs(names).items()]
