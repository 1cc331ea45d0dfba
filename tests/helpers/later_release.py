"""Makes the package behave as a later release, with one more migration."""

import shutil

from assess import resources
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
