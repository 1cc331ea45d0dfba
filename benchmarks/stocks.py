"""Stocks for the population models' benchmarks: read from files, or simulated with a known abundance.

The simulations share no code with the models.
"""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from assess.records.inputs import Kill, Row, Stock, Survey
from assess.records.stock_data import StockData
from assess.resources import SEEDS

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
FIRST_YEAR = 1600
K_PRIOR = (5e4, 2e5)


def _rows(path: Path, stock: str) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if row["stock"] == stock]


def read_stock(stock: str, stocks: Path, surveys: Path, kills: Path) -> StockData:
    start = _rows(stocks, stock)[0]["exploitation_start"]
    rows: list[Row] = [Stock(stock=stock, name=stock, exploitation_start=int(start) if start else None)]
    for row in _rows(surveys, stock):
        years, estimate = row["year"].split("-"), float(row["estimate"])
        cv = float(row["cv"]) if "cv" in row else float(row["se"]) / estimate
        rows.append(
            Survey(stock=stock, year_start=int(years[0]), year_end=int(years[-1]), estimate=estimate, cv=cv)
        )
    for row in _rows(kills, stock):
        error, group = float(row["cv"]) if row.get("cv") else None, row.get("error_group") or None
        rows.append(
            Kill(stock=stock, year=int(row["year"]), kill=float(row["kill"]), cv=error, error_group=group)
        )
    return StockData.from_rows(rows)


def eastern_spinner() -> StockData:
    return read_stock("eastern-spinner", *(SEEDS / f"{kind}.csv" for kind in ("stocks", "surveys", "kills")))


def gray_whale() -> StockData:
    files = ("whale_stocks", "gray_whale_surveys", "gray_whale_kills")
    return read_stock("gray-whale", *(SHARED / f"{name}.csv" for name in files))


def _stock(kills: Sequence[float], surveys: dict[int, tuple[float, float]], complete: bool) -> StockData:
    start = FIRST_YEAR if complete else None
    rows: list[Row] = [Stock(stock="simulated", name="Simulated", exploitation_start=start, simulated=True)]
    rows += [Kill(stock="simulated", year=year, kill=kill) for year, kill in enumerate(kills, FIRST_YEAR)]
    for time, (estimate, cv) in surveys.items():
        year = FIRST_YEAR + time
        rows.append(Survey(stock="simulated", year_start=year, year_end=year, estimate=estimate, cv=cv))
    return StockData.from_rows(rows)


def steady_stock(years: int) -> StockData:
    """Ten equal surveys of a lightly hunted stock, the last in its last year."""
    return _stock([10.0] * years, dict.fromkeys(range(years, 0, -years // 10), (1e4, 0.2)), complete=True)


def _logistic(k: float, start: float, kills: Sequence[float], rng: np.random.Generator) -> list[float]:
    r, sigma = rng.uniform(0, 0.08), rng.gamma(3.785518, 1 / 0.010223) ** -0.5
    n = [k * start * rng.lognormal(0, sigma)]
    for kill in kills:
        n.append(max(n[-1] + r * n[-1] * (1 - n[-1] / k) - kill, 0.001 * k) * rng.lognormal(0, sigma))
    return n


def _age(k: float, start: float, kills: Sequence[float], rng: np.random.Generator) -> list[float]:
    """Empty if the life history or a kill is impossible."""
    growth, s = rng.uniform(1, 1.08), rng.uniform(0.93, 0.99)
    f0, fmax = (1 - s) / (0.8 * s**9), growth**9 * (growth - s) / (0.8 * s**9)
    ageing = np.diag([0.8, *[s] * 9], -1)
    ageing[-1, -1] = s
    leslie = ageing.copy()
    leslie[0] = (f0 + (fmax - f0) * (1 - start**2.39)) * ageing[-1]
    values, vectors = np.linalg.eig(leslie)
    ages = np.abs(vectors[:, values.real.argmax()])
    ages *= k * start / ages[1:].sum()
    n = [k * start]
    for kill in kills:
        if fmax > 0.5 or kill >= n[-1]:
            return []
        ages[1:] *= 1 - kill / n[-1]
        ages = ageing @ ages
        n.append(ages[1:].sum())
        ages[0] = ages[-1] * max(f0 + (fmax - f0) * (1 - (n[-1] / k) ** 2.39), 0)
    return n


def simulated_stock(model: str, years: int, rng: np.random.Generator) -> tuple[StockData, float]:
    """A stock drawn from the model's default priors and `K_PRIOR`, and its true abundance at the end.

    Half of the stocks have a complete history. Each has one to six surveys, with CVs from 0.05 to 0.5.
    """
    complete = bool(rng.random() < 0.5)
    total = rng.uniform(0, 40_000 if complete else 8_000)
    kills = (total * rng.dirichlet(np.linspace(3, 0.3, years))).tolist()
    n: list[float] = []
    while not n:
        k, start = np.exp(rng.uniform(*np.log(K_PRIOR))), 1.0 if complete else rng.uniform(0.2, 1)
        n = {"logistic": _logistic, "age": _age}[model](k, start, kills, rng)
    surveys = {}
    for time in rng.choice(years + 1, rng.integers(1, 7), replace=False).tolist():
        cv = rng.uniform(0.05, 0.5)
        surveys[time] = (n[time] * rng.lognormal(0, np.sqrt(np.log1p(cv**2))), cv)
    return _stock(kills, surveys, complete), n[-1]
