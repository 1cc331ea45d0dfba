"""Stocks as tables name them, and the checks on new ones."""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

from assess.ingest.common.problems import shown
from assess.ingest.values.numbers import FOOTNOTE_MARKS
from assess.records.inputs import Stock
from assess.records.names import StockNames, fold

_TRANSLATION = re.compile(r"\s*[—–/\n]\s*|\s+-\s+")
_LONGEST_LABEL = 200


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


class Stocks:
    """`add` defines a stock that a column names, where the user has asked for that, and returns its id."""

    def __init__(self, stocks: Iterable[Stock], add: Callable[[str], str | None] | None = None) -> None:
        self.names = StockNames(stocks)
        self.add = add

    def find(self, label: str) -> str | None:
        """By id, alias or name, alone or beside its translation."""
        if label in self.names.stocks:
            return label
        if len(label) > _LONGEST_LABEL:
            return None
        if stock := self.names.find(label) or self.names.find(label.rstrip(FOOTNOTE_MARKS)):
            return stock
        found = {self.names.find(part) for part in _TRANSLATION.split(label)}
        return found.pop() if len(found) == 1 else None

    def complaint(self, label: str) -> str:
        return self.names.complaint(shown(label))

    def find_under(self, label: str, heading: str, title: str = "") -> str | None:
        """A short name that its heading completes: `Eastern—Oriental` under `Spinner dolphin`.

        A title may supply only the species: one about the eastern Pacific does not complete `Spinner`.
        """
        given = _words(heading or title)
        given |= {word.removesuffix(ending) for word in given for ending in ("s", "es")}
        matches = self._partial_matches(label, needs_place=not heading)
        found = {stock for stock, lacking in matches if lacking <= given}
        return found.pop() if len(found) == 1 else None

    def find_together(self, labels: list[str]) -> dict[str, str]:
        """The stocks of several short names, if just one species completes them all."""
        matches = [self._partial_matches(label, needs_place=True) for label in labels]
        species = set.intersection(*({lacking for _, lacking in own} for own in matches))
        stocks = [{stock for stock, lacking in own if lacking in species} for own in matches]
        if len(labels) < 2 or any(len(own) != 1 for own in stocks):
            return {}
        return {label: min(own) for label, own in zip(labels, stocks, strict=True)}

    def _partial_matches(self, label: str, *, needs_place: bool) -> list[tuple[str, frozenset[str]]]:
        """Each stock whose names hold all the label's words, with the words that each name adds."""
        words = _words(label.rstrip(FOOTNOTE_MARKS)[:_LONGEST_LABEL])
        return [
            (stock, name - words)
            for stock, (names, every_word) in self._spellings.items()
            if words <= every_word
            for name, place in names
            if (place in words if needs_place else name & words)
        ]

    @cached_property
    def _spellings(self) -> dict[str, tuple[list[tuple[frozenset[str], str]], frozenset[str]]]:
        """Each name's words, with the one that tells the place: first in English, last in Spanish."""
        spellings = {}
        for stock in self.names.stocks.values():
            ordered = [fold(name).split() for name in (stock.stock, stock.name, *stock.alias_list)]
            ordered.append(fold(stock.name_es or "").split()[::-1])
            names = [(frozenset(words), words[0]) for words in ordered if words]
            spellings[stock.stock] = names, frozenset(word for words in ordered for word in words)
        return spellings


class Register:
    """The stocks stored and those being loaded, with the owner of each id and alias."""

    def __init__(self, stored: Iterable[Stock]) -> None:
        self.stocks: dict[str, Stock] = {}
        self._owners: dict[str, str] = {}
        for stock in stored:
            self.add(stock)

    def release(self, stock: str) -> None:
        """Free the aliases of a stock whose aliases are being replaced."""
        if stock in self.stocks:
            for label in {fold(alias) for alias in self.stocks[stock].alias_list} - {fold(stock)}:
                self._owners.pop(label, None)

    def collision(self, stock: Stock) -> tuple[str, str] | None:
        """The field at fault and why, if the id or an alias already finds another stock."""
        for field, label in (("stock", stock.stock), *(("aliases", alias) for alias in stock.alias_list)):
            if not fold(label):
                return field, f"'{shown(label)}' needs a letter or a digit."
            owner = self._owners.get(fold(label), stock.stock)
            if owner != stock.stock:
                return (
                    field,
                    f"'{shown(label)}' already stands for the stock {owner}. Use that id, or another.",
                )
        return None

    def add(self, stock: Stock) -> None:
        self.stocks[stock.stock] = stock
        self._owners |= {fold(label): stock.stock for label in (stock.stock, *stock.alias_list)}
