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
    date_determinations()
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


def date_determinations() -> None:
    """A determination that rests on the surveys alone has a year, but no relative size."""
    op.execute("""
        CREATE OR REPLACE VIEW depletion_determinations AS
        SELECT r.run_id, r.stock, r.assessment_year, r.determination, r.determination_method AS method,
               h.year, h.relative_size, h.lower, h.upper, h.mnpl, h.p_below_mnpl,
               r.dissenting_methods, r.determination_reason AS reason, s.designation,
               r.version, r.standing, r.simulated
        FROM run_history r
        JOIN run_inputs i ON i.run_id = r.run_id AND i.kind = 'stocks'
        JOIN stocks s ON s.row_id = i.row_id
        LEFT JOIN (SELECT run_id, method,
                          max(CASE WHEN quantity IN ('relative_size', 'p_below_mnpl') THEN year END) AS year,
                          max(CASE WHEN quantity = 'relative_size' THEN value END) AS relative_size,
                          max(CASE WHEN quantity = 'relative_size' THEN lower END) AS lower,
                          max(CASE WHEN quantity = 'relative_size' THEN upper END) AS upper,
                          max(CASE WHEN quantity = 'mnpl' THEN value END) AS mnpl,
                          max(CASE WHEN quantity = 'p_below_mnpl' THEN value END) AS p_below_mnpl
                   FROM latest_results WHERE part = 'summary' GROUP BY run_id, method, status) h
               ON h.run_id = r.run_id AND h.method = r.determination_method
        WHERE r.is_current
        ORDER BY r.run_id""")
