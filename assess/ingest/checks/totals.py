"""Rows that would be counted twice: totals, whatever they are called."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate

import numpy as np

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.checks.sums import is_sum, odds_against, subset_with_sum
from assess.ingest.common.choices import either, flag
from assess.ingest.common.clues import only_about, topics
from assess.ingest.common.columnwise import look_up, take, varies
from assess.ingest.common.problems import listed, quoted, shown
from assess.ingest.tables.data_rows import TOTAL
from assess.records.names import fold

# For each kind whose rows are added: what names a row, what is added, and what groups the rows.
_ADDED = {
    "kills": ("source", "kill", "year"),
    "surveys": ("series", "estimate", "year_start", "year_end", "kind"),
    "strata": ("stratum", "area", "year_start"),
    "effort": ("leg", "effort", "year_start", "stratum"),
}
_ALL_SOURCES = re.compile(
    r"(all|tod[ao]s( l[ao]s)?)( (sources|fisheries|gears|fleets|fuentes|pesquerias))?|combined"
)
# Odds against chance. 1 + 1 = 2 has 2, and 12 + 3 = 15 has 15; those of several years multiply.
_CHANCE, CERTAIN = 4, 200
_MANY = 20  # round numbers add up by chance too, but a mistake there costs more
_MOSTLY = 0.75
_MOST_ROWS_FOR_SUBTOTALS = 20_000
_MOST_SCATTERED = 16


def is_total(source: str) -> bool:
    return bool(TOTAL.fullmatch(source) or _ALL_SOURCES.fullmatch(fold(source)))


def leave_out_totals(frame: Frame) -> None:
    if frame.kind in _ADDED and len(frame.table.kinds) == 1 and _ADDED[frame.kind][0] in frame.table.sources:
        totals = _Totals(frame, _ADDED[frame.kind][0])
        if totals.names_vary:
            totals.leave_out()


def leave_out_totals_of_stocks(frame: Frame) -> None:
    """A stock that is known is never a total, whatever its figures."""
    if frame.kind in ("kills", "surveys"):
        totals = _Totals(frame, "stock", frame.unknown_stocks)
        if totals.names_vary:
            totals.leave_out_sums()


def leave_out_totals_of_repeats(frame: Frame, labels: Sequence[str]) -> None:
    """Before a source's rows of one year are added up. `labels` come from a column that is not read."""
    totals = _Totals(frame, "kill")
    totals.names, totals.distinct = labels, set(labels)
    totals.grouping.append("source")
    totals.leave_out_sums()


class _Totals:
    """`field` names the rows that may be added up. With `candidates`, only those names can be totals."""

    def __init__(self, frame: Frame, field: str, candidates: Collection[str] = ()) -> None:
        self.frame, self.field = frame, field
        name, amount, *others = _ADDED[frame.kind]
        self.names, self.amounts = frame.column(field), frame.column(amount)
        self.grouping = [name if field == "stock" else "stock", *others]
        self.names_vary = varies(self.names)
        self.distinct = set(candidates or self.names) - {None}
        self.stated = set(map(fold, frame.flags.total))

    def leave_out(self) -> None:
        if self.frame.kind != "surveys":
            self.leave_out_sums()
        elif "none" not in self.stated:
            self._keep_only_totals()

    def leave_out_sums(self) -> None:
        if named := {name for name in self.distinct if is_total(name) or fold(name) in self.stated}:
            self._drop_named(named)
        dropped, faults = None, len(self.frame.log.problems)
        # A grand total shows only once its subtotals are gone.
        while (
            "none" not in self.stated
            and dropped != len(self.frame.dropped)
            and faults == len(self.frame.log.problems)
        ):
            dropped = len(self.frame.dropped)
            self._find_sums()

    def _groups(self, places: Iterable[int]) -> list[list[int]]:
        return self.frame.groups(self.grouping, places)

    def _drop(self, places: Sequence[int], why: str) -> None:
        self.frame.dropped.update(places)
        self.frame.warn_once(sorted(places), self.field, why)

    def _keep_only_totals(self) -> None:
        """Each absolute series is an estimate of the whole stock, so here it is the parts that mislead."""
        parts = []
        for group in self._groups(self.frame.where("kind", {"absolute"})):
            *rest, whole = sorted(group, key=self.amounts.__getitem__)
            amounts, total = look_up(self.amounts, rest), self.amounts[whole]
            sure = odds_against(total, amounts) >= CERTAIN or "whole" in topics(self.names[whole])
            if len(rest) > 1 and sure and is_sum(total, sum(amounts), len(rest)):
                parts += rest
        self._drop(
            parts, "This is a part of another series' estimate, and is not read. --total none reads it."
        )

    def _drop_named(self, named: set[str]) -> None:
        """Only beside its parts: on its own, a total is the year's figure."""
        doubled = []
        for group in self._groups(self.frame.places()):
            parts = [self.amounts[at] for at in group if self.names[at] not in named]
            totals = [at for at in group if parts and self.names[at] in named]
            doubled += totals
            if len(totals) == 1 and is_total(name := self.names[totals[0]]):
                total, added = self.amounts[totals[0]], sum(parts)
                found = f"The total is {shown(total)}, but the parts that are read add up to {shown(added)}."
                if total > 1.01 * added + 1:
                    self.frame.warn(totals[0], self.field, f"{found} Is one missing?")
                elif added > 1.01 * total + 1 and only_about(name, "whole"):
                    self.frame.warn(
                        totals[0], self.field, f"{found} Is one not a part? --total leaves it out."
                    )
        self._drop(doubled, "A total of the other rows is not read.")

    def _find_sums(self) -> None:
        places = self.frame.places()
        if len(places) > _MOST_ROWS_FOR_SUBTOTALS and not self._may_hold_sums(places):
            return
        groups = self._groups(places)
        odds = {at: each for group in groups for at, each in self._sums_in(group, len(places))}
        appears = Counter(self.names[at] for group in groups for at in group)
        odds |= self._grand_totals(places, appears)
        matches = defaultdict(list)
        for at in odds:
            matches[self.names[at]].append(at)
        weight = {name: sum(math.log(odds[at]) for at in own) for name, own in matches.items()}
        # A total may be mistyped in some years, if the others are beyond chance.
        suspects = {
            name: own
            for name, own in matches.items()
            if len(own) >= appears[name] * (_MOSTLY if weight[name] < math.log(CERTAIN) else 0.5)
        }
        # Totals may change their name from year to year.
        single = [name for name in suspects if weight[name] and appears[name] < len(groups)]
        if sum(len(suspects[name]) for name in single) >= _MOSTLY * len(groups):
            weight |= dict.fromkeys(single, sum(weight[name] for name in single))
        for name, own in suspects.items():
            if weight[name] and name in self.distinct:
                self._decide(name, own, weight[name], always=len(own) >= appears[name])
        if not any(map(weight.get, suspects)) and len(places) <= _MOST_ROWS_FOR_SUBTOTALS:
            self._find_scattered_sums(groups)

    def _find_scattered_sums(self, groups: list[list[int]]) -> None:
        """A subtotal of the same rows in every year, wherever they stand."""
        places = {self.names[at]: at for group in reversed(groups) for at in group}
        if not 3 < len(places) <= _MOST_SCATTERED:
            return
        years = [{self.names[at]: self.amounts[at] for at in group} for group in groups]
        for name in (name for name in places if name in self.distinct and not name.isdecimal()):
            names = [name, *(other for other in places if other != name)]
            table = np.unique([[year.get(own, 0) for own in names] for year in years if name in year], axis=0)
            if parts := subset_with_sum(table[:, 0], table[:, 1:], CERTAIN * len(places)):
                self._ask(name, places[name], listed(quoted(names[1 + at]) for at in parts))
                return

    def _ask(self, name: str, place: int, parts: str) -> None:
        readings = [("it is a total", flag("total", name)), ("that is chance", "--total none")]
        self.frame.refuse(place, self.field, either(f"{quoted(name)} equals the sum of {parts}.", readings))

    def _decide(self, name: str, places: list[int], weight: float, *, always: bool) -> None:
        doubt = f"{quoted(name)} equals the sum of other rows"
        called_so = "whole" in topics(name) or not name
        if always and (called_so or (weight >= math.log(CERTAIN) and not name.isdecimal())):
            self._drop(places, f"{doubt}, so it is taken for a total and not read. --total none reads it.")
        elif not name.isdecimal() and (
            weight >= math.log(CERTAIN)
            if self._is_one_gear(name)
            else weight > math.log(_CHANCE) or self.amounts[places[0]] >= _MANY
        ):
            self._ask(name, places[0], "other rows")
        elif not name.isdecimal():
            self.frame.warn(
                places[0], self.field, f"{doubt}, as may be by chance. If not, give {flag('total', name)}."
            )

    def _is_one_gear(self, name: str) -> bool:
        """`Gillnet` is no total of `Trawl` and `Longline`, though it may be of `Sink gillnet` and others."""
        word = fold(name).removesuffix("s")
        return only_about(name, "gear") and sum(word in fold(other) for other in self.distinct) == 1

    def _may_hold_sums(self, places: Sequence[int]) -> bool:
        """A quick test of a large table: whether any row is half of its group."""
        ids = self.frame.ids(self.grouping, places)
        amounts = np.fromiter(take(self.amounts, places), float, len(places))
        halves = (np.abs(np.bincount(ids, amounts)[ids] - 2 * amounts) <= 0.02 * amounts) & (
            np.bincount(ids)[ids] > 2
        )
        names = self.frame.ids([self.field], places)
        found = np.bincount(names, halves & (amounts > 0))
        return bool((found >= np.maximum(_MOSTLY * np.bincount(names) / 2, 1)).any())

    def _sums_in(self, group: list[int], rows: int) -> Iterable[tuple[int, float]]:
        """Each row that equals all the others, or a run of those next to it, with the odds against chance."""
        values = [self.amounts[at] for at in group]
        whole, largest = sum(values), max(values)
        for place, (at, value) in enumerate(zip(group, values, strict=True)):
            rounded = value == largest and _says_whole(self.names[at] or "")
            if value == largest and is_sum(value, whole - value, math.inf if rounded else len(values) - 1):
                yield at, odds_against(value, values[:place] + values[place + 1 :])
            elif value and 3 < len(group) <= 50 and rows <= _MOST_ROWS_FOR_SUBTOTALS:
                for side in (values[:place][::-1], values[place + 1 :]):
                    run = next(
                        (
                            n
                            for n, part in enumerate(accumulate(side), 1)
                            if n > 1 and math.isclose(part, value)
                        ),
                        0,
                    )
                    if run:  # with so many runs to try, chance has more room
                        yield at, max(odds_against(value, side[:run]) / len(group), 1)

    def _grand_totals(self, places: Sequence[int], appears: Counter[str]) -> dict[int, float]:
        """A last row, with a name of its own, that sums every year."""
        if not places or appears[self.names[places[-1]]] > 1 or self.names.count(self.names[places[-1]]) > 1:
            return {}
        *parts, last = take(self.amounts, places)
        return {places[-1]: odds_against(last, parts)} if is_sum(last, sum(parts), len(parts)) else {}


def _says_whole(name: str) -> bool:
    """`Overall` and `Both fleets` do, and `All other fisheries` does not."""
    return "whole" in topics(name) and only_about(name, "whole", "cause", "kills")
