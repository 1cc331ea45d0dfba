"""One population's share of a method's results, for the methods that can cover several."""

from dataclasses import dataclass
from typing import Any

from assess.language.text import Text
from assess.records.runs import MethodRun, Result
from assess.reporting.sections.common.assessment import (
    Assessment,
    facts,
    in_sentence,
    marked_if_simulated,
    slugs,
)
from assess.reporting.sections.common.sources import POPULATIONS

_NAMED = Text("the population {name}", "la población {name}")
_THE_STOCK = Text("the stock", "el stock")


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
        name = POPULATIONS.get(self.identifier, Text(self.identifier, self.identifier))
        return marked_if_simulated(name, self.own.stock)

    @property
    def in_sentence(self) -> Text:
        if self._is_the_stock:
            return _THE_STOCK
        return (
            in_sentence(self.name) if self.identifier in POPULATIONS else _NAMED.format(name=self.identifier)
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
