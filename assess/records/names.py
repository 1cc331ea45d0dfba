"""Finding a stock by its id, alias or name."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

from assess.errors import AssessError
from assess.records.inputs import Stock


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower case with no accents, and single spaces in place of punctuation."""
    bare = (
        text
        if text.isascii()
        else "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    )
    return re.sub(r"[\W_]+", " ", bare.casefold()).strip()


def spaced(text: str) -> str:
    """`PopSE` as `Pop SE`."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, with a leading space, or nothing."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f" Did you mean '{nearest[0]}'?" if nearest else ""


class StockNames:
    """An id wins over an alias, and an alias over a name. A name that two stocks share finds neither."""

    def __init__(self, stocks: Iterable[Stock]) -> None:
        self.stocks = {stock.stock: stock for stock in stocks}
        self._ids: dict[str, set[str]] = {}
        for labels in (_names, _aliases, _id):
            found: dict[str, set[str]] = {}
            for stock in self.stocks.values():
                for label in labels(stock):
                    found.setdefault(fold(label), set()).add(stock.stock)
            self._ids |= found

    def find(self, text: str) -> str | None:
        ids = self._ids.get(fold(text), set())
        return next(iter(ids)) if len(ids) == 1 else None

    def complaint(self, text: str) -> str:
        """Why `find` gave nothing, with the nearest stocks."""
        folded = fold(text)
        if folded in self._ids:
            return f"'{text}' names more than one stock: {', '.join(sorted(self._ids[folded]))}."
        containing = [stock for stock in self.stocks if folded and folded in fold(stock)]
        close = [min(self._ids[label]) for label in get_close_matches(folded, self._ids, n=1)]
        nearest = containing[:3] or close
        if nearest:
            return f"Unknown stock '{text}'. Did you mean {' or '.join(map(repr, nearest))}?"
        return f"Unknown stock '{text}'. `assess stocks` lists them, and a stocks file adds one."

    def require(self, text: str) -> str:
        stock = self.find(text)
        if stock is None:
            raise AssessError(self.complaint(text))
        return stock


def _id(stock: Stock) -> list[str]:
    return [stock.stock]


def _aliases(stock: Stock) -> list[str]:
    return list(stock.alias_list)


def _names(stock: Stock) -> list[str]:
    return [name for name in (stock.name, stock.name_es) if name]
