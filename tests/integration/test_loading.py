import hashlib

import pytest

import assess
from assess.records.kinds import KINDS
from tests.helpers.data import ROOT, bundled
from tests.helpers.stores import QUICK, contents

SURVEY = "stock,year,estimate,cv"
KILL = "stock,year,kill"


def kills_of(store, stock, year, view="current_kills", columns="kill"):
    return store.sql(
        f"SELECT {columns} FROM {view} WHERE stock = '{stock}' AND year = {year} ORDER BY row_id"
    ).rows


def test_the_bundled_files_are_stored_value_for_value(store):
    def facts(data):
        return [
            (type(row), *(value for name, value in vars(row).items() if not name.endswith("_id")))
            for row in data.rows()
        ]

    runs = store.run(methods=["average"])
    assert len(runs) == 7
    for run in runs:
        assert facts(run.data) == facts(bundled(run.stock))


def test_every_bundled_row_has_a_reference_and_none_is_simulated(file_db):
    union = " UNION ALL ".join(f"SELECT reference, simulated FROM current_{kind}" for kind in KINDS)
    rows = assess.connect(file_db).sql(union).rows
    assert len(rows) > 150
    assert all(reference and not simulated for reference, simulated in rows)


def test_a_load_records_the_file_its_hash_and_who(store, write):
    path = write(SURVEY, "whitebelly,2004,600000,0.25")
    result = store.load(path, by="analyst")
    [row] = store.sql(
        f"SELECT file, sha256, loaded_by FROM input_files WHERE load_id = {result.load_id}"
    ).rows
    assert row[0].endswith("data.csv")
    assert row[1:] == (hashlib.sha256(path.read_bytes()).hexdigest(), "analyst")
    assert store.sql("SELECT stock, se, file_row FROM current_surveys WHERE year = 2004").rows == (
        ("whitebelly-spinner", 150000.0, 2),
    )


def test_loading_a_file_twice_changes_nothing(store, write, tmp_path):
    path = write(SURVEY, "whitebelly,2004,600000,0.25")
    store.load(path)
    before = contents(store, tmp_path)
    result = store.load(path, *(ROOT / "seeds").glob("*.csv"))
    assert result.load_id is None
    assert contents(store, tmp_path) == before


def test_one_bad_row_keeps_every_file_out_and_each_problem_is_listed(store, write, tmp_path):
    before = contents(store, tmp_path)
    good = write(SURVEY, "whitebelly,2004,600000,0.25", name="good.csv")
    bad = write(KILL, "whitebelly,2005,10", "whitebelly,2006,-3", "whitebelly,2004,215", name="bad.csv")
    with pytest.raises(assess.LoadError) as refusal:
        store.load(good, bad)
    assert [(p.file[-7:], p.row, p.column) for p in refusal.value.problems] == [
        ("bad.csv", 3, "kill"),
        ("bad.csv", 4, "kill"),
    ]
    assert contents(store, tmp_path) == before


def test_a_changed_value_needs_a_reason_and_keeps_the_old_one(store, write):
    path = write(KILL, "whitebelly,2004,215")
    with pytest.raises(assess.LoadError, match=r"kill 214 -> 215.*--revise"):
        store.load(path)
    with pytest.raises(assess.AssessError, match="needs a reason"):
        store.load(path, revise=" ")
    store.load(path, revise="recount")
    history = kills_of(
        store, "whitebelly-spinner", 2004, "kills_history", "kill, is_current, quality, reason"
    )
    assert history == ((214, False, "suspect", "Bundled published data"), (215, True, "reported", "recount"))


def test_a_revision_keeps_the_columns_that_the_file_leaves_out(store, write):
    store.load(write(KILL, "eastern-spinner,1960,125000"), revise="recount")
    assert kills_of(store, "eastern-spinner", 1960, columns="error_group, cv, reference") == (
        ("1959-1972", None, None),
    )
    store.load(write("stock,name", "whitebelly-spinner,Whitebelly dolphin"), revise="shorter name")
    fourth = store.stocks()[3].stock
    assert (fourth.name, fourth.aliases, fourth.exploitation_start) == (
        "Whitebelly dolphin",
        "whitebelly",
        1959,
    )


def test_a_cv_replaces_a_stored_standard_error(store, write):
    store.load(write(SURVEY, "whitebelly,1998-2003,559492,0.5"), revise="new variance")
    [run] = store.run("whitebelly", methods=["average"])
    assert run.methods["average"].values["se"] == pytest.approx(559492 / 2)


def test_a_dry_run_lists_the_changes_and_writes_nothing(store, write, tmp_path):
    before = contents(store, tmp_path)
    path = write(KILL, "whitebelly,2003,169", "whitebelly,2004,215", "whitebelly,2005,99")
    [table] = store.load(path, dry_run=True).tables
    assert (table.new, table.revised, table.unchanged) == (1, 1, 1)
    assert [change.after.kill for change in table.changes] == [99, 215]
    assert contents(store, tmp_path) == before


def test_two_files_of_one_load_may_repeat_a_row_but_not_disagree(store, write):
    first, same = (write(KILL, "whitebelly,2005,10", name=name) for name in ("a.csv", "b.csv"))
    other = write(KILL, "whitebelly,2005,11", name="c.csv")
    with pytest.raises(assess.LoadError, match=r"c\.csv.*Disagrees with .*a\.csv"):
        store.load(first, other, revise="any reason")
    store.load(first, same)
    assert kills_of(store, "whitebelly-spinner", 2005) == ((10,),)


def test_a_new_stock_and_its_data_load_together_in_any_order(vacant, write):
    store = assess.init(vacant, empty=True)
    store.load(
        write(SURVEY, "harbour,2020,5000,0.2", name="a.csv"),
        write("stock,name", 'harbour,Ñandú\'s "bay"', name="b.csv"),
    )
    [run] = store.run("harbour", methods=["average"])
    assert (run.year, store.show(run).data.stock.name) == (2021, 'Ñandú\'s "bay"')


def test_settings_are_checked_against_the_methods(store, write):
    path = write("stock,parameter,value", "whitebelly,pbr.rmaxx,0.04", "whitebelly,pbr.fr,7")
    with pytest.raises(assess.LoadError) as refusal:
        store.load(path)
    assert [(p.row, p.column) for p in refusal.value.problems] == [(2, "parameter"), (3, "value")]


def test_a_setting_may_have_a_decimal_comma_and_a_list_stays_a_list(file_db, write):
    store = assess.connect(file_db)
    store.load(write("stock;parameter;value", "whitebelly;pbr.fr;0,25", "whitebelly;reproduction.b1;0,1"))
    [run] = store.run("whitebelly", methods=["pbr", "reproduction"])
    assert run.methods["pbr"].values["fr"] == 0.25
    assert run.methods["reproduction"].parameters["b1"].value == (0, 1)


def test_a_refused_load_still_gives_the_warning_that_explains_it(file_db, write):
    with pytest.raises(assess.LoadError, match=r"(?s)--revise.*Warning.*thousand"):
        assess.connect(file_db).load(write(SURVEY, "whitebelly,1998-2003,559.5,0.2"))


def test_a_thousandfold_jump_from_the_store_and_a_likely_double_count_are_warned_of(store, write):
    [jump] = store.load(write(SURVEY, "whitebelly,2004,560,0.2")).warnings
    assert "thousand" in jump.message
    [double] = store.load(write(KILL + ",source", "whitebelly,2004,214,observers")).warnings
    assert "sources add up" in double.message


def test_rows_with_no_identifier_replace_their_group_and_are_never_counted_twice(store, write):
    options = {"stock": "whitebelly", "year": "2004", "distance_unit": "km"}
    store.load(write("distance,size", "1.5,10", "0.5,20", "2.5,30"), **options)
    shorter = write("distance,size", "1.5,10", "2.5,30")
    with pytest.raises(assess.LoadError, match="no identifiers"):
        store.load(shorter, **options)
    store.load(shorter, revise="one was a duplicate", **options)
    assert store.sql("SELECT size FROM current_sightings ORDER BY size").rows == ((10,), (30,))


def test_a_retracted_row_leaves_the_current_view_and_returns_only_with_a_reason(store, write):
    [row] = store.retract("kills", stock="whitebelly", year=2004, reason="wrong stock")
    assert row.kill == 214
    assert kills_of(store, "whitebelly-spinner", 2004) == ()
    assert kills_of(store, "whitebelly-spinner", 2004, "kills_history", "retracted, reason")[-1] == (
        True,
        "wrong stock",
    )
    [run] = store.run("whitebelly", methods=QUICK)
    assert run.year == 2004
    path = write(KILL, "whitebelly,2004,214")
    with pytest.raises(assess.LoadError, match="was retracted"):
        store.load(path)
    store.load(path, revise="it was right")
    assert kills_of(store, "whitebelly-spinner", 2004) == ((214,),)


@pytest.mark.parametrize(
    ("arguments", "options", "complaint"),
    [
        (["kills"], {"stock": "whitebelly"}, "6 rows match"),
        (["kills", 99999], {}, "has id 99999"),
        (["kills"], {}, "Say which row"),
        (["kill", 1], {}, "Did you mean 'kills'"),
        (["stocks"], {"stock": "whitebelly"}, "Retract those first"),
    ],
)
def test_an_unclear_or_unsafe_retraction_is_refused(file_db, arguments, options, complaint):
    with pytest.raises(assess.AssessError, match=complaint):
        assess.connect(file_db).retract(*arguments, reason="test", **options)


def test_an_adopted_estimate_becomes_a_survey_linked_to_its_run(store, caplog):
    store.load_example()
    [run] = store.run("example", methods=["transect"], settings={"transect.bootstraps": 100})
    values = run.methods["transect"].values
    store.adopt(run, revise="line-transect estimate")
    adopted = store.sql(
        f"SELECT estimate, se, year_end, simulated FROM current_surveys WHERE from_run_id = {run.run_id}"
    )
    assert adopted.rows == ((values["n"], values["se"], values["year_end"], True),)
    assert store.adopt(run).load_id is None
    store.withdraw(run)
    assert "is still in use" in caplog.text
    with pytest.raises(assess.AssessError, match="no line-transect abundance"):
        store.adopt(store.run("whitebelly", methods=["transect"])[0])


@pytest.mark.parametrize(
    ("stored", "given", "complaint"),
    [
        ("whitebelly,2005,5,Gillnet", "whitebelly,2006,5,gillnet", "written 'Gillnet' elsewhere"),
        ("whitebelly,2005,5,gillnet", "whitebelly,2005,5,Total", "A total and its parts"),
        ("whitebelly,2005,12,All sources", "whitebelly,2005,5,gillnet", "A total and its parts"),
    ],
)
def test_a_source_that_would_be_counted_twice_is_refused(file_db, write, stored, given, complaint):
    store = assess.connect(file_db)
    store.load(write(KILL + ",source", stored))
    with pytest.raises(assess.LoadError, match=complaint):
        store.load(write(KILL + ",source", given))


def test_a_total_in_the_same_file_as_its_parts_is_left_out(file_db, write):
    store = assess.connect(file_db)
    store.load(
        [
            write(
                KILL + ",source",
                "whitebelly,2005,5,A",
                "whitebelly,2005,7,B",
                "whitebelly,2005,12,All sources",
            )
        ]
    )
    assert kills_of(store, "whitebelly-spinner", 2005) == ((5,), (7,))


@pytest.mark.parametrize(
    ("lines", "complaint"),
    [
        (("stock,year,estimate,se", "whitebelly,2005,900000,0.2"), "it may be a CV"),
        (("stock,year,estimate,lcl,ucl", "whitebelly,2005,900000,700000,800000"), "each side"),
    ],
)
def test_a_survey_with_no_credible_error_is_refused(file_db, write, lines, complaint):
    with pytest.raises(assess.LoadError, match=complaint):
        assess.connect(file_db).load(write(*lines))


def test_a_year_in_the_future_is_warned_of(file_db, write):
    [warning] = assess.connect(file_db).load(write(SURVEY, "whitebelly,2160,600000,0.2")).warnings
    assert "2160 is in the future" in warning.message


def test_a_load_says_which_column_became_which_field(file_db, write):
    path = write("Año,Mortalidad (miles),% CV", "2006,1.5,20")
    [table] = assess.connect(file_db).load(path, stock="whitebelly", dry_run=True).tables
    assert [(own.column, own.field, own.unit) for own in table.reading] == [
        ("'Año'", "year", ""),
        ("'Mortalidad (miles)'", "kill", "animals × 1,000"),
        ("'% CV'", "cv", "percent, stored as fraction"),
        ("--stock", "stock", ""),
    ]
    assert (table.first_row.year, table.first_row.kill, table.first_row.cv) == (2006, 1500, 0.2)


def test_a_settled_mapping_is_offered_for_the_same_header_and_never_applied(store, write):
    settled = {"stock": "whitebelly", "columns": {"Dead ones": "kill"}}
    store.load(write("Year,Dead ones", "2006,15"), **settled)
    later = write("YEAR;Dead ones", "2007;18", name="later.csv")
    with pytest.raises(assess.LoadError, match=r"same header.*--column 'Dead ones=kill'"):
        store.load(later, stock="whitebelly")
    assert store.load(later, **settled).warnings == ()
    assert store.load(write("Year,Kill", "2008,9", name="other.csv"), stock="whitebelly").warnings == ()


def test_bounds_and_a_cvs_basis_go_with_the_value_that_they_describe(file_db, write):
    store = assess.connect(file_db)
    store.load(write("stock,year,kill", "whitebelly,2006,≥30", "whitebelly,2007,45 ± 5"))
    revised = write("stock,year,kill", "whitebelly,2006,20", "whitebelly,2007,50", name="b.csv")
    kills = [change.after for change in store.load(revised, revise="recount").tables[0].changes]
    assert [(row.lower, row.se, row.cv_basis) for row in kills] == [(None, None, None)] * 2
