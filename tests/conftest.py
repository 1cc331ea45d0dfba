import pytest
from hypothesis import settings

from assess.errors import PdfUnavailableError
from assess.reporting.output.pdf import load_weasyprint

pytest_plugins = ["tests.helpers.stores"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_user_settings(monkeypatch):
    """A developer's own store must never be a test's default."""
    for name in ("DB", "USER", "LOCK_WAIT", "ISSUER", "PAPER", "TEMPLATES", "DEBUG"):
        monkeypatch.delenv(f"ASSESS_{name}", raising=False)


@pytest.fixture
def pango():
    try:
        load_weasyprint()
    except PdfUnavailableError:
        pytest.skip("Pango is not installed")
