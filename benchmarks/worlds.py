"""Simulated stocks in worlds that break the methods' assumptions, and how the advice fares in them."""

import csv
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import assess

FIRST_YEAR, YEAR = 1980, 2026
MNPL, SHAPE = 0.6, 2.39
# Every method that the advice reads, with its defaults but for fewer draws and no grid.
_MODELS = ("logistic", "age", "bayes-backcalc", "backcalc")
QUICK = {
    "methods": ["average", "trend", "drift", *_MODELS],
    "settings": {"backcalc.grid": False, **{f"{name}.draws": 4000 for name in _MODELS}},
}


@dataclass(frozen=True)
class World:
    """Kills are shares of K. From `fall_years` before the assessment, `fall` replaces the stock's growth.

    The last survey is 1 to 4 years before the assessment, unless `gaps` says otherwise.
    """

    steady: bool = False
    k: float = 100_000
    r: float = 0.04
    taxon: str = "cetacean"
    kill: float = 0.002
    early_kill: float = 0.002  # in the first 12 years
    recorded: float = 1
    kills_on_record: bool = True
    fall: float = 0
    fall_years: int = 0
    die_off: float = 0  # in a year between the last survey but two and the last
    surveys: int = 7
    interval: int = 4
    gaps: tuple[int, ...] = (1, 2, 3, 4)
    cv: float = 0.2
    extra_cv: float = 0
    index_years: int = 0  # a yearly index with a CV of 0.15, up to the year before the assessment

    @property
    def recent(self) -> bool:
        return max(self.gaps) <= 8 or bool(self.index_years)


_SEALS = World(r=0.12, taxon="pinniped", kill=0.005, early_kill=0.1)
TEN_YEAR_FALL = "Falling 10% a year for ten years, surveyed last year"
WORLDS = {
    "Steady": World(steady=True),
    "Recovering": World(early_kill=0.065),
    "Depleted, and not recovering": World(early_kill=0.07, fall=1e-9, fall_years=34),
    "Falling 4% a year for 20 years": World(fall=0.04, fall_years=20),
    TEN_YEAR_FALL: World(fall=0.1, fall_years=10, gaps=(1,)),
    "The same, surveyed 1 to 4 years ago": World(fall=0.1, fall_years=10),
    "True kills 3.5 times those recorded": World(kill=0.034, recorded=1 / 3.5),
    "The same kind of kills, from 20 years before the first survey": World(
        kill=0.028, early_kill=0.028, recorded=1 / 3.5
    ),
    # Surveys can hardly tell these two apart.
    "A kill of 2.4% of K, of which 30% is recorded": World(kill=0.024, early_kill=0.024, recorded=0.3),
    "A kill of 1% of K, all recorded, which the stock can bear": World(kill=0.01, early_kill=0.01),
    "A fall that only an index shows": World(fall=0.12, fall_years=7, gaps=(8,), surveys=4, index_years=12),
    "A slow fall since the last survey, 17 years ago": World(fall=0.03, fall_years=17, gaps=(17,), surveys=4),
    "A die-off of 55%": World(die_off=0.55),
    "A die-off of 20%, which does not deplete": World(die_off=0.2),
    "A shifting range (extra CV 0.3)": World(extra_cv=0.3),
    "Two surveys": World(steady=True, surveys=2),
    "Imprecise surveys (CV 0.5)": World(cv=0.5),
    "Falling 4% a year, with no kills on record": World(fall=0.04, fall_years=20, kills_on_record=False),
    "A small stock (K 300)": World(steady=True, k=300),
    "Seals, steady": replace(_SEALS, steady=True, early_kill=0.005),
    "Seals, recovered": _SEALS,
    "Seals, falling 6% a year for 15 years": replace(_SEALS, fall=0.06, fall_years=15),
}


@dataclass(frozen=True)
class Stock:
    """`truth` is abundance by year."""

    world: World
    truth: Mapping[int, float]
    rows: Mapping[str, Sequence[dict[str, Any]]]


def simulate(world: World, rng: np.random.Generator) -> Stock:
    """Each year has lognormal process error of 0.02, and the chance of births and deaths."""
    last = YEAR - int(rng.choice(world.gaps))
    die_off_year = last - int(rng.integers(1, 2 * world.interval + 1))
    truth, kills = {FIRST_YEAR: world.k}, []
    for year in range(FIRST_YEAR, YEAR):
        n = truth[year]
        kill = min(rng.poisson(world.k * (world.early_kill if year < FIRST_YEAR + 12 else world.kill)), n / 3)
        after = n + world.r * n * (1 - (n / world.k) ** SHAPE) - kill
        if year >= YEAR - world.fall_years:
            after = n * (1 - world.fall)
        after *= 1 - world.die_off * (year == die_off_year)
        truth[year + 1] = after * math.exp(rng.normal(0, math.sqrt(0.02**2 + 0.1 / n)))
        kills.append({"year": year, "kill": round(kill * world.recorded)})

    def survey(year: int, cv: float, scale: float, series: str, kind: str) -> dict[str, Any]:
        error = rng.normal(0, math.sqrt(math.log1p(cv**2) + math.log1p(world.extra_cv**2)))
        estimate = round(scale * truth[year] * math.exp(error), 1)
        return {"year": year, "estimate": estimate, "cv": cv, "series": series, "kind": kind}

    years = [last - world.interval * back for back in reversed(range(world.surveys))]
    surveys = [survey(year, world.cv, 1, "absolute", "absolute") for year in years]
    surveys += [survey(year, 0.15, 0.05, "index", "index") for year in range(YEAR - world.index_years, YEAR)]
    stock = {"name": "Simulated", "taxon": world.taxon, "exploitation_start": FIRST_YEAR, "simulated": "true"}
    return Stock(
        world, truth, {"stocks": [stock], "surveys": surveys, "kills": kills * world.kills_on_record}
    )


def stocks_of(name: str, count: int, seed: int) -> list[Stock]:
    return [simulate(WORLDS[name], np.random.default_rng([seed, at, *name.encode()])) for at in range(count)]


def assessed(stocks: Sequence[Stock], folder: Path, **options: Any) -> list[assess.Run]:
    """Load the stocks from files into a new store, and run them as a user would."""
    store = assess.init(folder / "worlds.duckdb", empty=True)
    for kind in ("stocks", "surveys", "kills"):
        if rows := [{"stock": f"s{at}", **row} for at, own in enumerate(stocks) for row in own.rows[kind]]:
            with (folder / f"{kind}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list(rows[0]))
                writer.writeheader()
                writer.writerows(rows)
            store.load(folder / f"{kind}.csv", decimal="point")
    return store.run(year=YEAR, **options)


@dataclass(frozen=True)
class Score:
    """Shares of a world's stocks. `above` and `median` are of those with a recommendation."""

    recommended: float
    above: float
    median: float
    wrong: float
    within_osp: float
    depleted: float


def score(stocks: Iterable[Stock], runs: Iterable[assess.Run]) -> Score:
    """Wrong is "within OSP" under half of K, or "depleted" above MNPL, in the year of the assessment."""
    pairs = list(zip(stocks, runs, strict=True))
    ratios = [
        run.methods[name].values["nmin"] / stock.truth[YEAR]
        for stock, run in pairs
        if (name := run.advice.recommended_method)
    ]

    def found(finding: str, holds: Callable[[float], bool] = lambda size: True) -> float:
        sizes = (own.truth[YEAR] / own.world.k for own, run in pairs if run.advice.determination == finding)
        return sum(map(holds, sizes)) / len(pairs)

    return Score(
        recommended=len(ratios) / len(pairs),
        above=sum(ratio > 1 for ratio in ratios) / max(len(ratios), 1),
        median=float(np.median(ratios)) if ratios else math.nan,
        wrong=found("within OSP", lambda size: size < 0.5) + found("depleted", lambda size: size > MNPL),
        within_osp=found("within OSP"),
        depleted=found("depleted"),
    )
