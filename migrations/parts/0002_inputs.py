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
    "stocks": "name name_es scientific_name aliases taxon designation exploitation_start",
    "narratives": "section lang text",
    "surveys": "year_start year_end series estimate cv se kind from_run_id",
    "kills": "year source kill cv se error_group",
    "sightings": "year_start year_end stratum leg sighting distance size identity groups",
}
# Columns are written name:type. All allow NULL, which is what the rows of format 0001 hold.
ADDED = {
    "stocks": "regime:text renamed_to:text",
    "narratives": "images:text",
    "surveys": "cv_basis:text extent:text",
    "kills": "cv_basis:text lower:real upper:real multiplier:real multiplier_sd:real category:text"
    " first_year:int data_type:text coverage:real observed_count:real shared_with:text share:real",
    "sightings": "distance_begin:real distance_end:real",
}
# The new kinds. Here ? marks the columns that allow NULL.
KINDS = {
    "summaries": """year:int number:text? species:text? area:text? center:text? n:real? cv:real? nmin:real?
        rmax:real? fr:real? pbr:real? pbr_undetermined:bool mean_kill:real? mean_kill_lower:real?
        mean_kill_upper:real? fishery_kill:real? fishery_kill_lower:real? fishery_kill_upper:real?
        fishery_kill_cv:real? us_nmin:real? us_pbr:real? us_mean_kill:real? strategic:bool?
        first_survey_year:int? last_survey_year:int? revised_year:int? n_printed:text? cv_printed:text?
        nmin_printed:text? rmax_printed:text? fr_printed:text? pbr_printed:text? mean_kill_printed:text?
        fishery_kill_printed:text? strategic_printed:text? surveys_printed:text? revised_printed:text?""",
    "baselines": "year:int",
    "cases": """year:int case_id:text source:text category:text value:real against_pbr:bool month:int?
        day:int? initial_injury:text? final_injury:text? shared_with:text? share:real?""",
    "case_years": "year:int",
}
# The depth stops a circle of renamings.
STOCK_SUMMARIES = """
    CREATE VIEW stock_summaries AS
    WITH RECURSIVE names (stock, latest, depth) AS (
        SELECT stock, stock, 0 FROM current_stocks
        UNION ALL
        SELECT n.stock, s.renamed_to, n.depth + 1 FROM names n JOIN current_stocks s ON s.stock = n.latest
        WHERE s.renamed_to IS NOT NULL AND n.depth < 50
    )
    SELECT n.latest AS latest_stock, t.* FROM current_summaries t JOIN names n ON n.stock = t.stock
    WHERE n.depth = (SELECT max(depth) FROM names deepest WHERE deepest.stock = n.stock)"""


def upgrade() -> None:
    for table, written in ADDED.items():
        added = dict(column.split(":") for column in written.split())
        for name, kind in added.items():
            op.add_column(table, sa.Column(name, TYPES[kind]))
        replace_views(table, EARLIER[table].split(), list(added))
    for table, written in KINDS.items():
        create_kind(table, written)
    op.execute(STOCK_SUMMARIES)


def create_kind(table: str, written: str) -> None:
    history = "file_id:big file_row:int? supersedes:big? retracted:bool"
    provenance = "reference:text? note:text? quality:text"
    pairs = (column.split(":") for column in f"{history} stock:text {written} {provenance}".split())
    op.create_table(
        table,
        sa.Column("row_id", sa.BigInteger, primary_key=True, autoincrement=False),
        *(sa.Column(name, TYPES[kind.rstrip("?")], nullable=kind.endswith("?")) for name, kind in pairs),
    )
    if op.get_bind().dialect.name == "postgresql":
        op.create_index(f"{table}_by_stock", table, ["stock"])
    replace_views(table, [column.partition(":")[0] for column in written.split()], [])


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
