"""An NMFS region's cycle for 116 stocks, against importing the libraries that any such tool needs.

The data are simulated: a summary table, new surveys and observed bycatch for a quarter of the stocks, and
2,000 cases among another quarter. Each step is a whole command.
"""

import math
import random
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import ASSESS, cost
from benchmarks.timing import report

STOCKS, CASES, REPEATS = 116, 2000, 3
IMPORTS = (sys.executable, "-c", "import numpy, scipy.optimize, sqlalchemy, duckdb")


def _write_files(folder: Path) -> None:
    draw = random.Random(1)
    files = {
        "table": ["Species,Stock,N,CV,Nmin,Rmax,Fr,PBR,Total M/SI,Fishery M/SI,Strategic,Last Survey"],
        "surveys": ["stock,year,estimate,cv"],
        "kills": ["stock,year,source,kill,cv,coverage"],
        "cases": ["Species,Stock,Year,Interaction Type,Final Injury"],
    }
    for at in range(STOCKS):
        n, cv, kill = draw.randrange(100, 100_000), draw.randrange(10, 90) / 100, draw.randrange(200)
        nmin = n / math.exp(0.842 * math.sqrt(math.log1p(cv**2)))
        figures = f"{n},{cv},{nmin:.0f},0.04,0.5,{nmin / 100:.1f},{kill},{kill},{'NY'[kill > nmin / 100]}"
        files["table"].append(f"Simulated dolphin,Area {at},{figures},2020")
        if at % 4 == 0:
            stock = f"simulated-dolphin-area-{at}"
            files["surveys"].append(f"{stock},2023,{n},{cv}")
            files["kills"] += [f"{stock},{year},gillnet,{kill},0.4,0.1" for year in range(2018, 2023)]
    for _ in range(CASES):
        source = draw.choice(("crab pot", "vessel strike", "shooting", "tribal gillnet"))
        case = f"{draw.randrange(2018, 2023)},{source},{draw.choice(('dead', 'SI', 'NSI'))}"
        files["cases"].append(f"Simulated dolphin,Area {draw.randrange(1, STOCKS, 4)},{case}")
    for name, lines in files.items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")


def _cycle(folder: Path, store: Path) -> list[float]:
    """The seconds of the imports, the loads, the run and the report."""
    assess = (*ASSESS, "--db", store)
    cost(*assess, "init", "--empty")
    table = cost(*assess, "load", folder / "table.csv", "--year", 2023, "--as-inputs")
    rest = cost(*assess, "load", *(folder / f"{name}.csv" for name in ("surveys", "kills", "cases")))
    return [
        statistics.median(cost(*IMPORTS).seconds for _ in range(3)),
        table.seconds + rest.seconds,
        cost(*assess, "run", "--all", "--year", 2024).seconds,
        cost(*assess, "report", "-o", folder / "region.html").seconds,
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _write_files(folder)
        rounds = [_cycle(folder, folder / f"{at}.duckdb") for at in range(REPEATS)]
    imports, *steps = (statistics.median(own) for own in zip(*rounds, strict=True))
    print("imports {:.2f} s, loads {:.2f} s, run {:.2f} s, report {:.2f} s".format(imports, *steps))
    sys.exit(not report(f"A region's cycle for {STOCKS} stocks / imports", sum(steps) / imports, at_most=10))


if __name__ == "__main__":
    main()
