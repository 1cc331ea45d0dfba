"""A record system for marine mammal stock assessments.

>>> store = assess.init("assess.duckdb")
>>> [run] = store.run("whitebelly")
>>> run.methods["average"].values["sml"]
468
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from assess.errors import AssessError, LoadError, ParameterError, PdfUnavailableError, StoreError
from assess.version import __version__

if TYPE_CHECKING:
    from assess.api import Store, connect, init
    from assess.ingest import template
    from assess.services.catalogue import list_methods

__all__ = [
    "AssessError",
    "LoadError",
    "ParameterError",
    "PdfUnavailableError",
    "Store",
    "StoreError",
    "__version__",
    "connect",
    "init",
    "list_methods",
    "template",
]

# Imported on first use, so that `assess --help` does not wait for the database drivers.
_HOMES = {
    "Store": "api",
    "connect": "api",
    "init": "api",
    "template": "ingest",
    "list_methods": "services.catalogue",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'assess' has no attribute '{name}'")
    return getattr(import_module(f"assess.{_HOMES[name]}"), name)
