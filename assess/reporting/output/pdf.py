"""HTML to a tagged PDF, through WeasyPrint, which is given nothing to fetch."""

import contextlib
import hashlib
import io
from types import ModuleType

from assess.collector import collector_paused
from assess.errors import AssessError, PdfUnavailableError

_NO_PANGO = """\
A PDF needs the Pango library, which could not be loaded. To install it:
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora          sudo dnf install pango
  macOS           brew install pango
  Windows         install MSYS2, then in its UCRT64 shell: pacman -S mingw-w64-ucrt-x86_64-pango
The same report needs no Pango as HTML: add -o FILE.html"""


def load_weasyprint() -> ModuleType:
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # It prints advice of its own before it fails.
            import weasyprint
    except (ImportError, OSError) as error:
        raise PdfUnavailableError(_NO_PANGO) from error
    return weasyprint


@collector_paused()
def to_pdf(html: str) -> bytes:
    weasyprint = load_weasyprint()
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    from assess.reporting.output.pdf_tags import complete_tags

    fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    identifier = hashlib.sha256(html.encode()).hexdigest()[:32].encode()
    try:
        # The fonts are cut to size already. Cutting them again would give bytes that depend on the machine.
        return weasyprint.HTML(string=html, url_fetcher=fetcher).write_pdf(
            pdf_variant="pdf/ua-1", pdf_identifier=identifier, finisher=complete_tags, full_fonts=True
        )
    except FatalURLFetchingError as error:
        raise AssessError(
            f"A template asks for a file or address, and reports fetch nothing ({error}). "
            "Put the file in the templates folder and refer to it as {{ embed('NAME') }}."
        ) from error
