import subprocess
import sys

import numpy as np
import pytest

from assess.methods.engine.plan import make_plan, run_plan
from assess.methods.engine.registry import all_methods
from assess.records.kinds import kind_of
from assess.science.simulation.samples import state_shares
from assess.services.example import BIOLOGY, POPULATION, write_example
from tests.helpers.data import ROOT
from tests.helpers.example import FOLDER, example, true_value


@pytest.fixture(scope="module")
def methods():
    return run_plan(example(), 2005, make_plan(example(), overrides={"backcalc.grid": False}))


def contents(folder):
    return {path.relative_to(folder): path.read_text(encoding="utf-8") for path in folder.rglob("*.csv")}


def test_the_bundled_files_are_what_the_generator_writes(tmp_path):
    written = write_example(tmp_path)
    assert contents(tmp_path) == contents(FOLDER)
    assert sorted(written) == sorted(tmp_path.glob("*.csv"))


def test_the_generator_runs_as_a_command_and_explains_a_mistake(tmp_path):
    def command(*arguments):
        module = [sys.executable, "-m", "assess.services.example", *arguments]
        return subprocess.run(module, cwd=ROOT, capture_output=True, text=True)

    assert command(tmp_path / "new").returncode == 0
    assert contents(tmp_path / "new") == contents(FOLDER)
    assert command().stderr.startswith("Usage:")
    assert command(tmp_path / "new" / "kills.csv").stderr.startswith("Cannot write the example")


def test_the_stock_and_every_row_say_that_they_are_simulated():
    stock = example().stock
    assert (stock.simulated, "Simulated" in stock.name, "simulado" in stock.name_es) == (True, True, True)
    assert {row.reference for row in example().rows()} == {"Simulated data"}


def test_no_key_is_repeated_and_the_data_end_in_2004():
    rows = list(example().rows())
    assert len({(kind_of(row).name, kind_of(row).key_of(row)) for row in rows}) == len(rows)
    assert max(getattr(row, "year", 0) for row in rows) == 2004


def test_the_transect_has_empty_legs_an_empty_stratum_and_all_three_identities():
    data = example()
    sighted = {(row.stratum, row.leg) for row in data.sightings}
    assert any((leg.stratum, leg.leg) not in sighted for leg in data.effort if leg.stratum == "inshore")
    assert {row.stratum for row in data.effort} - {stratum for stratum, _ in sighted} == {"south"}
    assert {row.identity for row in data.sightings} == {"stock", "other", "unidentified"}


def test_the_population_rests_at_k_and_grows_at_lambda_max_when_small():
    assert POPULATION.history(np.zeros(50))[:, 1:].sum(axis=1) == pytest.approx(POPULATION.k)
    sizes = POPULATION.history(np.array([0.99999 * POPULATION.k, 29_000, *[0] * 50]))[:, 1:].sum(axis=1)
    assert sizes[-1] < 0.1 * POPULATION.k
    assert sizes[-1] / sizes[-2] == pytest.approx(POPULATION.lambda_max, abs=1e-3)


def test_every_nursing_calf_has_one_mother():
    (numbers,) = POPULATION.history(np.zeros(0))
    _, _, lactating, both, *_ = states = state_shares(POPULATION, BIOLOGY, numbers).sum(axis=0)
    assert states.sum() == pytest.approx(1)
    calves = (numbers[0] + numbers[1] / 2) / numbers.sum()
    assert (lactating + both) / (1 - BIOLOGY.unclassified) == pytest.approx(calves)


def test_every_method_runs_and_none_is_flagged(methods):
    assert {name: method.status for name, method in methods.items()} == dict.fromkeys(
        all_methods().keys() - {"trials"}, "ok"
    )
    assert not any(method.values.get("mostly_prior") for method in methods.values())


@pytest.mark.parametrize(
    ("method", "quantity", "truth"),
    [
        ("trend", "n", ("n", 2005)),
        ("logistic", "n", ("n", 2005)),
        ("logistic", "k", ("k",)),
        ("logistic", "relative_size", ("relative_size", 2005)),
        ("age", "n", ("n", 2005)),
        ("age", "k", ("k",)),
        ("age", "lambda_max", ("lambda_max",)),
        ("bayes-backcalc", "n", ("n", 2005)),
        ("bayes-backcalc", "k", ("k",)),
        ("backcalc", "historical_size", ("k",)),
        ("backcalc", "relative_size", ("relative_size", 2003)),
        ("reproduction", "proportion_female", ("proportion_female",)),
        ("reproduction", "proportion_mature", ("proportion_mature",)),
        ("transect", "n", ("n", 2004)),
        ("transect", "detection_probability", ("detection_probability",)),
    ],
)
def test_the_truth_lies_within_informative_limits(methods, method, quantity, truth):
    found = methods[method].headline(quantity)
    assert found.lower < true_value(*truth) < found.upper < 2.2 * found.lower


def test_the_pregnancy_rate_is_within_three_standard_errors_of_the_truth(methods):
    found = methods["reproduction"].headline("pregnancy_rate")
    assert abs(found.value - true_value("pregnancy_rate")) < 3 * (found.upper - found.lower) / 3.92


def test_the_average_and_the_mean_kill_recover_their_years_means(methods):
    average, pbr = methods["average"].headline("n"), methods["pbr"].values
    assert average.lower < np.mean([true_value("n", year) for year in range(1995, 2004)]) < average.upper
    kill = np.mean([true_value("kill", year) for year in range(2000, 2005)])
    assert pbr["mean_kill"] == pytest.approx(kill, rel=2 * pbr["mean_kill_cv"])


def test_the_models_find_the_stock_depleted_and_its_samples_viable(methods):
    models = ("logistic", "age", "bayes-backcalc", "backcalc")
    assert {methods[name].values["determination"] for name in models} == {"depleted"}
    assert methods["survival"].values["viable"] is True
