"""What each kind's rows must satisfy, beyond their cells being readable."""

import math
import re
from collections import Counter
from collections.abc import Callable

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.columns import STATES
from assess.ingest.common.problems import quoted, shown
from assess.ingest.tables.data_rows import TOTAL
from assess.records.names import fold

_HIGHEST_LIKELY_CV = 2
# Published CVs are often rounded to two decimals, and standard errors to two figures.
_CV_ROUNDING = 0.0051
_SE_ROUNDING = 0.05
_PROPORTION_ROUNDING = 0.02
_LOWEST_LIKELY_CV = 0.001
_ALL_SOURCES = re.compile(
    r"(all|tod[ao]s( l[ao]s)?)( (sources|fisheries|gears|fleets|fuentes|pesquerias))?|combined"
)
_LONGEST_ID = 100
_COMMA_NUMBERS = re.compile(r"-?\d+(?:,\d+)?(?:\s*[:;]\s*-?\d+(?:,\d+)?)*")


def apply_rules(frame: Frame) -> None:
    if rule := _RULES.get(frame.kind):
        rule(frame)


def _surveys(frame: Frame) -> None:
    for at in frame.where("estimate", {0}):
        frame.refuse(
            at, "estimate", "An abundance of zero cannot be used. Leave out a survey with no estimate."
        )
    no_error = set(frame.where("cv", {None})).intersection(frame.where("se", {None}))
    for name, places in (("se", frame.where("se", {0})), ("cv", frame.where("cv", {0})), ("cv", no_error)):
        for at in places:
            message = (
                "A survey needs a CV or SE above zero. For a complete count, give a small CV such as 0.01."
            )
            frame.refuse(at, name if name in frame.columns else "se", message)
    _errors(frame, "estimate")
    for at, estimate, se in frame.standing("estimate", "se") if any(frame.column("se")) else ():
        if estimate and se and se < _LOWEST_LIKELY_CV * estimate:
            message = (
                f"An SE of {se:g} is under 0.1% of the estimate: it may be a CV, or in thousands. "
                "If it is right, give it as a CV."
            )
            frame.refuse(at, "se", message)
    if "kind" in frame.columns:
        _series(frame)
    elif named := frame.where("series", set(frame.column("series")) - {"absolute"}):
        message = "With no kind column, a new series is absolute abundance. For an index, add kind = index."
        frame.warn(named[0], "series", message)


def _series(frame: Frame) -> None:
    kinds: dict[tuple[str, str], str] = {}
    for at, stock, series, kind in frame.standing("stock", "series", "kind"):
        if (series, kind) == ("absolute", "index"):
            frame.refuse(at, "kind", "An index needs the name of its series, in a column 'series'.")
        elif kinds.setdefault((stock, series), kind) != kind:
            frame.refuse(at, "kind", f"The series {quoted(series)} has both absolute and index rows.")


def _errors(frame: Frame, amount: str) -> None:
    """A CV and an SE say one thing, so a table that states either replaces both."""
    stated = {"cv", "se"} & frame.columns.keys()
    if not stated:
        return
    cvs = frame.columns["cv"] = list(frame.column("cv"))
    frame.columns["se"] = frame.column("se")
    if high := frame.where("cv", {cv for cv in set(cvs) if cv and cv > _HIGHEST_LIKELY_CV}):
        message = f"A CV of {cvs[high[0]]:g} looks like a percentage. If it is, give --cv-unit percent."
        frame.warn_once(high, "cv", message)
    for at, value, cv, se in frame.standing(amount, "cv", "se") if len(stated) == 2 else ():
        if value and cv is not None and se is not None:
            if math.isclose(cv, se / value, rel_tol=_SE_ROUNDING, abs_tol=_CV_ROUNDING):
                cvs[at] = None
            else:
                frame.warn(at, "cv", f"The CV is {cv:g}, but the SE gives {se / value:.3g}. The SE is used.")


def _leave_out_gaps(frame: Frame, name: str) -> list[int]:
    gaps = frame.where(name, {None})
    frame.dropped.update(gaps)
    return gaps


def _kills(frame: Frame) -> None:
    if {"lower", "upper"} & frame.columns.keys():
        _bounded_kills(frame)
    for at, multiplier, sd in (
        frame.standing("multiplier", "multiplier_sd") if any(frame.columns.get("multiplier_sd", ())) else ()
    ):
        if sd and multiplier is None:
            frame.refuse(at, "multiplier_sd", "A multiplier's standard deviation needs the multiplier.")
    gaps = _leave_out_gaps(frame, "kill")
    frame.warn_once(gaps, "kill", "No kill is given, so the year is missing, not zero.")
    _errors(frame, "kill")
    if "source" in frame.columns:
        _totals_of_sources(frame)


def _bounded_kills(frame: Frame) -> None:
    """A blank kill is its floor, its ceiling or the middle of its range. A kill has a CV or a range."""
    kills, lowers, uppers = (list(frame.column(name)) for name in ("kill", "lower", "upper"))
    with_error, off_centre = [], []
    for at, kill, lower, upper, cv, se in frame.standing("kill", "lower", "upper", "cv", "se"):
        ends = [end for end in (lower, upper) if end is not None]
        if ends != sorted(ends):
            frame.refuse(at, "lower", f"The lower limit, {shown(lower)}, is above the upper, {shown(upper)}.")
        elif ends and kill is None:
            kills[at] = middle(ends[0], ends[-1])
        elif (lower is not None and kill < lower) or (upper is not None and kill > upper):
            frame.refuse(at, "kill", f"The kill, {shown(kill)}, is outside its bounds.")
        elif len(ends) == 2 and (cv or se):
            lowers[at] = uppers[at] = None
            with_error.append(at)
        elif len(ends) == 2 and kill != middle(lower, upper):
            off_centre.append(at)
    frame.columns |= {"kill": kills, "lower": lowers, "upper": uppers}
    frame.warn_once(
        with_error, "lower", "Limits beside a CV or SE are taken for confidence limits, and not stored."
    )
    message = "The limits are stored as a range. If they are confidence limits, name them lcl and ucl."
    frame.warn_once(off_centre, "lower", message)


def middle(low: float, high: float) -> float:
    """Without the stray last digit of binary arithmetic."""
    return float(f"{(low + high) / 2:.15g}")


def is_total(source: str) -> bool:
    return bool(TOTAL.fullmatch(source) or _ALL_SOURCES.fullmatch(fold(source)))


def _totals_of_sources(frame: Frame) -> None:
    """A year's sources are added, so its total would count them twice."""
    totals = frame.where("source", {name for name in set(frame.column("source")) if is_total(name)})
    if totals:
        stocks, years = frame.column("stock"), frame.column("year")
        rows = Counter((stock, year) for _, stock, year in frame.standing("stock", "year"))
        rows.subtract((stocks[at], years[at]) for at in totals)
        doubled = [at for at in totals if rows[stocks[at], years[at]]]
        frame.dropped.update(doubled)
        frame.warn_once(doubled, "source", "A total of the other sources is not read.")


def _limits(frame: Frame) -> None:
    _leave_out_gaps(frame, "sml")


def _reproduction(frame: Frame) -> None:
    bases = list(frame.columns.get("basis", [None] * len(frame)))
    for at, *amounts in frame.standing(*STATES):
        total = sum(amounts)
        broken = next((name for name, n in zip(STATES, amounts, strict=True) if not n.is_integer()), None)
        sums_to_one = abs(total - 1) <= _PROPORTION_ROUNDING
        bases[at] = bases[at] or ("proportions" if broken and sums_to_one else "counts")
        if not total:
            frame.refuse(at, None, "The sample has no animals.")
        elif bases[at] == "counts" and broken:
            message = f"Counts are whole numbers, and proportions sum to 1; these sum to {total:g}."
            frame.refuse(at, broken, f"{message} If they are proportions, say so in a column 'basis'.")
        elif bases[at] == "proportions" and not sums_to_one:
            frame.warn(at, "basis", f"The proportions sum to {total:g}, not 1.")
    frame.columns["basis"] = bases


def _specimens(frame: Frame) -> None:
    for at, sex, state in frame.standing("sex", "state"):
        if sex == "female" and state is None:
            message = "A female needs a state. If she is mature and no more is known, write unclassified."
            frame.refuse(at, "state", message)
        elif sex == "male" and state in ("pregnant", "lactating", "pregnant_lactating"):
            frame.refuse(at, "state", f"A male cannot be {state}.")


def _sightings(frame: Frame) -> None:
    """In a flat file, a row with no distance is a leg with no sightings."""
    if {"distance_begin", "distance_end"} & frame.columns.keys():
        _bins(frame)
    sizes = frame.column("size")
    for at in _leave_out_gaps(frame, "distance"):
        if sizes[at] is not None:
            frame.refuse(at, "distance", "The school has a size but no distance.")


def _bins(frame: Frame) -> None:
    """A sighting with no distance of its own stands at the middle of its bin."""
    distances = frame.columns["distance"] = list(frame.columns.get("distance", [None] * len(frame)))
    for at, distance, begin, end in frame.standing("distance", "distance_begin", "distance_end"):
        if begin is None and end is None:
            if distance is None and "effort" not in frame.table.kinds:
                frame.refuse(at, "distance_begin", "The distance is missing.")
        elif begin is None or end is None or begin >= end:
            frame.refuse(at, "distance_end", "A bin needs both its ends, the nearer first.")
        elif distance is None:
            distances[at] = middle(begin, end)
        elif not begin <= distance <= end:
            frame.refuse(at, "distance", "The distance is outside its bin.")


def _published(frame: Frame) -> None:
    for at, lower, upper in frame.standing("lower", "upper"):
        if lower is not None and upper is not None and lower > upper:
            frame.refuse(at, "lower", f"The lower limit, {shown(lower)}, is above the upper, {shown(upper)}.")


def _stocks(frame: Frame) -> None:
    for at, stock in frame.standing("stock"):
        if not stock.isprintable() or len(stock) > _LONGEST_ID:
            frame.refuse(at, "stock", f"A stock's id must be one line of at most {_LONGEST_ID} characters.")


def settle_decimal_commas(frame: Frame, mark: str | None) -> None:
    """Write `0,04`, `1,02:1,08` and `0,5; 1,5` as --set would. `0,1` and `20,50` may be lists, so stay."""
    values = list(frame.column("value"))
    for at, value in frame.standing("value"):
        shown_to_be_decimal = mark is None and re.search(r"^-?0,(0\d|\d{3})|[:;]", value)
        if (mark == "," or shown_to_be_decimal) and "," in value and _COMMA_NUMBERS.fullmatch(value):
            values[at] = value.replace(",", ".").replace(";", ",").replace(" ", "")
    frame.columns["value"] = values


_RULES: dict[str, Callable[[Frame], None]] = {
    "stocks": _stocks,
    "surveys": _surveys,
    "kills": _kills,
    "limits": _limits,
    "reproduction": _reproduction,
    "specimens": _specimens,
    "sightings": _sightings,
    "published": _published,
}
