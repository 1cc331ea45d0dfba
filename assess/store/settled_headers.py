"""The flags with which a header was loaded before, which `files.options` holds beside its digest."""

import json
from typing import Any

from sqlalchemy import Connection, select

from assess.store.schema import files

HEADER = "header"


def last_settled(connection: Connection, digest: str) -> tuple[str, dict[str, Any]] | None:
    """The name and options of the latest file with this header."""
    holds_it = files.c.options.contains(json.dumps({HEADER: digest})[1:-1])
    query = select(files.c.name, files.c.options).where(holds_it).order_by(files.c.file_id.desc()).limit(1)
    row = connection.execute(query).first()
    return (row.name, json.loads(row.options)) if row else None
