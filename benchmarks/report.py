"""The cost of `assess report`: against the first release's, and from 7 stocks to 70.

Each measurement is a whole command, so start-up, reading the store and drawing the figures all count.
The first release is taken from the git history. The 70 stocks are ten renamed copies of the bundled seven.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from assess.resources import SEEDS
from benchmarks.processes import ASSESS, cost, side_by_side
from benchmarks.timing import report

COPIES = 10
FIRST_RELEASE = "0d9570b"


def _first_release(folder: Path) -> tuple[object, ...]:
    """Its command, with a store of its own."""
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=Path(__file__).parent.parent)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return ("env", "-C", folder, f"PYTHONPATH={folder}", *ASSESS, "--db", "assess.duckdb")


def _copied_seeds(folder: Path) -> list[Path]:
    for seed in SEEDS.glob("*.csv"):
        with seed.open(encoding="utf-8", newline="") as file:
            rows = list(csv.DictReader(file))
        with (folder / seed.name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0])
            writer.writeheader()
            writer.writerows(_renamed(row, copy) for copy in range(COPIES) for row in rows)
    return sorted(folder.glob("*.csv"))


def _renamed(row: dict[str, str], copy: int) -> dict[str, str]:
    names = {name: f"{row[name]} {copy}" for name in ("name", "name_es") if name in row}
    return row | names | {"stock": f"{row['stock']}-{copy}"} | ({"aliases": ""} if names else {})


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        seven, seventy = ((*ASSESS, "--db", folder / f"{size}.duckdb") for size in (7, 70))
        cost(*seven, "init")
        cost(*seventy, "init", "--empty")
        cost(*seventy, "load", *_copied_seeds(folder))
        for store in (seven, seventy):
            cost(*store, "run", "--all")
        (folder / "first").mkdir()
        first, pdf = _first_release(folder / "first"), folder / "report.pdf"
        cost(*first, "init")
        cost(*first, "run", "--all")
        ours, theirs = side_by_side((*seven, "report", "-o", pdf), (*first, "report", "-o", pdf), repeats=2)
        large = cost(*seventy, "report", "-o", pdf)
    print(f"Seconds: 7 stocks {ours.seconds:.1f}, first release {theirs.seconds:.1f}, 70 {large.seconds:.1f}")
    met = [
        report(
            "Seven-stock report, in times the first release's", ours.seconds / theirs.seconds, at_most=0.5
        ),
        report("70-stock report, in times the seven-stock one", large.seconds / ours.seconds, at_most=12),
        report("70-stock report, peak memory in MB", large.megabytes, at_most=2000),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
