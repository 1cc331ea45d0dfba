"""Strategic status and its ground (section 3.4.2), and the zero mortality rate goal (3.4.3)."""

from dataclasses import dataclass

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.minimum import Minimum
from assess.methods.pbr.mortality import RecentMortality
from assess.records.judgements import reason_for

_INSIGNIFICANT_SHARE = 0.1
# A floor this near to PBR is not "far below" it.
_NEAR = 0.5
_REVIEW_YEARS = {True: 1, False: 3}

_JUDGE = phrase("Set `strategic`, with the reason as the setting's note.")
_OPEN = {
    "minimum_within_pbr": phrase(
        "Mortality is a minimum, and is more than half of PBR. The guidelines leave the status to the "
        "authors."
    ),
    "no_abundance": phrase(
        "Nothing on record shows whether the stock is larger than the critical Nmin. The guidelines leave "
        "the status to the authors."
    ),
    "below_critical_nmin": phrase(
        "Nmin covers only part of the range, and the whole stock may be larger than the critical Nmin. The "
        "guidelines leave the status to the authors."
    ),
}
_DEPARTS = phrase("The authors' judgement of status departs from what the guidelines' rule gives.")
_OVERRULED = phrase("The authors judge the stock not strategic, but its legal status makes it so.")
_NO_REASON = with_remedy(
    phrase("No reason is on record for the authors' judgement of status."),
    phrase("Load it as a setting, with the reason as its note."),
)
_WAS_STRATEGIC = with_remedy(
    phrase(
        "The stock was strategic in the summary table of {year}, which does not say whether it is listed."
    ),
    phrase("Give the stock's designation if it has one, or set `strategic`."),
)


@dataclass(frozen=True)
class Evidence:
    """`pbr` is that of the whole range, or of as much as Nmin covers."""

    minimum: Minimum
    mortality: RecentMortality
    pbr: float | None
    critical: float | None
    trend: str

    @property
    def case(self) -> str:
        """The guidelines' Table 1."""
        cases = ("I", "II", "III") if self.pbr is not None and not self.minimum.partial else ("IV", "V", "VI")
        return cases[2 if self.mortality.mean is None else 0 if self.mortality.complete else 1]


def store_status(context: Context, findings: Findings, evidence: Evidence) -> bool:
    designations = context.data.stock.designations
    legal = {
        "listed": "threatened" in designations or "endangered" in designations,
        "designated_depleted": "depleted" in designations,
        "declining_proposed": "proposed" in designations and evidence.trend == "declining",
    }
    strategic, ground = _by_mortality(evidence)
    judged = context["strategic"]
    if any(legal.values()):
        ground = ground if strategic else next(name for name, holds in legal.items() if holds)
        strategic = True
        if judged is False:
            findings.flag("judgement_overruled", _OVERRULED)
    elif judged is not None:
        if judged != strategic and ground in ("exceeds_pbr", "within_pbr", "no_kill", "no_mortality_data"):
            findings.flag("judgement_departs", _DEPARTS)
        if not reason_for(context.data, "strategic"):
            findings.flag("no_reason", _NO_REASON)
        strategic, ground = judged, "judgement"
    elif (carried := _carried(context, findings, evidence, strategic)) is not None:
        strategic, ground = carried, "published"
    elif _is_open(ground, evidence):
        findings.flag("judgement_needed", with_remedy(_OPEN[ground], _JUDGE))
    status = {
        "strategic": strategic,
        "exceeds_pbr": _exceeds(evidence.mortality.mean, evidence.pbr),
        **legal,
        "fishery_insignificant": _meets_goal(context, evidence),
        "status_case": evidence.case,
        "status_ground": ground,
        "critical_nmin": evidence.critical,
        "next_review": context.year + _REVIEW_YEARS[strategic],
    }
    for quantity, value in status.items():
        findings.headline(quantity, value, year=context.year)
    return strategic


def _exceeds(kill: float | None, limit: float | None) -> bool | None:
    """None where it cannot be known. No kill at all exceeds no limit, even an undetermined one."""
    if kill == 0:
        return False
    return None if kill is None or limit is None else kill > limit * (1 + 1e-12)


def _by_mortality(evidence: Evidence) -> tuple[bool, str]:
    """Where Nmin has lapsed, its last value is the best information, so the lapse changes no status."""
    case, mean = evidence.case, evidence.mortality.mean
    if mean is None or evidence.critical is None:
        return False, "no_mortality_data"
    if case in ("I", "II"):
        if _exceeds(mean, evidence.pbr):
            return True, "exceeds_pbr"
        return False, "within_pbr" if case == "I" else "minimum_within_pbr"
    if mean == 0:
        return False, "no_kill"
    known = evidence.minimum.nmin or evidence.minimum.last
    if known is None:
        return False, "no_abundance"
    return (True, "below_critical_nmin") if known < evidence.critical else (False, "above_critical_nmin")


def _is_open(ground: str, evidence: Evidence) -> bool:
    if ground == "minimum_within_pbr":
        return bool(_exceeds(evidence.mortality.mean, _NEAR * (evidence.pbr or 0)))
    return ground == "no_abundance" or (ground == "below_critical_nmin" and evidence.minimum.partial)


def _carried(context: Context, findings: Findings, evidence: Evidence, by_rule: bool) -> bool | None:
    """A published status that its own figures do not explain was a judgement, or a listing.

    Strategic is carried until an author says otherwise. Not strategic is carried only while the guidelines
    leave the matter open and mortality is still the table's.
    """
    table = context.data.baseline
    if table is None or table.strategic is None:
        return None
    is_open = evidence.case in ("IV", "V") and evidence.mortality.mean != 0
    if not table.strategic:
        return False if is_open and evidence.mortality.published else None
    if by_rule:
        return None
    if is_open or not _exceeds(table.mean_kill, table.pbr):
        return True
    findings.flag("was_strategic", _WAS_STRATEGIC, year=table.year)
    return None


def _meets_goal(context: Context, evidence: Evidence) -> bool | None:
    """A floor can show that the goal is missed, but not that it is met (3.3.2). A ceiling is the reverse."""
    mortality = evidence.mortality
    if evidence.pbr is None or mortality.fishery is None:
        return None
    tenth = _INSIGNIFICANT_SHARE * evidence.pbr
    if _exceeds(mortality.fishery_lower, tenth):
        return False
    most = mortality.fishery if context["mortality"] == "complete" else mortality.fishery_upper
    return None if most is None or _exceeds(most, tenth) else True
