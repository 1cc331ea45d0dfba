from dataclasses import replace

from assess.methods.engine.plan import make_plan
from assess.methods.engine.registry import all_methods
from assess.records.inputs import Stock
from assess.records.stock_data import StockData


def test_a_method_runs_unnamed_only_on_the_stocks_that_it_suits(monkeypatch):
    for_seals = replace(all_methods()["trend"], by_default=lambda stock: stock.taxon == "pinniped")
    monkeypatch.setitem(all_methods(), "trend", for_seals)
    seal, whale = (StockData(Stock(stock="s", name="S", taxon=taxon)) for taxon in ("pinniped", "cetacean"))
    assert set(make_plan(seal)) - set(make_plan(whale)) == {"trend"}
    assert list(make_plan(whale, ["trend"])) == ["trend"]
