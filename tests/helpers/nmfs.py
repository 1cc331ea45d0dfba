"""Rows and runs for the NMFS guidelines. Test names begin with the section of the rule that they hold."""

from assess.records.inputs import Setting
from assess.records.regions import Baseline, Case, CaseYear, Summary
from tests.helpers.data import ROOT, run_method, stock_data

CASES = ROOT / "tests" / "data" / "nmfs_cases"


def pbr(*rows, year=2005, taxon="cetacean", designation=None, **parameters):
    return run_method("pbr", stock_data(*rows, taxon=taxon, designation=designation), year, **parameters)


def flags(method_run):
    return {message.code for message in method_run.messages if message.kind == "flag"}


def judgement(name, value, reason="The review group agreed"):
    return Setting(stock="test", parameter=f"pbr.{name}", value=str(value), note=reason)


def cases(first, last, *each):
    """`each` holds a year and a case's other fields."""
    listed = [Case(stock="test", year=year, case_id=f"#{at}", **own) for at, (year, own) in enumerate(each)]
    return [*listed, *(CaseYear(stock="test", year=year) for year in range(first, last + 1))]


def baseline(year=2004, **fields):
    """By default a row that follows from its own figures."""
    figures = {"n": 1000.0, "cv": 0.2, "nmin": 846.0, "rmax": 0.04, "fr": 0.5, "pbr": 8.5, "strategic": False}
    figures |= {"mean_kill": 5.0, "fishery_kill": 4.0, "first_survey_year": 2001, "last_survey_year": 2001}
    return [Summary(stock="test", year=year, **figures | fields), Baseline(stock="test", year=year)]
