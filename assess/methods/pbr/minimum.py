"""Nmin, and how it ages (section 3.2.1)."""

from dataclasses import dataclass
from statistics import NormalDist

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common import survey_rules
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.abundance import Abundance
from assess.science.log_linear import Line
from assess.science.printed_figures import nmin_follows
from assess.science.removals import GUIDELINE_Z, projected_nmin, uniformly_projected_nmin

_CURRENT_AT_LOW_FR = 4
# Past two survey intervals, a projection that no author has argued for says nothing.
_LONGEST_UNARGUED = 2 * survey_rules.CURRENT_YEARS

_HOW = phrase(
    "Load a newer survey; or set `growth_range`, `growth_rate` and `growth_rate_sd`, or `projection`, with "
    "the reason as the setting's note."
)
_NO_SURVEY = with_remedy(
    phrase("PBR is undetermined, which is not zero: there is no estimate of absolute abundance."),
    phrase("Load a survey."),
)
_NO_BASIS = with_remedy(
    phrase(
        "PBR is undetermined, which is not zero: the latest survey ended in {last}, and no basis for "
        "projecting it over {age} years is on record."
    ),
    _HOW,
)
_PROVISIONAL = with_remedy(
    phrase(
        "The latest survey ended in {last}, {age} years before {year}, so Nmin must be adjusted. No basis is "
        "on record, and the projection is provisional."
    ),
    _HOW,
)
_DUE = with_remedy(
    phrase(
        "The latest survey ended in {last}, {age} years before {year}. With a recovery factor of {fr:g}, the "
        "guidelines ask that an Nmin of this age be adjusted, and it has not been."
    ),
    _HOW,
)
_NO_TREND = with_remedy(
    phrase("PBR is undetermined, which is not zero: the surveys are too few for a trend to project Nmin by."),
    phrase("Set `growth_range` instead."),
)
_PROJECTED = phrase(
    "Nmin is projected from {since} to {year} at a growth rate of {rate:g} a year (SD {sd:g})."
)
_UNIFORM = phrase(
    "Nmin is projected from {since} to {year} at a growth rate equally likely to be anywhere from "
    "{lowest:g} to {highest:g} a year."
)
_TREND = phrase("Nmin is projected to {year} along the fitted trend, with its error.")
_GIVEN = phrase("Nmin is set to {nmin:,.0f} and is not computed from the surveys.")


@dataclass(frozen=True)
class Minimum:
    """`last` is Nmin as it stood at the survey, which may be known where `nmin` is not."""

    nmin: float | None
    last: float | None
    basis: str
    partial: bool = False


def minimum(
    context: Context,
    findings: Findings,
    abundance: Abundance | None,
    line: Line | None,
    rmax: float,
    fr: float,
) -> Minimum:
    extent = context["nmin_extent"]
    partial = extent == "part" if extent else bool(abundance and abundance.partial)
    age = context.year - abundance.last if abundance and abundance.last else None
    if (given := context["nmin"]) is not None:
        findings.assume("nmin_given", _GIVEN, nmin=given)
        nmin, last, basis = given, given, "given"
    elif abundance is None:
        nmin, last, basis = None, None, "no_survey"
        findings.flag("no_survey", _NO_SURVEY)
    else:
        last, basis = _at_survey(context, abundance)
        nmin, basis = _aged(context, findings, abundance, line, rmax) or (last, basis)
        if nmin and abundance.n and abundance.year:
            survey_rules.flag_if_overtaken(context, findings, abundance.n, abundance.year, nmin)
    unadjusted = basis in ("given", "published", "count", "percentile") and context["projection"] != "stable"
    if unadjusted and age and age > (_CURRENT_AT_LOW_FR if fr < 0.5 else survey_rules.CURRENT_YEARS):
        findings.flag("nmin_unadjusted", _DUE, last=context.year - age, age=age, year=context.year, fr=fr)
    findings.headline("nmin_basis", basis)
    findings.headline("nmin_partial", partial)
    if last != nmin:
        findings.headline("last_nmin", last, year=abundance and abundance.year)
    return Minimum(nmin, last, basis, partial)


def _z(context: Context) -> float:
    percentile = context["percentile"]
    return GUIDELINE_Z if percentile in (None, 20) else -NormalDist().inv_cdf(percentile / 100)


def _at_survey(context: Context, abundance: Abundance) -> tuple[float, str]:
    """A printed Nmin carries digits that the printed CV has lost, or its authors' own more cautious method.

    It gives way to the formula only where it is too high, or so low that it must be a slip.
    """
    table, n, cv = abundance.published, abundance.n, abundance.cv
    reworked = n and (context["correction"] or (cv and context["percentile"]))
    own = projected_nmin(n, cv, z=_z(context))
    if table and table.nmin and not reworked:
        cautious = own / 2 <= table.nmin <= own
        if not (n and cv) or cautious or nmin_follows(n, cv, table.nmin):
            return table.nmin, "published"
    return own, "percentile" if cv else "count"


def _aged(
    context: Context, findings: Findings, abundance: Abundance, line: Line | None, rmax: float
) -> tuple[float | None, str] | None:
    """Nmin in the assessment year and its basis, or None where the survey's own stands."""
    year, z, table = context.year, _z(context), abundance.published
    n, cv = (abundance.n, abundance.cv) if abundance.cv else (_at_survey(context, abundance)[0], 0.0)
    since = abundance.year or (table.year if table else year)

    def uniform(lowest: float, highest: float) -> tuple[float, str]:
        findings.assume("nmin_projected", _UNIFORM, since=since, year=year, lowest=lowest, highest=highest)
        return uniformly_projected_nmin(n, cv, year - since, lowest, highest, z), "projected"

    if (rate := context["growth_rate"]) is not None:
        sd = context["growth_rate_sd"]
        findings.assume("nmin_projected", _PROJECTED, since=since, year=year, rate=rate, sd=sd)
        return projected_nmin(n, cv, year - since, rate, sd, z), "projected"
    if context["growth_range"]:
        return uniform(*context["growth_range"])
    if context["projection"] == "trend":
        return _along(line, context, findings)
    if context["projection"]:
        return (None, "unknown") if context["projection"] == "unknown" else None
    if table:  # Its authors have already decided what the survey's age means.
        return None if table.nmin else (None, "published_unknown")
    age = year - (abundance.last or year)
    if age > _LONGEST_UNARGUED:
        findings.flag("survey_outdated", _NO_BASIS, last=abundance.last, age=age)
        return None, "no_basis"
    if age > survey_rules.CURRENT_YEARS:
        findings.flag("survey_outdated", _PROVISIONAL, last=abundance.last, age=age, year=year)
        return uniform(-rmax, rmax)
    return None


def _along(line: Line | None, context: Context, findings: Findings) -> tuple[float | None, str]:
    if line is None:
        findings.flag("no_trend", _NO_TREND)
        return None, "no_basis"
    findings.assume("nmin_projected", _TREND, year=context.year)
    return line.percentile(context.year, _z(context)) * (context["correction"] or 1), "projected"
