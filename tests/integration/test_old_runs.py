"""A run outlives the code that made it."""

from dataclasses import replace

import pytest

import assess
from assess.cli import details, summary
from assess.methods import advice
from assess.methods.engine.registry import all_methods
from assess.records.reports import ReportContent, ReportOptions
from assess.reporting.build import build_report
from assess.reporting.styles.common.method_accounts import known_sections
from tests.helpers.later_release import change_method, change_the_versions, correct, remove_method, scaled
from tests.helpers.reports import example_run, text_of
from tests.helpers.stores import QUICK


@pytest.fixture
def two_runs(file_db, write):
    """The second has new data and another setting, so that comparing them takes several steps."""
    store = assess.connect(file_db)
    store.approve(store.run("whitebelly", methods=QUICK)[0])
    store.load(write("stock,year,estimate,cv", "whitebelly,2004,700000,0.2"))
    store.approve(store.run("whitebelly", methods=QUICK, settings={"pbr.fr": 0.25})[0])
    return store


def causes(store):
    return {limit.method: [step.cause for step in limit.steps] for limit in store.diff(1, 2).limits}


def rename_fr(monkeypatch, **fields):
    method = all_methods()["pbr"]
    parameters = [replace(p, name="recovery", **fields) if p.name == "fr" else p for p in method.parameters]

    def run(context, findings):
        method.run(replace(context, parameters={**context.parameters, "fr": context["recovery"]}), findings)

    change_method(monkeypatch, "pbr", parameters=parameters, run=run, check=None)


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_a_report_is_reissued_byte_for_byte_after_other_writes_and_a_new_formula(
    two_runs, tmp_path, monkeypatch, style
):
    first, steps = two_runs.report(tmp_path / "1.html", stock="whitebelly", style=style), causes(two_runs)
    assert first.head in first.path.read_text(encoding="utf-8")
    two_runs.approve(two_runs.run("central-common", methods=QUICK)[0])
    change_method(monkeypatch, "average", scaled("sml", 2))
    remove_method(monkeypatch, "pbr")
    change_the_versions(monkeypatch)
    assert two_runs.report(tmp_path / "2.html", stock="whitebelly", style=style).sha256 == first.sha256
    assert causes(two_runs) == steps == {"average": ["new data"], "pbr": ["new data", "settings"]}


def test_a_reports_head_covers_its_approval_and_narratives(two_runs, write):
    assert two_runs.report_content("whitebelly").head == two_runs.head()
    two_runs.load(write("A note.", name="note.md"), stock="whitebelly", section="status")
    assert two_runs.report_content("whitebelly").head == two_runs.head()


@pytest.mark.parametrize(
    "later",
    [
        lambda patch: remove_method(patch, "pbr"),
        lambda patch: change_method(patch, "pbr", lambda row: replace(row, quantity=f"new_{row.quantity}")),
        lambda patch: change_method(patch, "pbr", scaled("pbr", 2)),
        rename_fr,
    ],
    ids=["removed", "quantity renamed", "formula changed", "parameter renamed"],
)
def test_a_change_that_cannot_be_shared_out_is_not_blamed_on_one_cause(
    two_runs, tmp_path, monkeypatch, later, shown_as_stored
):
    later(monkeypatch)
    change_the_versions(monkeypatch)
    assert causes(two_runs) == {"average": ["new data"], "pbr": ["combined"]}
    assert "pbr.fr: auto -> 0.25" in "\n".join(details.comparison(two_runs.diff(1, 2)))
    run = two_runs.show(2)
    assert "fr=0.25 (--set)" in "\n".join([*summary.summary(run), *details.details(run)])
    assert "Causes combined" in two_runs.report(tmp_path / "r.html", style="nmfs").path.read_text("utf-8")
    assert two_runs.verify(2).verdict == "drifted"
    shown_as_stored.clear()


def test_a_renamed_parameter_never_takes_its_default_unsaid(two_runs, write, monkeypatch):
    two_runs.load(write("stock,parameter,value", "whitebelly,pbr.fr,0.3"))
    with monkeypatch.context() as patch:
        rename_fr(patch)
        assert "run with pbr.fr set" in two_runs.verify(2).details[1]
        with pytest.raises(assess.ParameterError, match=r"sets pbr\.fr, which this release does not have"):
            two_runs.run("whitebelly", methods="pbr")
    rename_fr(monkeypatch, formerly=("fr",))
    assert two_runs.verify(2).verdict == "verified"
    assert two_runs.run("whitebelly", methods="pbr")[0].methods["pbr"].parameters["recovery"].value == 0.3


def test_a_correction_explains_only_what_it_reaches(file_db, monkeypatch):
    store = assess.connect(file_db)
    store.run("whitebelly", methods=[*QUICK, "logistic", "risk"])
    correct(monkeypatch, "pbr", lambda row: row, "Nothing that this run meets.")
    assert store.verify(1).verdict == "verified"
    correct(monkeypatch, "average", scaled("sml", 2), "The limit was half its size.")
    verdict = store.verify(1)
    assert (verdict.verdict, verdict.ok) == ("corrected", True)
    assert (
        verdict.details[0]
        == "average has been corrected since, for this reason: The limit was half its size."
    )
    assert any(line.startswith("risk") for line in verdict.details)
    [later] = store.run("whitebelly", methods=QUICK)
    assert store.show(later).methods["average"].revision == all_methods()["average"].revision > 1
    change_method(monkeypatch, "average", scaled("sml", 2))
    assert store.verify(later).verdict == "unrepeatable"
    change_method(monkeypatch, "logistic", scaled("nmin", 2))
    assert store.verify(1).verdict == "unrepeatable"


def test_a_correction_to_the_advice_explains_a_new_finding(two_runs, monkeypatch):
    advise = advice.advise
    monkeypatch.setattr(advice, "advise", lambda *given: replace(advise(*given), determination="depleted"))
    assert two_runs.verify(1).verdict == "unrepeatable"
    monkeypatch.setattr(advice, "CORRECTIONS", (*advice.CORRECTIONS, "It missed a decline."))
    assert two_runs.verify(1).details[0].endswith("for this reason: It missed a decline.")
    [later] = two_runs.run("whitebelly", methods=QUICK)
    assert two_runs.show(later).advice.revision == 1 + len(advice.CORRECTIONS)


def renamed(method):
    results = tuple(replace(row, quantity=f"old_{row.quantity}") for row in method.results)
    return replace(method, results=results, parameters={f"old_{n}": p for n, p in method.parameters.items()})


@pytest.mark.parametrize("style", ["aidcp", "nmfs"])
def test_a_run_whose_every_name_has_changed_is_shown_and_reported_as_stored(style, shown_as_stored):
    run = example_run()
    run = replace(run, methods={name: renamed(method) for name, method in run.methods.items()})
    text = text_of(build_report(ReportContent(year=run.year, runs=(run,)), ReportOptions(style=style)))
    assert ("old_pbr = " in text, "under other names" in text) == (True, True)
    assert "old_pbr" in "\n".join(summary.summary(run))
    shown_as_stored.clear()


def test_a_method_with_no_section_is_reported_by_its_values(two_runs, tmp_path, monkeypatch):
    monkeypatch.delitem(known_sections(), "average")
    assert "<code>sml</code>" in two_runs.report(tmp_path / "r.html").path.read_text(encoding="utf-8")


def test_results_that_come_in_another_order_are_the_same_results(file_db, monkeypatch):
    store = assess.connect(file_db)
    store.run("whitebelly", methods=["average"])
    method = all_methods()["average"]

    def reordered(context, findings):
        method.run(context, findings)
        findings.results.sort(key=lambda row: row.quantity)

    change_method(monkeypatch, "average", run=reordered)
    assert store.verify(1).verdict == "verified"
