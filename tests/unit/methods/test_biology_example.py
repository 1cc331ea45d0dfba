"""The methods that read samples and sightings, against the simulated stock's true values."""

import pytest

from tests.helpers.data import run_method
from tests.helpers.example import example, true_value
from tests.helpers.reproduction import part_values


def run(name):
    result = run_method(name, example(), 2005)
    assert result.status == "ok", result.messages
    return result


def test_the_reproductive_rates_and_the_age_at_weaning_are_recovered():
    result = run("reproduction")
    for name in ("proportion_female", "proportion_mature", "pregnancy_rate"):
        assert result.headline(name).lower < true_value(name) < result.headline(name).upper
    lactation = part_values(result, "method_2")["lactation_months"]
    assert lactation == pytest.approx(true_value("lactation_months"), rel=0.1)


def test_the_stock_is_viable_and_can_grow_as_fast_as_it_truly_does():
    values = run("survival").values
    assert values["viable"]
    assert values["largest_lambda"] > true_value("lambda_max")


def test_the_transect_limits_hold_the_true_abundance_and_detection():
    result = run("transect")
    n, detection = result.headline("n"), result.headline("detection_probability")
    assert n.lower < true_value("n", n.year) < n.upper
    assert detection.lower < true_value("detection_probability") < detection.upper
