"""The current trend (section 3.2.2), and where the stock probably stands against its OSP (3.4.1)."""

import math
from collections.abc import Sequence

from assess.methods.engine.method import Context, Findings
from assess.records.inputs import Survey
from assess.science.log_linear import Line, fit_line
from assess.science.reference_points import log_sd

_CURRENT_YEARS = 20
_FALL = 0.5
# Noisy surveys halve by chance, so a fall must also pass a one-sided test at 5%.
_SURE = 1.645


def trend(context: Context, findings: Findings, series: Sequence[Survey]) -> tuple[Line | None, str]:
    """The line through the estimates, and the direction. An index can give the direction alone."""
    indices: dict[str, list[Survey]] = {}
    for survey in context.data.surveys:
        if survey.kind == "index":
            indices.setdefault(survey.series, []).append(survey)
    candidates = [_comparable(series), *sorted(indices.values(), key=len, reverse=True)]
    fits = ((recent, _line(recent)) for recent in map(_recent, candidates))
    used, line = next(((recent, line) for recent, line in fits if line), ([], None))
    direction = "unknown"
    if line:
        lower, upper = map(math.expm1, line.rate_limits)
        direction = "declining" if upper < 0 else "increasing" if lower > 0 else "unknown"
        findings.headline("trend_rate", math.expm1(line.rate), lower=lower, upper=upper, year=used[-1].year)
        findings.headline("first_trend_year", used[0].year)
    findings.headline("trend", direction := context["trend"] or direction)
    return line if used and used[0].kind != "index" else None, direction


def _comparable(series: Sequence[Survey]) -> list[Survey]:
    """Counts miss animals that estimates allow for."""
    return [survey for survey in series if survey.kind == series[-1].kind]


def _recent(surveys: Sequence[Survey]) -> list[Survey]:
    return [survey for survey in surveys if surveys[-1].year - survey.year <= _CURRENT_YEARS]


def _line(surveys: Sequence[Survey]) -> Line | None:
    return fit_line(
        [s.year for s in surveys], [s.estimate for s in surveys], [s.relative_error for s in surveys]
    )


def osp(context: Context, findings: Findings, series: Sequence[Survey]) -> str:
    standing, basis = _osp(context, findings, _comparable(series))
    findings.headline("osp", standing)
    findings.headline("osp_basis", basis)
    return standing


def _osp(context: Context, findings: Findings, series: Sequence[Survey]) -> tuple[str, str | None]:
    if "depleted" in context.data.stock.designations:
        return "below", "designation"
    if context["osp"]:
        return context["osp"], "judgement"
    if falls := [earlier for earlier in series if _fell(earlier, series[-1])]:
        peak = max(falls, key=lambda survey: survey.estimate)
        findings.headline("osp_relative_size", series[-1].estimate / peak.estimate, year=peak.year)
        return "below", "surveys"
    backcalc = context.earlier.get("backcalc")
    size = backcalc.headline("relative_size") if backcalc and backcalc.status == "ok" else None
    if size and size.value is not None and size.value <= _FALL:
        findings.headline("osp_relative_size", size.value, year=size.year)
        return "below", "backcalc"
    peaks = [peak for peak in series if any(_fell(peak, low) for low in series)]
    if peaks and series[-1].estimate >= max(peak.estimate for peak in peaks):
        return "within", "surveys"
    return "unknown", None


def _fell(earlier: Survey, later: Survey) -> bool:
    error = math.hypot(log_sd(earlier.relative_error), log_sd(later.relative_error))
    ratio = later.estimate / earlier.estimate
    return earlier.year < later.year and ratio <= _FALL and -math.log(ratio) > _SURE * error
