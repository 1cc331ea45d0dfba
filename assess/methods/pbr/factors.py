"""Rmax (section 3.2.3) and the recovery factor (3.2.4), each with where it comes from."""

from assess.language.messages import with_remedy
from assess.language.text import phrase
from assess.methods.common import survey_rules
from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.mortality import RecentMortality
from assess.science.removals import recovery_factor

_BY_CV = (0.4, 0.45, 0.48, 0.5)

_NO_TAXON = with_remedy(
    phrase(
        "The stock has no taxon, so Rmax is taken as 0.04, the default for cetaceans; for pinnipeds it is "
        "0.12."
    ),
    phrase("Give the stock's taxon, or set rmax."),
)
_ABOVE_DEFAULT = with_remedy(
    phrase("The stock is endangered, but the recovery factor carried forward is {fr:g}, not 0.1."),
    phrase("Set `fr`, with the reason as the setting's note."),
)


def rmax(context: Context, findings: Findings) -> float:
    taxon, table = context.data.stock.taxon, context.data.baseline
    default = survey_rules.default_rmax(context.data.stock)
    if context["rmax"] is not None:
        value, basis = context["rmax"], "judgement"
    elif table and (printed := table.usable("rmax")) and (printed != default or taxon is None):
        value, basis = printed, "published"
    else:
        value, basis = default, "default"
        if taxon is None:
            findings.flag("no_taxon", _NO_TAXON)
    if basis != "judgement":
        findings.derived["rmax"] = value
    findings.headline("rmax_basis", basis)
    return value


def fr(context: Context, findings: Findings, mortality: RecentMortality) -> tuple[float, str]:
    """A published factor that only reflected the CV of mortality gives way to a newer CV."""
    table, endangered = context.data.baseline, "endangered" in context.data.stock.designations
    default = recovery_factor(endangered, mortality.cv)
    new_cv = any(source.origin != "published" and source.mortality.variance for source in mortality.sources)
    if context["fr"] is not None:
        value, basis = context["fr"], "judgement"
    elif (
        table
        and (printed := table.usable("fr"))
        and printed != default
        and not (new_cv and printed in _BY_CV)
    ):
        value, basis = printed, "published"
        if endangered:
            findings.flag("fr_above_default", _ABOVE_DEFAULT, fr=value)
    else:
        value, basis = (
            default,
            "endangered" if endangered else "default" if default == 0.5 else "mortality_cv",
        )
    if basis != "judgement":
        findings.derived["fr"] = value
    findings.headline("fr_basis", basis)
    return value, basis
