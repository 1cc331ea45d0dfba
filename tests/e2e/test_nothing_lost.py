"""Real processes that are killed, run out of space or get in one another's way."""

import json
import os
import select
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pytest

import assess
from assess import resources
from assess.store import query
from tests.helpers.later_release import later_migrations
from tests.helpers.stores import SERVER, command, contents, execute, finish, start

resource = pytest.importorskip("resource", reason="these tests use POSIX signals and limits")

RUN = ("run", "--stock", "whitebelly", "--method", "average", "--json")
ENDLESS = "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n % 7 + 1 FROM up) SELECT count(*) FROM up"


def killed(*arguments, cwd, **env):
    result = command(*arguments, cwd=cwd, module="tests.helpers.interrupted", env=env)
    assert result.returncode == -signal.SIGKILL, result.stderr


@pytest.fixture
def two_files(write):
    kills = (f"whitebelly,{2005 + n % 50},{n},source {n // 50}" for n in range(5000))
    surveys = write("stock,year,estimate,cv", "whitebelly,2004,600000,0.25", name="surveys.csv")
    return surveys, write("stock,year,kill,source", *kills, name="kills.csv")


def test_a_load_killed_between_its_files_leaves_nothing_and_can_be_repeated(db, store, two_files, tmp_path):
    before = contents(store, tmp_path)
    killed("--db", db, "load", *two_files, cwd=tmp_path, KILL_AFTER="1")
    assert contents(store, tmp_path) == before
    assert [table.new for table in store.load(*two_files).tables] == [1, 5000]


def test_a_load_killed_just_after_its_commit_is_all_there(file_db, two_files, tmp_path):
    killed("--db", file_db, "load", *two_files, cwd=tmp_path, KILL_AT_COMMIT="1")
    store = assess.connect(file_db)
    assert store.sql("SELECT count(*) FROM current_kills WHERE year > 2004").rows == ((5000,),)
    assert store.load(*two_files).load_id is None


def test_a_run_killed_while_it_is_written_uses_up_no_version(db, store, tmp_path):
    before = contents(store, tmp_path)
    killed("--db", db, *RUN, cwd=tmp_path, KILL_AFTER="3")
    assert contents(store, tmp_path) == before
    assert store.run("whitebelly", methods=["average"])[0].version == 1


def test_run_all_killed_from_outside_keeps_whole_runs_and_no_worker(db, store, tmp_path):
    process = start("--db", db, "run", "--all", "--method", "logistic", "--jobs", "2", cwd=tmp_path)
    assert process.stderr.readline().startswith("[1/7]")
    process.kill()
    process.communicate(timeout=120)  # A surviving worker would hold the pipes open.
    verdicts = [verdict.verdict for verdict in store.verify_all()]
    assert verdicts == ["verified"] * len(store.runs()) != []


def test_a_store_killed_while_it_is_created_does_not_appear(vacant, tmp_path):
    killed("--db", vacant, "init", cwd=tmp_path, KILL_AFTER="2")
    assert len(assess.init(vacant).stocks()) == 7


def test_an_upgrade_killed_midway_leaves_the_old_store_and_its_backup(db, store, tmp_path, monkeypatch):
    before = contents(store, tmp_path)
    dying = later_migrations(tmp_path / "dying", "os.kill(os.getpid(), 9)")
    killed("--db", db, "upgrade", cwd=tmp_path, MIGRATIONS=str(dying))
    assert contents(store, tmp_path) == before
    [backup] = tmp_path.glob("*.backup-*")
    assert contents(assess.init(tmp_path / "restored.duckdb", from_export=backup), tmp_path) == before
    monkeypatch.setattr(resources, "MIGRATIONS", later_migrations(tmp_path))
    assert store.upgrade(tmp_path / "second").to_format == "9001"


@pytest.mark.parametrize("where", ["KILL_AFTER", "INTERRUPT_STATEMENT"])
def test_ctrl_c_during_a_write_says_that_nothing_changed(db, store, tmp_path, where):
    head, env = store.head(), {where: "2", "SIGNAL": "SIGINT"}
    result = command("--db", db, *RUN, cwd=tmp_path, module="tests.helpers.interrupted", env=env)
    assert (result.returncode, result.stderr.strip()) == (130, "Interrupted. The store is unchanged.")
    assert (store.head(), store.runs()) == (head, [])


def test_ctrl_c_during_a_commit_says_that_the_write_is_kept(file_db, tmp_path):
    env = {"KILL_AT_COMMIT": "1", "SIGNAL": "SIGINT"}
    result = command("--db", file_db, *RUN, cwd=tmp_path, module="tests.helpers.interrupted", env=env)
    assert (result.returncode, "is kept" in result.stderr) == (130, True)
    assert assess.connect(file_db).verify(1).ok


@pytest.mark.parametrize("copied_at_once", [0, 10**9])
def test_a_slow_query_keeps_no_writer_out(file_db, monkeypatch, copied_at_once):
    monkeypatch.setattr(query, "COPIED_AT_ONCE", copied_at_once)
    monkeypatch.setattr(query, "SECONDS_IN_PLACE", 0.1)
    monkeypatch.setenv("ASSESS_LOCK_WAIT", "2")
    store = assess.connect(file_db)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(store.sql, ENDLESS, timeout=4)
        while not slow.done():
            store.run("whitebelly", methods=["pbr"])
    assert "time limit of 4 s" in str(slow.exception())


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the child in /proc")
def test_a_killed_query_leaves_no_process_and_no_copy(file_db, tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    process = start(
        "--db", file_db, "sql", ENDLESS, "--timeout", 600, cwd=tmp_path, env={"TMPDIR": str(scratch)}
    )
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    while (
        not (child := children.read_text().strip()) or "duckdb" not in Path(f"/proc/{child}/maps").read_text()
    ):
        time.sleep(0.05)
    ended = os.pidfd_open(int(child))
    process.kill()
    process.communicate()
    assert select.select([ended], [], [], 60)[0]
    os.close(ended)
    assert list(scratch.iterdir()) == []


def test_a_result_of_gigabytes_is_refused_under_a_memory_cap(db, tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9, 4 * 10**9))

    huge = "SELECT repeat('x', 10000) || n FROM generate_series(1, 900000) AS g(n)"
    result = command("--db", db, "sql", huge, cwd=tmp_path, preexec_fn=cap)
    assert (result.returncode, result.stdout, "Narrow it" in result.stderr) == (1, "", True)


def small_files():
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))


def test_a_full_disk_is_a_clear_error_and_changes_nothing(file_db, two_files, tmp_path):
    store = assess.connect(file_db)
    before = contents(store, tmp_path)
    options = {"cwd": tmp_path, "preexec_fn": small_files, "env": {"PYTHONDONTWRITEBYTECODE": "1"}}
    result = command("--db", file_db, "load", *two_files, **options)
    assert result.returncode == 1
    assert "nothing was changed" in result.stderr
    assert contents(store, tmp_path) == before
    for arguments in (("--db", "new.duckdb", "init"), ("--db", file_db, "export", "new-export")):
        assert command(*arguments, **options).returncode == 1
    assert not [*tmp_path.glob("new*"), *tmp_path.glob(".new*")]


def test_a_write_that_the_server_refuses_changes_nothing(server_db, two_files, tmp_path):
    store = assess.connect(server_db)
    execute(server_db, "ALTER TABLE kills ADD CHECK (year < 2050)")
    before = contents(store, tmp_path)
    result = command("--db", server_db, "load", *two_files, cwd=tmp_path)
    assert (result.returncode, "nothing was changed" in result.stderr) == (1, True)
    assert contents(store, tmp_path) == before


def at_once(commands, cwd):
    processes = [start(*arguments, cwd=cwd, env={"ASSESS_LOCK_WAIT": "300"}) for arguments in commands]
    results = [finish(process) for process in processes]
    assert [result.returncode for result in results] == [0] * len(commands), [
        result.stderr for result in results
    ]
    return results


def test_eight_commands_at_once_lose_and_repeat_nothing(db, store, two_files, tmp_path):
    at_once([("--db", db, *RUN)] * 6 + [("--db", db, "load", two_files[0])] * 2, tmp_path)
    assert [(run.run_id, run.version) for run in store.runs()] == [(n, n) for n in range(1, 7)]
    assert store.sql("SELECT count(*) FROM surveys_history WHERE year = 2004").rows == ((1,),)
    assert all(verdict.ok for verdict in store.verify_all())


def test_eight_first_commands_in_an_empty_folder_share_one_store(tmp_path):
    results = at_once([RUN] * 8, tmp_path)
    assert sorted(json.loads(result.stdout)[0]["version"] for result in results) == list(range(1, 9))
    assert sum("Created the store" in result.stderr for result in results) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["assess.duckdb"]


def test_a_users_session_is_named_and_waited_for(file_db, tmp_path):
    with duckdb.connect(file_db, read_only=True):
        refused = command("--db", file_db, *RUN, cwd=tmp_path, env={"ASSESS_LOCK_WAIT": "0.2"})
        assert (refused.returncode, f"PID {os.getpid()}" in refused.stderr) == (1, True)
        waiting = start("--db", file_db, *RUN, cwd=tmp_path, env={"ASSESS_LOCK_WAIT": "300"})
        assert waiting.stderr.readline().startswith("Waiting for")
    assert json.loads(finish(waiting).stdout)[0]["version"] == 1


def test_the_password_appears_in_no_message_record_or_report(server_db, tmp_path):
    password = SERVER.rpartition("@")[0].rpartition(":")[2]
    wrong = "wr@ng/pa:ss"
    outputs = [
        command("--db", url, *arguments, cwd=tmp_path)
        for url, arguments in [
            (server_db, RUN),
            (server_db, ("report", "--stock", "whitebelly", "-o", "report.html")),
            (server_db, ("export", "export")),
            (server_db, ("init",)),
            (f"{server_db}_absent", ("stocks",)),
            (server_db.replace(password, wrong), ("stocks",)),
        ]
    ]
    assert [result.returncode for result in outputs] == [0, 0, 0, 1, 1, 1]
    assert "authentication failed" in outputs[-1].stderr
    texts = [result.stdout + result.stderr for result in outputs]
    texts += [path.read_text(encoding="utf-8") for path in tmp_path.rglob("*") if path.is_file()]
    assert not [text for text in texts if password in text or "pa:ss" in text]
