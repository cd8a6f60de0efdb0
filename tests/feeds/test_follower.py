"""The follower in `examples`, on PostgreSQL, while clients write and processes die."""

import json
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress

import httpx
import pytest

from tests.documents.team import Doc
from tests.feeds.following import feed_of, new_workspace
from tests.harness.places import ROOT
from tests.harness.waiting import eventually

WRITERS = 6


def query(database, statement):
    with closing(sqlite3.connect(database)) as connection, suppress(sqlite3.OperationalError):
        return connection.execute(statement).fetchall()
    return []


def counted(database):
    """The trail and index of each event, as often as the follower has counted it."""
    rows = query(database, "SELECT state FROM stored_events WHERE topic LIKE '%.Counted' ORDER BY rowid")
    return [(state["trail"], state["index"]) for state in (json.loads(row[0]) for row in rows)]


@contextmanager
def follower(user, workspace, database, *options):
    """It is killed at the end."""
    command = [sys.executable, ROOT / "examples/follow_feed.py", user.server.url, workspace, database, *options]
    with subprocess.Popen(command, env=user.server.environment | {"ATTESTARY_TOKEN": user.token}) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.mark.parametrize("cluster", ["postgres"], indirect=True)
def test_a_follower_that_is_killed_and_resumed_counts_each_event_once(start_server, cluster, tmp_path):
    server = start_server(cluster, workers=2, ATTESTARY_RATE_LIMITS="off")
    user, database, done = server.user(), tmp_path / "counts.db", threading.Event()
    workspace = new_workspace(user)

    def write(number):
        client = server.client(user.token, checked=False)
        while not done.wait(0.3):  # Faster, and the follower would have much left to do at the end.
            with suppress(httpx.TransportError):
                doc = Doc(client, workspace=workspace)
                for step in range(3):
                    client.patch(doc.path, json={"title": f"{number}.{step}"})
                client.patch(f"/workspaces/{workspace}", json={"name": doc.id})
                client.get(f"/workspaces/{workspace}/feed", params={"after": 10**9})  # It places events too.

    def wait_for_progress():
        before = len(counted(database))
        eventually(lambda: len(counted(database)) > before + 30)

    with ThreadPoolExecutor(WRITERS) as pool:
        writers = [pool.submit(write, number) for number in range(WRITERS)]
        try:
            for kills_server in True, False:
                with follower(user, workspace, database):
                    wait_for_progress()
                    if kills_server:
                        server.kill()
                        server.start()
                        wait_for_progress()
        finally:
            done.set()
    assert [writer.exception() for writer in writers] == [None] * WRITERS
    with follower(user, workspace, database, "--once") as last:
        assert last.wait() == 0

    logged = server.sql(f"SELECT trail, idx FROM events WHERE trail NOT IN ('{user.id}', '{workspace}.feed')")
    own = {workspace, *(row["id"] for row in user.ok("GET", "/trails")["trails"] if row["kind"] == "document")}
    assert sorted(counted(database)) == sorted(place for place in logged if place[0] in own)
    assert counted(database) == [(event["trail"], event["index"]) for event in feed_of(user, workspace)]
