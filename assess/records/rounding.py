"""How the NMFS guidelines (Procedure 02-204-01, 2023) round PBR and mortality for display."""

_MOST_DECIMALS = 8


def pbr_decimals(pbr: float | None, mortality: float | None) -> tuple[int, int]:
    """The decimals to show for each: none above 10, one above 1, else two.

    Two values that differ get more, until they no longer look equal.
    """
    decimals = _decimals(pbr), _decimals(mortality)
    if pbr is None or mortality is None:
        return decimals
    finer = ((places, places) for places in range(max(decimals), _MOST_DECIMALS + 1))
    apart = (pair for pair in (decimals, *finer) if round(pbr, pair[0]) != round(mortality, pair[1]))
    return next(apart, decimals)


def _decimals(value: float | None) -> int:
    if value is None or value > 10:
        return 0
    return 1 if value > 1 else 2
