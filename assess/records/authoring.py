"""The marks that an author may put in a narrative."""

import re

REPLACE = "replace"
LIVE_VALUES = (
    "n",
    "cv",
    "nmin",
    "rmax",
    "fr",
    "pbr",
    "us_pbr",
    "critical_nmin",
    "mean_kill",
    "fishery_kill",
    "strategic",
    "survey_years",
    "kill_years",
    "year",
)
# `{{pbr}}`, or `{{pbr STOCK}}` for another stock's.
MARK = re.compile(r"\{\{\s*([A-Za-z_]+)(?:\s+([^\s{}][^{}]*?))?\s*\}\}")
