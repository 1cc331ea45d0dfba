"""Kills that are given as a mean over several years."""

import math
from collections.abc import Iterable
from dataclasses import replace

from assess.records.categories import is_sporadic
from assess.records.inputs import Kill


def yearly(kills: Iterable[Kill], together: bool = False) -> list[Kill]:
    """One row for each source and year. A mean stands in each year of its span, and a later mean over it.

    Each of those years takes the independent error that adds up to the mean's own; or, `together`, they
    share the mean's error as one group. A mean with no source is of all sources, so it gives way in the
    years for which monitored sources are named.
    """
    given = list(kills)
    means = sorted((kill for kill in given if len(kill.span) > 1), key=lambda kill: kill.year)
    if not means:
        return given
    rows = {(kill.source, kill.year): kill for kill in given if len(kill.span) == 1}
    named = {year for kill in given if kill.source and not is_sporadic(kill.source) for year in kill.span}
    for mean in means:
        each = replace(mean, first_year=None)
        if together:
            each = replace(
                each, error_group=mean.error_group or f"{mean.source} {mean.first_year}-{mean.year}"
            )
        elif mean.standard_error:
            each = replace(each, cv=None, se=mean.standard_error * math.sqrt(len(mean.span)))
        for year in (year for year in mean.span if mean.source or year not in named):
            rows[mean.source, year] = replace(each, year=year)
    return sorted(rows.values(), key=lambda kill: (kill.year, kill.source))
