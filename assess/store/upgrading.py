"""Bringing a database to this release's format, with all that it holds in the chain."""

from sqlalchemy import Connection

from assess.store import chain, layout, revisions, schema, server
from assess.store.revisions import driver_of


def migrate(connection: Connection, stored: str | None) -> None:
    """`stored` is the present format, or None for an empty database."""
    latest = revisions.known_revisions()[-1]
    if stored == latest:
        return
    old = layout.Layout({}, {}, {}) if stored is None else layout.expected(stored)
    linked = chain.chained(old.tables) if schema.chain.name in old.tables else []
    before = chain.marks(connection, linked)
    new = layout.build(connection, latest)
    if stored is not None and connection.dialect.name == "postgresql":
        server.copy_grants(driver_of(connection), "runs", new.tables.keys() - old.tables.keys())
        server.copy_grants(driver_of(connection), "run_history", new.views.keys() - old.views.keys())
    said = list(chain.added(connection, chain.chained(new.tables), before))
    for table in linked:
        if (now := new.tables[table.name]).c.keys() != table.c.keys():
            said += chain.entries(connection, "columns", now, None, before[table.name])
    chain.extend(connection, [*said, chain.Entry("format", latest)])
