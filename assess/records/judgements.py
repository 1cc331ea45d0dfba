"""The matters that the NMFS guidelines leave to an author. Each is a setting, whose note is its reason."""

from assess.records.stock_data import StockData

JUDGEMENTS = (
    "rmax",
    "fr",
    "share",
    "abundance",
    "nmin",
    "correction",
    "percentile",
    "nmin_extent",
    "projection",
    "growth_rate",
    "growth_range",
    "years",
    "source_years",
    "same_sources",
    "missing_years",
    "kills_without_cv",
    "carcass_recovery",
    "published_mortality",
    "mortality",
    "trend",
    "osp",
    "strategic",
)


def reason_for(data: StockData, parameter: str) -> str | None:
    stored = (row for row in data.settings if row.parameter == f"pbr.{parameter}")
    return next((row.note or row.reference for row in stored), None)
