"""Format 0002's new columns and kinds of input, and their views."""

from typing import Any

import sqlalchemy as sa
from alembic import op

TYPES: dict[str, Any] = {
    "text": sa.String,
    "int": sa.Integer,
    "big": sa.BigInteger,
    "real": sa.Double,
    "bool": sa.Boolean,
}

# The columns that format 0001 shows, for each kind that gains some.
EARLIER = {
    "surveys": "year_start year_end series estimate cv se kind from_run_id",
    "kills": "year source kill cv se error_group",
    "sightings": "year_start year_end stratum leg sighting distance size identity groups",
}
# Columns are written name:type. All allow NULL, which is what the rows of format 0001 hold.
ADDED = {
    "surveys": "cv_basis:text",
    "kills": "cv_basis:text lower:real upper:real multiplier:real multiplier_sd:real category:text",
    "sightings": "distance_begin:real distance_end:real",
}


def upgrade() -> None:
    for table, written in ADDED.items():
        added = dict(column.split(":") for column in written.split())
        for name, kind in added.items():
            op.add_column(table, sa.Column(name, TYPES[kind]))
        replace_views(table, EARLIER[table].split(), list(added))


def replace_views(table: str, earlier: list[str], added: list[str]) -> None:
    """New columns go last, so that each old one keeps its place."""
    selected = {name: f't."{name}"' for name in earlier}
    if amount := {"surveys": "t.estimate", "kills": "t.kill"}.get(table):
        selected["cv"] = f"COALESCE(t.cv, t.se / NULLIF({amount}, 0)) AS cv"
        selected["se"] = f"COALESCE(t.se, t.cv * {amount}) AS se"
    if "year_start" in earlier:
        selected = {"year": "CAST(floor((t.year_start + t.year_end) / 2.0) AS INTEGER) AS year", **selected}
    op.execute(f"""
        CREATE OR REPLACE VIEW {table}_history AS
        SELECT t.stock, {", ".join(selected.values())}, t.reference, t.note, t.quality,
               {"t" if table == "stocks" else "s"}.simulated,
               t.row_id, t.file_id, t.file_row, t.supersedes, t.retracted,
               NOT t.retracted AND later.row_id IS NULL AS is_current,
               f.file, f.loaded_at, f.loaded_by, f.reason{"".join(f', t."{name}"' for name in added)}
        FROM {table} t
        LEFT JOIN {table} later ON later.supersedes = t.row_id
        LEFT JOIN input_files f ON f.file_id = t.file_id
        {"" if table == "stocks" else "LEFT JOIN current_stocks s ON s.stock = t.stock"}""")
    provenance = "reference note quality simulated row_id file_id file_row".split()
    shown = ", ".join(f'"{name}"' for name in ("stock", *selected, *provenance, *added))
    op.execute(
        f"CREATE OR REPLACE VIEW current_{table} AS SELECT {shown} FROM {table}_history WHERE is_current"
    )
