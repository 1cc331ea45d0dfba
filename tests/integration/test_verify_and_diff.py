from dataclasses import replace
from itertools import pairwise

import pytest

import assess
from assess.science.reference_points import lognormal_nmin
from tests.helpers.later_release import change_method, change_the_versions
from tests.helpers.stores import QUICK, execute

SURVEY = "stock,year,estimate,cv"


def change_the_average(monkeypatch):
    change_method(
        monkeypatch, "average", lambda r: replace(r, value=r.value + 1) if r.quantity == "sml" else r
    )


def test_a_run_verifies_after_its_data_and_settings_are_revised(store, write):
    [run] = store.run(
        "eastern-spinner", methods=["average", "logistic"], seed=5, settings={"logistic.r_prior": (0, 0.06)}
    )
    store.load(write(SURVEY, "eastern-spinner,1986-1990,500000,0.2"), revise="reanalysis")
    store.retract("settings", stock="eastern-spinner", every_match=True, reason="test")
    assert store.verify(run).verdict == "verified"


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        ("UPDATE surveys SET estimate = estimate + 1", "inputs"),
        ("UPDATE kills SET quality = 'reported'", "inputs"),
        ("DELETE FROM kills WHERE year = 1999", "inputs"),
        ("DELETE FROM run_inputs WHERE kind = 'limits'", "inputs"),
        ("UPDATE run_results SET value = 900 WHERE quantity = 'sml'", "results"),
        ("INSERT INTO run_results SELECT * FROM run_results WHERE quantity = 'sml'", "results"),
        ("UPDATE run_parameters SET value = '3' WHERE method = 'pbr'", "results"),
        ("DELETE FROM run_messages", "results"),
        ("UPDATE runs SET determination = 'within OSP'", "results"),
        ("DELETE FROM stocks", "cannot be read"),
        ("DELETE FROM runs", "deleted"),
    ],
)
def test_an_edit_is_found_and_named(store, db, edit, complaint):
    store.run("whitebelly", methods=QUICK)
    execute(db, edit)
    [verdict] = store.verify_all()
    assert verdict.verdict == "edited"
    assert len(verdict.details) == 1
    assert complaint in verdict.details[0]


def test_an_edited_run_is_not_approved_reported_or_compared(store, db):
    store.run("whitebelly", methods=QUICK)
    execute(db, "UPDATE run_results SET value = 900 WHERE quantity = 'sml'")
    for action in (lambda: store.approve(1), store.report_content, lambda: store.diff(1, 1)):
        with pytest.raises(assess.AssessError, match="edited"):
            action()


def test_drift_between_software_versions_is_told_apart_from_an_edit(file_db, monkeypatch):
    store = assess.connect(file_db)
    store.run("whitebelly", methods=QUICK)
    with monkeypatch.context() as patch:
        change_the_versions(patch)
        assert store.verify(1).verdict == "verified"
    change_the_average(monkeypatch)
    assert store.verify(1).verdict == "unrepeatable"
    change_the_versions(monkeypatch)
    drift = store.verify(1)
    assert drift.verdict == "drifted"
    assert "-> 99.0" in drift.details[0]
    assert "sml was 468, and is now 469" in drift.details[1]
    assert drift.details[-1] == "SML options that differ: average 468 -> 469."


def test_each_cause_gets_its_own_share_and_the_steps_add_up(store, write):
    [before] = store.run("whitebelly", methods=QUICK)
    store.load(
        write(SURVEY, "whitebelly,1998-2003,500000,0.2", "whitebelly,2006,700000,0.2"), revise="reanalysis"
    )
    [after] = store.run("whitebelly", methods=QUICK, settings={"pbr.fr": 0.25})
    compared = store.diff(before, after)
    assert [(row.before and row.before.estimate, row.after.estimate) for row in compared.rows] == [
        (559492, 500000),
        (None, 700000),
    ]
    assert [(p.parameter, p.after) for p in compared.parameters] == [("pbr.fr", 0.25)]
    average, pbr = compared.limits

    def by_hand(*surveys):
        weights = [cv**-2 for _, cv in surveys]
        mean = sum(w * n for w, (n, _) in zip(weights, surveys, strict=True)) / sum(weights)
        se = sum((w * n * cv) ** 2 for w, (n, cv) in zip(weights, surveys, strict=True)) ** 0.5 / sum(weights)
        return lognormal_nmin(mean, se / mean) // 1000

    with_new, with_both = by_hand((559492, 119074 / 559492), (7e5, 0.2)), by_hand((5e5, 0.2), (7e5, 0.2))
    steps = [(step.cause, step.before, step.after) for step in average.steps]
    assert steps == [("new data", 468, with_new), ("revised data", with_new, with_both)]
    assert [step.cause for step in pbr.steps] == ["new data", "settings"]
    assert pbr.steps[1].after == pytest.approx(pbr.steps[1].before / 2)
    for limit in (*compared.limits, *store.diff(after, before).limits):
        assert sum(step.change for step in limit.steps) == pytest.approx(limit.after - limit.before)
        assert all(one.after == next_one.before for one, next_one in pairwise(limit.steps))


def test_the_year_a_retraction_and_the_choice_of_methods_are_causes_too(file_db):
    store = assess.connect(file_db)
    [early], [late] = (store.run("eastern-spinner", year=year, methods=["average"]) for year in (2000, 2001))
    store.retract("kills", stock="eastern-spinner", year=2000, reason="test")
    [no_new_rows] = store.run("eastern-spinner", year=2001, methods=QUICK, settings={"pbr.nmin": 1e5})
    causes = [[step.cause for step in limit.steps] for limit in store.diff(early, no_new_rows).limits]
    assert causes == [["assessment year"], ["settings"]]
    assert [row.after for row in store.diff(late, no_new_rows).rows] == [None]


def test_the_rule_of_2001_is_not_blamed_on_that_years_kill(file_db):
    store = assess.connect(file_db)
    for year in (2000, 2001):
        store.run("eastern-spinner", year=year, methods=["average", "logistic"])
    average, logistic = store.diff(1, 2).limits
    assert [(step.cause, step.before, step.after) for step in average.steps] == [
        ("assessment year", 1100, 550)
    ]
    assert [step.cause for step in logistic.steps] == ["new data"]


def test_a_change_of_software_is_not_blamed_on_the_data(file_db, write, monkeypatch):
    store = assess.connect(file_db)
    store.run("whitebelly", methods=["average"])
    store.load(write(SURVEY, "whitebelly,2004,700000,0.2"))
    change_the_average(monkeypatch)
    change_the_versions(monkeypatch)
    [after] = store.run("whitebelly", methods=["average"])
    [limit] = store.diff(1, 2).limits
    steps = [(step.cause, step.before, step.after) for step in limit.steps]
    assert steps == [("software", 468, 469), ("new data", 469, after.methods["average"].values["sml"])]


def test_like_runs_show_no_change_and_unlike_stocks_are_refused(file_db):
    store = assess.connect(file_db)
    for stock in ("whitebelly", "whitebelly", "central-common"):
        store.run(stock, methods=QUICK)
    same = store.diff(1, 2)
    assert (same.rows, same.parameters, [limit.steps for limit in same.limits]) == ((), (), [(), ()])
    with pytest.raises(assess.AssessError, match="one stock"):
        store.diff(1, 3)


def test_a_method_left_out_is_put_down_to_settings_though_the_software_changed(
    file_db, tmp_path, monkeypatch
):
    store = assess.connect(file_db)
    store.run("whitebelly", methods=QUICK)
    change_the_versions(monkeypatch)
    store.run("whitebelly", methods=["average"])
    causes = {limit.method: [step.cause for step in limit.steps] for limit in store.diff(1, 2).limits}
    assert causes == {"average": [], "pbr": ["settings"]}
    report = store.report(tmp_path / "report.html", stock="whitebelly").path.read_text(encoding="utf-8")
    assert "different methods" in report
    assert "settings are the same" not in report
