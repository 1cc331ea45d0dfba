"""What the surveys and indices say on their own: `drift`'s result, and the advice's test of the rest."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from assess import ceilings
from assess.language.text import Text, phrase
from assess.methods.common.kills import annual_removals
from assess.methods.common.survey_rules import CURRENT_YEARS, last_year
from assess.methods.common.surveys import as_arrays, surveys_and_indices
from assess.methods.engine.method import Findings, SkipError
from assess.records.inputs import Kill, Survey
from assess.records.stock_data import StockData
from assess.science.drift import Drift, Mixture, fit_drift
from assess.science.population.diagnostics import unexplained_growth
from assess.science.population.observations import Observations

FEWEST_YEARS = 3
MNPL = 0.6
RECENT_YEARS = 4
# A stock counts as falling if it lost more than this a year, in its recent years.
FALLING = 0.02
_KILL_YEARS = 10
_SURE = 0.9
_RULED_OUT = 0.8

_UNEXPLAINED = phrase(
    "The stock is falling faster than its kills explain: by {fall:.1%} a year from {first} to {last}, when "
    "the kills on record took {taken:.1%} a year."
)
_FALLING = phrase("The stock fell by {fall:.1%} a year from {first} to {last}, with no kill on record.")


@dataclass(frozen=True)
class Witness:
    """`years` run from the first survey to the assessment."""

    surveys: tuple[Survey, ...]
    years: range
    drift: Drift

    @cached_property
    def survey_years(self) -> list[int]:
        return sorted({survey.year for survey in self.surveys})

    @property
    def last(self) -> int:
        return self.survey_years[-1]

    @property
    def shows_trend(self) -> bool:
        return len(self.survey_years) >= FEWEST_YEARS

    @property
    def outdated(self) -> bool:
        return self.years[-1] - last_year(self.surveys) > CURRENT_YEARS

    def abundance(self, year: int, share: float) -> float:
        return math.exp(self.drift.log_n.at([year - self.years[0]]).quantile(share)[0])

    def change(self, since: Iterable[int], until: int) -> Mixture:
        """The logarithm of abundance in `until` over that in each year of `since`."""
        return self.drift.change_to(until - self.years[0]).at([year - self.years[0] for year in since])

    def recent_change(self, most_years: int = RECENT_YEARS) -> tuple[Mixture, int]:
        """Over the years up to the last survey, and how many those are."""
        first = max(self.last - most_years, self.years[0])
        return self.change([first], self.last), self.last - first

    @cached_property
    def p_falling(self) -> float:
        change, years = self.recent_change()
        return float(change.below(-FALLING * years)[0]) if years else 0.0

    @property
    def falling(self) -> bool:
        return self.shows_trend and self.p_falling > 0.5

    def p_below(self, mnpl: float, year: int, sizes: Mapping[int, float] | None = None) -> float:
        """The chance of being under MNPL, from the survey year that makes it greatest.

        `sizes` gives relative size in those years. It is at most 1, which by default gives the least chance.
        """
        sizes = sizes or dict.fromkeys(self.survey_years, 1.0)
        return float(self.change(sizes, year).below(np.log(mnpl / np.array(list(sizes.values())))).max())

    def share_taken(self, kills: Iterable[Kill], during: range) -> float:
        """The sum of each year's kill on record as a share of the stock."""
        recorded, typical = annual_removals(kills), np.exp(self.drift.weights @ self.drift.means)
        return sum(recorded.get(year, 0) / typical[year - self.years[0]] for year in during)

    def may_be_sinking(self, rate: float) -> bool:
        """Whether a line through the surveys slopes down, and could well do so by `rate` a year.

        The model's priors expect no change or a sharp one, so a line sees a slow fall sooner.
        """
        seen = Observations(np.zeros(0), *as_arrays(self.surveys, self.years[0]))
        line = unexplained_growth(seen, -rate * seen.times[:, None]) if self.shows_trend else None
        return line is not None and line[0] < rate and line[1] < _RULED_OUT

    def unexplained_fall(self, kills: Sequence[Kill]) -> Text | None:
        """A sentence, if the stock has very probably lost more than the kills on record."""
        change, years = self.recent_change(_KILL_YEARS)
        during = range(self.last - years, self.last)
        taken = self.share_taken(kills, during)
        fall = -math.expm1(change.quantile(0.5)[0] / max(years, 1))
        if fall < FALLING or change.below(-taken)[0] < _SURE:
            return None
        text = _FALLING if annual_removals(kills).keys().isdisjoint(during) else _UNEXPLAINED
        return text.format(fall=fall, first=during[0], last=self.last, taken=taken / years)


def witness(data: StockData, year: int, start: int | None, findings: Findings) -> Witness | None:
    """None if there is no absolute estimate."""
    try:
        surveys = surveys_and_indices(data, max(start or 0, year - ceilings.MODEL_YEARS), findings)
    except SkipError:
        return None
    return fitted(tuple(surveys), year)


@lru_cache(maxsize=1)
def fitted(surveys: tuple[Survey, ...], year: int) -> Witness:
    """The method and the advice ask for the same fit."""
    years = range(surveys[0].year, year + 1)
    times, estimates, variances, series = as_arrays(surveys, years[0])
    return Witness(surveys, years, fit_drift(times, np.log(estimates), variances, series, len(years)))
