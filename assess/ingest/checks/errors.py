"""The CV of a survey or a kill: as stated, or derived with a record of how."""

import math

from assess.ingest.checks.pending_rows import Frame
from assess.ingest.common.cells import Percent
from assess.ingest.common.choices import either
from assess.ingest.common.problems import UnreadableError, quoted, shown
from assess.ingest.values.confidence import cv_from_limits, deviate, level_in

_HIGHEST_LIKELY_CV = 2
_HIGHEST_CREDIBLE_CV = 5
# Published CVs are often rounded to two decimals, and standard errors to two figures.
_CV_ROUNDING = 0.0051
_SE_ROUNDING = 0.05
_BAD_LEVEL = (
    "A confidence level must be 50% or more, and agree with the headers and --confidence. If this is "
    "something else, give --column HEADER=ignore."
)


def settle_errors(frame: Frame, amount: str) -> None:
    """A CV and an SE say one thing, so a table that states either replaces both."""
    stated = {"cv", "se"} & frame.columns.keys()
    assumed = frame.flags.cv if frame.kind == "surveys" else None
    if not stated and not assumed and not {"lcl", "margin"} & frame.columns.keys():
        return
    frame.columns |= {"cv": list(frame.column("cv")), "se": list(frame.column("se"))}
    if "cv" in stated:
        _doubt_percentages(frame)
    if len(stated) == 2:
        _reconcile(frame, amount)
    if frame.table.se_of:
        _from_another_column(frame, amount)
    if "lcl" in frame.columns:
        _from_limits(frame, amount)
    if "margin" in frame.columns:
        level = _level(frame, "margin")
        for at, value, margin in frame.standing(amount, "margin"):
            if value and margin is not None:
                _derive(
                    frame,
                    at,
                    margin / deviate(level) / value,
                    f"from normal {level:g}% limits ±{shown(margin)}",
                )
    for at, cv, se in frame.standing("cv", "se") if assumed else ():
        if not cv and not se:
            _derive(frame, at, assumed, "assumed")


def _derive(frame: Frame, at: int, cv: float | None, basis: str) -> None:
    if "cv_basis" not in frame.columns:
        frame.columns["cv_basis"] = [None] * len(frame)
    frame.update(at, cv=cv, se=None, cv_basis=frame.columns["cv_basis"][at] or basis)


def _doubt_percentages(frame: Frame) -> None:
    cvs, source = frame.columns["cv"], frame.table.sources["cv"]
    values = set(filter(None, set(cvs)))
    if "cv" in frame.flags.units or source.meaning.unit:
        return
    high = frame.where("cv", {cv for cv in values if cv > _HIGHEST_LIKELY_CV})
    high = [
        at for at in high if not isinstance(source.cells[at], Percent) and "%" not in str(source.cells[at])
    ]
    if not high:
        return
    worst = max(high, key=cvs.__getitem__)
    doubt = f"A CV of {cvs[worst]:g} looks like a percentage."
    if cvs[worst] > _HIGHEST_CREDIBLE_CV or (len(high) > 1 and min(values) > _HIGHEST_LIKELY_CV):
        readings = [("all are percentages", "--cv-unit percent"), ("all are fractions", "--cv-unit fraction")]
        frame.refuse(worst, "cv", either(doubt, readings))
    else:
        frame.warn_once(high, "cv", f"{doubt} If it is, give --cv-unit percent.")


def _reconcile(frame: Frame, amount: str) -> None:
    for at, value, cv, se in frame.standing(amount, "cv", "se"):
        if value and cv is not None and se is not None:
            if frame.table.se_of:
                frame.update(at, se=None)
            elif math.isclose(cv, se / value, rel_tol=_SE_ROUNDING, abs_tol=_CV_ROUNDING):
                frame.update(at, cv=None)
            else:
                frame.warn(at, "cv", f"The CV is {cv:g}, but the SE gives {se / value:.3g}. The SE is used.")


def _from_another_column(frame: Frame, amount: str) -> None:
    """Quantities in proportion, such as density and abundance, have the same CV."""
    owner = frame.table.se_of
    places = [at for at, se in frame.standing("se") if se is not None]
    if owner is None or not places:
        return
    for at in places:
        if value := frame.column("se_of")[at]:
            _derive(frame, at, frame.columns["se"][at] / value, f"the SE of {owner.label}, over its value")
        else:
            frame.refuse(at, "se", f"The SE belongs to {quoted(owner.label)}, which has no value here.")
    message = f"The SE is taken to be that of {quoted(owner.label)}, which has the same CV as the {amount}."
    frame.warn(places[0], "se", f"{message} If not, name it with --column HEADER=se.")


def _level(frame: Frame, *names: str) -> float:
    table = frame.table
    lower, upper = (table.sources[name].meaning.level for name in (names[0], names[-1]))
    if lower and upper and upper not in (lower, 50 + lower / 2):  # `Lower 5%` goes with `Upper 95%`
        raise UnreadableError("The headers give the two confidence limits different levels.", table.row)
    if lower and frame.flags.confidence not in (None, lower):
        raise UnreadableError(f"The header says {lower:g}%, but --confidence does not.", table.row)
    if level := lower or upper or frame.flags.confidence or level_in(" ".join([table.title, *table.notes])):
        return level
    message = "The limits are taken to be 95% confidence limits. --confidence gives another level."
    frame.log.warn(message, table.row, table.sources[names[0]].label)
    return 95


def _from_limits(frame: Frame, amount: str) -> None:
    rows = [
        row for row in frame.standing(amount, "lcl", "ucl", "cv", "se") if row[1] and row[4:] == (None, None)
    ]
    rows = [row for row in rows if row[2:4] != (None, None)]
    given = frame.columns.get("confidence_level") or [None] * len(frame)
    own = [round(100 * level, 6) if level and level < 1 else level for level in given]
    common = _level(frame, "lcl", "ucl") if any(own[row[0]] is None for row in rows) else 0
    stated = {frame.flags.confidence, frame.table.sources["lcl"].meaning.level}
    for at, value, lower, upper, _, _ in rows:
        level = common if (in_row := own[at]) is None else in_row
        if in_row is not None and (level < 50 or stated - {None, level}):
            frame.refuse(at, "confidence_level", _BAD_LEVEL)
            continue
        if frame.kind == "kills" and lower == value == upper:
            continue
        if lower is None or upper is None or not lower <= value <= upper or lower == upper:
            frame.refuse(
                at, "lcl", f"The {amount}, {shown(value)}, needs a confidence limit on each side of it."
            )
            continue
        cv, shape = cv_from_limits(value, lower, upper, level)
        _derive(frame, at, cv, f"from {shape} {level:g}% limits {shown(lower)} to {shown(upper)}")
