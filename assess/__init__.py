"""A record system for marine mammal stock assessments. Begin with `assess.init` or `assess.connect`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from assess.errors import AssessError, LoadError, ParameterError, PdfUnavailableError, Problem, StoreError
from assess.version import __version__

if TYPE_CHECKING:
    from assess.api import Store, connect, init
    from assess.ingest import template
    from assess.records.comparisons import Comparison
    from assess.records.runs import MethodRun, Result, Run, RunListing
    from assess.services.catalogue import list_methods
    from assess.services.loading import LoadResult
    from assess.services.publishing import Site
    from assess.services.querying import QueryResult
    from assess.services.reporting import IssuedReport
    from assess.services.verifying import Verification

__all__ = [
    "AssessError",
    "Comparison",
    "IssuedReport",
    "LoadError",
    "LoadResult",
    "MethodRun",
    "ParameterError",
    "PdfUnavailableError",
    "Problem",
    "QueryResult",
    "Result",
    "Run",
    "RunListing",
    "Site",
    "Store",
    "StoreError",
    "Verification",
    "__version__",
    "connect",
    "init",
    "list_methods",
    "template",
]

# Imported on first use, so that `assess --help` does not wait for the database drivers.
_HOMES = {
    **dict.fromkeys(("Store", "connect", "init"), "api"),
    **dict.fromkeys(("MethodRun", "Result", "Run", "RunListing"), "records.runs"),
    "Comparison": "records.comparisons",
    "IssuedReport": "services.reporting",
    "LoadResult": "services.loading",
    "Site": "services.publishing",
    "QueryResult": "services.querying",
    "Verification": "services.verifying",
    "list_methods": "services.catalogue",
    "template": "ingest",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'assess' has no attribute '{name}'")
    return getattr(import_module(f"assess.{_HOMES[name]}"), name)
