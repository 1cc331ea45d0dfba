"""The terms that a reader who is not a specialist needs."""

from assess.language.text import phrase
from assess.reporting.document.blocks import Paragraph, Section, section
from assess.reporting.sections.common.assessment import Report, mostly_prior
from assess.reporting.sections.common.wording import run_in

_TITLE = phrase("Terms used")
_ALWAYS = {
    phrase("Stock mortality limit (SML)"): phrase(
        "The most animals of one stock that may be killed in a year: 0.1% of Nmin, rounded down. Before 2001 "
        "it was 0.2%."
    ),
    phrase("Minimum abundance (Nmin)"): phrase(
        "The 20th percentile of an estimate of abundance. It is lower when the estimate is less certain."
    ),
    phrase("Coefficient of variation (CV)"): phrase(
        "An estimate's standard error (SE), as a fraction of the estimate."
    ),
    phrase("Relative size"): phrase(
        "Abundance as a fraction of carrying capacity (K), the size that the stock would have with no kill."
    ),
    phrase("Maximum net productivity level (MNPL)"): phrase(
        "The relative size at which a stock gains the most animals in a year. Below it a stock is depleted; "
        "above it, it is within its optimum sustainable population (OSP)."
    ),
}
_MOSTLY_PRIOR = run_in(
    phrase("Mostly prior"),
    phrase(
        "Said of a population model's result when it owes more to what was assumed beforehand, the priors, "
        "than to the data."
    ),
)
_FLAGGED = run_in(
    phrase("Flagged"),
    phrase("Said of a result that failed one of its method's checks. A shaded caution gives the reason."),
)


def terms(report: Report) -> list[Section]:
    methods = [method for own in report.stocks for method in own.run.methods.values()]
    entries = [
        *(run_in(term, meaning) for term, meaning in _ALWAYS.items()),
        *([_MOSTLY_PRIOR] if any(map(mostly_prior, methods)) else []),
        *([_FLAGGED] if any(method.status == "flagged" for method in methods) else []),
    ]
    return section("terms", _TITLE, (Paragraph(entry, "entry") for entry in entries))
