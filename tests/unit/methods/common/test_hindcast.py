from dataclasses import replace

import numpy as np
import pytest

from assess.errors import ParameterError
from tests.helpers.data import codes, run_method, survey
from tests.helpers.populations import FIRST, Case, backcalculation_quadrature, percentile

SURVEYS = [(2, 52_000, 0.15), (6, 38_000, 0.1), (8, 43_000, 0.1), (10, 41_000, 0.1)]
CASE = Case([4000] * 6 + [100] * 6, SURVEYS)
every_model = pytest.mark.parametrize("name", ["logistic", "age", "bayes-backcalc"])


def hindcast(name, data, years="all", **settings):
    return run_method(name, data, CASE.year, hindcast=years, **{"draws": 4000} | settings)


def predictions(result):
    return {row.year - FIRST: row for row in result.part("hindcast", "hindcast_predicted")}


@every_model
def test_no_later_survey_or_kill_changes_a_prediction(name):
    index = [survey(FIRST + at, 30 + at, 0.05, kind="index", series="shore") for at in (8, 9)]
    other = Case([4000] * 6 + [100] * 2 + [900] * 4, [*SURVEYS[:2], (8, 30_000, 0.1), (10, 29_000, 0.05)])
    first = predictions(hindcast(name, CASE.data()))
    second = predictions(hindcast(name, other.data(*index)))
    assert (first[6], first[8]) == (second[6], second[8])
    assert first[10].value > 1.1 * second[10].value


@every_model
def test_it_leaves_the_assessment_itself_unchanged(name):
    plain = run_method(name, CASE.data(), CASE.year, draws=4000).results
    assert hindcast(name, CASE.data(), 1).results[: len(plain)] == plain


def test_a_mean_that_reaches_past_a_survey_is_not_used_for_it():
    data = CASE.data()
    mean = replace(data.kills[-1], first_year=FIRST + 7)
    data = replace(data, kills=(*data.kills[:7], mean))
    assert set(predictions(hindcast("logistic", data))) == {6}


def test_a_kill_interpolated_from_a_later_record_is_not_used():
    data = CASE.data()
    data = replace(data, kills=tuple(kill for kill in data.kills if kill.year != FIRST + 7))
    result = hindcast("logistic", data, missing_kills="interpolate")
    assert set(predictions(result)) == {6, 10}
    assert "hindcast_left_out" in codes(result)


def test_a_pooled_survey_is_not_predicted_from_its_own_years():
    def predicted(inside):
        index = [
            survey(FIRST + at, n, 0.02, kind="index", series="shore") for at, n in ((6, 40), (9, inside))
        ]
        data = replace(CASE, surveys=SURVEYS[:2]).data(survey((FIRST + 8, FIRST + 12), 42_000, 0.1), *index)
        return predictions(hindcast("logistic", data))[10]

    assert predicted(40) == predicted(46)


def test_a_prediction_matches_quadrature():
    found = predictions(hindcast("bayes-backcalc", CASE.data(), 1, draws=20_000))[10]
    masses, n, _, _ = backcalculation_quadrature(Case(CASE.kills[:10], SURVEYS[:3]), (3e4, 1.2e5), count=400)[
        "grid"
    ]
    errors = np.linspace(-4, 4, 41)[:, None]
    surveyed, masses = n * np.exp(errors * np.sqrt(np.log(1.01))), masses * np.exp(-(errors**2) / 2)
    expected = percentile(surveyed, masses, [0.5, 0.025, 0.975])
    assert (found.value, found.lower, found.upper) == pytest.approx(tuple(expected), rel=0.01)


def test_an_index_is_predicted_in_its_own_units():
    index = [survey(FIRST + at, 40, 0.05, kind="index", series="shore") for at in (7, 9, 11)]
    result = hindcast("logistic", CASE.data(*index), 1)
    assert predictions(result)[11].value == pytest.approx(40, rel=0.08)
    assert result.values["hindcast_mase"] is None


def test_mase_and_coverage_of_the_average_are_those_worked_by_hand():
    case = Case([], [(0, 100, 0.1), (1, 120, 0.1), (2, 110, 0.1), (3, 220, 0.1)])
    result = run_method("average", case.data(), FIRST + 3, hindcast="on")
    errors, naive = np.log([120 / 100, 110 / 110, 220 / 110]), np.log([120 / 100, 120 / 110, 220 / 110])
    assert result.values["hindcast_mase"] == pytest.approx(errors.sum() / naive.sum())
    assert result.values["hindcast_coverage"] == pytest.approx(2 / 3)
    assert predictions(result)[1].upper == pytest.approx(
        100 * np.exp(1.96 * np.sqrt(2 * np.log(1.01))), rel=1e-4
    )


def test_one_survey_gives_no_hindcast_and_says_so():
    assert "no_hindcast" in codes(hindcast("logistic", replace(CASE, surveys=SURVEYS[-1:]).data()))


@pytest.mark.parametrize("value", ["-1", "2.5", "99", "sometimes"])
def test_a_value_that_is_no_number_of_years_is_refused(value):
    with pytest.raises(ParameterError, match="hindcast must be"):
        hindcast("logistic", CASE.data(), value)


@pytest.mark.parametrize("name", ["trend", "drift"])
def test_the_survey_only_options_predict_what_an_earlier_assessment_gave(name):
    case = Case([], [(2 * at, 1000 * 0.97**at, 0.1) for at in range(7)])
    found = predictions(run_method(name, case.data(), FIRST + 12, hindcast=1))
    earlier = run_method(name, replace(case, surveys=case.surveys[:-1]).data(), FIRST + 12).headline("n")
    assert found[12].value == earlier.value
    assert found[12].lower < earlier.lower
