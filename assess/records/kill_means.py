"""Kills that are given as a mean over several years."""

import math
from collections.abc import Iterable
from dataclasses import replace

from assess.records.categories import is_sporadic
from assess.records.inputs import Kill


def yearly(kills: Iterable[Kill]) -> list[Kill]:
    """One row for each source and year. A mean stands in each year of its span, and a later mean over it.

    Each of those years takes the error that adds up to the mean's own. A mean with no source is of all
    sources, so it gives way in the years for which monitored sources are named.
    """
    given = list(kills)
    means = sorted((kill for kill in given if len(kill.span) > 1), key=lambda kill: kill.year)
    if not means:
        return given
    rows = {(kill.source, kill.year): kill for kill in given if len(kill.span) == 1}
    named = {year for kill in given if kill.source and not is_sporadic(kill.source) for year in kill.span}
    for mean in means:
        error = mean.standard_error and mean.standard_error * math.sqrt(len(mean.span))
        for year in (year for year in mean.span if mean.source or year not in named):
            rows[mean.source, year] = replace(mean, year=year, first_year=None, cv=None, se=error)
    return sorted(rows.values(), key=lambda kill: (kill.year, kill.source))
