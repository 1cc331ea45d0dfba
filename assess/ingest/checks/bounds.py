"""Kills known only within bounds, and distances known only to a bin."""

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.choices import column_flag, either
from assess.ingest.common.problems import shown


def settle_bounded_kills(frame: Frame) -> None:
    """A blank kill is its floor, its ceiling or the middle of its range. A kill has a CV or a range."""
    kills, lowers, uppers = (list(frame.column(name)) for name in ("kill", "lower", "upper"))
    with_error, off_centre = [], []
    for at, kill, lower, upper, cv, se in frame.standing("kill", "lower", "upper", "cv", "se"):
        ends = [end for end in (lower, upper) if end is not None]
        if ends != sorted(ends):
            frame.refuse(at, "lower", f"The lower limit, {shown(lower)}, is above the upper, {shown(upper)}.")
        elif ends and kill is None:
            kills[at] = _middle(ends[0], ends[-1])
        elif (lower is not None and kill < lower) or (upper is not None and kill > upper):
            frame.refuse(at, "kill", f"The kill, {shown(kill)}, is outside its bounds.")
        elif len(ends) == 2 and (cv or se):
            lowers[at] = uppers[at] = None
            with_error.append(at)
        elif len(ends) == 2 and kill != _middle(lower, upper):
            off_centre.append(at)
    frame.columns |= {"kill": kills, "lower": lowers, "upper": uppers}
    frame.warn_once(
        with_error, "lower", "Limits beside a CV or SE are taken for confidence limits, and not stored."
    )
    low, high = (frame.table.sources.get(name) for name in ("lower", "upper"))
    if off_centre and low and high and low.label != "lower" and not low.meaning.settled:
        readings = [
            (reading, f"{column_flag(low.name, first)} {column_flag(high.name, second)}")
            for reading, first, second in (("a range", "lower", "upper"), ("confidence limits", "lcl", "ucl"))
        ]
        frame.refuse(off_centre[0], "lower", either("Nothing says what kind of limits these are.", readings))
    elif low and not low.meaning.settled:
        message = "The limits are stored as a range. If they are confidence limits, name them lcl and ucl."
        frame.warn_once(off_centre, "lower", message)


def _middle(low: float, high: float) -> float:
    """Without the stray last digit of binary arithmetic."""
    return float(f"{(low + high) / 2:.15g}")


def settle_bins(frame: Frame) -> None:
    """A sighting with no distance of its own stands at the middle of its bin."""
    distances = frame.columns["distance"] = list(frame.columns.get("distance", [None] * len(frame)))
    for at, distance, begin, end in frame.standing("distance", "distance_begin", "distance_end"):
        if begin is None and end is None:
            if distance is None and "effort" not in frame.table.kinds:
                frame.refuse(at, "distance_begin", "The distance is missing.")
        elif begin is None or end is None or begin >= end:
            frame.refuse(at, "distance_end", "A bin needs both its ends, the nearer first.")
        elif distance is None:
            distances[at] = _middle(begin, end)
        elif not begin <= distance <= end:
            frame.refuse(at, "distance", "The distance is outside its bin.")
