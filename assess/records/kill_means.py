"""Kills year by year, where some are given as a mean over several years."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from assess.records.categories import is_sporadic
from assess.records.inputs import Kill


def yearly(kills: Iterable[Kill]) -> list[Kill]:
    """For averaging: a mean stands in each year of its span, and a later mean over it.

    Each of those years takes the error that adds up to the mean's own.
    """
    given = list(kills)
    if all(len(kill.span) == 1 for kill in given):
        return given
    rows = {(kill.source, kill.year): kill for kill in given if len(kill.span) == 1}
    for mean, year in _years_of_means(given):
        error = mean.standard_error and mean.standard_error * math.sqrt(len(mean.span))
        rows[mean.source, year] = replace(mean, year=year, first_year=None, cv=None, se=error)
    return sorted(rows.values(), key=lambda kill: (kill.year, kill.source))


def spread(kills: Iterable[Kill]) -> list[Kill]:
    """As a history: a year with no row of its own takes the mean that is centred nearest to it.

    Those years share what the mean's total leaves after the years that have rows, and they err together.
    """
    given = list(kills)
    if all(len(kill.span) == 1 for kill in given):
        return given
    own = {(kill.source, kill.year): kill for kill in given if len(kill.span) == 1}
    rows = dict(own)
    for mean, year in sorted(_years_of_means(given), key=lambda pair: -_off_centre(*pair)):
        if (mean.source, year) not in own:
            known = [own[mean.source, at].kill for at in mean.span if (mean.source, at) in own]
            left = max(mean.kill * len(mean.span) - sum(known), 0) / (len(mean.span) - len(known))
            each = scaled(mean, left / mean.kill) if known and mean.kill else mean
            group = mean.error_group or f"{mean.source} {mean.first_year}-{mean.year}"
            rows[mean.source, year] = replace(each, year=year, first_year=None, error_group=group)
    return sorted(rows.values(), key=lambda kill: (kill.year, kill.source))


def of_the_stock(kills: Iterable[Kill]) -> list[Kill]:
    """The same, cut to this stock's `share`, and without the years that nobody watched."""
    rows = (kill for kill in spread(kills) if not unwatched(kill))
    return [kill if kill.share is None else replace(scaled(kill, kill.share), share=None) for kill in rows]


def unwatched(row: Kill) -> bool:
    """With no observer, a zero says only that none was seen (the NMFS guidelines, Appendix A)."""
    return row.coverage == 0 and row.kill == 0


def scaled(kill: Kill, factor: float) -> Kill:
    amounts: dict[str, Any] = {name: getattr(kill, name) for name in ("kill", "se", "lower", "upper")}
    return replace(kill, **{name: amount and amount * factor for name, amount in amounts.items()})


def _years_of_means(given: Sequence[Kill]) -> Iterator[tuple[Kill, int]]:
    """A mean with no source is of all sources, so it gives way where monitored sources are named."""
    named = {year for kill in given if kill.source and not is_sporadic(kill.source) for year in kill.span}
    for mean in sorted((kill for kill in given if len(kill.span) > 1), key=lambda kill: kill.year):
        yield from ((mean, year) for year in mean.span if mean.source or year not in named)


def _off_centre(mean: Kill, year: int) -> int:
    return abs(mean.span[0] + mean.span[-1] - 2 * year)
