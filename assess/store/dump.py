"""The whole store as JSON Lines, and back. Tables are found by inspection, so any release's store works."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from sqlalchemy import Column, Connection, DateTime, Double, MetaData, String, Table, text

from assess.errors import StoreError
from assess.store import bulk, revisions, schema
from assess.version import __version__

MANIFEST = "manifest.json"
_CHUNK = 50_000


def _tables(connection: Connection) -> list[Table]:
    """The store's tables as they stand, parents first, typed only as far as `bulk` needs."""
    query = """
        SELECT c.table_name, c.column_name, lower(c.data_type)
        FROM information_schema.columns c
        JOIN information_schema.tables t ON t.table_schema = c.table_schema AND t.table_name = c.table_name
        WHERE t.table_type = 'BASE TABLE' AND t.table_schema = current_schema()
        ORDER BY c.table_name, c.ordinal_position"""
    columns: dict[str, list[Column[Any]]] = {}
    for table, name, written in connection.execute(text(query)).all():
        kind: Any = DateTime if "timestamp" in written else String if "char" in written else Double
        columns.setdefault(table, []).append(Column(name, kind))
    ours = [table.name for table in schema.metadata.sorted_tables if table.name in columns]
    return [Table(name, MetaData(), *columns[name]) for name in ours]


def stream(connection: Connection, relation: str, order: str) -> tuple[list[str], Iterator[Sequence[Any]]]:
    """A table's or view's columns and rows, read a chunk at a time."""
    query = text(f'SELECT * FROM "{relation}" ORDER BY {order}')
    result = connection.execute(query, execution_options={"yield_per": _CHUNK})
    return list(result.keys()), (row for chunk in result.partitions(_CHUNK) for row in chunk)


def write_dump(connection: Connection, folder: Path) -> dict[str, int]:
    """Returns the rows written, by table. The same store gives the same bytes on either database."""
    (folder / "tables").mkdir()
    encode = json.JSONEncoder(ensure_ascii=False, default=datetime.isoformat).encode
    entries: dict[str, Any] = {}
    for table in _tables(connection):
        path, count = _path(folder, table.name), 0
        names, rows = stream(connection, table.name, "1, 2")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            for row in rows:
                file.write(encode(dict(zip(names, row, strict=True))) + "\n")
                count += 1
        entries[table.name] = {"rows": count, "sha256": _sha256(path)}
    manifest = {
        "store_format": revisions.stored_revision(connection),
        "release": __version__,
        "tables": entries,
    }
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8", newline="\n")
    return {name: entry["rows"] for name, entry in entries.items()}


def restore_dump(connection: Connection, folder: Path) -> None:
    """Fill an empty database at the export's own format, then migrate it to this release's."""
    revision, hashes = _read_manifest(folder)
    revisions.migrate(connection, revisions.require_known(revision, str(folder)))
    for table in _tables(connection):
        path = _path(folder, table.name)
        if not path.is_file() or _sha256(path) != hashes.get(table.name):
            raise StoreError(
                f"{path} is missing or differs from the file that was exported. Nothing was restored."
            )
        names = table.c.keys()
        with path.open("rb") as file:
            while records := [json.loads(line) for line in islice(file, _CHUNK)]:
                bulk.append(connection, table, {name: [record[name] for record in records] for name in names})
    revisions.migrate(connection)


def _read_manifest(folder: Path) -> tuple[str, dict[str, str]]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return manifest["store_format"], {name: entry["sha256"] for name, entry in manifest["tables"].items()}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise StoreError(
            f"{folder} is not a folder that `assess export` wrote: it has no sound {MANIFEST}."
        ) from None


def _path(folder: Path, table: str) -> Path:
    return folder / "tables" / f"{table}.jsonl"


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
