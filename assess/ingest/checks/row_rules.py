"""What each kind's rows must satisfy, beyond their cells being readable."""

import re
from collections.abc import Callable

from assess.ingest.checks.bounds import settle_bins, settle_bounded_kills
from assess.ingest.checks.errors import settle_errors
from assess.ingest.checks.means_and_counts import check_kills, settle_counts
from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.cells import text_of
from assess.ingest.common.columns import STATES
from assess.ingest.common.problems import listed, quoted, shown

_PROPORTION_ROUNDING = 0.02
_LOWEST_LIKELY_CV = 0.001
_LOWEST_USUAL_CV = 0.01
_MISSING_CODES = {"-1", "-9", "-99", "-999", "-9999"}
_LONGEST_ID = 100
_COMMA_NUMBERS = re.compile(r"-?\d+(?:,\d+)?(?:\s*[:;]\s*-?\d+(?:,\d+)?)*")


def apply_rules(frame: Frame) -> None:
    if rule := _RULES.get(frame.kind):
        rule(frame)


def _surveys(frame: Frame) -> None:
    for field, name in (("estimate", "estimate"), ("year_start", "year")):
        gaps = _leave_out_gaps(frame, field)
        if gaps and len(frame.dropped) == len(frame):
            frame.refuse(gaps[0], name, f"The value of '{name}' is missing.")
        else:
            frame.warn_once(gaps, name, f"No {name} is given, so the row is passed over.")
    for at in frame.where("estimate", {0}):
        frame.refuse(
            at, "estimate", "An abundance of zero cannot be used. Leave out a survey with no estimate."
        )
    _refuse_fractions(frame)
    settle_errors(frame, "estimate")
    counts = settle_counts(frame)
    no_error = set(frame.where("cv", {None})).intersection(frame.where("se", {None})) - counts
    for name, places in (("se", frame.where("se", {0})), ("cv", frame.where("cv", {0})), ("cv", no_error)):
        for at in places:
            message = (
                "A survey needs a CV or SE above zero. --cv gives one; a direct count has the kind count."
            )
            frame.refuse(at, name if name in frame.table.sources else "se", message)
    for at, estimate, se in frame.standing("estimate", "se") if any(frame.column("se")) else ():
        if estimate and se and se < _LOWEST_LIKELY_CV * estimate:
            message = (
                f"An SE of {se:g} is under 0.1% of the estimate: it may be a CV, or in thousands. "
                "If it is right, give it as a CV."
            )
            frame.refuse(at, "se", message)
        elif estimate and se and se < _LOWEST_USUAL_CV * estimate:
            frame.warn(
                at,
                "se",
                f"The SE gives a CV of {se / estimate:.2g}, which is unlikely. Is it of the estimate?",
            )
    if "kind" in frame.columns:
        _series(frame)
    elif named := frame.where("series", set(frame.column("series")) - {"absolute"}):
        message = "With no kind column, a new series is absolute abundance. For an index, add kind = index."
        frame.warn(named[0], "series", message)


def _refuse_fractions(frame: Frame) -> None:
    for at, estimate, kind in frame.standing("estimate", "kind"):
        if estimate < 1 and kind != "index":
            frame.refuse(
                at, "estimate", "This is less than one animal. A density or a rate needs --index NAME."
            )


def _series(frame: Frame) -> None:
    kinds: dict[tuple[str, str], bool] = {}
    for at, stock, series, kind in frame.standing("stock", "series", "kind"):
        if (series, kind) == ("absolute", "index"):
            frame.refuse(at, "kind", "An index needs the name of its series, in a column 'series'.")
        elif kinds.setdefault((stock, series), kind == "index") != (kind == "index"):
            frame.refuse(at, "kind", f"The series {quoted(series)} has both absolute and index rows.")


def _leave_out_gaps(frame: Frame, name: str) -> list[int]:
    gaps = frame.where(name, {None})
    frame.dropped.update(gaps)
    return gaps


def _kills(frame: Frame) -> None:
    if {"lower", "upper"} & frame.columns.keys():
        settle_bounded_kills(frame)
    for at, multiplier, sd in (
        frame.standing("multiplier", "multiplier_sd") if any(frame.columns.get("multiplier_sd", ())) else ()
    ):
        if sd and multiplier is None:
            frame.refuse(at, "multiplier_sd", "A multiplier's standard deviation needs the multiplier.")
    gaps = _leave_out_gaps(frame, "kill")
    frame.warn_once(gaps, "kill", "No kill is given, so the year is missing, not zero.")
    if gaps and "source" in frame.columns:
        stored = {None, "", *(source for _, source in frame.standing("source"))}
        if unknown := listed(map(quoted, sorted(set(frame.columns["source"]) - stored))):
            message = f"Nothing is stored of {unknown}. A kill of ≥0 records that it is unknown."
            frame.warn(gaps[0], "source", message)
    settle_errors(frame, "kill")
    check_kills(frame)


def _limits(frame: Frame) -> None:
    _leave_out_gaps(frame, "sml")


def _composition(frame: Frame) -> None:
    _leave_out_gaps(frame, "count")


def _strata(frame: Frame) -> None:
    """In a flat file, an area of 0 means that none is known."""
    unknown = frame.where("area", {0})
    if len(frame.table.kinds) == 1:
        for at in unknown:
            frame.refuse(at, "area", "A stratum's area must be above zero.")
    elif unknown:
        frame.dropped.update(unknown)
        frame.warn(unknown[0], "area", "An area of 0 is taken to mean that none is known, and is not stored.")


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
    if "distance" in frame.columns:
        _signed_distances(frame)
    if {"distance_begin", "distance_end"} & frame.columns.keys():
        settle_bins(frame)
    sizes = frame.column("size")
    for at in _leave_out_gaps(frame, "distance"):
        if sizes[at]:
            frame.refuse(at, "distance", "The school has a size but no distance.")
    for at in frame.where("size", {0}):
        frame.refuse(
            at, "size", "A school's size must be above zero. A leg with no sightings has no distance."
        )


def _signed_distances(frame: Frame) -> None:
    """The sign is the side of the trackline, unless the only negative number is a code for none."""
    negative = frame.where("distance", {x for x in set(frame.column("distance")) if x and x < 0})
    if not negative:
        return
    written = {text_of(frame.table.sources["distance"].cells[at]).removesuffix(".0") for at in negative}
    if written <= _MISSING_CODES:
        for at in negative:
            frame.refuse(
                at, "distance", f"{min(written)} may stand for no distance. Write NA, or drop the sign."
            )
    else:
        frame.warn(
            negative[0], "distance", "A distance's sign is taken for the side of the trackline, and dropped."
        )
        frame.columns["distance"] = [x and abs(x) for x in frame.column("distance")]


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
    "composition": _composition,
    "strata": _strata,
    "reproduction": _reproduction,
    "specimens": _specimens,
    "sightings": _sightings,
    "published": _published,
}
