"""More inputs, the phrases and fields of each stored text, revisions, issued comparisons and the chain."""

from pathlib import Path

import sqlalchemy as sa
from alembic import op
from alembic.util import load_python_file

revision = "0002"
down_revision = "0001"

TEXTS = {
    "runs": ("recommendation_reason", "determination_reason"),
    "run_methods": ("title",),
    "run_messages": ("text",),
}


def upgrade() -> None:
    load_python_file(Path(__file__).parents[1] / "parts", "0002_inputs.py").upgrade()
    for table, texts in TEXTS.items():
        for text in texts:
            op.add_column(table, sa.Column(f"{text}_source", sa.String))
    add_revisions()
    op.create_table(
        "comparisons",
        sa.Column("comparison_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("run_id", sa.BigInteger, nullable=False),
        sa.Column("before_run_id", sa.BigInteger, nullable=False),
        sa.Column("limit_changes", sa.String, nullable=False),
    )
    op.create_table(
        "chain",
        sa.Column("link_id", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("write_id", sa.BigInteger, nullable=False),
        sa.Column("action", sa.String, nullable=False),
        sa.Column("subject", sa.String, nullable=False),
        *(sa.Column(name, sa.BigInteger) for name in ("run_id", "first_key", "last_key", "row_count")),
        sa.Column("column_names", sa.String),
        sa.Column("sha256", sa.String),
        sa.Column("digest", sa.String, nullable=False),
    )


def add_revisions() -> None:
    """The runs of format 0001 hold NULL, which is revision 1."""
    op.add_column("runs", sa.Column("advice_revision", sa.Integer))
    op.add_column("run_methods", sa.Column("revision", sa.Integer))
    op.execute("""
        CREATE OR REPLACE VIEW method_statuses AS
        SELECT r.run_id, r.stock, r.assessment_year, r.version, r.is_current, r.simulated, m.method, m.status,
               COALESCE(m.revision, 1) AS revision
        FROM run_methods m JOIN run_history r ON r.run_id = m.run_id""")
