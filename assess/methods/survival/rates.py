"""Chooses each population's age at maturity, proportion mature and pregnancy rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from assess.language.messages import PopulationName, about_population, with_remedy
from assess.language.text import Text, join, phrase
from assess.methods.engine.method import Context, Findings, SkipError
from assess.methods.reproduction import Handover
from assess.methods.reproduction.samples import Sample, population_of
from assess.records.inputs import Rates
from assess.science.bracketing import Array
from assess.science.leslie import YOUNGEST_MATURITY, Schedule
from assess.science.reproduction import DesignEffects, estimates, plausible_counts
from assess.science.viability import draw_proportion, draw_rate, whole_age

OLDEST_MATURITY = 40
ASSUMED_AGE_SD = 1.0

_NO_DATA = phrase(
    "Needs an age at maturity, with a reproductive sample or a published proportion mature and pregnancy "
    "rate."
)
_NEEDS = phrase("Needs {what}.")
_FOR = with_remedy(phrase("{what} for {population}"), phrase("({how})"))
_AGE = phrase("an age at maturity")
_AGE_IN_RANGE = phrase("an age at maturity of {low} to {high} years")
_SET_AGE = phrase("load it in a rates file, or set `survival.age_at_maturity`")
_GESTATION = (
    phrase("the length of gestation"),
    phrase("set `reproduction.gestation_months`"),
)
_PUBLISHED = (
    phrase("a published proportion mature and Method 1 pregnancy rate"),
    phrase("load them in a rates file"),
)
_SAMPLE = (
    phrase("a reproductive sample"),
    phrase("load counts or specimens"),
)
_STATES = (
    phrase("data with both immature and pregnant females"),
    phrase("pool a larger sample"),
)
_ROUNDED = about_population(
    phrase("the age at maturity, {given:g}, is rounded to {age:g} years, as the matrices require.")
)
_SAMPLE_LEADS = about_population(phrase("the sample is used in place of the published rates."))


@dataclass(frozen=True)
class Population:
    """`published` is the row that the rates come from, if they do."""

    name: str
    age: float
    age_sd: float | None
    proportion_mature: float
    pregnancy_rate: float
    method_2: Schedule | None
    sample: Sample | None
    published: Rates | None

    @property
    def whole_age(self) -> float:
        return float(whole_age(self.age))

    @property
    def schedule(self) -> Schedule:
        return Schedule(self.whole_age, self.proportion_mature, self.pregnancy_rate / 2)

    @property
    def source(self) -> str:
        return self.sample.source if self.sample and not self.published else "published"

    def draw(self, draws: int, rng: np.random.Generator) -> Schedule | None:
        """Schedules that carry the sampling error and the doubt about age, if the error is known."""
        rates = self._draw_rates(draws, rng)
        if rates is None:
            return None
        ages = rng.normal(self.age, ASSUMED_AGE_SD if self.age_sd is None else self.age_sd, draws)
        return Schedule(np.minimum(whole_age(ages), OLDEST_MATURITY), rates[0], rates[1] / 2)

    def _draw_rates(self, draws: int, rng: np.random.Generator) -> tuple[Array, Array] | None:
        if self.published:
            mature, mature_se = self.proportion_mature, self.published.proportion_mature_se
            pregnancy_se = self.published.pregnancy_rate_se
            if mature_se is None or pregnancy_se is None or mature_se**2 >= mature * (1 - mature):
                return None
            proportions = draw_proportion(mature, mature_se, draws, rng)
            return proportions, draw_rate(self.pregnancy_rate, pregnancy_se, draws, rng)
        if not (self.sample and self.sample.counted):
            return None
        counts = plausible_counts(self.sample.counts, self.sample.effects or DesignEffects(), draws, rng)
        drawn = estimates(counts, self.sample.gestation_years)
        return drawn["proportion_mature"], drawn["pregnancy_rate"]


class _LackingError(Exception):
    def __init__(self, what: Text, how: Text) -> None:
        self.what, self.how = what, how


def populations(context: Context, findings: Findings) -> list[Population]:
    """Those that have all three rates. A note, or a skip if none has, says what the others need."""
    handover: Handover = context.handovers.get("reproduction", Handover({}, {}))
    names = sorted({*handover.samples, *map(population_of, context.data.rates)})
    if not names:
        raise SkipError("no_rates", _NO_DATA)
    ready, needs = [], []
    for name in names:
        try:
            ready.append(_population(name, handover, context, findings))
        except _LackingError as lack:
            needs.append(_FOR.format(what=lack.what, population=PopulationName(name), how=lack.how))
    if not ready:
        raise SkipError("incomplete_rates", _NEEDS, what=join(needs))
    for need in needs:
        findings.note("incomplete_rates", _NEEDS, what=need)
    return ready


def _population(name: str, handover: Handover, context: Context, findings: Findings) -> Population:
    rows = sorted(
        (r for r in context.data.rates if population_of(r) == name), key=lambda r: r.pregnancy_method
    )
    sample = handover.samples.get(name)
    first = next((row for row in rows if row.pregnancy_method == 1 and _is_complete(row)), None)
    source = context["source"] or ("published" if first and not (sample and sample.counted) else "sample")
    published = first if source == "published" else None
    mature, pregnancy = _published_rates(published) if source == "published" else _sample_rates(sample)
    if not (0 < mature < 1 and pregnancy > 0):
        raise _LackingError(*_STATES)
    age, age_sd = _age(name, rows, context, findings)
    if published:
        findings.use([published])
    elif sample:
        findings.use(sample.rows)
        if first:
            findings.note("sample_preferred", _SAMPLE_LEADS, population=name)
    method_2 = None
    second = next((row for row in rows if row.pregnancy_method == 2 and row.pregnancy_rate), None)
    if published and second and second.pregnancy_rate:
        findings.use([second])
        own = (
            second.proportion_mature if second.proportion_mature and second.proportion_mature < 1 else mature
        )
        method_2 = Schedule(whole_age(age), own, second.pregnancy_rate / 2)
    elif not published and name in handover.method_2:
        method_2 = Schedule(whole_age(age), mature, handover.method_2[name] / 2)
    return Population(name, age, age_sd, mature, pregnancy, method_2, sample, published)


def _is_complete(row: Rates) -> bool:
    return row.proportion_mature is not None and row.pregnancy_rate is not None


def _published_rates(row: Rates | None) -> tuple[float, float]:
    if row is None or row.proportion_mature is None or row.pregnancy_rate is None:
        raise _LackingError(*_PUBLISHED)
    return row.proportion_mature, row.pregnancy_rate


def _sample_rates(sample: Sample | None) -> tuple[float, float]:
    if sample is None:
        raise _LackingError(*_SAMPLE)
    if math.isnan(sample.gestation_months):
        raise _LackingError(*_GESTATION)
    rates = estimates(sample.counts, sample.gestation_years)
    return float(rates["proportion_mature"]), float(rates["pregnancy_rate"])


def _age(
    name: str, rows: Sequence[Rates], context: Context, findings: Findings
) -> tuple[float, float | None]:
    age, sd = context["age_at_maturity"], context["age_at_maturity_sd"]
    if age is None:
        if not rows:
            raise _LackingError(_AGE, _SET_AGE)
        age, sd = rows[0].age_at_maturity, rows[0].age_at_maturity_sd if sd is None else sd
        if not YOUNGEST_MATURITY - 0.5 <= age < OLDEST_MATURITY + 0.5:
            raise _LackingError(_AGE_IN_RANGE.format(low=YOUNGEST_MATURITY, high=OLDEST_MATURITY), _SET_AGE)
        findings.use(rows[:1])
    if (whole := float(whole_age(age))) != age:
        findings.assume("age_rounded", _ROUNDED, population=name, given=age, age=whole)
    return age, sd
