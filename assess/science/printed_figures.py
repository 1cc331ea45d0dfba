"""Whether a printed Nmin or PBR follows from the figures printed beside it, allowing for their rounding."""

from decimal import Decimal

from assess.science.removals import potential_biological_removal, projected_nmin

# Authors use z = 0.84 or 0.842, or a percentile of their own draws, which moves Nmin by a few in a thousand.
_NMIN_SLACK = 2e-3


def half_unit(value: float, least_decimals: int = 0) -> float:
    """Half of the last digit that a figure shows. A spreadsheet drops the final zero of 0.50.

    From 100,000 up, one that ends in three zeros is taken as rounded, but to no fewer than two digits.
    """
    _, digits, exponent = Decimal(repr(value)).normalize().as_tuple()
    last = int(exponent)
    if last >= 3 and value >= 1e5:
        return 10.0 ** (last - (len(digits) < 2)) / 2
    return 10.0 ** min(last, -least_decimals) / 2


def nmin_follows(n: float, cv: float, nmin: float) -> bool:
    step = half_unit(cv, 2)
    lowest = projected_nmin(n - half_unit(n), cv + step)
    highest = projected_nmin(n + half_unit(n), max(cv - step, 0))
    return _within(nmin, lowest * (1 - _NMIN_SLACK), highest * (1 + _NMIN_SLACK))


def pbr_follows(nmin: float, rmax: float, fr: float, pbr: float) -> bool:
    """Rmax and Fr are chosen, not measured, so they are exact."""
    lowest, highest = (
        potential_biological_removal(nmin + side * half_unit(nmin), rmax, fr) for side in (-1, 1)
    )
    return _within(pbr, lowest, highest)


def rounds_to(value: float, printed: float) -> bool:
    return abs(value - printed) <= half_unit(printed) * (1 + 1e-9)


def _within(printed: float, lowest: float, highest: float) -> bool:
    step = half_unit(printed) * (1 + 1e-9)
    return lowest - step <= printed <= highest + step
