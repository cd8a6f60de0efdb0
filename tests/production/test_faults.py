import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.cases.cases import Case, furnished_case
from tests.harness.server import Server
from tests.harness.waiting import eventually


@pytest.fixture
def small_disk(tmp_path):
    (disk := tmp_path / "data").mkdir()
    mounting = ["mount", "-t", "tmpfs", "-o", "size=24m", "tmpfs", disk]
    if not shutil.which("mount") or subprocess.run(mounting, capture_output=True).returncode:
        pytest.skip("mounting a small disk takes root on Linux")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_gives_clear_errors_and_leaves_no_half_written_change(small_disk):
    with Server(small_disk.parent, workers=1) as server:
        case = Case(server.user())
        path = f"/docs/{case.document()}/file"
        (small_disk / "ballast").write_bytes(bytes(shutil.disk_usage(small_disk).free - 200_000))
        upload = case.send("POST", path, content=os.urandom(1_000_000))
        assert (upload.status_code, "No space left" in upload.json()["error"]) == (503, True)

        replies = [case.send("POST", "/tasks", {"title": "Large", "notes": "n" * 90_000}) for _ in range(60)]
        assert (replies[-1].status_code, "disk is full" in replies[-1].json()["error"]) == (503, True)
        state = case.ok("GET")
        assert (len(state["tasks"]), "file" in state["docs"][0]) == (sum(one.is_success for one in replies), False)

        (small_disk / "ballast").unlink()
        case.ok("POST", path, content=b"Room again")
        server.assert_replays()
        assert server.cli("verify").returncode == 0


def test_overload_is_503_with_retry_after_and_shutdown_finishes_what_was_accepted(start_server, ai):
    server = start_server(ATTESTARY_MOST_REQUESTS="2", **ai.env())
    case = furnished_case(server.user())
    with ThreadPoolExecutor() as pool:
        with ai.holding():
            accepted = [pool.submit(case.status, "POST", "/draft/review") for _ in range(2)]
            ai.wait_for_requests(2)
            refusal = case.send("POST", "/draft/review")
            assert (refusal.status_code, refusal.headers["retry-after"]) == (503, "1")
            assert (case.task()["title"], case.client.status("GET", "/health/live")) == ("A task", 200)
            stopping = pool.submit(server.stop)
            eventually(lambda: "Shutting down" in server.log())
        assert ([one.result() for one in accepted], stopping.result()) == ([200, 200], 0)


def test_a_writer_waits_only_for_its_own_trail_and_not_for_ever(start_server, postgres):
    cluster = postgres or pytest.skip("PostgreSQL is not installed")
    server = start_server(cluster, ATTESTARY_DATABASE_TIMEOUT="3")
    stuck, free = Case(server.user()), Case(server.user())
    with psycopg.connect(server.database_url) as holder, ThreadPoolExecutor(6) as pool:
        holder.execute("SELECT 1 FROM trails WHERE id = %s FOR UPDATE", [stuck.id])
        waiting = [pool.submit(stuck.send, "POST", "/columns") for _ in range(6)]
        blocked = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()"
        eventually(lambda: len(server.sql(blocked)) == len(waiting))
        free.task()
        assert not any(one.done() for one in waiting)
        assert {(one.result().status_code, one.result().headers["retry-after"]) for one in waiting} == {(503, "2")}
    assert len(stuck.ok("GET")["cols"]) == 4
