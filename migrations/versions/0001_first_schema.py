"""The inputs, runs, approvals and issued reports, and the public views."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TYPES: dict[str, Any] = {
    "text": sa.String,
    "int": sa.Integer,
    "big": sa.BigInteger,
    "real": sa.Double,
    "bool": sa.Boolean,
    "time": sa.DateTime,
}

# Columns are written name:type, with ? where NULL is allowed.
PERIOD = "year_start:int year_end:int"
INPUTS = {
    "stocks": "name:text name_es:text? scientific_name:text? aliases:text? taxon:text? designation:text?"
    " exploitation_start:int? simulated:bool",
    "surveys": f"{PERIOD} series:text estimate:real cv:real? se:real? kind:text from_run_id:int?",
    "kills": "year:int source:text kill:real cv:real? se:real? error_group:text?",
    "reproduction": f"population:text {PERIOD} pregnant:real resting:real lactating:real"
    " pregnant_lactating:real unclassified:real immature:real males:real basis:text gestation_months:real?",
    "specimens": f"population:text {PERIOD} specimen:text sex:text state:text? length:real? set_id:text?"
    " set_kill:int?",
    "growth": "population:text age:real length:real",
    "rates": "population:text pregnancy_method:int age_at_maturity:real age_at_maturity_sd:real?"
    " proportion_mature:real? proportion_mature_se:real? pregnancy_rate:real? pregnancy_rate_se:real?",
    "composition": f"{PERIOD} age:text count:real effective_n:real?",
    "strata": f"{PERIOD} stratum:text area:real",
    "effort": f"{PERIOD} stratum:text leg:text effort:real",
    "sightings": f"{PERIOD} stratum:text leg:text sighting:text distance:real size:real? identity:text"
    " groups:text?",
    "settings": "parameter:text value:text",
    "limits": "year:int sml:real",
    "published": "publication:text method:text quantity:text year:int value:real lower:real? upper:real?",
    "narratives": "section:text lang:text text:text",
}
RUN_PARTS = {
    "run_inputs": "kind:text row_id:big",
    "run_methods": "method:text status:text title:text title_es:text",
    "run_parameters": "method:text parameter:text value:text source:text derived:text?",
    "run_messages": "method:text kind:text code:text text:text text_es:text",
    "run_results": "method:text part:text quantity:text value:real? lower:real? upper:real? text:text?"
    " year:int? dimensions:text?",
}
TEXT_DIMENSIONS = "population series source stratum matrix scenario option model parameter age"
NUMBER_DIMENSIONS = (
    "rmax mnpl b1 b2 adult_survival fecundity age_at_maturity pregnancy_method horizon peel distance x"
)


def upgrade() -> None:
    create_inputs()
    create_runs()
    create_reports()
    for name, query in (input_views() | run_views() | result_views() | finding_views()).items():
        op.execute(f"CREATE VIEW {name} AS {query}")


def columns(written: str) -> list[sa.Column[Any]]:
    pairs = (column.split(":") for column in written.split())
    return [sa.Column(name, TYPES[kind.rstrip("?")], nullable=kind.endswith("?")) for name, kind in pairs]


def key(name: str) -> sa.Column[int]:
    return sa.Column(name, sa.BigInteger, primary_key=True, autoincrement=False)


def refers(column: str, table: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [f"{table}.{column}"])


def index_on_postgresql(table: str, column: str) -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.create_index(f"{table}_by_{column}", table, [column])


def create_inputs() -> None:
    load = "action:text loaded_at:time loaded_by:text reason:text? release:text"
    op.create_table("loads", key("load_id"), *columns(load))
    file = "load_id:big name:text sheet:text? sha256:text? options:text"
    op.create_table("files", key("file_id"), *columns(file), refers("load_id", "loads"))
    for name, own in INPUTS.items():
        history = "file_id:big file_row:int? supersedes:big? retracted:bool"
        provenance = "reference:text? note:text? quality:text"
        op.create_table(name, key("row_id"), *columns(f"{history} stock:text {own} {provenance}"))
        index_on_postgresql(name, "stock")


def create_runs() -> None:
    run = """stock:text assessment_year:int version:int seed:big as_of:time? created_at:time created_by:text
        software:text recommended_method:text? recommendation_reason:text recommendation_reason_es:text
        determination:text determination_method:text? determination_reason:text determination_reason_es:text
        dissenting_methods:text? inputs_sha256:text results_sha256:text"""
    op.create_table(
        "runs", key("run_id"), *columns(run), sa.UniqueConstraint("stock", "assessment_year", "version")
    )
    for name, own in RUN_PARTS.items():
        op.create_table(name, *columns(f"run_id:big ordinal:int {own}"))
        index_on_postgresql(name, "run_id")
    event = "run_id:big action:text made_at:time made_by:text reason:text?"
    op.create_table("run_events", key("event_id"), *columns(event), refers("run_id", "runs"))


def create_reports() -> None:
    report = """issued_at:time issued_by:text file:text sha256:text assessment_year:int style:text lang:text
        draft:bool options:text narratives:text software:text"""
    op.create_table("reports", key("report_id"), *columns(report))
    links = refers("report_id", "reports"), refers("run_id", "runs")
    op.create_table("report_runs", key("report_id"), key("run_id"), *links)


def input_views() -> dict[str, str]:
    views = {
        "input_files": """
            SELECT f.file_id, f.name AS file, f.sheet, f.sha256, f.options,
                   l.load_id, l.action, l.loaded_at, l.loaded_by, l.reason
            FROM files f JOIN loads l ON l.load_id = f.load_id"""
    }
    for name, own in INPUTS.items():
        views[f"{name}_history"] = f"""
            SELECT t.stock, {input_columns(name, own)}, t.reference, t.note, t.quality,
                   {"t" if name == "stocks" else "s"}.simulated,
                   t.row_id, t.file_id, t.file_row, t.supersedes, t.retracted,
                   NOT t.retracted AND later.row_id IS NULL AS is_current,
                   f.file, f.loaded_at, f.loaded_by, f.reason
            FROM {name} t
            LEFT JOIN {name} later ON later.supersedes = t.row_id
            LEFT JOIN input_files f ON f.file_id = t.file_id
            {"" if name == "stocks" else "LEFT JOIN current_stocks s ON s.stock = t.stock"}"""
        shown = [column.split(":")[0] for column in own.split() if column != "simulated:bool"]
        views[f"current_{name}"] = f"""
            SELECT stock, {"year, " if PERIOD in own else ""}{", ".join(f'"{column}"' for column in shown)},
                   reference, note, quality, simulated, row_id, file_id, file_row
            FROM {name}_history WHERE is_current"""
    return views


def input_columns(table: str, own: str) -> str:
    """A span's middle year, then the columns, with a CV worked out from an SE and the other way round."""
    names = [column.split(":")[0] for column in own.split() if column != "simulated:bool"]
    selected = {name: f't."{name}"' for name in names}
    if amount := {"surveys": "t.estimate", "kills": "t.kill"}.get(table):
        selected["cv"] = f"COALESCE(t.cv, t.se / NULLIF({amount}, 0)) AS cv"
        selected["se"] = f"COALESCE(t.se, t.cv * {amount}) AS se"
    middle = ["CAST(floor((t.year_start + t.year_end) / 2.0) AS INTEGER) AS year"] if PERIOD in own else []
    return ", ".join([*middle, *selected.values()])


def run_views() -> dict[str, str]:
    identity = "r.run_id, r.stock, r.assessment_year, r.version, r.is_current, r.simulated"
    return {
        # The run last approved comes first, then the newest that is not withdrawn.
        "run_history": """
            WITH ranked AS (
                SELECT r.*, e.action, e.made_at, e.made_by, e.reason,
                       row_number() OVER (
                           PARTITION BY r.stock, r.assessment_year
                           ORDER BY CASE e.action WHEN 'approve' THEN e.event_id
                                                  WHEN 'withdraw' THEN -1 ELSE 0 END DESC, r.version DESC
                       ) AS precedence
                FROM runs r
                LEFT JOIN (SELECT run_id, max(event_id) AS event_id FROM run_events GROUP BY run_id) newest
                       ON newest.run_id = r.run_id
                LEFT JOIN run_events e ON e.event_id = newest.event_id
            )
            SELECT r.run_id, r.stock, r.assessment_year, r.version,
                   CASE WHEN r.action = 'withdraw' THEN 'withdrawn'
                        WHEN r.action IS NULL THEN 'draft'
                        WHEN r.precedence = 1 THEN 'official'
                        ELSE 'superseded' END AS standing,
                   r.precedence = 1 AND COALESCE(r.action, '') <> 'withdraw' AS is_current,
                   s.simulated, r.created_at, r.created_by, r.as_of, r.seed, r.software,
                   r.made_at AS decided_at, r.made_by AS decided_by, r.reason AS decision_reason,
                   r.recommended_method, r.recommendation_reason,
                   r.determination, r.determination_method, r.determination_reason, r.dissenting_methods
            FROM ranked r LEFT JOIN current_stocks s ON s.stock = r.stock""",
        "approvals": f"""
            SELECT {identity}, e.event_id, e.action, e.made_at, e.made_by, e.reason
            FROM run_events e JOIN run_history r ON r.run_id = e.run_id""",
        "method_statuses": f"""
            SELECT {identity}, m.method, m.status
            FROM run_methods m JOIN run_history r ON r.run_id = m.run_id""",
        "messages": f"""
            SELECT {identity}, m.method, m.kind, m.code, m.text, m.text_es
            FROM run_messages m JOIN run_history r ON r.run_id = m.run_id""",
        "parameters": f"""
            SELECT {identity}, p.method, p.parameter, COALESCE(p.derived, p.value) AS value,
                   CASE WHEN p.derived IS NULL THEN p.source ELSE 'data' END AS source
            FROM run_parameters p JOIN run_history r ON r.run_id = p.run_id""",
        "input_rows": f"""
            SELECT {identity}, i.kind, i.row_id
            FROM run_inputs i JOIN run_history r ON r.run_id = i.run_id""",
        "issued_reports": """
            SELECT p.report_id, p.issued_at, p.issued_by, p.file, p.sha256, p.assessment_year, p.style,
                   p.lang, p.draft, p.options, p.narratives, p.software, l.run_id, r.stock, r.version
            FROM reports p
            JOIN report_runs l ON l.report_id = p.report_id
            JOIN runs r ON r.run_id = l.run_id""",
    }


def result_views() -> dict[str, str]:
    document = "CAST(x.dimensions AS JSON)"
    dimensions = [f"({document} ->> '{name}') AS \"{name}\"" for name in TEXT_DIMENSIONS.split()] + [
        f"CAST(({document} ->> '{name}') AS DOUBLE PRECISION) AS {name}" for name in NUMBER_DIMENSIONS.split()
    ]
    return {
        "results": f"""
            SELECT r.run_id, r.stock, r.assessment_year, x.method, x.quantity, x.year, x.value, x.lower,
                   x.upper, x.text, x.part, m.status, r.version, r.standing, r.is_current, r.simulated,
                   {", ".join(dimensions)}, {document} AS dimensions
            FROM run_results x
            JOIN run_methods m ON m.run_id = x.run_id AND m.method = x.method
            JOIN run_history r ON r.run_id = x.run_id""",
        "latest_results": "SELECT * FROM results WHERE is_current",
    }


def finding_views() -> dict[str, str]:
    def headline(quantity: str, column: str = "value") -> str:
        return f"max(CASE WHEN quantity = '{quantity}' THEN {column} END)"

    headlines = "FROM latest_results WHERE part = 'summary' GROUP BY run_id, method, status"
    return {
        "sml_options": f"""
            SELECT r.run_id, r.stock, r.assessment_year, h.method, h.n, h.nmin, CAST(h.sml AS BIGINT) AS sml,
                   h.status, COALESCE(h.mostly_prior = 1, false) AS mostly_prior,
                   COALESCE(h.method = r.recommended_method, false) AS recommended,
                   (SELECT l.sml FROM run_inputs i JOIN limits l ON l.row_id = i.row_id
                    WHERE i.run_id = r.run_id AND i.kind = 'limits' AND l.year <= r.assessment_year
                    ORDER BY l.year DESC LIMIT 1) AS limit_in_force,
                   r.version, r.standing, r.simulated
            FROM (SELECT run_id, method, status, {headline("n")} AS n, {headline("nmin")} AS nmin,
                         {headline("sml")} AS sml, {headline("mostly_prior")} AS mostly_prior {headlines}) h
            JOIN run_history r ON r.run_id = h.run_id
            WHERE h.sml IS NOT NULL
            ORDER BY r.run_id, h.method""",
        "depletion_determinations": f"""
            SELECT r.run_id, r.stock, r.assessment_year, r.determination, r.determination_method AS method,
                   h.year, h.relative_size, h.lower, h.upper, h.mnpl, h.p_below_mnpl,
                   r.dissenting_methods, r.determination_reason AS reason, s.designation,
                   r.version, r.standing, r.simulated
            FROM run_history r
            JOIN run_inputs i ON i.run_id = r.run_id AND i.kind = 'stocks'
            JOIN stocks s ON s.row_id = i.row_id
            LEFT JOIN (SELECT run_id, method, {headline("relative_size", "year")} AS year,
                              {headline("relative_size")} AS relative_size,
                              {headline("relative_size", "lower")} AS lower,
                              {headline("relative_size", "upper")} AS upper,
                              {headline("mnpl")} AS mnpl, {headline("p_below_mnpl")} AS p_below_mnpl
                       {headlines}) h
                   ON h.run_id = r.run_id AND h.method = r.determination_method
            WHERE r.is_current
            ORDER BY r.run_id""",
    }
