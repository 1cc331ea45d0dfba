from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import assess
from assess.methods.engine.registry import all_methods
from assess.services import computing, provenance
from assess.services.running import read_moment
from tests.helpers.stores import QUICK

SURVEY = "stock,year,estimate,cv"


def test_a_run_with_every_method_reads_back_as_it_was_computed(store):
    store.load_example()
    [run] = store.run("example")
    assert {name: method.status for name, method in run.methods.items()} == dict.fromkeys(
        all_methods().keys() - {"trials"}, "ok"
    )
    assert store.show(run.run_id) == run
    # A headline's name finds the headline alone, in any part.
    repeated = store.sql("""
        SELECT r.method, r.quantity FROM results r
        JOIN results h ON h.method = r.method AND h.quantity = r.quantity AND h.part = 'summary'
        WHERE r.part <> 'summary'""")
    assert repeated.rows == ()
    counts = store.sql("SELECT method, count(*) FROM results GROUP BY method").rows
    assert dict(counts) == Counter({name: len(method.results) for name, method in run.methods.items()})


def test_a_new_survey_gives_version_two_and_sql_shows_both(store, write):
    store.run("whitebelly", methods=QUICK)
    store.load(write(SURVEY, "whitebelly,2004,700000,0.2"))
    [second] = store.run("whitebelly", methods=QUICK)
    query = "SELECT version, value FROM {} WHERE method = 'average' AND quantity = 'sml' ORDER BY version"
    newest = second.methods["average"].values["sml"]
    assert store.sql(query.format("results")).rows == ((1, 468), (2, newest))
    assert store.sql(query.format("latest_results")).rows == ((2, newest),)
    assert newest > 468


def test_the_views_give_options_determinations_and_grid_dimensions(store):
    [run] = store.run("eastern-spinner", methods=["average", "backcalc"])
    [option] = store.sql(
        "SELECT method, sml, recommended, limit_in_force, mostly_prior FROM sml_options"
    ).rows
    assert option == ("average", 516, True, 518, False)
    [finding] = store.sql("SELECT * FROM depletion_determinations").dicts()
    assert (finding["determination"], finding["year"], finding["designation"]) == (
        "depleted",
        1988,
        "depleted",
    )
    assert (
        finding["relative_size"]
        == run.methods["backcalc"].values["relative_size"]
        == pytest.approx(0.441, abs=5e-4)
    )
    grid = "SELECT value FROM latest_results WHERE quantity = 'grid_relative_size'"
    assert len(store.sql(grid).rows) == 961
    [(corner,)] = store.sql(f"{grid} AND rmax = 0.06 AND mnpl = 0.8").rows
    assert corner == pytest.approx(0.5747, abs=1e-4)


def test_a_parameter_comes_from_the_default_then_the_stock_then_the_command(store, write):
    store.load(write("stock,parameter,value", "whitebelly,pbr.rmax,0.05", "whitebelly,pbr.fr,0.3"))
    [run] = store.run("whitebelly", methods=["pbr"], settings={"pbr.fr": 1})
    values = run.methods["pbr"].values
    assert values["pbr"] == pytest.approx(values["nmin"] * 0.05 / 2)
    sources = store.sql("SELECT parameter, source FROM parameters WHERE parameter IN ('rmax', 'fr')").rows
    assert dict(sources) == {"rmax": "stock", "fr": "set"}


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"settings": {"pbr.rmx": 1}}, "Did you mean 'rmax'"),
        ({"settings": {"pbr.rmax": "nan"}}, "must be a number"),
        ({"settings": {"logistic.r_prior": "0.08:0"}}, "LOW below HIGH"),
        ({"settings": {"logistic.draws": 10**9}}, "must be a whole number"),
        ({"settings": {"rmax": 1}}, "METHOD.PARAMETER"),
        ({"settings": {"pbr.fr": 1}, "methods": ["average"]}, "not among those asked for"),
        ({"methods": ["avrage"]}, "Did you mean 'average'"),
        ({"year": 99999}, "The year must be"),
        ({"seed": -1}, "The seed must be"),
        ({"as_of": "last week"}, "Cannot read"),
        ({"as_of": "2001-01-01"}, "held no stock"),
    ],
)
def test_an_impossible_request_is_refused_and_stores_nothing(file_db, options, complaint):
    store = assess.connect(file_db)
    with pytest.raises(assess.AssessError, match=complaint):
        store.run("whitebelly", **options)
    assert store.runs() == []


def test_an_earlier_year_uses_only_what_was_known_by_then(store):
    [run] = store.run("eastern-spinner", year=1990, methods=["average"])
    assert [survey.years for survey in run.data.surveys] == ["1986-1990"]
    assert max(kill.year for kill in run.data.kills) == 1989
    assert run.methods["average"].values["sml"] == int(run.methods["average"].values["nmin"] * 0.002)


def test_as_of_uses_the_data_as_they_stood(store, write):
    then = datetime.now(UTC)
    store.load(
        write(SURVEY, "whitebelly,1998-2003,400000,0.2", "whitebelly,2006,700000,0.2"), revise="reanalysis"
    )
    store.retract("kills", stock="whitebelly", year=1999, reason="test")
    [run] = store.run("whitebelly", methods=["average"], as_of=then)
    assert (run.year, run.methods["average"].values["sml"], len(run.data.kills)) == (2005, 468, 6)
    assert store.show(run).as_of == then


@pytest.mark.parametrize("years", [30, -30])
def test_one_load_under_a_wrong_clock_misdates_no_other(store, write, monkeypatch, caplog, years):
    before = datetime.now(UTC)
    with monkeypatch.context() as patch:
        patch.setattr(provenance, "now", lambda: before + timedelta(days=365 * years))
        store.load(write(SURVEY, "whitebelly,2004,600000,0.2"))
    store.load(write(SURVEY, "whitebelly,2005,600000,0.2"))
    between = datetime.now(UTC)
    store.load(write(SURVEY, "whitebelly,2006,600000,0.2"))
    assert "clock is wrong" in caplog.text
    [(dated,)] = store.sql("SELECT loaded_at FROM surveys_history WHERE year = 2005").rows
    assert before < dated.replace(tzinfo=UTC) < between
    held = [len(store.run("whitebelly", methods="pbr", as_of=at)[0].data.surveys) for at in (before, between)]
    assert held == [1, 3]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2025-03-01", "2025-03-01T23:59:59.999999"),
        ("2025-03-01 14:30", "2025-03-01T14:30:59.999999"),
        ("2025-03-01 14:30:05 UTC", "2025-03-01T14:30:05.999999"),
        ("2025-03-01T14:30:05.25-08:00", "2025-03-01T22:30:05.250000"),
    ],
)
def test_a_time_includes_all_of_the_unit_that_it_names(written, meant):
    assert read_moment(written).isoformat() == f"{meant}+00:00"


def test_one_method_failing_keeps_the_others(store, monkeypatch):
    monkeypatch.setitem(
        all_methods(), "pbr", replace(all_methods()["pbr"], run=lambda context, findings: 1 / 0)
    )
    [run] = store.run("whitebelly", methods=QUICK)
    assert run.failed
    assert dict(store.sql("SELECT method, status FROM method_statuses").rows) == {
        "average": "ok",
        "pbr": "failed",
    }
    assert "ZeroDivisionError" in store.show(run).methods["pbr"].messages[0].text.en


def test_several_processes_give_the_results_of_one(file_db, monkeypatch):
    monkeypatch.setattr(computing, "WORKERS_PAY_AFTER", 0)
    store = assess.connect(file_db)
    options = {"methods": ["average", "logistic", "risk"], "seed": 7}
    alone, together = store.run(jobs=1, **options), store.run(jobs=2, **options)
    assert [run.methods for run in alone] == [run.methods for run in together]


def test_a_method_has_its_own_random_stream(file_db):
    store = assess.connect(file_db)
    [alone], [among] = (
        store.run("whitebelly", methods=methods) for methods in (["age"], ["logistic", "age"])
    )
    [reseeded] = store.run("whitebelly", methods=["age"], seed=2)
    assert alone.methods["age"] == among.methods["age"] != reseeded.methods["age"]


def test_threads_take_turns(store):
    with ThreadPoolExecutor(4) as pool:
        versions = pool.map(lambda _: store.run("whitebelly", methods=["average"])[0].version, range(4))
    assert sorted(versions) == [1, 2, 3, 4]


def test_views_and_reports_follow_the_official_run(store):
    def current():
        [(in_view,)] = store.sql("SELECT run_id FROM sml_options").rows
        assert in_view == store.report_content("whitebelly").runs[0].run_id == store.show("whitebelly").run_id
        return in_view, [run.standing for run in store.runs()]

    for _ in range(3):
        store.run("whitebelly", methods=["average"])
    assert current() == (3, ["draft", "draft", "draft"])
    store.approve(1, reason="adopted by the board", by="chair")
    assert current() == (1, ["official", "draft", "draft"])
    store.approve("whitebelly/2005/2")
    assert current() == (2, ["superseded", "official", "draft"])
    store.withdraw(2, reason="wrong data")
    assert current() == (1, ["official", "withdrawn", "draft"])
    store.withdraw(1)
    store.withdraw(3)
    assert store.sql("SELECT * FROM latest_results").rows == ()
    with pytest.raises(assess.AssessError, match="assess run --stock whitebelly-spinner"):
        store.report_content("whitebelly")
    with pytest.raises(assess.AssessError, match="already withdrawn"):
        store.withdraw(3)
    first = store.sql("SELECT run_id, action, made_by, reason FROM approvals ORDER BY event_id").rows[0]
    assert first == (1, "approve", "chair", "adopted by the board")


@pytest.mark.parametrize("reference", [99, "9" * 30, "whitebelly/2005", "whitebelly/last", "nowhere"])
def test_a_run_that_is_not_there_is_a_clear_error(store, reference):
    with pytest.raises(assess.AssessError, match=r"no run|not a run|Unknown stock"):
        store.show(reference)


def test_a_run_from_another_store_is_not_taken_for_the_one_with_its_id(file_db, tmp_path):
    store = assess.connect(file_db)
    store.run("whitebelly", methods="average")
    [foreign] = assess.init(tmp_path / "other.duckdb").run("whitebelly", methods="average")
    with pytest.raises(assess.AssessError, match="another store"):
        store.approve(foreign)


def test_approving_or_reporting_a_run_on_data_since_revised_is_warned_of(file_db, write, caplog):
    store = assess.connect(file_db)
    store.run(["whitebelly", "central-common"], methods="average", year=np.int64(2005), seed=np.int64(2))
    store.load(write(SURVEY, "whitebelly,1998-2003,400000,0.2"), revise="typo")
    store.approve(1)
    store.approve(2)
    store.report_content()
    assert [message[:48] for message in caplog.messages] == [
        "Warning: run 1 does not use the current surveys."
    ] * 2


def test_every_exported_name_exists():
    assert all(getattr(assess, name) for name in assess.__all__)
