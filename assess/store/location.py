"""Where a store is: a DuckDB file or a PostgreSQL database. A password never leaves this module in text."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from assess.errors import StoreError, require_text

DEFAULT_FILE = "assess.duckdb"

_POSTGRESQL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?:([^:]*?)(?::(.*))?@)?([^@]*)", re.IGNORECASE | re.DOTALL
)
_PASSWORD_OPTION = re.compile(r"(?<=[?&])((?:ssl)?password)=([^&]*)", re.IGNORECASE)
_LOOKS_LIKE_SERVER = re.compile(r"://|:.*@|password\s*=", re.IGNORECASE)


@dataclass(frozen=True)
class Location:
    """`label` is safe to show. `named` is false for the default file, which commands may create."""

    label: str
    path: Path | None = None
    named: bool = True
    url: str = field(default="", repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)

    def scrub(self, message: str) -> str:
        for secret in self.secrets:
            message = message.replace(secret, "***")
        return message


def locate(db: str | os.PathLike[str] | None = None) -> Location:
    """`db`, else `$ASSESS_DB`, else `assess.duckdb` in the working folder."""
    given = os.fspath(db) if db is not None else os.environ.get("ASSESS_DB") or None
    if given is None:
        return Location(DEFAULT_FILE, Path(DEFAULT_FILE).resolve(), named=False)
    if re.match(r"postgres(ql)?(\+\w+)?://", given, re.IGNORECASE):
        return _server(require_text(given, "The store's URL"))
    name = given.removeprefix("duckdb:///")
    if _LOOKS_LIKE_SERVER.search(name) and not os.path.isabs(name):  # noqa: PTH117
        raise StoreError("A store is a file's path or a URL of the form postgresql://USER@HOST/DATABASE.")
    if not name.strip():
        raise StoreError("The store's name is empty. Give a file's path or a postgresql:// URL.")
    return Location(name, Path(name).expanduser().resolve())


def _server(url: str) -> Location:
    options = [value for _, value in _PASSWORD_OPTION.findall(url)]
    url = _PASSWORD_OPTION.sub(lambda option: f"{option[1]}={_quoted(option[2])}", url)
    parts = _POSTGRESQL.fullmatch(url)
    if parts is None:
        raise StoreError("The URL must have the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE.")
    # The login ends at the last @, so a password needs no escaping.
    user, password, rest = parts.groups()
    login = f"{_quoted(user or '')}{f':{_quoted(password)}' if password else ''}@" if user or password else ""
    shown = _PASSWORD_OPTION.sub(r"\1=***", rest)
    if not re.fullmatch(r"(\[[^]]*]|[^:/?]*)(:\d*)?([/?].*)?", rest):
        raise StoreError("The URL must have the form postgresql://USER:PASSWORD@HOST:PORT/DATABASE.")
    typed = [secret for secret in (password, *options) if secret]
    secrets = {form for secret in typed for form in (secret, unquote(secret), _quoted(secret))}
    return Location(
        f"postgresql://{f'{user}@' if user else ''}{shown}",
        url=f"postgresql+psycopg://{login}{rest}",
        secrets=tuple(sorted(secrets, key=len, reverse=True)),
    )


def _quoted(text: str) -> str:
    return quote(unquote(text), safe="")
