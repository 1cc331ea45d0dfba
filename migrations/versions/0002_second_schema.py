"""More columns and kinds of input, and the phrases and fields of each stored text."""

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
