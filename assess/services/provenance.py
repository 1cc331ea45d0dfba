"""Who is acting, when, and with what software."""

import getpass
import hashlib
import os
import platform
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from assess.errors import AssessError, require_text
from assess.version import __version__


def now() -> datetime:
    return datetime.now(UTC)


def user(named: str | None = None) -> str:
    """The name given, else `$ASSESS_USER`, else the login name."""
    try:
        name = (named or "").strip() or os.environ.get("ASSESS_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
    return require_text(name, "The user's name")


def stated(reason: str | None, flag: str) -> str | None:
    if reason is not None and not reason.strip():
        raise AssessError(f"{flag} needs a reason, which is kept in the record.")
    return reason and require_text(reason, flag).strip()


def libraries(*names: str) -> dict[str, str]:
    return {"assess": __version__, "python": platform.python_version()} | {
        name: version(name) for name in names
    }


@cache
def software() -> dict[str, str]:
    """All that could change a result. The hash tells apart two builds that share a version number."""
    import numpy as np

    package = Path(__file__).resolve().parent.parent
    digest = hashlib.sha256()
    for path in sorted(path for layer in ("methods", "science") for path in (package / layer).rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    # NumPy picks its exp and log by the processor's vector instructions, and they round differently.
    vectors = np.show_config(mode="dicts").get("SIMD Extensions", {}).get("found", [])
    machine = " ".join([platform.system(), platform.machine(), *vectors[-1:]])
    return libraries("numpy", "scipy") | {"methods_sha256": digest.hexdigest()[:12], "platform": machine}
