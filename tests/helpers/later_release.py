"""Makes the package behave as a later release, with one more migration or a changed method."""

import shutil
from dataclasses import replace

from assess import resources
from assess.methods.engine.registry import all_methods
from assess.services import provenance
from assess.store.revisions import known_revisions

MIGRATION = """
import os
import sqlalchemy as sa
from alembic import op

revision = "9001"
down_revision = "{previous}"


def upgrade():
    op.add_column("kills", sa.Column("gear", sa.String))
    op.execute("UPDATE kills SET gear = 'purse seine'")
    {last_step}
"""


def later_migrations(folder, last_step="pass"):
    migrations = shutil.copytree(
        resources.MIGRATIONS, folder / "migrations", ignore=shutil.ignore_patterns("__pycache__")
    )
    script = MIGRATION.format(previous=known_revisions()[-1], last_step=last_step)
    (migrations / "versions" / "9001_later.py").write_text(script)
    return migrations


def change_method(monkeypatch, name, change=lambda row: row, **fields):
    """Each of the method's results goes through `change`, and `fields` replace its own."""
    method = all_methods()[name]

    def run(context, findings):
        method.run(context, findings)
        findings.results[:] = map(change, findings.results)

    monkeypatch.setitem(all_methods(), name, replace(method, **{"run": run} | fields))


def remove_method(monkeypatch, name):
    """All are taken out, last first, so that undoing it puts them back in their order."""
    methods = dict(all_methods())
    for own in reversed(methods):
        monkeypatch.delitem(all_methods(), own)
    for own, method in methods.items():
        if own != name:
            monkeypatch.setitem(all_methods(), own, method)


def correct(monkeypatch, name, change, reason):
    change_method(monkeypatch, name, change, corrections=(*all_methods()[name].corrections, reason))


def scaled(quantity, factor):
    return lambda row: replace(row, value=row.value * factor) if row.quantity == quantity else row


def change_the_versions(monkeypatch):
    later = provenance.software() | {"numpy": "99.0"}
    monkeypatch.setattr(provenance, "software", lambda: later)
