"""Fixtures that run one test on both databases, and ways to reach a store from outside assess."""

import os
import shutil
import subprocess
import sys
import uuid
from contextlib import contextmanager

import duckdb
import pytest

import assess
from tests.helpers.data import ROOT

SERVER = os.environ.get("ASSESS_TEST_POSTGRES")
QUICK = ["average", "pbr"]


def execute(db, *statements):
    """Run statements as the store's owner could, with no guard."""
    if str(db).startswith("postgresql:"):
        import psycopg

        connection = psycopg.connect(db, autocommit=True)
    else:
        connection = duckdb.connect(db)
    with connection:
        for statement in statements:
            connection.execute(statement)


@contextmanager
def server_database(template=None):
    if not SERVER:
        pytest.skip("no PostgreSQL server: set ASSESS_TEST_POSTGRES to the URL of one")
    name = f"assess_test_{uuid.uuid4().hex}"
    execute(
        SERVER, f"CREATE DATABASE {name}" + (f" TEMPLATE {template.rpartition('/')[2]}" if template else "")
    )
    try:
        yield f"{SERVER.rpartition('/')[0]}/{name}"
    finally:
        execute(SERVER, f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def role(url, privileges):
    """Yields the name and URL of a new role with these privileges on every table."""
    name = f"assess_test_{uuid.uuid4().hex}"
    execute(
        url,
        f"CREATE ROLE {name} LOGIN PASSWORD 'test'",
        f"GRANT {privileges} ON ALL TABLES IN SCHEMA public TO {name}",
    )
    try:
        yield name, f"postgresql://{name}:test@{url.rpartition('@')[2]}"
    finally:
        execute(url, f"DROP OWNED BY {name}", f"DROP ROLE {name}")


@pytest.fixture(scope="session")
def bundled_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("bundled") / "assess.duckdb"
    assess.init(path)
    return path


@pytest.fixture(scope="session")
def bundled_database():
    with server_database() as url:
        assess.init(url)
        yield url


@pytest.fixture
def file_db(bundled_file, tmp_path):
    return str(shutil.copy(bundled_file, tmp_path / "store.duckdb"))


@pytest.fixture
def server_db(bundled_database):
    with server_database(bundled_database) as url:
        yield url


@pytest.fixture(params=["duckdb", "postgresql"])
def db(request):
    """The path or URL of a store with the bundled data."""
    return request.getfixturevalue({"duckdb": "file_db", "postgresql": "server_db"}[request.param])


@pytest.fixture(params=["duckdb", "postgresql"])
def vacant(request, tmp_path):
    """A path or URL with no store."""
    if request.param == "duckdb":
        yield str(tmp_path / "new.duckdb")
    else:
        with server_database() as url:
            yield url


@pytest.fixture
def store(db):
    return assess.connect(db)


@pytest.fixture
def write(tmp_path):
    def write_file(*lines, name="data.csv"):
        path = tmp_path / name
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return write_file


def contents(store, folder):
    """Every table of the store, byte for byte."""
    exported = store.export(folder / uuid.uuid4().hex)
    return {path.name: path.read_bytes() for path in (exported / "tables").iterdir()}


def start(*arguments, cwd, module="assess", env=(), **options):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | dict(env)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen(
        [sys.executable, "-m", module, *map(str, arguments)], cwd=cwd, env=environment, **pipes, **options
    )


def finish(process):
    stdout, stderr = process.communicate(timeout=600)
    assert "Traceback" not in stderr, stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def command(*arguments, **options):
    """Run the real command line in a process of its own."""
    return finish(start(*arguments, **options))
