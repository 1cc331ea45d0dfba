"""How the NMFS guidelines (Procedure 02-204-01, 2023, Appendix A) round PBR and mortality for display."""

_MOST_DECIMALS = 8


def pbr_decimals(pbr: float | None, mortality: float | None) -> tuple[int, int]:
    """The decimals to show for each: none above 10, one above 1, else two.

    Mortality gets more, and PBR with it, until it no longer looks equal to PBR or to a tenth of PBR.
    """
    decimals = _decimals(pbr), _decimals(mortality)
    if pbr is None or mortality is None:
        return decimals
    finer = range(decimals[1], _MOST_DECIMALS + 1)
    # A tenth of PBR has one more decimal than PBR itself.
    spare = 1 if mortality < pbr / 2 else 0
    pairs = (decimals, *((max(places - spare, decimals[0]), places) for places in finer))
    return next((pair for pair in pairs if _look_as_they_are(pbr, mortality, *pair)), decimals)


def mortality_decimals(pbr: float | None, total: float | None, fishery: float | None) -> tuple[int, int, int]:
    """The same for PBR, all mortality and that of the fisheries, each by its own size."""
    for_total, for_fishery = pbr_decimals(pbr, total), pbr_decimals(pbr, fishery)
    return max(for_total[0], for_fishery[0]), for_total[1], for_fishery[1]


def rounded(value: float, places: int | None = None) -> tuple[float, int]:
    """A half goes up, as a reader expects of 1.45. With no `places`, the value takes those of its size."""
    places = _decimals(value) if places is None else places
    return round(value * (1 + 1e-12), places), places


def _look_as_they_are(pbr: float, mortality: float, pbr_places: int, places: int) -> bool:
    shown = rounded(mortality, places)[0]
    return all(
        _sign(mortality - pbr * part) == _sign(shown - rounded(rounded(pbr, pbr_places)[0] * part, places)[0])
        for part in (1, 0.1)
    )


def _sign(difference: float) -> int:
    return (difference > 1e-11) - (difference < -1e-11)


def _decimals(value: float | None) -> int:
    """A value that is not zero is never shown as zero."""
    if value is None or value > 10:
        return 0
    if value > 1:
        return 1
    return next((places for places in range(2, _MOST_DECIMALS) if round(value, places)), 2)
