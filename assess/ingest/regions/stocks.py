"""Finding the stocks that a region's table names, defining new ones, and suggesting which were renamed."""

import re
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from assess.ingest.regions.sheet import Rows, squeezed
from assess.records.inputs import Stock
from assess.records.names import StockNames, fold
from assess.records.regions import species_and_area

_LONGEST_ID = 96
_TAXA = {
    "sea-otter": r"otter",
    "manatee": r"manatee|dugong",
    "pinniped": r"seal|lion|walrus|pinniped|otariid|phocid",
    "cetacean": r"whale|dolphin|porpoise|narwhal|beluga|orca|kogia|mesoplodon|cetacean",
}
_SHORT = {"ca": "california", "or": "oregon", "wa": "washington", "n": "north", "s": "south"}
_FILLER = set("stock stocks and of the to only waters region common u us bay estuarine system".split())
_SAME_AREA = 0.5
_MOST_SUGGESTED = 3


class Directory:
    """The stored stocks, and those that this load adds. Only punctuation and capitals are overlooked."""

    def __init__(self, stocks: Iterable[Stock]) -> None:
        self.stocks = {stock.stock: stock for stock in stocks}
        self._names = StockNames(self.stocks.values())
        self._squeezed: dict[str, set[str]] = {}
        for stock in self.stocks.values():
            self._index(stock)

    def _index(self, stock: Stock) -> None:
        for label in (stock.stock, stock.name, *stock.alias_list):
            self._squeezed.setdefault(squeezed(label), set()).add(stock.stock)

    def find(self, name: str) -> str | None:
        ids = self._squeezed.get(squeezed(name), set())
        return self._names.find(name) or (next(iter(ids)) if len(ids) == 1 else None)

    def is_shared(self, name: str) -> bool:
        return len(self._squeezed.get(squeezed(name), ())) > 1

    def complaint(self, name: str) -> str:
        return self._names.complaint(name)

    def define(self, name: str, line: int, defined: Rows, regime: str | None = "nmfs") -> str:
        slug = "-".join(fold(re.sub("[’'ʻʼ.]", "", name)).split())[:_LONGEST_ID].strip("-") or "stock"
        free = (slug + f"-{n}" * (n > 1) for n in range(1, len(self.stocks) + 2))
        identifier = next(own for own in free if squeezed(own) not in self._squeezed)
        species = fold(species_and_area(name)[0])
        taxon = next((taxon for taxon, words in _TAXA.items() if re.search(rf"\b({words})", species)), None)
        defined.add(line, stock=identifier, name=name, taxon=taxon, regime=regime)
        self.stocks[identifier] = Stock(stock=identifier, name=name)
        self._index(self.stocks[identifier])
        return identifier

    def renamings(self, defined: Rows, named: set[str]) -> Iterator[tuple[int, str]]:
        """For each new stock that resembles a known one which the table leaves out: its row, and a hint."""
        if not defined.rows:
            return
        absent = [
            (stock, *_parts(stock.name))
            for stock in self.stocks.values()
            if stock.stock not in named and not stock.renamed_to
        ]
        same_region = len(defined.rows) < len(named) / 2
        kin = [
            [(_alike(area, own), old) for old, of, own in absent if _same_species(species, of)]
            for species, area in (_parts(new["name"]) for _, new in defined.rows)
        ]
        taken = {old for pairs in kin for score, old in pairs if score == 1}
        for (line, new), pairs in zip(defined.rows, kin, strict=True):
            free = [(score, old) for score, old in pairs if score == 1 or (score >= 0 and old not in taken)]
            best = max((score for score, _ in free), default=0)
            if best >= _SAME_AREA or (same_region and len(free) == 1):
                likely = [old for score, old in free if score == best][:_MOST_SUGGESTED]
                olds = " or ".join(f"'{old.name}' ({old.stock})" for old in likely)
                yield line, f"'{new['name']}' is new, and may be {olds} renamed. They are kept apart."


HOW_TO_JOIN = (
    "To join a renamed stock's history, give the old stock the new name as an alias before loading "
    "(--dry-run shows the matches first), or load a stocks file whose column renamed_to holds the new id."
)


def stock_name(species: str, area: str) -> str:
    return f"{species} ({area})" if species and area else species or area


def _parts(name: str) -> tuple[set[str], set[str]]:
    species, area = species_and_area(name)
    return _words(species), _words(area)


def _words(text: str | None) -> set[str]:
    words = fold(re.sub("[’'ʻʼ.]", "", text or "")).split()
    return {
        _SHORT.get(word, word).removesuffix("ern").removesuffix("s") for word in words if word not in _FILLER
    }


def _same_species(one: set[str], other: set[str]) -> bool:
    """`Killer whale` is within `False killer whale`, and is another species."""
    if one == other:
        return True
    if (one ^ other) & {"false", "pygmy", "dwarf", "fur"} or not (one and other):
        return False
    within = (one < other or other < one) and min(len(one), len(other)) > 1
    return within or (_shared(one, other) == len(one) == len(other))


def _alike(one: set[str], other: set[str]) -> float:
    """From 0 to 1, or -1 for areas in different oceans."""
    if not (one and other):
        return _SAME_AREA
    if {"atlantic", "pacific"} <= one ^ other:
        return -1
    return 2 * _shared(one, other) / (len(one) + len(other))


def _shared(one: set[str], other: set[str]) -> int:
    """The words in common, allowing for a slip of spelling."""
    return sum(
        word in other or any(SequenceMatcher(None, word, own).ratio() >= 0.85 for own in other)
        for word in one
    )
