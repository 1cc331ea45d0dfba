"""From the kills' CVs, ranges and multipliers to the errors that a model draws."""

import math

from assess.methods.common.kills import KillHistory
from assess.records.inputs import Kill
from assess.science.uncertain_kills import UncertainKill


def _has_range(kill: Kill) -> bool:
    return kill.lower is not None and kill.upper is not None and kill.lower < kill.upper


def is_uncertain(kill: Kill) -> bool:
    return bool(kill.standard_error or _has_range(kill) or (kill.multiplier_sd and kill.kill))


def years_without_error(history: KillHistory) -> list[int]:
    """Those with a kill whose own size has neither a CV nor a range."""
    return [k.year for k in history.rows if k.kill > 0 and k.standard_error is None and not _has_range(k)]


def uncertain_kills(history: KillHistory) -> tuple[UncertainKill, ...]:
    """The rows of an error group share one deviate, one place within their ranges, and one multiplier."""
    deviates: dict[object, int] = {}

    def deviate(kill: Kill, purpose: str, needed: object) -> int | None:
        group = kill.error_group or (kill.year, kill.source)
        return deviates.setdefault((group, purpose), len(deviates)) if needed else None

    return tuple(
        UncertainKill(
            position=kill.year - history.first_year,
            kill=kill.kill,
            se=kill.standard_error or 0.0,
            deviate=deviate(kill, "error", kill.standard_error),
            bounds=(kill.lower or 0.0, math.inf if kill.upper is None else kill.upper),
            place=deviate(kill, "place", _has_range(kill)),
            multiplier=kill.multiplier or 1.0,
            multiplier_sd=kill.multiplier_sd or 0.0,
            multiplier_deviate=deviate(kill, "multiplier", kill.multiplier_sd),
        )
        for kill in filter(is_uncertain, history.rows)
    )
