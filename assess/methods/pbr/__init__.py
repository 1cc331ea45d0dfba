"""Potential biological removal and strategic status (NMFS Procedure 02-204-01, 2023)."""

import math

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.engine.method import Context, Findings, Method
from assess.methods.pbr import factors, trend
from assess.methods.pbr.abundance import surveyed
from assess.methods.pbr.doubts import flag_doubts
from assess.methods.pbr.minimum import minimum
from assess.methods.pbr.mortality import recent_mortality
from assess.methods.pbr.parameters import PARAMETERS, check
from assess.methods.pbr.published import note_differences
from assess.methods.pbr.status import Evidence, store_status
from assess.methods.pbr.terminal import summarise
from assess.science.removals import critical_nmin, potential_biological_removal

_SHARE = phrase("The PBR for U.S. waters is {share:.0%} of the whole stock's. Status rests on the whole.")
_ABOVE_SHARE = with_remedy(
    phrase(
        "Mortality in U.S. waters exceeds their share of PBR. If there are also deaths elsewhere, the whole "
        "may exceed the whole stock's PBR."
    ),
    phrase("Load them with the category foreign; or set `mortality` to complete, or `strategic`."),
)
_NOT_ENOUGH = phrase(
    "The stock is below its OSP and is not growing, though known mortality is within PBR. Other causes may "
    "be at work, so keeping mortality below PBR may not be enough for it to recover."
)
_DECLINING = phrase("The stock is declining, and the guidelines advise a recovery factor below the default.")


def run(context: Context, findings: Findings) -> None:
    findings.use([context.data.stock])
    rmax = factors.rmax(context, findings)
    surveys = surveyed(context, findings)
    mortality = recent_mortality(context, findings)
    fr, fr_basis = factors.fr(context, findings, mortality)
    line, direction = trend.trend(context, findings, surveys.series)
    least = minimum(context, findings, surveys.latest, line, rmax, fr)
    pbr = None if least.nmin is None else potential_biological_removal(least.nmin, rmax, fr)
    headlines = {"nmin": least.nmin, "rmax": rmax, "fr": fr, "pbr": pbr and pbr * context["share"]}
    for quantity, value in (headlines | {"range_pbr": pbr}).items():
        findings.headline(quantity, value, year=context.year)

    critical = None if mortality.mean is None else critical_nmin(mortality.mean, rmax, fr)
    evidence = Evidence(least, mortality, pbr, critical, direction)
    strategic = store_status(context, findings, evidence)
    _store_us_share(context, findings, evidence, strategic)
    by_default = fr_basis in ("default", "mortality_cv")
    if pbr is not None:
        flag_doubts(context, findings, mortality, pbr, fr, by_default)
    below = trend.osp(context, findings, surveys.series) == "below"
    if below and direction in ("declining", "stable") and pbr is not None and (mortality.mean or 0) <= pbr:
        findings.note("pbr_not_enough", _NOT_ENOUGH)
    if direction == "declining" and by_default:
        findings.note("fr_declining", _DECLINING)
    if table := context.data.baseline:
        findings.headline("baseline_year", table.year)
        as_printed = least.basis not in ("given", "projected") and not context["correction"]
        if as_printed and (surveys.latest is None or surveys.latest.published):
            note_differences(findings, table, evidence, (rmax, fr), strategic)


def _store_us_share(context: Context, findings: Findings, evidence: Evidence, strategic: bool) -> None:
    """Section 3.4.4. The pair for U.S. waters stands beside the whole range's and decides no status."""
    share, table, mortality = context["share"], context.data.baseline, evidence.mortality
    if share == 1 and table and table.us_nmin and table.nmin:
        share = table.us_nmin / table.nmin
    if share == 1 and table and table.us_pbr and table.pbr:
        share = table.us_pbr / table.pbr
    if share >= 1 or evidence.pbr is None or evidence.minimum.nmin is None:
        return
    abroad = math.fsum(source.mean for source in mortality.sources if source.category == "foreign")
    kill = None if mortality.mean is None else mortality.mean - abroad
    if table and mortality.published:
        kill = table.us_mean_kill
    findings.assume("pbr_share", _SHARE, share=share)
    us = {
        "share": share,
        "nmin": evidence.minimum.nmin * share,
        "pbr": evidence.pbr * share,
        "mean_kill": kill,
    }
    for quantity, value in us.items():
        findings.headline(f"us_{quantity}", value, year=context.year)
    settled = strategic or abroad or context["mortality"] == "complete" or context["strategic"] is not None
    if (kill or 0) > evidence.pbr * share and not settled:
        findings.flag("above_us_share", _ABOVE_SHARE)


METHOD = Method(
    name="pbr",
    title=phrase("Potential biological removal"),
    description="PBR, mean mortality and strategic status, by the NMFS guidelines.",
    order=70,
    parameters=PARAMETERS,
    run=run,
    summarise=summarise,
    check=check,
    reads_means=True,
    by_default=lambda stock: stock.regime != "aidcp",
    corrections=(
        "It follows the 2023 guidelines in full: areas are added, an old Nmin is adjusted, each source has "
        "its own years and category, status rests on the whole range, and every stock has a status.",
    ),
)
