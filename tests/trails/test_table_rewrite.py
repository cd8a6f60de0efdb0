"""On PostgreSQL an erasure copies tables while others write to them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.cases.cases import Case
from tests.harness.server import Server
from tests.harness.waiting import eventually
from tests.trails.test_erasure import holders_of

SHAPE = """SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
UNION SELECT concat(conrelid::regclass, conname, pg_get_constraintdef(oid)) FROM pg_constraint
UNION SELECT concat(relname, relpersistence, attname, atttypid, attcollation, attnotnull, attstattarget)
FROM pg_attribute JOIN pg_class ON oid = attrelid WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
UNION SELECT tgname FROM pg_trigger ORDER BY 1"""
SWAPPER = """SELECT pid FROM pg_locks JOIN pg_stat_activity USING (pid)
WHERE datname = current_database() AND locktype = 'advisory' AND query ~ 'locking'"""


@pytest.fixture(scope="module")
def server(postgres, tmp_path_factory):
    url = (postgres or pytest.skip("PostgreSQL is not installed")).new_database()
    with Server(tmp_path_factory.mktemp("rewrite"), url, workers=1) as running:
        yield running


@pytest.fixture(scope="module")
def reader(server):
    with server.services() as services:
        yield services.store.reader


def start_erasure(thread, server, reader, case):
    """Within a snapshot, which keeps the first copy from taking its table's place."""
    reader.trail_size(case.id)
    erasing = thread.submit(case.client.status, "POST", f"/trails/{case.id}/erase", {})
    eventually(lambda: server.sql(SWAPPER))
    return erasing


def test_what_others_write_while_tables_are_copied_is_kept(server, reader):
    doomed, other = Case(server.user()), Case(server.user())
    doomed.task("Wvqdoomed")
    shape, kept, titles = server.sql(SHAPE), other.task("Kept")["id"], ["Kept"]
    with ThreadPoolExecutor(1) as thread:
        with reader.snapshot():
            erasing = start_erasure(thread, server, reader, doomed)
            other.ok("PUT", f"/tasks/{kept}", {"title": "Edited"})
            assert not erasing.done()
            assert all(event for _, event in reader.entries(doomed.id, -1, 100))
        while not erasing.done():
            titles.append(other.task(f"Task {len(titles)}")["title"])
            other.ok("DELETE", f"/tasks/{other.task('Passing')['id']}")
    assert erasing.result() == 200
    assert [task["title"] for task in other.state()["tasks"]][-len(titles) :] == ["Edited", *titles[1:]]
    assert (server.sql(SHAPE), holders_of(server, "Wvqdoomed")) == (shape, [])
    assert server.cli("verify").returncode == 0


def test_a_copy_that_is_cut_off_harms_nothing_and_is_made_again(server, reader):
    doomed, other, shape = Case(server.user()), Case(server.user()), server.sql(SHAPE)
    doomed.task("Wvqcut")
    with ThreadPoolExecutor(1) as thread, reader.snapshot():
        erasing = start_erasure(thread, server, reader, doomed)
        eventually(lambda: server.sql(f"SELECT pg_terminate_backend(pid) FROM ({SWAPPER}) AS swapper"))
        assert erasing.result() == 503
    other.task("Between")
    doomed.client.ok("POST", f"/trails/{doomed.id}/erase", {})
    assert (server.sql(SHAPE), holders_of(server, "Wvqcut")) == (shape, [])
    assert other.state()["tasks"][-1]["title"] == "Between"


def test_an_operators_view_and_grant_outlive_an_erasure(server):
    doomed = Case(server.user())
    doomed.task("Wvqviewed")
    server.sql("CREATE VIEW actors AS SELECT actor FROM events; GRANT SELECT ON view_members TO pg_monitor")
    doomed.client.ok("POST", f"/trails/{doomed.id}/erase", {})
    assert server.sql("SELECT has_table_privilege('pg_monitor', 'view_members', 'SELECT')") == [(True,)]
    assert (f"user:{doomed.client.id}",) in server.sql("SELECT * FROM actors")
    assert holders_of(server, "Wvqviewed") == []
