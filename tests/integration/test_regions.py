"""A region's files, through a store."""

import io
import json

import pytest
from PIL import Image

import assess
from assess.errors import AssessError, LoadError
from tests.helpers.nmfs import CASES

HEADER = "Species,Stock,N,CV,Nmin,Rmax,Fr,PBR,Total M/SI,Fishery M/SI,Strategic"
SEAL = "Harbor seal,Bay,1000,0.2,846,0.12,0.5,25 (10 for U.S. only),≥3,unk,NS"
CASE_HEADER = "Species,Stock,Year,Interaction Type,Final Injury,MSI Value"


@pytest.fixture
def region(tmp_path):
    return assess.init(tmp_path / "region.duckdb", empty=True)


def warned(result):
    return " ".join(warning.message for warning in result.warnings)


def pbr_of(store, stock, year=2024):
    return store.run(stock, year=year)[0].methods["pbr"].values


def test_a_table_defines_its_stocks_and_keeps_meaning_and_text(store, write):
    store.load(write("Table 1. Summary", HEADER, SEAL, ",Sound,unk,,,0.12,1,undet,1-2,0,S"), year="2023")
    assert store.sql("SELECT stock, taxon FROM current_stocks WHERE regime = 'nmfs' ORDER BY 1").rows == (
        ("harbor-seal-bay", "pinniped"),
        ("harbor-seal-sound", "pinniped"),
    )
    shown = "pbr, us_pbr, pbr_undetermined, mean_kill_lower, mean_kill_upper, mean_kill_printed, strategic"
    assert store.sql(f"SELECT {shown} FROM stock_summaries ORDER BY stock").rows == (
        (25, 10, False, 3, None, "≥3", False),
        (None, None, True, 1, 2, "1-2", True),
    )
    assert store.sql("SELECT value FROM current_published WHERE quantity = 'pbr'").rows == ((25,),)


def test_a_table_is_an_input_only_when_asked_and_that_needs_no_revision(region, write):
    table = write(HEADER, SEAL)
    with pytest.raises(LoadError, match="--year"):
        region.load(table)
    region.load(table, year="2023")
    assert pbr_of(region, "harbor-seal-bay")["pbr"] is None
    region.load(table, year="2023", as_inputs=True)
    (run,) = region.run("harbor-seal-bay")
    values = run.methods["pbr"].values
    assert (run.year, list(run.methods), values["pbr"], round(values["us_pbr"])) == (2024, ["pbr"], 25.38, 10)
    assert region.load(table, year="2023", as_inputs=True).load_id is None


def test_a_corrected_table_takes_back_a_figure_that_it_no_longer_prints(region, write):
    region.load(write(HEADER, SEAL), year="2023")
    region.load(write(HEADER, SEAL.replace("25 (10 for U.S. only)", "undet")), year="2023", revise="Erratum")
    assert not region.sql("SELECT * FROM current_published WHERE quantity LIKE '%pbr'").rows


def test_a_header_in_two_rows_and_a_column_named_by_flag_are_read(region, write):
    upper, lower = "Species,Least,Rmax,Fr,PBR,Annual mortality,,Recent surveys,", ",,,,,Total,Fishery,,"
    region.load(
        write(upper, lower, "Fin whale,846,0.04,0.1,1.7,2,1,2014,2018"),
        year="2020",
        columns={"Least": "nmin"},
    )
    shown = region.sql("SELECT nmin, mean_kill, fishery_kill, last_survey_year FROM current_summaries")
    assert shown.rows == ((846, 2, 1, 2018),)


def test_a_stock_twice_in_a_table_is_refused(region, write):
    with pytest.raises(LoadError, match="Rows 2 and 3"):
        region.load(write(HEADER, SEAL, SEAL.upper()), year="2023")


def test_a_renamed_stock_is_suggested_and_joined_only_when_asked(store, write):
    store.load(write(HEADER, SEAL), year="2022")
    renamed = store.load(write(HEADER, SEAL.replace("Harbor", "Pacific harbor")), year="2023")
    assert "may be 'Harbor seal (Bay)'" in warned(renamed)
    history = "SELECT year FROM stock_summaries WHERE latest_stock = 'pacific-harbor-seal-bay' ORDER BY 1"
    assert store.sql(history).rows == ((2023,),)
    link = write("stock,name,renamed_to", "harbor-seal-bay,Harbor seal (Bay),pacific-harbor-seal-bay")
    store.load(link, revise="Renamed")
    assert store.sql(history).rows == ((2022,), (2023,))


def test_the_audit_allows_for_rounding_and_finds_what_does_not_follow(region, write):
    with pytest.raises(AssessError, match="no summary table"):
        region.audit()
    rows = {
        "rounded": "1000,0.2,849,0.04,0.5,8.5,8.5,1,N",
        "ceiling": "1000,0.2,846,0.04,0.5,8.5,<9,0-12,N",
        "nmin": "1000,0.2,864,0.04,0.5,8.6,0,0,N",
        "pbr": "1000,0.2,846,0.04,0.5,8.6,0,0,N",
        "strategic": "1000,0.2,846,0.04,0.5,8.5,≥9,0,N",
        "mean_kill": "1000,0.2,846,0.04,0.5,8.5,2,5,N",
    }
    region.load(write(HEADER, *(f"Whale,{name},{row}" for name, row in rows.items())), year="2023")
    assert [(item.stock, item.quantity) for item in region.audit(2023)] == [
        (f"whale-{name.replace('_', '-')}", name) for name in list(rows)[2:]
    ]
    with pytest.raises(AssessError, match="only for 2023"):
        region.audit(2020)


def test_cases_need_their_stocks_and_are_averaged_over_the_years_that_the_list_covers(store, write):
    strike = "SEI WHALE,EAST,2021,VESSEL STRIKE,DEAD,1"
    listed = write(
        CASE_HEADER,
        strike,
        strike,
        "FIN WHALE,EAST,2019,POT,SI (PRORATE),0.75",
        "FIN WHALE,EAST,2023,POT,NSI,0",
    )
    with pytest.raises(LoadError, match="--add-stocks"):
        store.load(listed)
    store.load(listed, add_stocks=True)
    assert [pbr_of(store, stock)["mean_kill"] for stock in ("sei-whale-east", "fin-whale-east")] == [
        0.4,
        0.15,
    ]
    assert all(result.ok for result in store.verify_all())


def test_next_years_list_overlaps_this_one_and_covers_the_stocks_that_it_leaves_out(region, write):
    fin = ["Fin whale,East,2020,pot,SI,1", "Fin whale,East,2020,net,dead,1", "Fin whale,East,2021,net,dead,1"]
    region.load(write(CASE_HEADER, "Sei whale,East,2019,pot,dead,1", *fin), add_stocks=True, year="2019-2023")
    later = write(CASE_HEADER, *fin[1::-1])
    with pytest.raises(LoadError, match="--revise"):
        region.load(later, year="2020-2024")
    assert "no case of sei-whale-east" in warned(
        region.load(later, year="2020-2024", revise="Not a fin whale")
    )
    assert [pbr_of(region, stock, 2025)["mean_kill"] for stock in ("sei-whale-east", "fin-whale-east")] == [
        0,
        0.4,
    ]


def test_a_case_of_two_stocks_is_charged_to_each(region, write):
    listed = write(
        "species,stock,year,final_injury,share",
        "Dolphin,North; South,2020,dead,",
        "Dolphin,North; South,2021,dead,0.5",
    )
    region.load(listed, add_stocks=True, year="2019-2023")
    assert [pbr_of(region, stock)["mean_kill"] for stock in ("dolphin-north", "dolphin-south")] == [0.3, 0.3]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Whale,East,2020,pot,SI (prorate),", "needs its value"),
        ("Whale,East,2020,pot,dead,7", "from 0 to 1"),
        ("Whale,East,,pot,dead,1", "no year"),
        ("Whale,East,2020,pot,hurt,1", "not one of"),
    ],
)
def test_a_doubtful_case_is_refused(region, write, row, words):
    with pytest.raises(LoadError, match=words):
        region.load(write(CASE_HEADER, row), add_stocks=True)


def test_add_stocks_defines_those_of_any_file(region, write):
    region.load(
        write("stock,year,kill", "Gray seal,2020,4"),
        write("stock,year,estimate,cv", "gray seal,2020,40,0.1"),
        add_stocks=True,
    )
    region.load(write("year,kill", "2020,4"), stock="Narwhal", add_stocks=True)
    assert region.sql("SELECT stock, taxon, regime FROM current_stocks ORDER BY 1").rows == (
        ("gray-seal", "pinniped", None),
        ("narwhal", "cetacean", None),
    )


@pytest.mark.parametrize(
    "lines",
    [
        ("Year,Alpha seal,Beta seal", "2001,12,30", "2002,15,33"),
        ("Year,Alpha seal,Beta seal,Pooled", "2001,12,30,42", "2002,15,33,48"),
        ("Stock,2001,2002", "Alpha seal,12,15", "Beta seal,30,33", "Region,42,48"),
        (
            "stock,year,kill",
            *("Alpha seal,2001,12", "Beta seal,2001,30", "Both,2001,42"),
            *("Alpha seal,2002,15", "Beta seal,2002,33", "Both,2002,48"),
        ),
    ],
)
def test_a_total_of_the_stocks_is_no_stock(region, write, lines):
    region.load(write(*lines), kind="kills", add_stocks=True)
    assert region.sql("SELECT stock, sum(kill) FROM current_kills GROUP BY 1 ORDER BY 1").rows == (
        ("alpha-seal", 27),
        ("beta-seal", 63),
    )
    assert len(region.stocks()) == 2
    assert region.load(write(*lines), kind="kills").load_id is None


def test_a_known_stock_is_no_total_and_a_fishery_is_no_stock(region, write):
    region.load(write("stock,name", "a,A", "b,B", "c,C"))
    region.load(write("stock,2001,2002", "a,12,15", "b,30,33", "c,42,48"), kind="kills")
    assert region.sql("SELECT sum(kill) FROM current_kills").rows == ((180,),)
    with pytest.raises(LoadError, match="No column gives the stock"):
        region.load(write("Year,Gillnet,Trawl", "2001,12,30", "2002,15,33"), kind="kills", add_stocks=True)


def test_an_image_is_stored_with_its_text_and_needs_alt_text(store, tmp_path):
    Image.new("RGB", (4, 4)).save(png := io.BytesIO(), "PNG")
    (tmp_path / "map.png").write_bytes(png.getvalue())
    (tmp_path / "cut.png").write_bytes(png.getvalue()[:30])
    (tmp_path / "linked.svg").write_text('<svg><image href="map.png"/></svg>')
    (tmp_path / "inner").mkdir()

    def load(text, name="text.md"):
        (tmp_path / name).write_text(text)
        return store.load(tmp_path / name, stock="whitebelly", section="stock-definition", revise="Draft")

    for text, words in {
        "![](map.png)": "alt text",
        "![A](cut.png)": "not a whole",
        "![A](linked.svg)": "other files",
    }.items():
        with pytest.raises(LoadError, match=words):
            load(text)
    outside = warned(load("![A](../map.png) {{pbrr}}", "inner/text.md"))
    assert "no image '../map.png'" in outside
    assert "Did you mean 'pbr'?" in outside
    load("![The range](map.png)")
    (tmp_path / "map.png").unlink()
    store.run("whitebelly", methods=["pbr"])
    ((stored,),) = store.sql("SELECT images FROM current_narratives").rows
    page = store.report(tmp_path / "report.html", style="nmfs").path.read_text(encoding="utf-8")
    assert f'<img src="{json.loads(stored)["map.png"]}" alt="The range">' in page


RIGHT = {
    "c01": {"fishery_kill": 0.4},
    "c02": {"status": "flagged"},
    "c03": {"critical_nmin": 10_000, "strategic": True, "status": "flagged"},
    "c04": {"strategic": False, "status_case": "III"},
    "c05": {"strategic": False, "status_case": "VI"},
    "c06": {"range_pbr": 84.64, "us_pbr": 42.32, "strategic": False},
    "c07": {"fishery_kill": 1, "fishery_insignificant": True},
    "c08": {"pbr": None, "fishery_insignificant": None},
    "c09": {"fishery_insignificant": False},
    "c10": {"status": "flagged"},
    "c11": {"mean_kill_cv": 0.18, "fr": 0.5, "strategic": False},
    "c12": {"mean_kill": 0.4, "fishery_kill": 0, "strategic": False},
    "c13": {"mean_kill": 14.4, "strategic": True},
    "c14": {"n": 95_000, "pbr": 735.5, "strategic": False},
    "c15": {"fishery_kill": 5, "fishery_insignificant": True},
    "c16": {"status": "flagged"},
    "c17": {"osp": "below"},
    "c18": {"pbr": 477.8},
}


def test_the_stocks_that_went_wrong_come_out_right(region):
    region.load(sorted(CASES.glob("c*/*.csv")))
    for run in region.run(methods=["pbr"], year=2023):
        found = run.methods["pbr"].values | {"status": run.methods["pbr"].status}
        for name, right in RIGHT[run.stock].items():
            assert found[name] == (pytest.approx(right, rel=2e-4) if type(right) is float else right), (
                run.stock
            )


@pytest.mark.parametrize(
    ("name", "query", "rows"),
    [
        ("r1", "first_year, year, kill FROM current_kills", [(2017, 2021, 145)]),
        ("r2", "lower, upper FROM current_kills ORDER BY year", [(321, None), (12.2, 21.5), (None, 0.1)]),
        (
            "r3",
            "year_start, year_end, kind FROM current_surveys ORDER BY 1",
            [(2017, 2018, "absolute"), (2019, 2019, "count"), (2020, 2020, "count")],
        ),
        ("r4", "designation FROM current_stocks ORDER BY stock", [("endangered; depleted",), ("proposed",)]),
        ("r5", "kill FROM current_kills", [(3,)]),
    ],
)
def test_the_files_that_were_refused_load(region, name, query, rows):
    region.load(*(CASES / "refused").glob(f"{name}*"), add_stocks=True)
    assert list(region.sql(f"SELECT {query}").rows) == rows


@pytest.mark.parametrize(
    "lines",
    [
        ("stock,year,kill", "a,2019,1", "a,2020,2", "a,2021,3", "a,2019-2021,7"),
        ("stock,year,estimate,cv", "a,2019,100,0.2", "a,2020,100,NA"),
        ("stock,year,estimate,cv,kind", "a,2020,100,0.2,count"),
    ],
)
def test_a_span_beside_its_years_is_no_mean_and_a_missing_cv_is_no_count(region, write, lines):
    with pytest.raises(LoadError):
        region.load(write(*lines), add_stocks=True)
