from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from attestary.commands.feeds import placing
from tests.cases.cases import connect_agent, furnished_case
from tests.documents.team import Doc
from tests.feeds.following import feed_of, new_workspace, places
from tests.harness.crowd import at_once
from tests.harness.server import Server
from tests.harness.waiting import eventually
from tests.trails.bundles import checkpoint_of


def rename(client, workspace, name):
    return client.patch(f"/workspaces/{workspace}", json={"name": name}).headers["attestary-change"]


def test_old_events_of_a_workspace_and_its_documents_are_placed_in_time_order(user):
    workspace = new_workspace(user)
    docs = [Doc(user, "<p>One</p>", workspace=workspace) for _ in range(2)]
    Doc(user, "<p>Elsewhere</p>", workspace=new_workspace(user))
    for number in range(3):
        rename(user, workspace, f"Name {number}")
        docs[number % 2].comment()
    before = checkpoint_of(user, workspace)

    feed = feed_of(user, workspace, limit=2)
    logged = [event | {"trail": trail} for trail in (workspace, *(d.id for d in docs)) for event in user.events(trail)]
    logged.sort(key=lambda event: (event["time"], event["trail"]))
    shared = "trail", "index", "change", "type", "time", "actor", "data"
    assert feed == [{"position": n, **{name: event[name] for name in shared}} for n, event in enumerate(logged, 1)]
    assert checkpoint_of(user, workspace) == before


def test_a_reader_sees_a_write_at_once_and_a_poll_that_finds_nothing_writes_nothing(server, user):
    workspace, agent = new_workspace(user), connect_agent(user, "read")
    doc = Doc(user, workspace=workspace)
    after = len(feed_of(agent, workspace))
    change = doc.put("<p>New</p>").headers["attestary-change"]
    assert {event["change"] for event in feed_of(agent, workspace, after)} == {change}

    placings = f"SELECT count(*) FROM events WHERE trail = '{workspace}.feed'"
    assert feed_of(agent, workspace, after=1000) == []
    assert server.sql(placings) == [(2,)]
    assert server.user().status("GET", f"/workspaces/{workspace}/feed") == 404
    assert user.status("GET", f"/workspaces/{doc.id}/feed") == 404
    assert user.status("POST", "/api/cases", {"visa": "niw", "id": f"{new_workspace(user)}.feed"}) == 400


def test_readers_who_race_agree_on_one_order_and_each_sees_their_own_write(server, user):
    workspace = new_workspace(user)

    def write_and_read(_):
        client, seen = server.client(user.token), []
        doc = Doc(client, workspace=workspace)
        for number in range(5):
            change = doc.put(f"<p>{number}</p>").headers["attestary-change"]
            seen += client.ok("GET", f"/workspaces/{workspace}/feed", params={"after": len(seen)})["events"]
            assert change in {event["change"] for event in seen}
        return seen

    views, feed = at_once(4, write_and_read), feed_of(user, workspace)
    assert [feed[: len(view)] for view in views] == views
    assert len(set(places(feed))) == len(feed)


def test_a_long_backlog_is_placed_a_part_at_a_time(server, user, monkeypatch):
    monkeypatch.setattr(placing, "RUNS_IN_A_CHANGE", 2)
    monkeypatch.setattr(placing, "HEADERS_IN_MEMORY", 0)
    workspace = new_workspace(user)
    doc = Doc(user, workspace=workspace)
    for number in range(20):
        rename(user, workspace, f"Name {number}")
        if number % 9 == 0:
            doc.put(f"<p>{number}</p>")
    with server.services() as services:
        length = placing.catch_up(services.store, workspace)
    times = [event["time"] for event in feed_of(user, workspace)]
    assert times == sorted(event["time"] for trail in (workspace, doc.id) for event in user.events(trail))
    assert len(times) == length


@pytest.mark.parametrize("cluster", ["postgres"], indirect=True)
def test_a_commit_that_comes_late_is_placed_after_what_was_read(server, user):
    workspace = new_workspace(user)
    slow, quick = Doc(user, workspace=workspace), Doc(server.client(user.token), workspace=workspace)
    after = len(feed_of(user, workspace))
    with psycopg.connect(server.database_url) as blocker, ThreadPoolExecutor() as pool:
        blocker.execute("SELECT 1 FROM view_documents WHERE stream = %s FOR UPDATE", [f"document:{slow.id}"])
        renaming = pool.submit(user.ok, "PATCH", slow.path, {"title": "Late"})
        eventually(lambda: server.sql("SELECT 1 FROM pg_locks WHERE NOT granted"))
        quick.client.ok("PATCH", quick.path, {"title": "Early"})
        [early] = feed_of(quick.client, workspace, after)
        blocker.rollback()
        renaming.result()
    [late] = feed_of(user, workspace, early["position"])
    assert (early["data"]["title"], late["data"]["title"]) == ("Early", "Late")
    assert late["time"] < early["time"]


@pytest.mark.parametrize("cluster", ["postgres"], indirect=True)  # From SQLite.
def test_positions_survive_erasure_replay_backup_and_restore(start_server, cluster, tmp_path):
    server = start_server()
    user = server.user()
    workspace = new_workspace(user)
    doc = Doc(user, "<p>Zyxwv</p>", title="Zyxwv", workspace=workspace)
    doc.comment("Zyxwv")
    before = feed_of(user, workspace)
    rename(user, workspace, "Later")
    user.ok("POST", f"/trails/{doc.id}/erase", {})
    feed = feed_of(user, workspace)
    assert ("Zyxwv" in str(before), "Zyxwv" in str(feed)) == (True, False)
    assert places(feed[: len(before)]) == places(before)
    assert (doc.id, "trail.streams_erased") in [(event["trail"], event["type"]) for event in feed]

    assert server.cli("replay").returncode == server.cli("backup", tmp_path / "backup.zip").returncode == 0
    assert feed_of(user, workspace) == feed
    target = Server(tmp_path, cluster and cluster.new_database(), workers=1)
    assert target.cli("restore", tmp_path / "backup.zip").returncode == 0
    with target:
        moved = target.client(user.token)
        change = rename(moved, workspace, "Moved")
        *old, new = feed_of(moved, workspace)
        assert (old, new["position"], new["change"]) == (feed, len(feed) + 1, change)


def test_a_document_that_was_erased_before_anyone_read_the_feed_is_in_it_with_no_data(user):
    workspace = new_workspace(user)
    doc = Doc(user, title="Zyxwv", workspace=workspace)
    user.ok("POST", f"/trails/{doc.id}/erase", {})
    feed = feed_of(user, workspace)
    assert [(event["type"], event["data"]) for event in feed if event["trail"] == doc.id] == [
        ("document.created", None),
        ("trail.streams_erased", {}),
    ]
    assert {"doc_id": doc.id} in [event["data"] for event in feed]


def test_what_a_caller_may_not_see_keeps_its_position_and_has_no_data(server, user):
    case, viewer = furnished_case(user), server.user()
    user.ok("POST", f"/workspaces/{case.id}/members", {"userId": viewer.id, "role": "viewer"})
    closed, shown = Doc(user, title="Closed title", workspace=case.id), Doc(user, workspace=case.id)
    user.ok("PATCH", f"{closed.path}/workspace-access", {"workspaceAccess": "none"})
    user.ok("DELETE", f"/comments/{shown.comment('Regretted')['id']}")

    own, theirs = feed_of(user, case.id), feed_of(viewer, case.id)
    assert places(own) == places(theirs)
    texts = "Prize Marker", "Closed title", "Regretted", "Private Marker"
    assert [text in str(own) for text in texts] == [True, True, True, False]
    assert [text in str(theirs) for text in texts] == [True, False, False, False]


def test_the_owner_of_a_deleted_workspace_reads_how_it_ended(server, user):
    workspace, member = new_workspace(user), server.user()
    user.ok("POST", f"/workspaces/{workspace}/members", {"userId": member.id, "role": "admin"})
    user.ok("DELETE", f"/workspaces/{workspace}")
    assert feed_of(user, workspace)[-1]["type"] == "workspace.deleted"
    assert member.status("GET", f"/workspaces/{workspace}/feed") == 404
