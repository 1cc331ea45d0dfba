import logging

import pytest
from hypothesis import settings

from assess.errors import PdfUnavailableError
from assess.reporting.output.pdf import load_weasyprint

pytest_plugins = ["tests.helpers.browser", "tests.helpers.stores"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_user_settings(monkeypatch):
    """A developer's own store must never be a test's default."""
    for name in ("DB", "USER", "LOCK_WAIT", "ISSUER", "PAPER", "TEMPLATES", "DEBUG"):
        monkeypatch.delenv(f"ASSESS_{name}", raising=False)


@pytest.fixture(autouse=True)
def shown_as_stored():
    """A result that its section cannot read is shown as stored, which must not hide a fault in the section.

    A test that expects it clears this list.
    """
    logger, handler, logged = logging.getLogger("assess.as_stored"), logging.Handler(), []
    handler.emit = lambda record: logged.append(handler.format(record))
    logger.setLevel(logging.DEBUG)
    logger.addHandler(handler)
    yield logged
    logger.removeHandler(handler)
    assert not logged, "\n".join(logged)


@pytest.fixture
def pango():
    try:
        load_weasyprint()
    except PdfUnavailableError:
        pytest.skip("Pango is not installed")
