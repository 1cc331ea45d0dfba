"""The simulated example stock and its true values, read independently of the loader."""

import tempfile
from functools import cache
from pathlib import Path

from assess.records.stock_data import StockData
from tests.helpers.data import ROOT, canonical_rows, read_csv

FOLDER = ROOT / "seeds" / "example"


@cache
def example() -> StockData:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for path in FOLDER.glob("*.csv"):
            header, _, body = path.read_text(encoding="utf-8").partition("\n")
            # The headers state their units, which are the store's own.
            bare = Path(folder) / path.name
            bare.write_text(f"{header.replace('_km2', '').replace('_km', '')}\n{body}", encoding="utf-8")
            rows += canonical_rows(path.stem, bare)
    return StockData.from_rows(rows)


def true_value(quantity, year=""):
    rows = read_csv(FOLDER / "truth" / "true_values.csv")
    (value,) = (row["value"] for row in rows if (row["quantity"], row["year"]) == (quantity, str(year)))
    return float(value)
