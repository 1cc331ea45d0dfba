"""Whether the advice holds where the methods' assumptions do not: `python -m benchmarks.advice [STOCKS]`.

The priors of `drift` and the advice's thresholds were tuned on stocks of these worlds drawn with other seeds.
"""

import os
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import assess
from assess.methods.common.witness import fitted
from benchmarks.timing import report, seconds
from benchmarks.worlds import QUICK, TEN_YEAR_FALL, WORLDS, Score, assessed, score, stocks_of

STOCKS = 200
SEED = 2


def measured(name: str, count: int) -> Score:
    stocks = stocks_of(name, count, SEED)
    with TemporaryDirectory() as folder:
        found = score(stocks, assessed(stocks, Path(folder), jobs=os.cpu_count() or 1, **QUICK))
    shares = (found.recommended, found.above, found.wrong, found.within_osp, found.depleted)
    print(f"| {name} | {found.median:.2f} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)
    return found


def share_of_a_run() -> float:
    """The method and the advice, against every other method on the simulated example."""
    with TemporaryDirectory() as folder:
        store = assess.init(Path(folder) / "assess.duckdb", example=True)

        def run(*methods: str) -> None:
            fitted.cache_clear()
            store.run("example", methods=methods)

        whole = seconds(run, 5)
        alone, idle = (seconds(partial(run, name), 15) for name in ("drift", "pbr"))
    return (alone - idle) / (whole - alone + idle)


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else STOCKS
    met = [report("drift, added to a whole run (%)", 100 * share_of_a_run(), at_most=5)]
    print("| World | Median Nmin / truth | Recommended | Nmin above truth | Wrong | Within OSP | Depleted |")
    scores = {name: measured(name, count) for name in WORLDS}
    every, steady = scores.values(), [own for name, own in scores.items() if WORLDS[name].steady]
    recent = [own for name, own in scores.items() if WORLDS[name].recent]
    overall = sum(own.above * own.recommended for own in every) / sum(own.recommended for own in every)
    met += [
        report("Nmin above the truth, worst world (%)", 100 * max(own.above for own in every), at_most=35),
        report("Nmin above the truth, over all (%)", 100 * overall, at_most=20),
        report("Wrong determinations, worst world (%)", 100 * max(own.wrong for own in every), at_most=5),
        report(
            "Recommended, with recent surveys (%)", 100 * min(own.recommended for own in recent), at_least=90
        ),
        report("Median Nmin / truth, steady worlds", min(own.median for own in steady), at_least=0.78),
        report("Within OSP, steady worlds (%)", 100 * min(own.within_osp for own in steady), at_least=80),
        report("Depleted, after a ten-year fall (%)", 100 * scores[TEN_YEAR_FALL].depleted, at_least=85),
    ]
    sys.exit(0 if all(met) else 1)


if __name__ == "__main__":
    main()
