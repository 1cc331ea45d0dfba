"""Whether a rule meets a goal, and the most that it could allow and still do so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import numpy as np

from assess.science.population.arrays import Array
from assess.science.reference_points import NMIN_PERCENTILE
from assess.science.trials.estimators import estimator
from assess.science.trials.loop import YEARS, Noise, World, simulate

SHORT_YEARS = 20
PERCENTILES = (0.001, 0.999)
_TOLERANCE = 0.002
_MOST_STEPS = 30


@dataclass(frozen=True)
class Goal:
    """To be at `level` after 100 years, with this probability.

    With no `level` it is MNPL, where a stock that starts at MNPL must also be after 20 years.
    """

    probability: float
    level: float | None

    @property
    def horizons(self) -> tuple[int, ...]:
        return (YEARS,) if self.level else (YEARS, SHORT_YEARS)


@dataclass(frozen=True)
class Rule:
    """The true kill averages `rate` times Nmin, which is the percentile `share` by the estimator `source`."""

    rate: float
    source: str = "latest"
    share: float = NMIN_PERCENTILE


@dataclass(frozen=True)
class Outcome:
    """`sizes` are the 5th, 50th and 95th percentiles. `margin` is the size to spare against the goal."""

    sizes: Array
    p_above_mnpl: float
    p_goal: float
    margin: float


@dataclass(frozen=True)
class Conduct:
    """Nmin's median over all surveys, its median and 95th percentile change between two, and the course."""

    nmin: float
    changes: Array
    course: Array


def mnpl_of(z: Array | float) -> Array | float:
    return (1 + z) ** (-1 / z)


@dataclass
class Trials:
    """Every world and rule meets the same random numbers, so that their differences are not noise.

    The 20-year trials begin at `short_start`. The survey-only model gets fewer replicates, being slower.
    """

    noise: Sequence[Noise]
    goal: Goal
    short_start: float
    drift_replicates: int
    _outcomes: dict[tuple[World, Rule, int], Outcome] = field(default_factory=dict)
    _followed: dict[tuple[World, Rule], tuple[Array, Array]] = field(default_factory=dict)

    def outcome(self, world: World, rule: Rule, years: int = YEARS, follow: bool = False) -> Outcome:
        key = world, rule, years
        if key not in self._outcomes or (follow and (world, rule) not in self._followed):
            noise = [self.noise[0].first(self.drift_replicates)] if rule.source == "drift" else self.noise
            nmin = estimator(rule.source, world.cv, world.interval, rule.share)
            done = simulate(world if years == YEARS else self._at_mnpl(world), nmin, rule.rate, years, noise)
            self._outcomes[key] = self._judged(world, done.sizes)
            if follow:
                self._followed[world, rule] = done.nmins.astype(np.float32), done.course[::5].copy()
        return self._outcomes[key]

    def _at_mnpl(self, world: World) -> World:
        stocks = world.stocks and replace(world.stocks, start=np.asarray(mnpl_of(world.stocks.z)))
        return replace(world, start=self.short_start, stocks=stocks)

    def _judged(self, world: World, sizes: Array) -> Outcome:
        mnpl = mnpl_of(np.resize(world.stocks.z, sizes.size) if world.stocks else world.z)
        spare = sizes - (self.goal.level or mnpl)
        return Outcome(
            percentiles(sizes, (0.05, 0.5, 0.95)),
            float(np.mean(sizes >= mnpl)),
            float(np.mean(spare >= 0)),
            float(percentiles(spare, (1 - self.goal.probability,))[0]),
        )

    def conduct(self, world: World, rule: Rule) -> Conduct:
        self.outcome(world, rule, follow=True)
        nmins, course = self._followed[world, rule]
        changes = np.abs(nmins[1:] / np.maximum(nmins[:-1], 1e-30) - 1)[nmins[:-1] > 0]
        return Conduct(
            float(percentiles(nmins.ravel(), (0.5,))[0]), percentiles(changes, (0.5, 0.95)), course
        )

    def chance(self, world: World, rule: Rule) -> float:
        """Of meeting the harder part of the goal."""
        return min(self.outcome(world, rule, years).p_goal for years in self.goal.horizons)

    def margin(self, world: World, rule: Rule) -> float:
        return min(self.outcome(world, rule, years).margin for years in self.goal.horizons)

    def largest_rate(self, world: World, source: str, share: float) -> float:
        """Zero if the goal is missed even with no kill."""

        def margin(rate: float) -> float:
            return self.margin(world, Rule(rate, source if rate else "latest", share))

        if margin(0) < 0:
            return 0.0
        guess = world.r / 2 if source == "latest" else self.largest_rate(world, "latest", share)
        low, high = 0.0, max(guess, 1e-4)
        while margin(high) > 0 and high < 1:
            low, high = high, min(1.5 * high, 1)
        return _crossing(margin, low, high, _TOLERANCE * high)

    def largest_share(self, world: World, rule: Rule) -> float:
        """Zero if no percentile meets the goal. The search ends at the 99.9th."""

        def margin(score: float) -> float:
            return self.margin(world, replace(rule, share=round(NormalDist().cdf(score), 12)))

        lowest, highest = map(NormalDist().inv_cdf, PERCENTILES)
        own = NormalDist().inv_cdf(rule.share)
        if margin(own) < 0 and margin(lowest) < 0:
            return 0.0
        low, high = (lowest, own) if margin(own) < 0 else (own, highest)
        return NormalDist().cdf(_crossing(margin, low, high, 5 * _TOLERANCE))


def percentiles(values: Array, shares: Sequence[float]) -> Array:
    """By sorting, which NumPy does faster than it partitions."""
    return np.sort(values)[[int(share * values.size + 1e-6) for share in shares]].astype(float)


def _crossing(margin: Callable[[float], float], low: float, high: float, tolerance: float) -> float:
    """Where a falling margin crosses zero, by the Illinois method. It is `high` if it has not by then."""
    above, below = margin(low), margin(high)
    if below >= 0:
        return high
    point, side = high, 0
    for _ in range(_MOST_STEPS):
        last, point = point, low + (high - low) * above / (above - below)
        if abs(point - last) < tolerance:
            break
        if (found := margin(point)) >= 0:
            low, above, below, side = point, found, below / 2 if side > 0 else below, 1
        else:
            high, below, above, side = point, found, above / 2 if side < 0 else above, -1
    return point
