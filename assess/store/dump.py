"""The whole store as JSON Lines, and back. Its format says which tables there are, so any release's works."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, Table, text

from assess.errors import StoreError
from assess.store import audit, bulk, chain, layout, revisions, schema
from assess.version import __version__

MANIFEST = "manifest.json"
_CHUNK = 50_000
_encode = json.JSONEncoder(ensure_ascii=False, default=datetime.isoformat).encode


@dataclass(frozen=True)
class Manifest:
    """`tables` holds each table's rows and SHA-256. Format 0001 has no chain, and so no head."""

    store_format: str
    tables: dict[str, tuple[int, str]]
    head: str | None


def stream(connection: Connection, query: str) -> tuple[list[str], Iterator[Sequence[Any]]]:
    """The columns and rows, read a chunk at a time."""
    result = connection.execute(text(query), execution_options={"yield_per": _CHUNK})
    return list(result.keys()), (row for chunk in result.partitions(_CHUNK) for row in chunk)


def _lines(connection: Connection, table: Table) -> Iterator[bytes]:
    names = table.c.keys()
    _, rows = stream(connection, f"{layout.exact_select(table, names)} ORDER BY 1, 2")
    return (f"{_encode(dict(zip(names, row, strict=True)))}\n".encode() for row in rows)


def write_dump(connection: Connection, folder: Path, label: str) -> None:
    """The same store gives the same bytes on either database."""
    revision = revisions.format_of(connection, label)
    tables = audit.require_tables(connection, revision, label).tables
    (folder / "tables").mkdir()
    entries: dict[str, Any] = {}
    for name, table in tables.items():
        digest = hashlib.sha256()
        with _path(folder, name).open("wb") as file:
            for line in _lines(connection, table):
                file.write(line)
                digest.update(line)
        count = connection.scalar(text(f'SELECT count(*) FROM "{name}"'))
        entries[name] = {"rows": count, "sha256": digest.hexdigest()}
    head = chain.head(connection) if schema.chain.name in tables else None
    manifest = {"store_format": revision, "release": __version__, "head": head, "tables": entries}
    (folder / MANIFEST).write_text(json.dumps(manifest, indent=2) + "\n", encoding="utf-8", newline="\n")


def restore_dump(connection: Connection, folder: Path) -> Manifest:
    """Fill an empty database, at the export's own format."""
    manifest = read_manifest(folder)
    tables = layout.build(connection, revisions.require_known(manifest.store_format, str(folder))).tables
    for name, table in tables.items():
        path, (rows, sha256) = _path(folder, name), manifest.tables.get(name, (0, ""))
        try:
            sound = _sha256(path) == sha256 and _fill(connection, table, path) == rows
        except (OSError, ValueError, KeyError, TypeError):
            sound = False
        if not sound:
            raise StoreError(
                f"{path} is missing or differs from the file that was exported. Nothing was restored."
            )
    if schema.chain.name in tables and chain.head(connection) != manifest.head:
        raise StoreError(f"The head in {folder / MANIFEST} is not that of its chain. Nothing was restored.")
    return manifest


def _fill(connection: Connection, table: Table, path: Path) -> int:
    count, names = 0, table.c.keys()
    with path.open("rb") as file:
        while records := [json.loads(line) for line in islice(file, _CHUNK)]:
            bulk.append(connection, table, {name: [record[name] for record in records] for name in names})
            count += len(records)
    return count


def differing_tables(connection: Connection, folder: Path, revision: str) -> Iterator[str]:
    """Those whose rows are not exactly the export's. Rows that repeat a key may come in any order."""
    for name, table in layout.expected(revision).tables.items():
        with _path(folder, name).open("rb") as file:
            if sum(map(hash, file)) != sum(map(hash, _lines(connection, table))):
                yield name


def read_manifest(folder: Path) -> Manifest:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        tables = {name: (entry["rows"], entry["sha256"]) for name, entry in manifest["tables"].items()}
        return Manifest(manifest["store_format"], tables, manifest.get("head"))
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise StoreError(
            f"{folder} is not a folder that `assess export` wrote: it has no sound {MANIFEST}."
        ) from None


def _path(folder: Path, table: str) -> Path:
    return folder / "tables" / f"{table}.jsonl"


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
