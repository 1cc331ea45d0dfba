"""The regions' real tables and cases."""

import re

import pytest

import assess
from assess.methods.engine.plan import make_plan, run_plan
from assess.records.kinds import KINDS
from assess.records.stock_data import StockData
from assess.science.printed_figures import rounds_to
from assess.store import input_rows
from tests.helpers.data import shared_file

DO_NOT_FOLLOW = {14, 15, 17, 20, 25, 28, 75}
NOT_STRATEGIC = {51, 56, 57, 58, 106, 107}


@pytest.fixture
def region(tmp_path):
    return assess.init(tmp_path / "region.duckdb", empty=True)


def assessed(store, year):
    """Each stock's data and result, without the cost of storing the runs."""
    with store._database.reading() as connection:
        rows = [row for kind in KINDS.values() for row in input_rows.current_rows(connection, kind)]
    for stock in dict.fromkeys(row.stock for row in rows):
        data = StockData.from_rows(row for row in rows if row.stock == stock)
        yield data, run_plan(data, year, make_plan(data))["pbr"]


def test_all_eight_tables_load_into_one_history_and_every_stock_gets_a_status(region):
    counts = []
    for path in sorted(shared_file("data/sar_tables").iterdir()):
        result = region.load(path, year=re.search(r"\d{4}", path.name)[0], as_inputs=True)
        counts += [table.new for table in result.tables if table.kind == "summaries"]
        assert all("renamed" in warning.message for warning in result.warnings)
    assert counts == [45, 49, 31, 78, 116, 56, 79, 87]
    history = region.sql(
        "SELECT year, mean_kill_printed FROM stock_summaries WHERE stock LIKE 'california-sea%' ORDER BY 1"
    )
    assert history.rows == ((2002, "1352"), (2012, "≥431"), (2023, "≥321"))
    assert {result.values["strategic"] for _, result in assessed(region, 2024)} == {True, False}


@pytest.mark.parametrize("name", ["sar_tables/Atlantic_2023_Table1.xlsx", "atlantic_sar_2023.csv"])
def test_each_atlantic_result_matches_the_print_or_is_listed_with_its_reason(region, name):
    region.load(shared_file(f"data/{name}"), year="2023", as_inputs=True)
    items = region.audit(2023)
    assert {int(item.number) for item in items if item.quantity in ("nmin", "pbr")} == DO_NOT_FOLLOW
    assert {int(item.number) for item in items if item.quantity not in ("nmin", "pbr")} == NOT_STRATEGIC
    differing, flagged, explained = set(), set(), set()
    for data, result in assessed(region, 2023):
        row, values = data.baseline, result.values
        same_pbr = values["pbr"] is None if row.pbr is None else rounds_to(values["pbr"], row.pbr)
        if (values["nmin"], values["strategic"], same_pbr) != (row.nmin, row.strategic, True):
            differing.add(int(row.number))
        for message in result.messages:
            if message.code == "differs_from_published":
                (flagged if message.kind == "flag" else explained).add(int(row.number))
    assert differing == flagged == (DO_NOT_FOLLOW | NOT_STRATEGIC) - {20}
    assert not explained


def test_the_west_coasts_cases_give_their_published_means(region):
    region.load(shared_file("data/msi_cases_2019_2023.csv"), add_stocks=True)
    assert region.sql("SELECT count(*) FROM current_cases").rows == ((2128,),)
    values = {data.stock.name.partition(" (")[0]: result.values for data, result in assessed(region, 2024)}
    means = {
        "Humpback whale": 14.64,
        "Fin whale": 1.2,
        "Sei whale": 0.2,
        "Sperm whale": 0.4,
        "California sea lion": 200,
    }
    assert {name: round(values[name]["mean_kill"], 2) for name in means} == means
    assert round(values["Humpback whale"]["fishery_kill"], 2) == 8.85
