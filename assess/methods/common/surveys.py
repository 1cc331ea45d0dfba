"""The rules that every method shares for choosing surveys."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from assess.language.messages import with_remedy
from assess.language.text import join, phrase
from assess.methods.common.areas import whole_range
from assess.methods.engine.method import Findings, SkipError
from assess.records.inputs import Survey
from assess.records.stock_data import StockData
from assess.science.population.arrays import Indices

Floats = NDArray[np.float64]

_SET_ASIDE = phrase("Surveys of {years} are left out because they overlap the estimates in use.")
_NO_SURVEY = phrase("Needs a survey estimate of absolute abundance.")
_NO_SURVEY_LEFT = with_remedy(
    phrase("Needs a survey of absolute abundance in or after {start}."),
    phrase("Load one, or set an earlier `start_year`."),
)
_LONE_INDEX = phrase("An index with a single value says nothing about abundance, and is left out: {series}.")


def independent_surveys(surveys: Iterable[Survey], findings: Findings) -> list[Survey]:
    """The surveys that may be used together, by year. Absolute estimates count as one series."""

    def series(survey: Survey) -> str:
        return survey.series if survey.kind == "index" else ""

    given = sorted(whole_range(surveys, findings), key=series)
    kept = [survey for _, group in groupby(given, series) for survey in _without_overlap(list(group))]
    chosen = set(kept)
    if left_out := sorted({survey.years for survey in given if survey not in chosen}):
        findings.assume("surveys_overlap", _SET_ASIDE, years=join(left_out))
    return sorted(kept, key=lambda survey: (survey.year, survey.year_end, survey.series))


def _without_overlap(surveys: Sequence[Survey]) -> list[Survey]:
    """Annual estimates replace a pooled one if they include its first and last year, else give way.

    Of two pooled estimates that overlap, the one that ends later is kept, and then the longer.
    """
    annual = [survey for survey in surveys if not survey.pooled]
    years = {survey.year for survey in annual}
    pooled: list[Survey] = []
    for survey in sorted(surveys, key=lambda survey: (-survey.year_end, survey.year_start)):
        replaced = {survey.year_start, survey.year_end} <= years
        if survey.pooled and not replaced and not any(_overlap(survey, other) for other in pooled):
            pooled.append(survey)
    return pooled + [survey for survey in annual if not any(_overlap(survey, other) for other in pooled)]


def _overlap(one: Survey, other: Survey) -> bool:
    return one.year_start <= other.year_end and other.year_start <= one.year_end


def absolute_surveys(data: StockData, findings: Findings) -> list[Survey]:
    """The independent estimates of absolute abundance. Skips the method if there are none."""
    surveys = independent_surveys((s for s in data.surveys if s.kind == "absolute"), findings)
    if not surveys:
        raise SkipError("no_survey", _NO_SURVEY)
    return surveys


def surveys_and_indices(data: StockData, start: int | None, findings: Findings) -> list[Survey]:
    """All that a model can use, from `start` on, by year."""
    indices = independent_surveys((survey for survey in data.surveys if survey.kind == "index"), findings)
    surveys = [s for s in (*absolute_surveys(data, findings), *indices) if start is None or s.year >= start]
    if not any(survey.kind == "absolute" for survey in surveys):
        raise SkipError("no_survey", _NO_SURVEY_LEFT, start=start)
    lengths = Counter(survey.series for survey in surveys if survey.kind == "index")
    if lone := sorted(series for series, length in lengths.items() if length == 1):
        findings.note("index_left_out", _LONE_INDEX, series=join(lone))
    kept = (survey for survey in surveys if survey.kind == "absolute" or survey.series not in lone)
    return sorted(kept, key=lambda survey: survey.year)


def as_arrays(surveys: Sequence[Survey], first: int) -> tuple[Indices, Floats, Floats, Indices]:
    """Years since `first`, estimates, variances of their logarithms, and 0 or the number of their index."""
    indices = sorted({survey.series for survey in surveys if survey.kind == "index"})
    return (
        np.array([survey.year - first for survey in surveys]),
        np.array([survey.estimate for survey in surveys], dtype=float),
        np.log1p(np.square([survey.relative_error for survey in surveys])),
        np.array([1 + indices.index(s.series) if s.kind == "index" else 0 for s in surveys]),
    )
