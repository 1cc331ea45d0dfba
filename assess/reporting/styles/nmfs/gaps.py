"""What the guidelines require of a chapter that only its authors can supply."""

from assess.language.text import Text, phrase
from assess.reporting.sections.common.assessment import Assessment, Report
from assess.reporting.styles.nmfs.judgements import made, reason

DEFINITION = phrase("Stock Definition and Geographic Range")
OTHER_FACTORS = phrase("Other Factors That May Be Causing a Decline or Impeding Recovery")
_REASONS = {
    "rmax": ("productivity", phrase("The reason for Rmax")),
    "fr": ("limits", phrase("The reason for Fr")),
}
_OTHER_REASON = phrase("The reason for a judgement")


def is_strategic(own: Assessment) -> bool | None:
    """A listing or designation makes a stock strategic whether or not PBR was computed."""
    if method := own.result("pbr"):
        return method.values["strategic"]
    return True if set(own.stock.designations) - {"proposed"} else None


def unwritten(report: Report, own: Assessment) -> dict[str, Text]:
    """The compulsory sections that have no text, by their names in a narrative."""
    required = {"stock-definition": DEFINITION} | (
        {"other-factors": OTHER_FACTORS} if is_strategic(own) else {}
    )
    return {name: title for name, title in required.items() if not report.narratives.on(own.run.stock, name)}


def lacking(report: Report, stocks: list[Assessment]) -> dict[Text, list[Assessment]]:
    found: dict[Text, list[Assessment]] = {}
    for own in stocks:
        for gap in _gaps(report, own):
            found.setdefault(gap, []).append(own)
    return found


def _gaps(report: Report, own: Assessment) -> list[Text]:
    """Those sections, and the reasons that are owed. An author's text in its section can give a reason."""
    found = list(unwritten(report, own).values())
    if method := own.result("pbr"):
        unexplained = {name for name in made(method) if not reason(own, method, name)}
        for name, (section, words) in _REASONS.items():
            owed = name in unexplained or method.values.get(f"{name}_basis") == "published"
            if owed and not report.narratives.on(own.run.stock, section):
                found.append(words)
        if unexplained - _REASONS.keys():
            found.append(_OTHER_REASON)
    return found
