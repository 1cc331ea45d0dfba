"""What could make the comparison of mortality with PBR come out the other way."""

import math

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.mortality import RecentMortality
from assess.methods.pbr.source import Source
from assess.records.rounding import rounded
from assess.science import removals

_MISSING_YEARS = with_remedy(
    phrase(
        "The status depends on whether years with no record had no deaths or were not monitored: read the "
        "other way, mortality is {other:,.10g} a year."
    ),
    phrase("Load the zeros, or set `missing_years`."),
)
_ENDED = with_remedy(
    phrase("Mortality would exceed PBR if the sources with no recent record had gone on as before."),
    phrase("Load their recent kills, or zeros if they have ended."),
)
_ESTIMATES = with_remedy(
    phrase(
        "If the kills with no CV are estimates, their scatter gives a CV of {cv:.2f}, a recovery factor of "
        "{fr:g} and a PBR of {pbr:,.10g}, which mortality exceeds."
    ),
    phrase("Set `kills_without_cv` to counts or estimates."),
)
_STRADDLES = with_remedy(
    phrase("PBR lies between the bounds given for mortality, so the true status could be either."),
    phrase("Set `strategic`, with the reason as the setting's note."),
)
_SMALL_SAMPLE = phrase(
    "Observers covered {coverage:.1%} of '{source}' over {years} years, less than the {least:.1%} that this "
    "PBR needs, so its estimate has small-sample bias and is more likely too low than too high."
)
_NONE_SEEN = phrase(
    "Observers saw no deaths in '{source}'. They would see none with probability {chance:.2f} if it killed "
    "as many as PBR, and the upper 95% limit is {most:,.10g} a year."
)


def flag_doubts(
    context: Context, findings: Findings, mortality: RecentMortality, pbr: float, fr: float, default_fr: bool
) -> None:
    mean, sources = mortality.mean, mortality.sources
    if mean is None:
        return
    for pick in (min, max):
        other = math.fsum(s.mean if s.otherwise is None else pick(s.mean, s.otherwise) for s in sources)
        if (round(other, 12) > pbr) != (mean > pbr):
            findings.flag("missing_years_decide", _MISSING_YEARS, other=rounded(other)[0])
    if mean <= pbr < mean + mortality.ended:
        findings.flag("ended_source_decides", _ENDED)
    if default_fr and fr > 0.1 and 0 < mean <= pbr:
        cv = math.sqrt(math.fsum(s.scatter or s.mortality.variance or 0 for s in sources)) / mean
        if mean > pbr * (lowered := removals.recovery_factor(False, cv)) / fr:
            findings.flag(
                "variance_decides", _ESTIMATES, cv=cv, fr=lowered, pbr=rounded(pbr * lowered / fr)[0]
            )
    if (mortality.lower or 0) <= pbr < (mortality.upper or 0) and context["strategic"] is None:
        findings.flag("range_decides", _STRADDLES)
    for source in sources:
        _note_observers(findings, source, pbr)


def _note_observers(findings: Findings, source: Source, pbr: float) -> None:
    """Section 3.3, and Appendix A's Table 6."""
    coverages = [row.coverage for row in source.rows if row.coverage]
    if not coverages:
        return
    coverage, years = math.fsum(coverages) / len(coverages), len(coverages)
    if (least := removals.least_coverage(pbr, years)) and round(coverage, 10) < least:
        findings.note(
            "small_sample", _SMALL_SAMPLE, coverage=coverage, source=source.name, years=years, least=least
        )
    if source.mean == 0 and coverage < 1:
        chance, most = removals.chance_of_seeing_none(pbr, coverages), removals.most_kill_unseen(coverages)
        findings.note("none_observed", _NONE_SEEN, source=source.name, chance=chance, most=rounded(most)[0])
