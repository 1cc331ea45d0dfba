"""A list of cases as sources of mortality, and the injuries that do not count (section 3.3.2)."""

import math
from collections import Counter
from dataclasses import replace

from assess.methods.engine.method import Context, Findings
from assess.methods.pbr.source import Source, source_of
from assess.records.inputs import Kill
from assess.records.regions import Case


def case_sources(context: Context, findings: Findings) -> list[Source]:
    """A covered year with no case is a zero. A list with none that counts is one source of zeros."""
    data = context.data
    covered = {row.year for row in data.case_years} | {case.year for case in data.cases}
    years = sorted(year for year in covered if year > max(covered) - context["years"])
    if not years:
        return []
    cases = [case for case in data.cases if case.year in years]
    findings.use(cases)
    _store_injuries(findings, cases)
    grouped: dict[tuple[str, str], list[Case]] = {}
    for case in cases:
        if case.counted:
            grouped.setdefault((case.source, case.category), []).append(case)
    sources = []
    for (name, category), own in sorted(grouped.items()) or [(("cases", "other"), [])]:
        rows = [_year_of(own, data.stock.stock, name, year) for year in years]
        sources.append(replace(source_of(context, rows, category, "cases", sporadic=True), origin="cases"))
    return sources


def _year_of(cases: list[Case], stock: str, source: str, year: int) -> Kill:
    kill = math.fsum(case.counted for case in cases if case.year == year)
    return Kill(stock=stock, year=year, source=source, kill=kill)


def _store_injuries(findings: Findings, cases: list[Case]) -> None:
    averted = Counter((case.source, case.year) for case in cases if case.averted)
    non_serious = Counter((case.source, case.year) for case in cases if case.non_serious)
    for (source, year), count in sorted(non_serious.items()):
        findings.add("injuries", "injuries_non_serious", count, year=year, source=source)
        findings.add("injuries", "injuries_averted", averted[source, year], year=year, source=source)
