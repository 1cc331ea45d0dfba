from dataclasses import replace

import numpy as np
import pytest

from assess.errors import ParameterError
from assess.methods.transect import METHOD
from assess.records.inputs import Sighting
from tests.helpers.data import codes, read_csv, run_method, shared_file, stock_data
from tests.helpers.reproduction import message, part_values
from tests.helpers.transects import leg, sightings, simulated_survey, stratum

DISTANCES = np.abs(np.random.default_rng(1).normal(0, 1.5, 60))
STRATA = {"inshore": (1e6, 400_000, 1.5), "middle": (2e6, 400_000, 3), "south": (1e6, 0, 2)}


def run(*rows, **parameters):
    return run_method(
        "transect", stock_data(*rows), 2005, **({"truncation": 5, "bootstraps": 100} | parameters)
    )


def small_survey(year=2000):
    """60 schools of 10 on three of four 100 km legs, in 5,000 km²."""
    legs = [leg("a", number, 100, year) for number in range(4)]
    seen = [row for at in range(3) for row in sightings(DISTANCES[at::3], "a", at, year, size=10)]
    return [stratum("a", 5000, year), *legs, *seen]


def one_school(place, size, identity, groups=None):
    return sightings([1], place, 0, size=size, identity=identity, groups=groups)


def test_the_dolphin_sightings_give_the_published_detection_probability():
    distances = [row["distance"] for row in read_csv(shared_file("data/dolphin_sightings.csv"))]
    result = run(*sightings(distances), bootstraps=1000)
    fit = part_values(result, "fit")
    assert result.values["detection_probability"] == pytest.approx(0.56368, abs=1e-5)
    assert (fit["scale"], fit["shape"]) == pytest.approx((1.7487, 1.1145), abs=1e-4)
    assert result.values["detection_probability_se"] == pytest.approx(0.036, abs=0.003)


def test_abundance_is_wades_equation_2_with_the_empty_leg_counted():
    result = run(*small_survey())
    f0 = 1 / (5 * result.values["detection_probability"])
    assert result.values["n"] == pytest.approx(60 * f0 / (2 * 400) * 10 * 5000)
    assert result.values["cv"] == result.values["se"] / result.values["n"]
    assert (result.values["year_start"], result.values["year_end"]) == (2000, 2000)
    assert METHOD.summarise(result)[0].startswith(f"N {result.values['n']:,.0f} in 2000")


def test_the_bootstrap_error_of_the_encounter_rate_is_the_error_between_legs():
    counts = np.array([1, 3, 0, 2, 6])
    rows = [
        row
        for at, times in enumerate(counts)
        for row in sightings(np.tile(DISTANCES, times), "a", at, size=1)
    ]
    result = run(stratum("a", 1000), *(leg("a", at, 100) for at in range(5)), *rows, bootstraps=4000)
    assert result.values["cv"] == pytest.approx(counts.std(ddof=1) / 5**0.5 / counts.mean(), rel=0.04)


def test_a_known_abundance_is_recovered_and_its_error_is_honest():
    rng = np.random.default_rng(2)
    runs = [run(*simulated_survey(rng, STRATA, unidentified=0.2), pooling="none") for _ in range(60)]
    n, se = (np.array([result.values[name] for result in runs]) for name in ("n", "se"))
    assert n.mean() == pytest.approx(800_000, abs=3 * n.std() / 60**0.5)
    assert se.mean() == pytest.approx(n.std(ddof=1), rel=0.25)
    assert (
        np.mean([result.headline("n").lower < 800_000 < result.headline("n").upper for result in runs]) > 0.85
    )
    assert np.mean([result.status == "ok" for result in runs]) > 0.85


def test_strata_add_up_and_one_with_no_sightings_is_zero():
    result = run(*simulated_survey(np.random.default_rng(3), STRATA), pooling="middle + south")
    by_stratum = {row.dimensions["stratum"]: row.value for row in result.part("strata", "strata_n")}
    assert by_stratum["south"] == 0
    assert sum(by_stratum.values()) == pytest.approx(result.values["n"])
    assert result.values["area"] == 4e6
    widths = {r.dimensions["stratum"]: r.value for r in result.part("fit", "fit_effective_half_width")}
    assert widths["inshore"] < 2.5 < widths["middle+south"]


def test_pooling_is_flagged_only_where_detection_differs_between_strata():
    rng = np.random.default_rng(5)
    alike = dict.fromkeys(("inshore", "middle"), (1e6, 400_000, 2))
    assert "strata_differ" in codes(run(*simulated_survey(rng, STRATA)))
    assert run(*simulated_survey(rng, alike)).status == "ok"


def test_unidentified_schools_are_shared_among_the_stocks_that_they_may_be():
    base = run(*small_survey()).values["n"]
    others = [*one_school("a", 200, "other", "spinner;dolphin"), *one_school("a", 400, "other", "dolphin")]
    unknown = [*one_school("a", 80, "unidentified", "Spinner"), *one_school("a", 120, "unidentified")]
    result = run(*small_survey(), *others, *unknown)
    prorated = 80 * 600 / 800 + 120 * 600 / 1200
    assert result.values["n_prorated"] == pytest.approx(base * prorated / 600)
    assert result.values["n"] == pytest.approx(base * (600 + prorated) / 600)


def test_a_stratum_with_no_identified_school_takes_the_share_in_the_survey():
    elsewhere = [stratum("b", 5000), leg("b", 0, 400), *one_school("b", 60, "unidentified")]
    result = run(*small_survey(), *one_school("a", 1200, "other"), *elsewhere)
    a, b = (row.value for row in result.part("strata", "strata_n"))
    assert b == pytest.approx(a / 600 * 60 / 3)
    assert "few_legs" in codes(result)


@pytest.mark.parametrize(
    ("extra", "code"),
    [
        (one_school("a", 5, "unidentified"), "no_other_stocks"),
        ([stratum("b", 100)], "unsurveyed_strata"),
        (sightings(np.zeros(60), "a", 0, size=1), "no_shoulder"),
        (sightings(np.full(60, 3.0), "a", 0, size=1), "poor_fit"),
    ],
)
def test_doubtful_surveys_are_flagged(extra, code):
    assert message(run(*small_survey(), *extra), code).kind == "flag"


def test_the_histogram_and_curve_describe_the_fit():
    result = run(*small_survey(), *sightings([5.5], "a", 0, size=1000), key="half-normal", bins=5)
    columns = {
        name: [row.value for row in result.part("histogram", f"histogram_{name}")]
        for name in ("observed", "expected", "detection")
    }
    assert columns["observed"] == np.histogram(DISTANCES, range(6))[0].tolist()
    assert sum(columns["expected"]) == pytest.approx(60)
    curve = [row.value for row in result.part("curve")]
    probability = result.values["detection_probability"]
    assert (np.mean(columns["detection"]), np.trapezoid(curve, dx=0.01)) == pytest.approx(
        [probability] * 2, abs=1e-4
    )
    assert result.values["sightings_truncated"] == 1


def test_the_goodness_of_fit_test_seldom_rejects_the_true_model():
    rng = np.random.default_rng(4)
    surveys = (sightings(np.abs(rng.normal(0, 2, 150))) for _ in range(60))
    p_values = [part_values(run(*rows, key="half-normal"), "fit")["p_value"] for rows in surveys]
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.11)


@pytest.mark.parametrize(
    ("change", "needed"),
    [
        (lambda row: row if isinstance(row, Sighting) else None, "the effort of each leg"),
        (lambda row: replace(row, size=None) if isinstance(row, Sighting) else row, "size of the schools"),
        (
            lambda row: replace(row, stratum="", leg="") if isinstance(row, Sighting) else row,
            "name their stratum",
        ),
    ],
)
def test_without_what_abundance_needs_only_detection_is_given(change, needed):
    result = run(*filter(None, map(change, small_survey())))
    assert "n" not in result.values
    assert needed in message(result, "detection_only").text.en
    assert METHOD.summarise(result)[0].startswith("Detection probability")
    assert needed in METHOD.summarise(result)[-1]


def test_a_school_of_unknown_size_takes_the_mean_or_the_size_that_is_set():
    rows = small_survey()
    unsized = [*rows[:-1], replace(rows[-1], size=None)]
    n = run(*rows).values["n"]
    assert run(*unsized).values["n"] == pytest.approx(n)
    assert run(*unsized, school_size=1).values["n"] == pytest.approx(n * 591 / 600)


def test_the_latest_survey_is_used_unless_a_period_is_chosen():
    rows = [*small_survey(1998), *small_survey(2000), stratum("a", 5000, 1999), leg("a", 0, 800, 1999)]
    latest = run(*rows)
    assert latest.parameters["period"].derived == "2000"
    assert run(*rows, period=1998).values["year_end"] == 1998
    pooled = run(*rows, period="1990-2004").values
    assert (pooled["year_start"], pooled["year_end"], pooled["sightings"]) == (1998, 2000, 120)
    assert pooled["n"] == pytest.approx(latest.values["n"] / 2, rel=1e-4)


@pytest.mark.parametrize(
    ("extra", "parameters", "said"),
    [
        (sightings([1], "a", 9), {}, "none for a/9"),
        ([leg("b", 0, 10)], {}, "none for b"),
        ([], {"pooling": "a+west"}, "not 'west'"),
        ([], {"period": 1990}, "on record are of 2000"),
        ([], {"truncation": 0.001}, "'all' has 0"),
        (small_survey((1999, 2000)), {"period": "1998-2000"}, "do not overlap"),
        ([stratum("a", 1, 1999), leg("a", 0, 1, 1999)], {"period": "1999-2000"}, "one area for each stratum"),
    ],
)
def test_data_that_do_not_fit_together_are_named(extra, parameters, said):
    result = run(*small_survey(), *extra, **parameters)
    assert result.status == "skipped"
    assert said in result.messages[0].text.en


def test_a_period_that_runs_backward_is_refused():
    with pytest.raises(ParameterError, match="a year, or a span"):
        run(*small_survey(), period="2001-2000")


def test_the_result_depends_on_the_seed_and_not_on_row_ids():
    rows = small_survey()
    renumbered = [replace(row, row_id=1000 - at) for at, row in enumerate(rows)]
    assert run(*rows).results == run(*renumbered).results
    assert run(*rows, seed=2).values["se"] != run(*rows).values["se"]
