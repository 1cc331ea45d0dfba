"""Runs the migrations inside the transaction that `assess.store.revisions` has opened."""

import re
from typing import Any

from alembic import context
from sqlalchemy import event

connection = context.config.attributes["connection"]


def refuse_table_renames(_connection: Any, _cursor: Any, statement: str, *_: Any) -> None:
    # On DuckDB, renaming a table that has a foreign key silently damages its parent. Batch mode renames.
    if re.search(r"\bRENAME\s+TO\b", statement, re.IGNORECASE):
        raise RuntimeError("A migration may not rename a table: copy, drop, create and refill it.")


event.listen(connection, "before_cursor_execute", refuse_table_renames)
try:
    context.configure(connection=connection, transactional_ddl=True)
    context.run_migrations()
finally:
    event.remove(connection, "before_cursor_execute", refuse_table_renames)
