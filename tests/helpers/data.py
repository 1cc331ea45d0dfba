"""Ways to build data and run methods with no store."""

import csv
from pathlib import Path
from typing import get_type_hints

import pytest

from assess.methods.engine.plan import DEFAULT_SEED, make_plan, run_plan
from assess.records.inputs import Kill, Stock, Survey
from assess.records.kinds import KINDS
from assess.records.stock_data import StockData

ROOT = Path(__file__).resolve().parents[2]


def shared_file(name):
    """A file of other people's data, kept beside the project. The test skips where it is absent."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is not part of the project and is absent here")
    return path


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def survey(year, estimate, cv, **fields):
    """`year` is one year or a (first, last) pair."""
    first, last = year if isinstance(year, tuple) else (year, year)
    return Survey(stock="test", year_start=first, year_end=last, estimate=estimate, cv=cv, **fields)


def kills(first_year, amounts, **fields):
    return [Kill(stock="test", year=first_year + at, kill=kill, **fields) for at, kill in enumerate(amounts)]


def stock_data(*rows, **stock_fields):
    return StockData.from_rows([Stock(stock="test", name="Test stock", **stock_fields), *rows])


def run_method(name, data, year, seed=DEFAULT_SEED, **parameters):
    overrides = {f"{name}.{parameter}": value for parameter, value in parameters.items()}
    result = run_plan(data, year, make_plan(data, [name], overrides), seed)[name]
    assert result.status != "failed", result.messages
    return result


def codes(method_run):
    return {message.code for message in method_run.messages}


def _typed(text, annotation):
    if annotation is bool:
        return text == "true"
    return next((kind(text) for kind in (int, float) if annotation in (kind, kind | None)), text)


def canonical_rows(kind, path):
    """A clean canonical CSV file as input rows, read independently of the loader."""
    row_type = KINDS[kind].row_type
    types = get_type_hints(row_type)
    rows = []
    for cells in read_csv(path):
        if "year_start" in types:
            first, _, last = cells.pop("year").partition("-")
            cells |= {"year_start": first, "year_end": last or first}
        rows.append(row_type(**{name: _typed(text, types[name]) for name, text in cells.items() if text}))
    return rows


def bundled(stock):
    rows = (row for path in (ROOT / "seeds").glob("*.csv") for row in canonical_rows(path.stem, path))
    return StockData.from_rows(row for row in rows if row.stock == stock)


def whale(stock):
    """`gray-whale` or `humpback`."""
    prefix = stock.replace("-", "_")
    files = {"stocks": "whale_stocks", "surveys": f"{prefix}_surveys", "kills": f"{prefix}_kills"}
    rows = (
        row for kind, name in files.items() for row in canonical_rows(kind, shared_file(f"data/{name}.csv"))
    )
    return StockData.from_rows(row for row in rows if row.stock == stock)
