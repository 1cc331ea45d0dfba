"""A PostgreSQL session, set so that nothing a role or database was configured with changes what is read."""

from collections.abc import Iterable
from typing import Any

from assess.store.duckdb_file import lock_wait
from assess.store.revisions import OWN_TABLES

_WRITE_LOCK = int.from_bytes(b"assess")
_SETTINGS = {
    "extra_float_digits": "3",
    "TimeZone": "UTC",
    "DateStyle": "ISO, YMD",
    "IntervalStyle": "postgres",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    "transform_null_equals": "off",
    "array_nulls": "on",
    # A policy that would hide rows then raises an error.
    "row_security": "off",
    # A large write pauses while its rows are hashed.
    "idle_in_transaction_session_timeout": "0",
}
# The store's schema goes first, since a schema named after the role would otherwise be the current one.
_FIND_SCHEMA = f"""
    SELECT set_config('search_path', quote_ident(nspname) || ', ' || current_setting('search_path'), true)
    FROM (SELECT nspname FROM pg_catalog.pg_class JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
          WHERE relname IN ('alembic_version', {OWN_TABLES}) AND nspname = ANY(current_schemas(false))
          ORDER BY relname = 'alembic_version', array_position(current_schemas(false), nspname)
          LIMIT 1) own"""


def prepare(driver: Any, write: bool) -> None:
    """For one transaction. Writers take turns."""
    statements = [f"SET LOCAL {name} = '{value}'" for name, value in _SETTINGS.items()]
    if write:
        statements += [
            "SELECT set_config('synchronous_commit', 'on', true) "
            "WHERE current_setting('synchronous_commit') = 'off'",
            f"SET LOCAL lock_timeout = {max(1, round(lock_wait() * 1000))}",
            f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})",
        ]
    driver.execute("; ".join([*statements, _FIND_SCHEMA]))


def copy_grants(driver: Any, model: str, relations: Iterable[str]) -> None:
    """Whoever may read or add to `model` may do so to these too, so that a team can work on."""
    grants = f"""
        SELECT privilege_type,
               CASE grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(grantee AS regrole) AS text) END
        FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
        WHERE oid = CAST('{model}' AS regclass) AND privilege_type IN ('SELECT', 'INSERT')"""
    for privilege, role in driver.execute(grants).fetchall():
        for name in relations:
            driver.execute(f'GRANT {privilege} ON "{name}" TO {role}')
