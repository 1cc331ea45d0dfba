"""Pools each population's reproductive counts and specimens, so that no year counts twice."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from assess.language.messages import about_population
from assess.language.text import Text, join, phrase, span, year_list
from assess.methods.engine.method import Context, Findings
from assess.records.inputs import GrowthPoint, Period, Rates, ReproductiveSample, Specimen
from assess.science.reproduction import Counts, DesignEffects, design_effects

FEWEST_SETS = 5

_LEFT_OUT = about_population(phrase("left out {what}, {why}."))
_SOURCES = {
    "counts": phrase("the counts of {years}"),
    "specimens": phrase("the specimens of {years}"),
    "proportions": phrase("the proportions of {years}"),
}
_REASONS = {
    "outside_years": phrase("which are not within the chosen years"),
    "no_set_kill": phrase("for which the kill in the set is not on record"),
    "samples_overlap": phrase("whose years overlap those of the data in use"),
    "proportions_unpooled": phrase("which have no sample size and cannot be pooled"),
}
_SETS_KEPT = about_population(
    phrase(
        "{kept:,} of {total:,} specimens are from sets known to have killed more than {least:,}; the rest "
        "are left out."
    )
)
_BORROWED_GESTATION = about_population(
    phrase("gestation is taken as {months:g} months, as in the stock's other samples.")
)


@dataclass(frozen=True)
class Sample:
    """One population's pooled animals. `gestation_months` is NaN where it is unknown.

    `specimens` are those that Method 2 may use, whether or not the pooled counts come from them.
    """

    population: str
    counts: Counts
    source: str
    rows: tuple[Period, ...]
    gestation_months: float
    effects: DesignEffects | None
    specimens: tuple[Specimen, ...]

    @property
    def counted(self) -> bool:
        return self.source != "proportions"

    @property
    def gestation_years(self) -> float:
        return self.gestation_months / 12


@dataclass(frozen=True)
class _Record:
    """One row of counts or proportions, or all the specimens of one period."""

    source: str
    first: int
    last: int
    counts: Counts
    rows: tuple[Period, ...]


def population_of(row: ReproductiveSample | Specimen | Rates | GrowthPoint) -> str:
    return row.population or row.stock


def count_specimens(specimens: Iterable[Specimen]) -> Counts:
    tally = Counter("males" if row.sex == "male" else str(row.state) for row in specimens)
    return Counts(*(float(tally[state]) for state in Counts._fields))


def pooled_samples(context: Context, findings: Findings) -> list[Sample]:
    rows: defaultdict[str, list[ReproductiveSample]] = defaultdict(list)
    specimens: defaultdict[str, list[Specimen]] = defaultdict(list)
    for row in context.data.reproduction:
        rows[population_of(row)].append(row)
    for specimen in context.data.specimens:
        specimens[population_of(specimen)].append(specimen)
    samples = (
        _pool(name, rows[name], specimens[name], context, findings) for name in sorted({*rows, *specimens})
    )
    return [sample for sample in samples if sample]


def _pool(
    population: str,
    rows: Sequence[ReproductiveSample],
    specimens: Sequence[Specimen],
    context: Context,
    findings: Findings,
) -> Sample | None:
    def keep(records: Sequence[_Record], kept: Sequence[_Record], code: str) -> list[_Record]:
        chosen = set(map(id, kept))
        if left_out := [record for record in records if id(record) not in chosen]:
            findings.assume(code, _LEFT_OUT, population=population, what=_named(left_out), why=_REASONS[code])
        return list(kept)

    records = _records(rows, _from_large_sets(population, specimens, context["set_kill_above"], findings))
    first, last = context["first_year"] or -np.inf, context["last_year"] or np.inf
    records = keep(records, [r for r in records if first <= r.first and r.last <= last], "outside_years")
    by_specimen = [record for record in records if record.source == "specimens"]
    if context["set_kill_above"] is not None:
        records = keep(records, by_specimen, "no_set_kill")
    if not records:
        return None
    counted = [record for record in records if record.source != "proportions"]
    records = keep(
        records, counted or [max(records, key=lambda r: (r.last, -r.first))], "proportions_unpooled"
    )
    records = keep(records, _most_animals(records), "samples_overlap")
    used = tuple(row for record in records for row in record.rows)
    sources = {record.source for record in records}
    measured = (row for record in _most_animals(by_specimen) for row in record.rows)
    return Sample(
        population,
        Counts(*np.sum([record.counts for record in records], axis=0).tolist()),
        sources.pop() if len(sources) == 1 else "counts",
        used,
        _gestation(population, used, context, findings),
        _effects(used),
        tuple(row for row in measured if isinstance(row, Specimen)),
    )


def _from_large_sets(
    population: str, specimens: Sequence[Specimen], least: int | None, findings: Findings
) -> Sequence[Specimen]:
    if least is None or not specimens:
        return specimens
    kept = [row for row in specimens if row.set_kill is not None and row.set_kill > least]
    if len(kept) < len(specimens):
        findings.assume(
            "small_sets", _SETS_KEPT, population=population, kept=len(kept), total=len(specimens), least=least
        )
    return kept


def _records(rows: Iterable[ReproductiveSample], specimens: Iterable[Specimen]) -> list[_Record]:
    by_period: defaultdict[tuple[int, int], list[Specimen]] = defaultdict(list)
    for specimen in specimens:
        by_period[specimen.year_start, specimen.year_end].append(specimen)
    records = [
        _Record("specimens", *years, count_specimens(own), tuple(own)) for years, own in by_period.items()
    ]
    for row in rows:
        counts = Counts(*(getattr(row, state) for state in Counts._fields))
        records.append(_Record(row.basis, row.year_start, row.year_end, counts, (row,)))
    return [record for record in records if record.counts.animals > 0]


def _most_animals(records: Iterable[_Record]) -> list[_Record]:
    """The records with no year in common that hold the most animals. Specimens win a tie."""
    ordered = sorted(records, key=lambda record: (record.last, record.first))
    ends = [record.last for record in ordered]
    best: list[list[_Record]] = [[]]

    def worth(choice: list[_Record]) -> tuple[float, float]:
        animals = [record.counts.animals for record in choice]
        return sum(animals), sum(record.counts.animals for record in choice if record.source == "specimens")

    for record in ordered:
        best.append(max(best[-1], [*best[bisect_left(ends, record.first)], record], key=worth))
    return best[-1]


def _named(records: Sequence[_Record]) -> Text:
    def years(own: list[_Record]) -> Text:
        if all(record.first == record.last for record in own):
            return year_list(record.first for record in own)
        return join(sorted({span(record.first, record.last) for record in own}))

    by_source = {source: [record for record in records if record.source == source] for source in _SOURCES}
    return join(_SOURCES[source].format(years=years(own)) for source, own in by_source.items() if own)


def _gestation(population: str, used: Sequence[Period], context: Context, findings: Findings) -> float:
    if context["gestation_months"] is not None:
        return context["gestation_months"]

    def stated(rows: Iterable[Period]) -> set[float]:
        return {
            row.gestation_months
            for row in rows
            if isinstance(row, ReproductiveSample) and row.gestation_months
        }

    every = context.data.reproduction
    own = stated(used)
    found = own or stated(row for row in every if population_of(row) == population) or stated(every)
    if len(found) != 1:
        return np.nan
    (months,) = found
    if not own:
        findings.assume("gestation_borrowed", _BORROWED_GESTATION, population=population, months=months)
    return months


def _effects(used: Sequence[Period]) -> DesignEffects | None:
    """None unless the rows are specimens, most with a known set. One with no set stands alone."""
    by_set: defaultdict[object, list[Specimen]] = defaultdict(list)
    for at, row in enumerate(used):
        if not isinstance(row, Specimen):
            return None
        by_set[(row.year_start, row.set_id) if row.set_id else at].append(row)
    named = [own for key, own in by_set.items() if isinstance(key, tuple)]
    if len(named) < FEWEST_SETS or 2 * sum(map(len, named)) <= len(used):
        return None
    return design_effects(Counts(*np.array([count_specimens(own) for own in by_set.values()]).T))
