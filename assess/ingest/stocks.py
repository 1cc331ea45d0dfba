"""Stocks as tables name them, and the checks on new ones."""

import re
from collections.abc import Iterable
from functools import cached_property

from assess.ingest.log import shown
from assess.ingest.numbers import FOOTNOTE_MARKS
from assess.inputs import Stock
from assess.names import StockNames, fold

_TRANSLATION = re.compile(r"\s*[—–/\n]\s*|\s+-\s+")
_LONGEST_LABEL = 200


def _words(text: str) -> frozenset[str]:
    return frozenset(fold(text).split())


class Stocks:
    def __init__(self, stocks: Iterable[Stock]) -> None:
        self.names = StockNames(stocks)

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

    def find_under(self, label: str, heading: str) -> str | None:
        """A short name that a heading completes: `Eastern—Oriental` under `Spinner dolphin`."""
        given = _words(heading)
        given |= {word.removesuffix(ending) for word in given for ending in ("s", "es")}
        found = {stock for stock, lacking in self._partial_matches(label) if lacking <= given}
        return found.pop() if len(found) == 1 else None

    def shared_heading(self, labels: Iterable[str]) -> str | None:
        """The words that complete every one of several short names, if only one species does."""
        lacking = [{words for _, words in self._partial_matches(label)} for label in labels]
        shared = sorted(set.intersection(*lacking), key=len) if len(lacking) > 1 else []
        meanings = {tuple(self.find_under(label, " ".join(words)) for label in labels) for words in shared}
        return " ".join(sorted(shared[0])) if len(meanings) == 1 else None

    def _partial_matches(self, label: str) -> list[tuple[str, frozenset[str]]]:
        """Each stock whose names hold all the label's words, with the words that each name adds."""
        words = _words(label.rstrip(FOOTNOTE_MARKS)[:_LONGEST_LABEL])
        return [
            (stock, name - words)
            for stock, (names, every_word) in self._spellings.items()
            if words <= every_word
            for name in names
            if name & words
        ]

    @cached_property
    def _spellings(self) -> dict[str, tuple[list[frozenset[str]], frozenset[str]]]:
        names = {
            stock.stock: [_words(name) for name in (stock.stock, stock.name, stock.name_es) if name]
            for stock in self.names.stocks.values()
        }
        return {stock: (own, frozenset().union(*own)) for stock, own in names.items()}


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
