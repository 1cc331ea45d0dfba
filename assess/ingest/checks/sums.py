"""Whether numbers add up, and how likely that is by chance."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def is_sum(total: float, of_parts: float, count: float) -> bool:
    """To within the rounding of the parts, where that is small beside the total."""
    gap = abs(total - of_parts)
    if gap > 0.02 * total:
        return False
    last_digit = 1 if total.is_integer() else 0.1 if round(total, 1) == total else 0.01
    return gap <= last_digit * (count + 1) / 2


def odds_against(total: float, parts: Sequence[float]) -> float:
    """About one in as many as there are values up to the total, as round as the parts."""
    if sum(map(bool, parts)) < 2:
        return 1
    steps = (size * 10.0**power for power in range(9, -4, -1) for size in (5, 1))
    step = next(
        (
            step
            for step in steps
            if all(
                abs(part / step - round(part / step)) < 1e-12 * (1 + part / step)
                and (not part or part >= step)
                for part in parts
            )
        ),
        0.001,
    )
    return max(total / step / (1 + 2 * abs(total - sum(parts)) / step), 1)


def subset_with_sum(totals: NDArray[np.float64], others: NDArray[np.float64], least_odds: float) -> list[int]:
    """The columns of `others` that add up to the total in every row, beyond chance. All subsets are tried."""
    columns = np.flatnonzero(others.any(axis=0) & (others <= totals[:, None]).all(axis=0))
    subsets = np.arange(2**columns.size)[:, None] >> np.arange(columns.size) & 1
    for total, row in zip(totals, others[:, columns], strict=True):
        if not len(subsets := subsets[np.isclose(subsets @ row, total, rtol=1e-9, atol=0)]):
            return []
    parts = columns[subsets[0] == 1]
    weight = sum(map(math.log, map(odds_against, totals.tolist(), others[:, parts].tolist())))
    return parts.tolist() if weight >= math.log(least_odds * 2**columns.size) else []
