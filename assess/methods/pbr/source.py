"""One source of mortality, and its mean over the years (Appendix A)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Literal

from assess.methods.engine.method import Context
from assess.records.categories import COMMERCIAL
from assess.records.inputs import Kill
from assess.records.kill_means import scaled
from assess.science.removals import Mortality, empirical_variance, source_mortality

NONE = Mortality(0.0, None)
_SEEN = ("stranding", "cases")
_MINIMA = ("logbook", "self-report", *_SEEN)


@dataclass(frozen=True, kw_only=True)
class Source:
    """`rows` has each year as it is charged to the stock. A floor has no `upper`.

    fishery: the part that is of U.S. commercial fisheries, or None if that is not known.
    scatter: the variance that kills with no CV would have, were they estimates.
    otherwise: the mean under the other reading of its years with no row.
    counted: false where another estimate of the same deaths is used.
    """

    name: str
    category: str | None
    mortality: Mortality
    fishery: Mortality | None
    lower: float
    upper: float | None
    origin: Literal["kills", "cases", "published"] = "kills"
    data_type: str | None = None
    rows: tuple[Kill, ...] = ()
    sporadic: bool = False
    undetected: float = 0.0
    scatter: float | None = None
    otherwise: float | None = None
    counted: bool = True

    @property
    def mean(self) -> float:
        return self.mortality.mean


def source_of(
    context: Context, rows: Sequence[Kill], category: str, data_type: str | None, sporadic: bool = False
) -> Source:
    """`rows` are one source's, a year each."""
    seen = data_type in _SEEN or (sporadic and data_type is None)
    recovery = context["carcass_recovery"] if seen else None
    if recovery:
        rows = [replace(row, multiplier=row.multiplier or 1 / recovery) for row in rows]
    charged = [charge(row) for row in rows]
    kills = [row.kill for row in charged]
    mortality = source_mortality(kills, [row.se for row in charged])
    scatter = None
    if mortality.variance is None and not seen and data_type not in (*_MINIMA, "count"):
        reading = context["kills_without_cv"] or ("estimates" if _estimated(rows, data_type) else None)
        if reading == "estimates":
            mortality = Mortality(mortality.mean, empirical_variance(kills))
        elif reading is None:
            scatter = empirical_variance(kills)
    # One multiplier serves every year, so its error does not average out.
    if shared := fmean(row.kill * (row.share or 1) * (row.multiplier_sd or 0) for row in rows):
        mortality = Mortality(mortality.mean, (mortality.variance or 0) + shared**2)
    # A name alone, such as `entanglement`, does not make a fishery's figure a floor.
    minimum = data_type in _MINIMA or (seen and category != COMMERCIAL)
    floor = any(row.upper is None and row.lower is not None for row in rows) or (
        minimum and not any(row.multiplier for row in rows)
    )
    return Source(
        name=rows[0].source,
        category=category,
        mortality=mortality,
        fishery=mortality if category == COMMERCIAL else NONE,
        lower=_mean([row.lower or 0 for row in charged]),
        upper=None if floor else _mean([row.upper or 0 for row in charged]),
        data_type=data_type,
        rows=tuple(charged),
        sporadic=sporadic,
        undetected=fmean(row.kill - row.kill / (row.multiplier or 1) for row in charged),
        scatter=scatter,
    )


def charge(row: Kill) -> Kill:
    """The row with its share and multiplier applied, and both bounds filled in."""
    factor = (1 if row.share is None else row.share) * (row.multiplier or 1)
    lower = row.lower if row.lower is not None else row.kill if row.upper is None else 0.0
    upper = row.kill if row.upper is None else row.upper
    return scaled(replace(row, cv=None, se=row.standard_error, lower=lower, upper=upper), factor)


def _estimated(rows: Sequence[Kill], data_type: str | None) -> bool:
    return data_type == "estimate" or any(row.coverage is not None and row.coverage < 1 for row in rows)


def _mean(values: Sequence[float]) -> float:
    return math.fsum(values) / len(values)
